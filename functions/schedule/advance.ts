// Takes a name's runs as far as they can go now. They are ranked one at a time, so that each starts from the last.
// Doing it again, after any crash, does no harm: an execution's name is stored before it starts, and is given out once.
import { createHash } from "node:crypto";
import type { RunRequest } from "../pipeline/state.ts";
import { conclude, fail } from "./conclude.ts";
import { isUpload, type Run, resultsFolder } from "./history.ts";
import type { Series } from "./series.ts";
import type { Outcome } from "./services.ts";
import { EXECUTION_PREFIX } from "./settings.ts";
import { contentOf } from "./uploads.ts";

/** A history lists no more runs than this, beside those that still have results. */
const MOST_RUNS = 500;

export interface Occasion {
  /** A wiki's failed run waits for this, as what stopped it is seldom over at once. */
  retry?: boolean;
  /** An event knows of an end a moment before Step Functions' own answers do. */
  ended?: Outcome & { name: string };
}

/** All tries of a run share their work files under this name. An execution's name has 80 characters at most. */
function nameOf({ name, history }: Series, run: Run): string {
  const digest = createHash("sha256").update(`${name} ${history.since}`).digest("hex").slice(0, 8);
  return `${EXECUTION_PREFIX}${name.replace(/[^\w-]/g, "_").slice(0, 36)}-${run.date}-${digest}`;
}

async function requestOf(series: Series, run: Run): Promise<RunRequest> {
  const { name, latest, services } = series;
  const earlier = latest && resultsFolder(name, latest.date);
  const shown = run.source.replace(/^store:/, "");
  return {
    inputs: [isUpload(name) ? { address: run.source, name: shown } : `${run.source}@${run.date}`],
    options: isUpload(name) ? {} : services.settings.options,
    run: nameOf(series, run),
    results: resultsFolder(name, run.date),
    previous: earlier && (await services.store.stat(`${earlier}ranks.tsv`)) ? `store:${earlier}` : undefined,
  };
}

/** The name whose results go to this folder. */
export function nameOfResults(folder: string): string | undefined {
  return /^ranks\/(.+)\/[^/]+\/$/s.exec(folder)?.[1];
}

/** Returns whether the run is still going. */
async function follow(series: Series, run: Run, { ended }: Occasion): Promise<boolean> {
  const { execution = "" } = run;
  const outcome = ended?.name === execution ? ended : await series.services.outcomeOf(execution);
  if (!outcome) await series.services.start(execution, await requestOf(series, run));
  if (!outcome || outcome.status === "RUNNING") return true;
  await conclude(series, run, outcome);
  return false;
}

/** The summary goes first, so that a folder that has one is always whole. */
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
  history.runs = history.runs.filter((run, index, runs) => !run.removed || index >= runs.length - MOST_RUNS);
}

/** Returns whether it has started. */
async function start(series: Series, run: Run): Promise<boolean> {
  const { store } = series.services;
  run.tries++;
  run.triesLeft--;
  if (run.upload && run.upload.content !== (await contentOf(run.source, store))) {
    fail(
      series,
      run,
      `${run.source.replace(/^store:/, "")} has changed since it was delivered.\nDeliver it again.`,
      true,
    );
    return false;
  }
  run.state = "running";
  run.execution = `${nameOf(series, run)}-${run.tries}`;
  delete run.removed;
  await series.save();
  await series.services.start(run.execution, await requestOf(series, run));
  return true;
}

export async function advance(series: Series, occasion: Occasion = {}): Promise<void> {
  const running = series.history.runs.find(({ state }) => state === "running");
  if (running && (await follow(series, running, occasion))) return;
  const waiting = (): Run[] => series.history.runs.filter(({ state }) => state === "waiting");
  for (const run of waiting()) {
    if (series.history.runs.some(({ date, source }) => source === run.source && date > run.date)) run.state = "skipped";
  }
  await removeOldResults(series);
  for (const run of waiting()) {
    if ((run.tries === 0 || occasion.retry || isUpload(series.name)) && (await start(series, run))) return;
  }
}
