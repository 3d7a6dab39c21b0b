// Adds the partial sums for one shard's pages, in the order of the shards, and applies damping and teleports.

import { upTo } from "../../base/arrays.ts";
import { lengthOf, shardSpan } from "../../graph/grid.ts";
import { formulaOf, totalMass } from "../../pagerank/convergence.ts";
import { type UpdateSums, updateScores } from "../../pagerank/kernel.ts";
import { addPartial, readPartial } from "../../pagerank/partial-sums.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { fillStart, fillTeleport } from "../../pipeline/vectors.ts";
import type { Section } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { courseBefore } from "./check.ts";

/** The task's shard of the last round's scores. */
export async function scoresBefore(task: Task): Promise<Float64Array> {
  const { round } = task.state;
  if (round > 1) return (await task.open("reduce", task.index, round - 1)).array(Float64Array, "scores");
  return fillStart(task, new Float64Array(lengthOf(shardSpan((await task.result("shard")).grid, task.index))));
}

/** A vector of each of the last `count` rounds' memories, newest first. */
export function earlierVectors(task: Task, name: "step" | "residual", count: number): Promise<Float32Array[]> {
  const read = async (age: number): Promise<Float32Array> =>
    (await task.open("reduce", task.index, task.state.round - 1 - age)).array(Float32Array, name);
  return Promise.all(upTo(count).map(read));
}

export const step: WorkStep<UpdateSums> = {
  async make(task) {
    const [{ grid }, { solverOptions }, solver] = await Promise.all([
      task.result("shard"),
      task.result("count"),
      courseBefore(task),
    ]);
    const size = lengthOf(shardSpan(grid, task.index));
    const maps = await task.openAll("map", grid.shards);
    const inflow = new Float64Array(size);
    for await (const partial of readAhead(grid.shards, (shard) => readPartial(maps[shard], task.index), 4))
      addPartial(partial, inflow);

    const [x, scores, teleport, residuals] = await Promise.all([
      maps[task.index].array(Float64Array, "x"),
      scoresBefore(task),
      fillTeleport(task, new Float64Array(size)),
      earlierVectors(task, "residual", Math.max(0, solver.historyLength - 1)),
    ]);
    const memory =
      solver.historyLength > 0 ? { step: new Float32Array(size), residual: new Float32Array(size) } : undefined;
    const formula = formulaOf(solverOptions, solver, totalMass(maps.map(({ meta }) => meta.result)));
    const result = updateScores({ x, scores, teleport, inflow }, formula, memory, residuals);
    const sections: Section[] = [["scores", scores], ...Object.entries(memory ?? {})];
    return { sections, result };
  },
};
