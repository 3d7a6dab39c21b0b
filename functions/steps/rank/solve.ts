// Runs all rounds of a graph with one shard in memory, on several threads. A checkpoint holds the solver's whole state,
// so the scores do not depend on whether or where the task was interrupted.

import pMap from "p-map";
import { sum, upTo } from "../../base/arrays.ts";
import type { Grid } from "../../graph/grid.ts";
import { ANDERSON_DEPTH, initialSolverState, type SolverState } from "../../pagerank/convergence.ts";
import type { AndersonHistory, Vectors } from "../../pagerank/kernel.ts";
import { ParallelSolver } from "../../pagerank/parallel-solver.ts";
import { inSharedBuffer } from "../../pagerank/shared-memory.ts";
import { rankedBlocksStep } from "../../pipeline/degrees.ts";
import type { SolverResult } from "../../pipeline/receipts.ts";
import { addStages, stageOf } from "../../pipeline/stages.ts";
import { PAUSED, type WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { fillStart, fillTeleport, prepareLinks } from "../../pipeline/vectors.ts";
import { bytesOf, type Pack, type Section } from "../../store/pack.ts";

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

/** Reads the graph, and the vectors of the checkpoint or of the start. Returns the sections of a checkpoint. */
async function load(
  task: Task,
  grid: Grid,
  parallelSolver: ParallelSolver,
  accelerates: boolean,
  checkpoint: Pack<SolverResult> | undefined,
): Promise<Section[]> {
  const doubles = (): Float64Array => inSharedBuffer(Float64Array, grid.size);
  const singles = (): Float32Array => inSharedBuffer(Float32Array, grid.size);
  const vectors: Vectors = {
    divisors: doubles(),
    teleport: doubles(),
    scores: doubles(),
    x: doubles(),
    contributions: parallelSolver.allocate(Float64Array, grid.size),
  };
  const history = upTo(accelerates ? ANDERSON_DEPTH + 1 : 0).map(() => ({ step: singles(), residual: singles() }));
  const sections = checkpointSections(vectors.scores, history);
  const blockOf = await prepareLinks(task, vectors.divisors);
  const blocks = await pMap(upTo(grid.bands), (band) => blockOf(band, parallelSolver.allocate), { concurrency: 4 });
  parallelSolver.load(blocks, vectors, history);
  await fillTeleport(task, vectors.teleport);
  if (checkpoint) for (const [name, vector] of sections) await checkpoint.read(name, 0, Infinity, bytesOf(vector));
  else await fillStart(task, vectors.scores);
  return sections;
}

export const step: WorkStep<"solve"> = {
  async run(task) {
    const [graph, { solverOptions, start }, checkpoint] = await Promise.all([
      task.result("shard"),
      task.result("count"),
      task.loadCheckpoint<SolverResult>(),
    ]);
    const { grid, weighted, dangling } = graph;
    const links = sum((await task.results(rankedBlocksStep(dangling), grid.bands)).map((pack) => pack.links));
    const resultOf = (solver: SolverState): SolverResult => ({
      solver,
      stages: addStages(checkpoint?.meta.stages ?? [], [stageOf("solve", [task.metrics()])]),
    });
    const parallelSolver = new ParallelSolver(grid, { links, weighted }, task.capacity.threads);
    try {
      const sections = await load(task, grid, parallelSolver, solverOptions.tolerance !== undefined, checkpoint);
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
