// Decides what follows a failure that retries did not mend: a damaged work file is made again, a task that was too
// large is cut smaller, and anything else ends the run with its cause.
import pMap from "p-map";
import { writeShrinks } from "../../pipeline/shrinks.ts";
import type { RunState } from "../../pipeline/state.ts";
import type { ControlStep } from "../../pipeline/step.ts";
import { STEPS } from "../../pipeline/step-table.ts";
import { OUT_OF_TIME } from "../../pipeline/stream-limit.ts";
import { PARALLEL_READS, Task } from "../../pipeline/task.ts";
import type { Store } from "../../store/store.ts";
import { roundsFolder } from "../rank/locate.ts";
import { caughtAt, type Failure, newPass, noteKeys } from "./note.ts";

const MOST_REPAIRS = 20;
/** Each cut makes tasks a quarter of the size. */
const MOST_CUTS = 3;
const TOO_LARGE = ["Runtime.OutOfMemory", "Sandbox.Timedout", "States.Timeout"];
const RESUME = "Run the same command again to go on from the last finished task.";

/** Notes come first: LocalStack's Distributed Map never fails, so there what is caught is a later step's missing input. */
async function failuresOf(task: Task): Promise<Failure[]> {
  const keys = task.state.pass ? await noteKeys(task.state, task.store) : [];
  const notes = (await pMap(keys, (key) => task.find<Failure>(key), PARALLEL_READS)).flatMap(
    (pack) => pack?.meta ?? [],
  );
  const first = Object.keys(STEPS).find((step) => notes.some((note) => note.step === step));
  return first ? notes.filter((note) => note.step === first) : [caughtAt(task.state)];
}

function ending(state: RunState, name: "BadInput" | "RunFailed", message: string): RunState {
  return { ...state, failure: { name, message } };
}

/** The files to delete so that a damaged one is made again. */
async function keysToRemake(state: RunState, key: string, store: Store): Promise<string[]> {
  const rounds = (["check", "reduce", "map"] as const).map((step) => roundsFolder(state, step));
  if (!rounds.some((folder) => key.startsWith(folder))) {
    return key.endsWith(".checkpoint") ? [key] : [key, key.replace(/\/(\d+)\.[^/]*$/, "/$1.pack")];
  }
  // What that round was made from is gone by now, so the rounds start again.
  const keys: string[] = [];
  for (const folder of rounds) for await (const entry of store.list(folder)) keys.push(entry.key);
  return keys;
}

/** A message starts with the damaged file's key, and a work file's key has no space. */
async function repair(state: RunState, messages: string[], store: Store): Promise<RunState> {
  const foreign = messages.find((message) => !/^(work|piped)\//.test(message));
  if (foreign) return ending(state, "BadInput", `${foreign}: it is damaged.\nMake it again from the dump.`);
  const repairs = (state.repairs ?? 0) + 1;
  // A pipe, and the execution's input that the survey had, are to be had only from a new start.
  const lost = messages.find(
    (message) => !message.startsWith(state.work) || message.startsWith(`${state.work}survey/`),
  );
  if (lost || repairs > MOST_REPAIRS) {
    const message = `the work file ${lost ?? messages[0]}.\nCheck the disk, and run the same command again.`;
    return ending(state, "RunFailed", message);
  }
  const keys = new Set(messages.map((message) => message.split(" ")[0]));
  for (const key of keys) await store.delete(await keysToRemake(state, key, store));
  return { ...state, repairs };
}

async function cutSmaller(state: RunState, { step, message }: Failure, store: Store): Promise<RunState> {
  const cut = step === "tasks" ? undefined : STEPS[step].cut;
  // A stored graph comes in the parts that it was written in.
  if (!cut || state.shrinks[cut] >= MOST_CUTS || (state.stored && cut !== "shards")) {
    const what = `the step ${step} ran out of memory or time (${message}), and cannot be cut smaller.`;
    return ending(state, "RunFailed", `${what}\nGive the run more memory.`);
  }
  const cuts = { ...state.shrinks, [cut]: state.shrinks[cut] + 1 };
  await writeShrinks(store, state.work, cuts);
  return { ...state, shrinks: cuts };
}

async function mend(state: RunState, failures: Failure[], store: Store): Promise<RunState> {
  const [{ step, name, message }] = failures;
  if (name === "BadInput" || name === "RunFailed") return ending(state, name, message);
  if (name === "DamagedFile") {
    const messages = failures.flatMap((failure) => (failure.name === name ? failure.message : []));
    return repair(state, messages, store);
  }
  if (step === "unpack" && /Timedout|Task timed out/.test(name + message))
    return ending(state, "BadInput", OUT_OF_TIME);
  // A Lambda that passes its memory is killed, and one that fills V8's heap aborts.
  if (TOO_LARGE.includes(name) || /Task timed out|signal: (?:killed|aborted)/.test(message)) {
    return cutSmaller(state, failures[0], store);
  }
  const what = step === "tasks" ? "a task failed, and could not note why" : `the step ${step} failed on every try`;
  return ending(state, "RunFailed", `${what}: ${[name, message].filter(Boolean).join(": ")}\n${RESUME}`);
}

export const step: ControlStep = {
  async steer(state, context) {
    const { caught: _, ...rest } = state;
    const failures = await failuresOf(new Task("diagnose", state, context));
    return mend({ ...rest, round: 1, checked: 0, copied: 0, pass: newPass() }, failures, context.store);
  },
};
