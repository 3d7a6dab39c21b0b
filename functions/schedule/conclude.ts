// What follows the end of a run's execution.
import { grouped } from "../base/wording.ts";
import type { Changes } from "../results/changes.ts";
import { CHANGES } from "../results/files.ts";
import type { Summary } from "../results/summary.ts";
import { readJson } from "../store/json.ts";
import { isUpload, type Run, resultsFolder } from "./history.ts";
import * as notices from "./notices.ts";
import type { Series } from "./series.ts";
import type { Outcome } from "./services.ts";

const LONGEST_PROBLEM = 2000;

/** With `final`, another try would end the same way. */
export function fail(series: Series, run: Run, problem: string, final: boolean): void {
  if (final) run.triesLeft = 0;
  run.state = run.triesLeft > 0 ? "waiting" : "failed";
  run.problem = problem.slice(0, LONGEST_PROBLEM);
  series.history.outbox.push(notices.failed(series, run));
}

export async function publish(series: Series, run: Run): Promise<void> {
  const changes = await readJson<Changes>(series.services.store, resultsFolder(series.name, run.date) + CHANGES);
  await series.moveLatest(run);
  run.state = "published";
  delete run.problem;
  series.history.outbox.push(notices.published(series, run, changes));
}

function whyHold({ latest, services }: Series, summary: Summary): string | undefined {
  if (summary.partial) return "its input was damaged, and ranked in part.";
  if (!latest) return undefined;
  const fewer = (["pages", "links"] as const).find(
    (what) => summary[what] < services.settings.holdBelow * latest[what],
  );
  return fewer && `it has ${grouped(summary[fewer])} ${fewer}, and ${latest.date} has ${grouped(latest[fewer])}.`;
}

export async function conclude(series: Series, run: Run, { status, error, cause }: Outcome): Promise<void> {
  const { store, now } = series.services;
  run.ended = now().toISOString();
  if (status === "ABORTED") return fail(series, run, "the execution was cancelled.", true);
  if (status !== "SUCCEEDED") {
    // An upload stays as it is, but a server may mend what it sends.
    return fail(
      series,
      run,
      cause || error || `the execution ended as ${status}.`,
      error === "BadInput" && isUpload(series.name),
    );
  }
  const summary = await readJson<Summary>(store, `${resultsFolder(series.name, run.date)}summary.json`);
  if (!summary) return fail(series, run, `${series.addressOf(run)} has no summary.json.`, false);
  [run.pages, run.links, run.rounds, run.problem] = [summary.pages, summary.links, summary.rounds, undefined];
  if (run.date < (series.latest?.date ?? "")) {
    run.state = "late";
    return;
  }
  run.problem = whyHold(series, summary);
  if (!run.problem) return publish(series, run);
  run.state = "held";
  series.history.outbox.push(notices.held(series, run));
}
