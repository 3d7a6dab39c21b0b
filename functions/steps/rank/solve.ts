// The loop for a graph of one shard: many rounds in memory, on threads. It saves its whole state now and then, so the
// scores do not depend on where it was interrupted.
import pMap from "p-map";
import { upTo } from "../../graph/grid.ts";
import { type Course, DEPTH, firstCourse } from "../../pagerank/convergence.ts";
import type { Memory, Vectors } from "../../pagerank/kernel.ts";
import { Crew, inSharedMemory } from "../../pagerank/parallel-solver.ts";
import { addStages, stageOf } from "../../pipeline/stages.ts";
import { PAUSED, type WorkStep } from "../../pipeline/step.ts";
import { fillStart, fillTeleport, prepareLinks } from "../../pipeline/vectors.ts";
import { bytesOf, type Section } from "../../store/pack.ts";
import type { Rounds } from "./check.ts";

/** A crash loses at most about this much work. */
const SAVE_EVERY_MS = 60_000;

function stateOf(scores: Float64Array, ring: readonly Memory[]): [string, ArrayBufferView][] {
  return [
    ["scores", scores],
    ...ring.flatMap((memory, slot) =>
      Object.entries(memory).map(([name, vector]): [string, Float32Array] => [`${name}/${slot}`, vector]),
    ),
  ];
}

export const step: WorkStep<Rounds> = {
  async make(task) {
    const [{ grid }, { goal, start }, place] = await Promise.all([
      task.result("shard"),
      task.result("count"),
      task.savedPlace<Rounds>(),
    ]);
    const doubles = (): Float64Array => new Float64Array(inSharedMemory(8 * grid.size));
    const singles = (): Float32Array => new Float32Array(inSharedMemory(4 * grid.size));
    const vectors: Vectors = {
      divisors: doubles(),
      teleport: doubles(),
      scores: doubles(),
      x: doubles(),
      shares: doubles(),
    };
    const ring =
      goal.tolerance === undefined ? [] : upTo(DEPTH + 1).map(() => ({ step: singles(), residual: singles() }));
    const state: Section[] = stateOf(vectors.scores, ring);
    const blockOf = await prepareLinks(task, vectors.divisors);
    const blocks = await pMap(upTo(grid.bands), (band) => blockOf(band, inSharedMemory), { concurrency: 4 });

    const crew = new Crew(grid, blocks, vectors, ring, task.capacity.threads);
    const rounds = (course: Course): Rounds => ({
      course,
      stages: addStages(place?.meta.stages ?? [], [stageOf("solve", [task.effort()])]),
    });
    try {
      await fillTeleport(task, vectors.teleport);
      if (!place) await fillStart(task, vectors.scores);
      else
        for (const [name, vector] of stateOf(vectors.scores, ring))
          await place.read(name, 0, Infinity, bytesOf(vector));

      let course = place?.meta.course ?? firstCourse(start > 0);
      for (let saved = performance.now(); ; ) {
        const before = performance.now();
        course = crew.round(goal, course);
        task.context.tell?.({ round: course.round, errorBound: course.errorBound });
        if (course.done) return { sections: state.slice(0, 1), result: () => rounds(course) };
        const pausing = task.mustPause(performance.now() - before);
        if (!pausing && performance.now() - saved < SAVE_EVERY_MS) continue;
        await task.savePlace(state, rounds(course));
        if (pausing) return PAUSED;
        saved = performance.now();
      }
    } finally {
      await crew.dismiss();
    }
  },
};
