// Ends a round of the sharded loop. It checks that no score was lost, bounds the error, decides whether to stop, and
// deletes the files of rounds that are no longer needed.

import { upTo } from "../../base/arrays.ts";
import { ANDERSON_DEPTH, nextSolverState, totalMass } from "../../pagerank/convergence.ts";
import { previousRound } from "../../pipeline/rounds.ts";
import { addStages, stageOf, stageOfPacks } from "../../pipeline/stages.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";

/** A round adds about 20 events to its execution's history, which holds 25,000. The rest is left for retries. */
const ROUNDS_PER_EXECUTION = 500;

/** Lists the files that neither a later round nor a retry of this task will read. */
function obsoleteKeys(task: Task, shards: number): string[] {
  const keys = (step: "map" | "reduce" | "check", age: number, count: number): string[] =>
    task.state.round > age ? upTo(count).map((shard) => task.key(step, shard, "pack", task.state.round - age)) : [];
  return [...keys("map", 1, shards), ...keys("reduce", ANDERSON_DEPTH + 1, shards), ...keys("check", 2, 1)];
}

export const step: WorkStep<"check"> = {
  async run(task) {
    const [{ grid }, { solverOptions }, before] = await Promise.all([
      task.result("shard"),
      task.result("count"),
      previousRound(task),
    ]);
    const [maps, reduces] = await Promise.all([task.openAll("map", grid.shards), task.openAll("reduce", grid.shards)]);
    const mass = totalMass(maps.map(({ meta }) => meta.result));
    const solver = nextSolverState(
      solverOptions,
      before.solver,
      mass,
      reduces.map(({ meta }) => meta.result),
    );
    await task.store.delete(obsoleteKeys(task, grid.shards));
    const stages = addStages(before.stages, [
      stageOfPacks("map", maps),
      stageOfPacks("reduce", reduces),
      stageOf("check", [task.metrics()]),
    ]);
    return { result: { solver, stages } };
  },

  nextState({ solver: { round, done, errorBound } }, state) {
    return { ...state, round: round + 1, errorBound, again: !done && round % ROUNDS_PER_EXECUTION !== 0 };
  },
};
