// Runs all rounds of a graph with one shard in memory, on several threads. A checkpoint holds the solver's whole state,
// so the scores do not depend on whether or where the task was interrupted.

import pMap from "p-map";
import { upTo } from "../../base/arrays.ts";
import { ANDERSON_DEPTH, initialSolverState, type SolverState } from "../../pagerank/convergence.ts";
import type { AndersonHistory, Vectors } from "../../pagerank/kernel.ts";
import { inSharedMemory, ParallelSolver } from "../../pagerank/parallel-solver.ts";
import type { SolverResult } from "../../pipeline/receipts.ts";
import { addStages, stageOf } from "../../pipeline/stages.ts";
import { PAUSED, type WorkStep } from "../../pipeline/step.ts";
import { fillStart, fillTeleport, prepareLinks } from "../../pipeline/vectors.ts";
import { bytesOf, type Section } from "../../store/pack.ts";

/** A crash loses at most about this much work. */
const CHECKPOINT_EVERY_MS = 60_000;

/** Lists the vectors that a checkpoint holds. The first, the scores, is also the task's output. */
function checkpointSections(scores: Float64Array, history: readonly AndersonHistory[]): [string, ArrayBufferView][] {
  return [
    ["scores", scores],
    ...history.flatMap((round, slot) =>
      Object.entries(round).map(([name, vector]): [string, Float32Array] => [`${name}/${slot}`, vector]),
    ),
  ];
}

export const step: WorkStep<"solve"> = {
  async run(task) {
    const [{ grid, links }, { solverOptions, start }, checkpoint] = await Promise.all([
      task.result("shard"),
      task.result("count"),
      task.loadCheckpoint<SolverResult>(),
    ]);
    const doubles = (): Float64Array => new Float64Array(inSharedMemory(8 * grid.size));
    const singles = (): Float32Array => new Float32Array(inSharedMemory(4 * grid.size));
    const vectors: Vectors = {
      divisors: doubles(),
      teleport: doubles(),
      scores: doubles(),
      x: doubles(),
      contributions: doubles(),
    };
    const history =
      solverOptions.tolerance === undefined
        ? []
        : upTo(ANDERSON_DEPTH + 1).map(() => ({ step: singles(), residual: singles() }));
    const sections: Section[] = checkpointSections(vectors.scores, history);
    const parallelSolver = new ParallelSolver(grid, links, task.capacity.threads);
    const resultOf = (solver: SolverState): SolverResult => ({
      solver,
      stages: addStages(checkpoint?.meta.stages ?? [], [stageOf("solve", [task.metrics()])]),
    });
    try {
      const blockOf = await prepareLinks(task, vectors.divisors);
      const blocks = await pMap(upTo(grid.bands), (band) => blockOf(band, inSharedMemory), { concurrency: 4 });
      parallelSolver.load(blocks, vectors, history);
      await fillTeleport(task, vectors.teleport);
      if (!checkpoint) await fillStart(task, vectors.scores);
      else
        for (const [name, vector] of checkpointSections(vectors.scores, history))
          await checkpoint.read(name, 0, Infinity, bytesOf(vector));

      let solver = checkpoint?.meta.solver ?? initialSolverState(start > 0);
      for (let saved = performance.now(); ; ) {
        const before = performance.now();
        solver = parallelSolver.round(solverOptions, solver);
        task.context.onProgress?.({ round: solver.round, errorBound: solver.errorBound });
        if (solver.done) return { sections: sections.slice(0, 1), result: () => resultOf(solver) };
        const pausing = task.mustPause(performance.now() - before);
        if (!pausing && performance.now() - saved < CHECKPOINT_EVERY_MS) continue;
        await task.saveCheckpoint(sections, resultOf(solver));
        if (pausing) return PAUSED;
        saved = performance.now();
      }
    } finally {
      await parallelSolver.close();
    }
  },
};
