// Moves a series forward: it concludes a run whose execution has ended, deletes old results, and starts the next run. A
// series is ranked one run at a time, so that each run can start from the scores of the one before.
//
// It is safe to repeat after a crash, because an execution's name is saved before the execution starts, and Step
// Functions allows each name only once.
import { createHash } from "node:crypto";
import type { RunRequest } from "../pipeline/state.ts";
import { conclude, recordFailedTry } from "./conclude.ts";
import { isUpload, type Run, resultsFolder } from "./history.ts";
import type { Series } from "./series.ts";
import type { ExecutionOutcome } from "./services.ts";
import { EXECUTION_PREFIX, optionsOfSeries } from "./settings.ts";
import { fingerprintOf } from "./uploads.ts";

/** A history keeps this many of the newest runs, and any older ones whose results have not been removed. */
const MAX_RUNS = 500;

interface AdvanceOptions {
  /**
   * Whether to restart a wiki's failed run. Only the periodic check and `dumprank retry` set this, because the cause of
   * a failure is seldom gone at once.
   */
  retry?: boolean;
  /** The execution whose end caused this call. The event can arrive before DescribeExecution shows the end. */
  ended?: ExecutionOutcome & { name: string };
}

/**
 * The name under which all tries of a run share their work files. The series' name is shortened, because an execution's
 * name is limited to 80 characters.
 */
function runNameOf({ name, history }: Series, run: Run): string {
  const digest = createHash("sha256").update(`${name} ${history.since}`).digest("hex").slice(0, 8);
  return `${EXECUTION_PREFIX}${name.replace(/[^\w-]/g, "_").slice(0, 36)}-${run.date}-${digest}`;
}

async function requestOf(series: Series, run: Run): Promise<RunRequest> {
  const { name, latest, services } = series;
  const earlier = latest && resultsFolder(name, latest.date);
  const displayName = run.source.replace(/^store:/, "");
  return {
    inputs: [isUpload(name) ? { address: run.source, name: displayName } : `${run.source}@${run.date}`],
    options: isUpload(name) ? {} : optionsOfSeries(name, services.settings),
    run: runNameOf(series, run),
    results: resultsFolder(name, run.date),
    previous: earlier && (await services.store.stat(`${earlier}ranks.tsv`)) ? `store:${earlier}` : undefined,
  };
}

/** Returns the name of the series that a results folder belongs to, if any. */
export function seriesNameOf(folder: string): string | undefined {
  return /^ranks\/(.+)\/[^/]+\/$/s.exec(folder)?.[1];
}

/**
 * Checks on a running run, and returns whether it is still running. It concludes the run if its execution has ended,
 * and starts the execution if a crash prevented that.
 */
async function pollRun(series: Series, run: Run, { ended }: AdvanceOptions): Promise<boolean> {
  const { execution = "" } = run;
  const outcome = ended?.name === execution ? ended : await series.services.outcomeOf(execution);
  if (!outcome) await series.services.start(execution, await requestOf(series, run));
  if (!outcome || outcome.status === "RUNNING") return true;
  await conclude(series, run, outcome);
  return false;
}

/**
 * Deletes the results beyond the newest `keepResults`, except the latest published one. The summary is deleted first,
 * so that a folder that has a summary is always complete.
 */
async function removeOldResults(series: Series): Promise<void> {
  const { history, latest, services } = series;
  const { store, settings } = services;
  const kept = history.runs.filter(({ pages }) => pages !== undefined).slice(-settings.keepResults);
  for (const run of history.runs) {
    if (run.removed || run.state === "waiting" || run.date === latest?.date || kept.includes(run)) continue;
    const folder = resultsFolder(series.name, run.date);
    const keys: string[] = [];
    for await (const { key } of store.list(folder)) keys.push(key);
    await store.delete(keys.filter((key) => key === `${folder}summary.json`));
    await store.delete(keys);
    run.removed = true;
  }
  history.runs = history.runs.filter((run, index, runs) => !run.removed || index >= runs.length - MAX_RUNS);
}

/** Starts the next try of a run. Returns false, and fails the run, if its upload has changed since it was delivered. */
async function startRun(series: Series, run: Run): Promise<boolean> {
  const { store } = series.services;
  run.tries++;
  run.triesLeft--;
  if (run.upload && run.upload.content !== (await fingerprintOf(run.source, store))) {
    recordFailedTry(
      series,
      run,
      `${run.source.replace(/^store:/, "")} has changed since it was delivered.\nDeliver it again.`,
      true,
    );
    return false;
  }
  run.state = "running";
  run.execution = `${runNameOf(series, run)}-${run.tries}`;
  delete run.removed;
  await series.save();
  await series.services.start(run.execution, await requestOf(series, run));
  return true;
}

/** Starts at most one run. A waiting run is skipped if there is a newer one from the same source. */
export async function advance(series: Series, options: AdvanceOptions = {}): Promise<void> {
  const running = series.history.runs.find(({ state }) => state === "running");
  if (running && (await pollRun(series, running, options))) return;
  const waiting = (): Run[] => series.history.runs.filter(({ state }) => state === "waiting");
  for (const run of waiting()) {
    if (series.history.runs.some(({ date, source }) => source === run.source && date > run.date)) run.state = "skipped";
  }
  await removeOldResults(series);
  for (const run of waiting()) {
    if ((run.tries === 0 || options.retry || isUpload(series.name)) && (await startRun(series, run))) return;
  }
}
