// The reduce half of a round. It adds up the partial sums for one shard's pages, always in the order of the shards, and
// applies the damping and the teleports.

import { lengthOf, shardSpan } from "../../graph/grid.ts";
import { formulaOf, totalMass } from "../../pagerank/convergence.ts";
import { updateScores } from "../../pagerank/kernel.ts";
import { addPartial, readPartial } from "../../pagerank/partial-sums.ts";
import { historyVectors, previousRound, previousScores } from "../../pipeline/rounds.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { fillTeleport } from "../../pipeline/vectors.ts";
import type { Section } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";

export const step: WorkStep<"reduce"> = {
  async run(task) {
    const [{ grid }, { solverOptions }, { solver }] = await Promise.all([
      task.result("shard"),
      task.result("count"),
      previousRound(task),
    ]);
    const size = lengthOf(shardSpan(grid, task.index));
    const maps = await task.openAll("map", grid.shards);
    const inflow = new Float64Array(size);
    for await (const partial of readAhead(grid.shards, (shard) => readPartial(maps[shard], task.index), 4))
      addPartial(partial, inflow);

    const [x, scores, teleport, residuals] = await Promise.all([
      maps[task.index].array(Float64Array, "x"),
      previousScores(task),
      fillTeleport(task, new Float64Array(size)),
      historyVectors(task, "residual", Math.max(0, solver.historyLength - 1)),
    ]);
    const history =
      solver.historyLength > 0 ? { step: new Float32Array(size), residual: new Float32Array(size) } : undefined;
    const formula = formulaOf(solverOptions, solver, totalMass(maps.map(({ meta }) => meta.result)));
    const result = updateScores({ x, scores, teleport, inflow }, formula, history, residuals);
    const sections: Section[] = [["scores", scores], ...Object.entries(history ?? {})];
    return { sections, result };
  },
};
