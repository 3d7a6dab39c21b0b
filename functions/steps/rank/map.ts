// The map half of a round. It multiplies one shard's links by that shard's scores, and writes one partial sum for each
// page that they reach. Adding up here, as a Hadoop combiner does, makes a round's traffic grow with the number of pages
// and not with the number of links.

import { bandSpan, lengthOf, shardSpan, widthOf } from "../../graph/grid.ts";
import type { Block } from "../../graph/tiles.ts";
import { computeContributions, sumInLinks } from "../../pagerank/kernel.ts";
import { partialSections } from "../../pagerank/partial-sums.ts";
import { historyVectors, previousRound, previousScores } from "../../pipeline/rounds.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { prepareLinks } from "../../pipeline/vectors.ts";
import type { Section } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";

/** Wraps `read` so that blocks stay in memory between rounds, up to this thread's share of a quarter of the memory. */
function withBlockCache(task: Task, read: (band: number) => Promise<Block>): (band: number) => Promise<Block> {
  const { blockCache } = task.context;
  const maxBytes = task.capacity.memory / 4 / task.capacity.concurrency;
  return async (band) => {
    const key = task.key("weigh", task.index, `block-${band}`);
    const block = (blockCache?.get(key) as Block | undefined) ?? (await read(band));
    const bytes = Number(blockCache?.get("bytes") ?? 0) + block.cells.byteLength + (block.weights?.byteLength ?? 0);
    if (blockCache && !blockCache.has(key) && bytes <= maxBytes) blockCache.set(key, block).set("bytes", bytes);
    return block;
  };
}

export const step: WorkStep<"map"> = {
  async run(task) {
    const [{ grid }, { solver }] = await Promise.all([task.result("shard"), previousRound(task)]);
    const { coefficients } = solver;
    const size = lengthOf(shardSpan(grid, task.index));
    const [divisors, x, contributions] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
    const [scores, steps, read] = await Promise.all([
      previousScores(task),
      historyVectors(task, "step", coefficients.length),
      prepareLinks(task, divisors),
    ]);
    const result = computeContributions({ scores, divisors, x, contributions }, coefficients, steps);

    async function* sections(): AsyncIterable<Section> {
      yield ["x", x];
      const buffer = new Float64Array(widthOf(grid.size, grid.bands));
      let band = 0;
      for await (const block of readAhead(grid.bands, withBlockCache(task, read), 4)) {
        const inflow = buffer.subarray(0, lengthOf(bandSpan(grid, band))).fill(0);
        for (let strip = 0; strip < block.strips; strip++)
          sumInLinks(block, strip, contributions, inflow.subarray(strip << block.bits));
        yield* partialSections(band++, inflow);
      }
    }
    return { sections: sections(), result };
  },
};
