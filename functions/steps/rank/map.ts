// A shard's links × its slice of the scores → one partial sum for each page of each shard. Adding them up here, as a
// combiner does, makes a round's traffic grow with the pages and not with the links.

import { bandSpan, lengthOf, shardSpan, widthOf } from "../../graph/grid.ts";
import type { Block } from "../../graph/tiles.ts";
import { computeContributions, type MassSums, sumInLinks } from "../../pagerank/kernel.ts";
import { partialSections } from "../../pagerank/partial-sums.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { prepareLinks } from "../../pipeline/vectors.ts";
import type { Section } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { courseBefore } from "./check.ts";
import { earlierVectors, scoresBefore } from "./reduce.ts";

/** Keeps blocks between rounds, where the caller has memory for that, until its part of the memory is full. */
function keeping(task: Task, read: (band: number) => Promise<Block>): (band: number) => Promise<Block> {
  const { blockCache: kept } = task.context;
  const room = task.capacity.memory / 4 / task.capacity.concurrency;
  return async (band) => {
    const key = task.key("weigh", task.index, `block-${band}`);
    const block = (kept?.get(key) as Block | undefined) ?? (await read(band));
    const bytes = Number(kept?.get("bytes") ?? 0) + block.cells.byteLength + (block.weights?.byteLength ?? 0);
    if (kept && !kept.has(key) && bytes <= room) kept.set(key, block).set("bytes", bytes);
    return block;
  };
}

export const step: WorkStep<MassSums> = {
  async make(task) {
    const [{ grid }, { coefficients: mix }] = await Promise.all([task.result("shard"), courseBefore(task)]);
    const size = lengthOf(shardSpan(grid, task.index));
    const [divisors, x, shares] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
    const [scores, steps, read] = await Promise.all([
      scoresBefore(task),
      earlierVectors(task, "step", mix.length),
      prepareLinks(task, divisors),
    ]);
    const result = computeContributions({ scores, divisors, x, contributions: shares }, mix, steps);

    async function* sections(): AsyncIterable<Section> {
      yield ["x", x];
      const room = new Float64Array(widthOf(grid.size, grid.bands));
      let band = 0;
      for await (const block of readAhead(grid.bands, keeping(task, read), 4)) {
        const inflow = room.subarray(0, lengthOf(bandSpan(grid, band))).fill(0);
        for (let strip = 0; strip < block.strips; strip++)
          sumInLinks(block, strip, shares, inflow.subarray(strip << block.bits));
        yield* partialSections(band++, inflow);
      }
    }
    return { sections: sections(), result };
  },
};
