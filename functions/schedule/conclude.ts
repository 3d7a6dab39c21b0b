// Decides what becomes of a run when its execution ends: it is published, held back, marked late, retried or failed.
import { groupDigits } from "../base/wording.ts";
import type { Changes } from "../results/changes.ts";
import { CHANGES } from "../results/files.ts";
import type { Summary } from "../results/summary.ts";
import { readJson } from "../store/json.ts";
import { firstWarnings } from "../wiki-graphs/leave-out.ts";
import { isUpload, type Run, resultsFolder } from "./history.ts";
import * as notices from "./notices.ts";
import type { Series } from "./series.ts";
import type { ExecutionOutcome } from "./services.ts";

const MAX_PROBLEM_LENGTH = 2000;

/** Records a failed try and queues a notice. `final` means that another try would fail too, so none is made. */
export function recordFailedTry(series: Series, run: Run, problem: string, final: boolean): void {
  if (final) run.triesLeft = 0;
  run.state = run.triesLeft > 0 ? "waiting" : "failed";
  run.problem = problem.slice(0, MAX_PROBLEM_LENGTH);
  series.history.outbox.push(notices.failed(series, run));
}

/** Makes a run's result the latest, and queues a notice. */
export async function publish(series: Series, run: Run): Promise<void> {
  const [{ store }, folder] = [series.services, resultsFolder(series.name, run.date)];
  const changes = await readJson<Changes>(store, folder + CHANGES);
  const summary = await readJson<Summary>(store, `${folder}summary.json`);
  await series.moveLatest(run);
  run.state = "published";
  delete run.problem;
  series.history.outbox.push(notices.published(series, run, changes, summary?.wikis));
}

/** Returns why a result should be held back rather than published: it is partial, or much smaller than the latest. */
function reasonToHold({ latest, services }: Series, summary: Summary): string | undefined {
  if (summary.partial && summary.wikis) {
    const warnings = firstWarnings(summary.warnings).join(" ");
    return `a wiki is missing or was ranked in part. ${warnings}`.slice(0, MAX_PROBLEM_LENGTH);
  }
  if (summary.partial) return "its input was damaged, and ranked in part.";
  if (!latest) return undefined;
  const fewer = (["pages", "links"] as const).find(
    (what) => summary[what] < services.settings.holdBelow * latest[what],
  );
  return (
    fewer && `it has ${groupDigits(summary[fewer])} ${fewer}, and ${latest.date} has ${groupDigits(latest[fewer])}.`
  );
}

export async function conclude(series: Series, run: Run, { status, error, cause }: ExecutionOutcome): Promise<void> {
  const { store, now } = series.services;
  run.ended = now().toISOString();
  if (status === "ABORTED") return recordFailedTry(series, run, "the execution was cancelled.", true);
  if (status !== "SUCCEEDED") {
    // Bad input is final for an upload, which does not change. A dump server may still repair its files.
    return recordFailedTry(
      series,
      run,
      cause || error || `the execution ended as ${status}.`,
      error === "BadInput" && isUpload(series.name),
    );
  }
  const summary = await readJson<Summary>(store, `${resultsFolder(series.name, run.date)}summary.json`);
  if (!summary) return recordFailedTry(series, run, `${series.addressOf(run)} has no summary.json.`, false);
  [run.pages, run.links, run.rounds, run.problem] = [summary.pages, summary.links, summary.rounds, undefined];
  if (run.date < (series.latest?.date ?? "")) {
    run.state = "late";
    return;
  }
  run.problem = reasonToHold(series, summary);
  if (!run.problem) return publish(series, run);
  run.state = "held";
  series.history.outbox.push(notices.held(series, run));
}
