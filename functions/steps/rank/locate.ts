// Finds the last finished round, so that the loop goes on from there. It runs before the first round, after a crash,
// after `solve` has paused, and after a child execution has ended to keep its history short.
import { RunFailed } from "../../base/errors.ts";
import { listNotes } from "../../pipeline/failures.ts";
import type { SolverResult } from "../../pipeline/receipts.ts";
import { lastCheckedRound } from "../../pipeline/rounds.ts";
import type { ControlStep } from "../../pipeline/step.ts";
import { type Receipt, stepFolder, Task } from "../../pipeline/task.ts";

async function lastShardedRound({ state, store }: Task): Promise<number> {
  const keys: string[] = [];
  for await (const { key } of store.list(stepFolder(state, "check"))) keys.push(key);
  return lastCheckedRound(state, keys);
}

export const step: ControlStep<"locate"> = {
  async control(state, context) {
    const task = new Task("locate", state, context);
    // LocalStack's Distributed Map succeeds even if an item fails, so without this the loop would never end there.
    if (state.sharded && (await listNotes(state, task.store)).length > 0) throw new RunFailed("a task has failed.");
    const last = state.sharded ? await lastShardedRound(task) : 0;
    const latest =
      last > 0
        ? await task.result("check", 0, last)
        : (await task.tryOpen<Receipt<SolverResult>>(task.key("solve")))?.meta.result;
    const converged = latest?.solver.done ?? false;
    return { ...state, converged, round: converged ? last : last + 1 };
  },
};
