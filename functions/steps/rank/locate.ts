// Finds how far the rounds have come, so that the loop goes on from there: after a crash, after a call that ran out of
// time, or after an execution whose history was filling up.
import { RunFailed } from "../../base/errors.ts";
import type { Position } from "../../pipeline/state.ts";
import type { SteeringStep } from "../../pipeline/step.ts";
import { folderOf, type Receipt, Task } from "../../pipeline/task.ts";
import type { Store } from "../../store/store.ts";
import { noteKeys } from "../recover/note.ts";
import type { Rounds } from "./check.ts";

/** The folder of all rounds' files of a step. */
export function roundsFolder(at: Position, step: "map" | "reduce" | "check"): string {
  return folderOf(at, step, 0).slice(0, -"0/".length);
}

async function lastChecked(at: Position, store: Store): Promise<number> {
  const folder = roundsFolder(at, "check");
  let last = 0;
  for await (const { key } of store.list(folder)) last = Math.max(last, Number.parseInt(key.slice(folder.length), 10));
  return last;
}

export const step: SteeringStep = {
  async steer(at, context) {
    const task = new Task("locate", at, context);
    // LocalStack's Distributed Map never fails, and the loop would try a failing round for ever.
    if (at.sharded && (await noteKeys(at, task.store)).length > 0) throw new RunFailed("a task has failed.");
    const last = at.sharded ? await lastChecked(at, task.store) : 0;
    const rounds =
      last > 0
        ? await task.result("check", 0, last)
        : (await task.find<Receipt<Rounds>>(task.key("solve")))?.meta.result;
    const converged = rounds?.course.done ?? false;
    return { ...at, converged, round: converged ? last : last + 1 };
  },
};
