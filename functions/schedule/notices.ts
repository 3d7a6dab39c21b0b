// What the topic is told. Each alarm says what to do, and has an entry in docs/runbook.md.
import { counted, grouped, quoted } from "../base/wording.ts";
import type { Changes } from "../results/changes.ts";
import { isUpload, type Notice, type Run } from "./history.ts";
import type { Series } from "./series.ts";

const TITLES_SHOWN = 5;

/** A name may come from a file's, and a reader pastes the command into a shell. */
function command(series: Series, verb: string, date?: string): string {
  const name = /^[\w./-]+$/.test(series.name) ? series.name : `'${series.name.replaceAll("'", "'\\''")}'`;
  return `  dumprank ${verb} ${name}${date ? ` ${date}` : ""} --stack ${series.services.stack}`;
}

function alarm(kind: Notice["kind"], subject: string, lines: string[]): Notice {
  return { kind, subject, text: [...lines, `See docs/runbook.md#${kind}.`].join("\n") };
}

function linesOf({ risers, fallers, added, vanished }: Changes): string[] {
  return Object.entries({ Risers: risers, Fallers: fallers, New: added, Vanished: vanished }).map(
    ([label, { count, pages }]) => {
      const titles = pages.slice(0, TITLES_SHOWN).map(({ title }) => quoted(title));
      return `${label}: ${grouped(count)}${count > 0 ? ` (${titles.join(", ")}${count > titles.length ? ", …" : ""})` : ""}`;
    },
  );
}

export function published(series: Series, run: Run, changes: Changes | undefined): Notice {
  const sizes = `${counted(run.pages ?? 0, "page")} and ${counted(run.links ?? 0, "link")}`;
  return {
    kind: "published",
    subject: `${series.name} ${run.date} is published`,
    text: [
      `${series.name} ${run.date} has ${sizes}: ${series.addressOf(run)}`,
      ...(changes ? linesOf(changes) : []),
    ].join("\n"),
  };
}

export function failed(series: Series, run: Run): Notice {
  const when = isUpload(series.name) ? "now" : "at the next check";
  return alarm("failed", `${series.name} ${run.date} failed`, [
    `Try ${run.tries} at ${series.name} ${run.date} failed, and latest has not moved. The cause:`,
    run.problem ?? "",
    ...(run.triesLeft > 0
      ? [`It is tried again ${when}, at most ${counted(run.triesLeft, "time")}.`]
      : ["It is not tried again until you have mended the cause and run:", command(series, "retry", run.date)]),
  ]);
}

export function held(series: Series, run: Run): Notice {
  return alarm("held", `${series.name} ${run.date} is held back`, [
    `${series.name} ${run.date} is held back, and latest has not moved: ${run.problem}`,
    `Look at ${series.addressOf(run)}report.html. If the result is right, run:`,
    command(series, "release", run.date),
  ]);
}

export function unreachable(series: Series, problem: string): Notice {
  return alarm("unreachable", `${series.name} cannot be checked`, [
    `The check could not look for a new dump of ${series.name}:`,
    problem,
    "The next check looks again. If the name or the mirror is wrong, deploy with the right one.",
  ]);
}

export function stale(series: Series, days: number): Notice {
  return alarm("stale", `${series.name} has no fresh result`, [
    `Nothing has been published for ${series.name} in ${counted(days, "day")}. This shows whether a dump failed, is held or never came:`,
    command(series, "history"),
  ]);
}
