// Decides what follows a failure that retries did not mend: a damaged work file is made again, a task that was too
// large is cut smaller, and anything else ends the run with its cause.
import pMap from "p-map";
import { writeCuts } from "../../pipeline/shrinks.ts";
import type { Position } from "../../pipeline/state.ts";
import type { SteeringStep } from "../../pipeline/step.ts";
import { STEPS } from "../../pipeline/step-table.ts";
import { OUT_OF_TIME } from "../../pipeline/stream-limit.ts";
import { AT_ONCE, Task } from "../../pipeline/task.ts";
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
  const keys = task.at.pass ? await noteKeys(task.at, task.store) : [];
  const notes = (await pMap(keys, (key) => task.find<Failure>(key), AT_ONCE)).flatMap((pack) => pack?.meta ?? []);
  const first = Object.keys(STEPS).find((step) => notes.some((note) => note.step === step));
  return first ? notes.filter((note) => note.step === first) : [caughtAt(task.at)];
}

function ending(at: Position, name: "BadInput" | "RunFailed", message: string): Position {
  return { ...at, failure: { name, message } };
}

/** The files to delete so that a damaged one is made again. */
async function keysToRemake(at: Position, key: string, store: Store): Promise<string[]> {
  const rounds = (["check", "reduce", "map"] as const).map((step) => roundsFolder(at, step));
  if (!rounds.some((folder) => key.startsWith(folder))) {
    return key.endsWith(".place") ? [key] : [key, key.replace(/\/(\d+)\.[^/]*$/, "/$1.pack")];
  }
  // What that round was made from is gone by now, so the rounds start again.
  const keys: string[] = [];
  for (const folder of rounds) for await (const entry of store.list(folder)) keys.push(entry.key);
  return keys;
}

/** A message starts with the damaged file's key, and a work file's key has no space. */
async function repair(at: Position, messages: string[], store: Store): Promise<Position> {
  const foreign = messages.find((message) => !/^(work|piped)\//.test(message));
  if (foreign) return ending(at, "BadInput", `${foreign}: it is damaged.\nMake it again from the dump.`);
  const repairs = (at.repairs ?? 0) + 1;
  // A pipe, and the execution's input that the survey had, are to be had only from a new start.
  const lost = messages.find((message) => !message.startsWith(at.work) || message.startsWith(`${at.work}survey/`));
  if (lost || repairs > MOST_REPAIRS) {
    const message = `the work file ${lost ?? messages[0]}.\nCheck the disk, and run the same command again.`;
    return ending(at, "RunFailed", message);
  }
  const keys = new Set(messages.map((message) => message.split(" ")[0]));
  for (const key of keys) await store.delete(await keysToRemake(at, key, store));
  return { ...at, repairs };
}

async function cutSmaller(at: Position, { step, message }: Failure, store: Store): Promise<Position> {
  const cut = step === "tasks" ? undefined : STEPS[step].cut;
  // A stored graph comes in the parts that it was written in.
  if (!cut || at.cuts[cut] >= MOST_CUTS || (at.stored && cut !== "shards")) {
    const what = `the step ${step} ran out of memory or time (${message}), and cannot be cut smaller.`;
    return ending(at, "RunFailed", `${what}\nGive the run more memory.`);
  }
  const cuts = { ...at.cuts, [cut]: at.cuts[cut] + 1 };
  await writeCuts(store, at.work, cuts);
  return { ...at, cuts };
}

async function mend(at: Position, failures: Failure[], store: Store): Promise<Position> {
  const [{ step, name, message }] = failures;
  if (name === "BadInput" || name === "RunFailed") return ending(at, name, message);
  if (name === "DamagedFile") {
    const messages = failures.flatMap((failure) => (failure.name === name ? failure.message : []));
    return repair(at, messages, store);
  }
  if (step === "unpack" && /Timedout|Task timed out/.test(name + message)) return ending(at, "BadInput", OUT_OF_TIME);
  // A Lambda that passes its memory is killed, and one that fills V8's heap aborts.
  if (TOO_LARGE.includes(name) || /Task timed out|signal: (?:killed|aborted)/.test(message)) {
    return cutSmaller(at, failures[0], store);
  }
  const what = step === "tasks" ? "a task failed, and could not note why" : `the step ${step} failed on every try`;
  return ending(at, "RunFailed", `${what}: ${[name, message].filter(Boolean).join(": ")}\n${RESUME}`);
}

export const step: SteeringStep = {
  async steer(at, context) {
    const { caught: _, ...rest } = at;
    const failures = await failuresOf(new Task("diagnose", at, context));
    return mend({ ...rest, round: 1, checked: 0, copied: 0, pass: newPass() }, failures, context.store);
  },
};
