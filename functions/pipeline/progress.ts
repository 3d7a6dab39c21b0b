// Works out how far a run has come from the receipts in its work folder. This is how a run on a stack is watched.
import { sum } from "../base/arrays.ts";
import { DamagedFile } from "../base/errors.ts";
import type { Progress } from "../base/progress.ts";
import { readJson } from "../store/json.ts";
import type { Store } from "../store/store.ts";
import { lastCheckedRound } from "./rounds.ts";
import { readRunShape } from "./run-shape.ts";
import { readShrinks } from "./shrinks.ts";
import { hasReceipt, STEP_NAMES, STEPS, type StepName, taskCount } from "./step-table.ts";
import { stepFolder, Task } from "./task.ts";

/** Returns the key of the file that names a run's current work folder. `survey` writes it. */
export function currentWorkKey(run: string): string {
  return `work/${run}/current.json`;
}

/** Returns the progress of the rounds, or undefined once they are over. */
async function roundsProgress(task: Task, step: StepName, keys: string[]): Promise<Progress | undefined> {
  const checked = lastCheckedRound(task.state, keys);
  const solved = keys.includes(task.key("solve"));
  const latest = checked > 0 ? await task.result("check", 0, checked) : solved ? await task.result("solve") : undefined;
  if (latest?.solver.done) return undefined;
  return { step, done: 0, total: 1, round: latest?.solver.round, errorBound: latest?.solver.errorBound };
}

/** Finds the first step that has fewer receipts among `keys` than it has tasks. */
async function progressOf(task: Task, keys: string[]): Promise<Progress> {
  const receiptsOf = (step: StepName): number =>
    keys.filter((key) => key.startsWith(stepFolder(task.state, step)) && key.endsWith(".pack")).length;
  const shape = await readRunShape(task, (step) => receiptsOf(step) > 0);
  for (const step of STEP_NAMES.filter(hasReceipt)) {
    const [done, total] = [receiptsOf(step), taskCount(step, shape)];
    if (total > 0 && STEPS[step].phase === "rank") {
      const progress = await roundsProgress(task, step, keys);
      if (progress) return progress;
    } else if (done < total) {
      if (step !== "parse") return { step, done, total };
      return { step, done, total, bytes: sum((await task.result("plan")).texts.map(({ text }) => text.size)) };
    }
  }
  return { step: "publish", done: 0, total: 1 };
}

export async function readProgress(store: Store, run: string): Promise<Progress> {
  const starting: Progress = { step: "survey", done: 0, total: 1 };
  const { work } = (await readJson<{ work: string }>(store, currentWorkKey(run))) ?? {};
  if (!work) return starting;
  const shrinks = await readShrinks(store, work);
  const keys: string[] = [];
  for await (const { key } of store.list(work)) keys.push(key);
  const capacity = { memory: 0, shared: false, concurrency: 1, threads: 1 };
  const reader = new Task("locate", { work, shrinks, round: 1 }, { store, capacity, timeLeft: () => Infinity });
  try {
    return await progressOf(reader, keys);
  } catch (error) {
    // A receipt that was listed a moment ago may have been deleted since, as those of past rounds are.
    if (error instanceof DamagedFile) return { ...starting, step: "locate" };
    throw error;
  }
}
