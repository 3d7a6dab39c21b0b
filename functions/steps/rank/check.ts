// Ends a round of the sharded loop: checks the mass, bounds the error, and sets the course of the next.

import { upTo } from "../../base/arrays.ts";
import {
  ANDERSON_DEPTH,
  initialSolverState,
  nextSolverState,
  type SolverState,
  totalMass,
} from "../../pagerank/convergence.ts";
import { addStages, stageOf } from "../../pipeline/stages.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import type { Stage } from "../../results/summary.ts";

/** A round adds about 20 events to its execution's history, which holds 25,000; the rest is room for retries. */
const ROUNDS_AN_EXECUTION = 500;

export interface Rounds {
  solver: SolverState;
  /** Of all rounds so far, whose own files are gone. */
  stages: Stage[];
}

async function roundsBefore(task: Task): Promise<Rounds> {
  const { round } = task.state;
  return round > 1
    ? task.result("check", 0, round - 1)
    : { solver: initialSolverState((await task.result("count")).start > 0), stages: [] };
}

export async function courseBefore(task: Task): Promise<SolverState> {
  return (await roundsBefore(task)).solver;
}

/** What neither this round's check, should it run again, nor any later round reads. */
function spentKeys(task: Task, shards: number): string[] {
  const keys = (step: "map" | "reduce" | "check", age: number, count: number): string[] =>
    task.state.round > age ? upTo(count).map((shard) => task.key(step, shard, "pack", task.state.round - age)) : [];
  return [...keys("map", 1, shards), ...keys("reduce", ANDERSON_DEPTH + 1, shards), ...keys("check", 2, 1)];
}

export const step: WorkStep<Rounds> = {
  async make(task) {
    const [{ grid }, { solverOptions }, before] = await Promise.all([
      task.result("shard"),
      task.result("count"),
      roundsBefore(task),
    ]);
    const [maps, reduces] = await Promise.all([task.openAll("map", grid.shards), task.openAll("reduce", grid.shards)]);
    const outflow = totalMass(maps.map(({ meta }) => meta.result));
    const solver = nextSolverState(
      solverOptions,
      before.solver,
      outflow,
      reduces.map(({ meta }) => meta.result),
    );
    await task.store.delete(spentKeys(task, grid.shards));
    const stages = addStages(before.stages, [
      stageOf(
        "map",
        maps.map(({ meta }) => meta.metrics),
      ),
      stageOf(
        "reduce",
        reduces.map(({ meta }) => meta.metrics),
      ),
      stageOf("check", [task.metrics()]),
    ]);
    return { result: { solver, stages } };
  },

  nextState({ solver: { round, done, errorBound } }, { state }) {
    return { ...state, round: round + 1, errorBound, again: !done && round % ROUNDS_AN_EXECUTION !== 0 };
  },
};
