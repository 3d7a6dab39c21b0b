// The texts of the notices that the schedule sends to the SNS topic. A notice of a problem says what to do, and has an
// entry in docs/runbook.md.
import { formatCount, groupDigits, quoteInput } from "../base/wording.ts";
import type { Changes } from "../results/changes.ts";
import type { WikiSummary } from "../results/summary.ts";
import { isUpload, type Notice, type Run } from "./history.ts";
import type { Series } from "./series.ts";

const TITLES_SHOWN = 5;

/**
 * Formats a command for the reader to paste into a shell. The series' name may be a file's, so it is quoted if needed.
 */
function commandLine(series: Series, verb: string, date?: string): string {
  const name = /^[\w./-]+$/.test(series.name) ? series.name : `'${series.name.replaceAll("'", "'\\''")}'`;
  return `  dumprank ${verb} ${name}${date ? ` ${date}` : ""} --stack ${series.services.stack}`;
}

function problemNotice(kind: Notice["kind"], subject: string, lines: string[]): Notice {
  return { kind, subject, text: [...lines, `See docs/runbook.md#${kind}.`].join("\n") };
}

function changeLines({ risers, fallers, added, vanished }: Changes): string[] {
  return Object.entries({ Risers: risers, Fallers: fallers, New: added, Vanished: vanished }).map(
    ([label, { count, pages }]) => {
      const titles = pages.slice(0, TITLES_SHOWN).map(({ title }) => quoteInput(title));
      return `${label}: ${groupDigits(count)}${count > 0 ? ` (${titles.join(", ")}${count > titles.length ? ", …" : ""})` : ""}`;
    },
  );
}

/** Says how many wikis a ranking by item has, and which of them had no dump of the run's date. */
function wikisLine(run: Run, wikis: WikiSummary[]): string {
  const older = wikis.filter(({ date = run.date }) => date < run.date).map(({ name, date }) => `${name} ${date}`);
  const names = `${older.slice(0, TITLES_SHOWN).join(", ")}${older.length > TITLES_SHOWN ? ", …" : ""}`;
  const fromOlder = older.length > 0 ? `, ${groupDigits(older.length)} with an earlier dump (${names})` : "";
  return `Wikis: ${groupDigits(wikis.length)}${fromOlder}`;
}

export function published(series: Series, run: Run, changes?: Changes, wikis?: WikiSummary[]): Notice {
  const sizes = `${formatCount(run.pages ?? 0, "page")} and ${formatCount(run.links ?? 0, "link")}`;
  return {
    kind: "published",
    subject: `${series.name} ${run.date} is published`,
    text: [
      `${series.name} ${run.date} has ${sizes}: ${series.addressOf(run)}`,
      ...(wikis ? [wikisLine(run, wikis)] : []),
      ...(changes ? changeLines(changes) : []),
    ].join("\n"),
  };
}

export function failed(series: Series, run: Run): Notice {
  const when = isUpload(series.name) ? "now" : "at the next check";
  return problemNotice("failed", `${series.name} ${run.date} failed`, [
    `Try ${run.tries} at ${series.name} ${run.date} failed, and latest has not moved. The cause:`,
    run.problem ?? "",
    ...(run.triesLeft > 0
      ? [`It is tried again ${when}, at most ${formatCount(run.triesLeft, "time")}.`]
      : ["It is not tried again until you have mended the cause and run:", commandLine(series, "retry", run.date)]),
  ]);
}

export function held(series: Series, run: Run): Notice {
  return problemNotice("held", `${series.name} ${run.date} is held back`, [
    `${series.name} ${run.date} is held back, and latest has not moved: ${run.problem}`,
    `Look at ${series.addressOf(run)}report.html. If the result is right, run:`,
    commandLine(series, "release", run.date),
  ]);
}

export function unreachable(series: Series, problem: string): Notice {
  return problemNotice("unreachable", `${series.name} cannot be checked`, [
    `The check could not look for a new dump of ${series.name}:`,
    problem,
    "The next check looks again. If the name or the mirror is wrong, deploy with the right one.",
  ]);
}

export function stale(series: Series, days: number): Notice {
  return problemNotice("stale", `${series.name} has no fresh result`, [
    `Nothing has been published for ${series.name} in ${formatCount(days, "day")}. This shows whether a dump failed, is held or never came:`,
    commandLine(series, "history"),
  ]);
}
