// Decides what follows a failure that retries did not cure. A damaged work file is deleted so that it is made again, a
// task that was too large is shrunk, and anything else ends the run with its cause.

import pMap from "p-map";
import { FOLDERS } from "../../base/deployment.ts";
import { caughtFailure, type Failure, listNotes } from "../../pipeline/failures.ts";
import { writeShrinks } from "../../pipeline/shrinks.ts";
import { type FailedState, type RunState, startOfPass } from "../../pipeline/state.ts";
import type { ControlStep } from "../../pipeline/step.ts";
import { STEP_NAMES, STEPS } from "../../pipeline/step-table.ts";
import { UNPACK_TIMED_OUT } from "../../pipeline/stream-limit.ts";
import { PARALLEL_READS, stepFolder, Task } from "../../pipeline/task.ts";
import type { Store } from "../../store/store.ts";

const MAX_REPAIRS = 20;
/** Each shrinking makes tasks a quarter of their size. */
const MAX_SHRINKS = 3;
const RESOURCE_ERRORS = ["Runtime.OutOfMemory", "Sandbox.Timedout", "States.Timeout"];
const RESUME = "Run the same command again to go on from the last finished task.";

function failed(name: FailedState["failure"]["name"], message: string): FailedState {
  return { failure: { name, message } };
}

/** Returns the failures that `note` has recorded for the earliest step that has any. */
async function notedFailures(task: Task, run: RunState): Promise<Failure[]> {
  const packs = await pMap(await listNotes(run, task.store), (key) => task.tryOpen<Failure>(key), PARALLEL_READS);
  const notes = packs.flatMap((pack) => pack?.meta ?? []);
  const first = STEP_NAMES.find((step) => notes.some((note) => note.step === step));
  return notes.filter((note) => note.step === first);
}

function isWikiGraph(key: string): boolean {
  return key.startsWith(FOLDERS.wikiGraphs);
}

async function listKeys(store: Store, folders: readonly string[]): Promise<string[]> {
  const keys: string[] = [];
  for (const folder of folders) for await (const { key } of store.list(folder)) keys.push(key);
  return keys;
}

/** Lists the files to delete so that a damaged one is made again. */
async function keysToRemake(run: RunState, key: string, store: Store): Promise<string[]> {
  // A listed wiki's graph lies outside the work folder. Every task of `join` runs again, and finds all graphs but this.
  if (isWikiGraph(key))
    return [...(await listKeys(store, [stepFolder(run, "join")])).filter((other) => other.endsWith(".pack")), key];
  // `check` comes first, so that no round looks finished while its other files are being deleted.
  const roundSteps = STEP_NAMES.filter((step) => STEPS[step].scope === "round").reverse();
  const roundFolders = roundSteps.map((step) => stepFolder(run, step));
  if (!roundFolders.some((folder) => key.startsWith(folder))) {
    return key.endsWith(".checkpoint") ? [key] : [key, key.replace(/\/(\d+)\.[^/]*$/, "/$1.pack")];
  }
  // The files that this round was computed from have been deleted by now, so the rounds start again from the first.
  return listKeys(store, roundFolders);
}

/** Deletes damaged work files. Each message starts with a file's key, and a work file's key has no space. */
async function repair(run: RunState | undefined, messages: string[], store: Store): Promise<RunState | FailedState> {
  const foreign = messages.find((message) => !/^(work|piped)\//.test(message) && !isWikiGraph(message));
  if (foreign) return failed("BadInput", `${foreign}: it is damaged.\nMake it again from the dump.`);
  // What came through a pipe, and the request that `survey` recorded, can be had again only by starting a new execution.
  const lost = messages.find(
    (message) =>
      !run || !(message.startsWith(run.work) || isWikiGraph(message)) || message.startsWith(stepFolder(run, "survey")),
  );
  if (!run || lost || run.repairs >= MAX_REPAIRS) {
    return failed(
      "RunFailed",
      `the work file ${lost ?? messages[0]}.\nCheck the disk, and run the same command again.`,
    );
  }
  const keys = new Set(messages.map((message) => message.split(" ")[0]));
  for (const key of keys) await store.delete(await keysToRemake(run, key, store));
  return startOfPass({ ...run, repairs: run.repairs + 1 });
}

async function shrink(
  run: RunState | undefined,
  { step, message }: Failure,
  store: Store,
): Promise<RunState | FailedState> {
  const kind = step === "tasks" ? undefined : STEPS[step].shrinks;
  // A stored graph has no splits, and keeps the partitions that it was written with.
  if (!run || !kind || run.shrinks[kind] >= MAX_SHRINKS || (run.stored && kind !== "shards")) {
    const what = `the step ${step} ran out of memory or time (${message}), and cannot be cut smaller.`;
    return failed("RunFailed", `${what}\nGive the run more memory.`);
  }
  const shrinks = { ...run.shrinks, [kind]: run.shrinks[kind] + 1 };
  await writeShrinks(store, run.work, shrinks);
  return startOfPass({ ...run, shrinks });
}

/** `run` is undefined if `survey` or `fetch` failed, when there is no work folder yet. */
async function recover(run: RunState | undefined, failures: Failure[], store: Store): Promise<RunState | FailedState> {
  const [{ step, name, message }] = failures;
  if (name === "BadInput" || name === "RunFailed") return failed(name, message);
  if (name === "DamagedFile") {
    const messages = failures.flatMap((failure) => (failure.name === name ? failure.message : []));
    return repair(run, messages, store);
  }
  if (step === "unpack" && /Timedout|Task timed out/.test(name + message)) return failed("BadInput", UNPACK_TIMED_OUT);
  // A Lambda that exceeds its memory is killed, and one that fills V8's heap aborts.
  if (RESOURCE_ERRORS.includes(name) || /Task timed out|signal: (?:killed|aborted)/.test(message)) {
    return shrink(run, failures[0], store);
  }
  const what = step === "tasks" ? "a task failed, and could not note why" : `the step ${step} failed on every try`;
  return failed("RunFailed", `${what}: ${[name, message].filter(Boolean).join(": ")}\n${RESUME}`);
}

export const step: ControlStep<"diagnose"> = {
  async control(state, context) {
    const run = "fanOuts" in state ? state : undefined;
    // The notes count before the caught error. LocalStack's Distributed Map succeeds even if an item fails, so the error
    // that is caught there is only a later step's missing input.
    const noted = run ? await notedFailures(new Task("diagnose", run, context), run) : [];
    return recover(run, noted.length > 0 ? noted : [caughtFailure(state)], context.store);
  },
};
