// The loop for a graph of one shard: many rounds in memory, on threads. It saves its whole state now and then, so the
// scores do not depend on where it was interrupted.
import pMap from "p-map";
import { upTo } from "../../base/arrays.ts";
import { ANDERSON_DEPTH, initialSolverState, type SolverState } from "../../pagerank/convergence.ts";
import type { AndersonHistory, Vectors } from "../../pagerank/kernel.ts";
import { inSharedMemory, ParallelSolver } from "../../pagerank/parallel-solver.ts";
import { addStages, stageOf } from "../../pipeline/stages.ts";
import { PAUSED, type WorkStep } from "../../pipeline/step.ts";
import { fillStart, fillTeleport, prepareLinks } from "../../pipeline/vectors.ts";
import { bytesOf, type Section } from "../../store/pack.ts";
import type { Rounds } from "./check.ts";

/** A crash loses at most about this much work. */
const SAVE_EVERY_MS = 60_000;

function stateOf(scores: Float64Array, ring: readonly AndersonHistory[]): [string, ArrayBufferView][] {
  return [
    ["scores", scores],
    ...ring.flatMap((memory, slot) =>
      Object.entries(memory).map(([name, vector]): [string, Float32Array] => [`${name}/${slot}`, vector]),
    ),
  ];
}

export const step: WorkStep<Rounds> = {
  async make(task) {
    const [{ grid }, { solverOptions, start }, place] = await Promise.all([
      task.result("shard"),
      task.result("count"),
      task.loadCheckpoint<Rounds>(),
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
    const ring =
      solverOptions.tolerance === undefined
        ? []
        : upTo(ANDERSON_DEPTH + 1).map(() => ({ step: singles(), residual: singles() }));
    const state: Section[] = stateOf(vectors.scores, ring);
    const blockOf = await prepareLinks(task, vectors.divisors);
    const blocks = await pMap(upTo(grid.bands), (band) => blockOf(band, inSharedMemory), { concurrency: 4 });

    const crew = new ParallelSolver(grid, blocks, vectors, ring, task.capacity.threads);
    const rounds = (solver: SolverState): Rounds => ({
      solver,
      stages: addStages(place?.meta.stages ?? [], [stageOf("solve", [task.metrics()])]),
    });
    try {
      await fillTeleport(task, vectors.teleport);
      if (!place) await fillStart(task, vectors.scores);
      else
        for (const [name, vector] of stateOf(vectors.scores, ring))
          await place.read(name, 0, Infinity, bytesOf(vector));

      let solver = place?.meta.solver ?? initialSolverState(start > 0);
      for (let saved = performance.now(); ; ) {
        const before = performance.now();
        solver = crew.round(solverOptions, solver);
        task.context.onProgress?.({ round: solver.round, errorBound: solver.errorBound });
        if (solver.done) return { sections: state.slice(0, 1), result: () => rounds(solver) };
        const pausing = task.mustPause(performance.now() - before);
        if (!pausing && performance.now() - saved < SAVE_EVERY_MS) continue;
        await task.saveCheckpoint(state, rounds(solver));
        if (pausing) return PAUSED;
        saved = performance.now();
      }
    } finally {
      await crew.close();
    }
  },
};
