// Finds how far the rounds have come, so that the loop goes on from there: after a crash, after a call that ran out of
// time, or after an execution whose history was filling up.
import { RunFailed } from "../../base/errors.ts";
import type { RunState } from "../../pipeline/state.ts";
import type { ControlStep } from "../../pipeline/step.ts";
import { folderOf, type Receipt, Task } from "../../pipeline/task.ts";
import type { Store } from "../../store/store.ts";
import { noteKeys } from "../recover/note.ts";
import type { Rounds } from "./check.ts";

/** The folder of all rounds' files of a step. */
export function roundsFolder(state: RunState, step: "map" | "reduce" | "check"): string {
  return folderOf(state, step, 0).slice(0, -"0/".length);
}

async function lastChecked(state: RunState, store: Store): Promise<number> {
  const folder = roundsFolder(state, "check");
  let last = 0;
  for await (const { key } of store.list(folder)) last = Math.max(last, Number.parseInt(key.slice(folder.length), 10));
  return last;
}

export const step: ControlStep = {
  async steer(state, context) {
    const task = new Task("locate", state, context);
    // LocalStack's Distributed Map never fails, and the loop would try a failing round for ever.
    if (state.sharded && (await noteKeys(state, task.store)).length > 0) throw new RunFailed("a task has failed.");
    const last = state.sharded ? await lastChecked(state, task.store) : 0;
    const rounds =
      last > 0
        ? await task.result("check", 0, last)
        : (await task.find<Receipt<Rounds>>(task.key("solve")))?.meta.result;
    const converged = rounds?.solver.done ?? false;
    return { ...state, converged, round: converged ? last : last + 1 };
  },
};
