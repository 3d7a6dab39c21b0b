// Reads a shard's degrees from the packs of blocks.

import { upTo } from "../base/arrays.ts";
import { addCounts } from "../graph/counts.ts";
import { bandSpan, bandsOf, type Grid, lengthOf, packOf, shardSpan } from "../graph/grid.ts";
import { readAhead } from "../store/read-ahead.ts";
import type { Task } from "./task.ts";

/** The step whose packs hold the blocks: as the input has them, or as the dangling mode amends them. */
export type BlockStep = "build" | "amend";

export function rankedBlocksStep(dangling: string): BlockStep {
  return dangling === "prune" || dangling === "backlink" ? "amend" : "build";
}

export async function outLinksOf(task: Task, step: BlockStep, grid: Grid, shard: number): Promise<Uint32Array> {
  const counts = new Uint32Array(lengthOf(shardSpan(grid, shard)));
  const packs = bandsOf(grid, shard);
  for await (const packed of readAhead(
    packs.length,
    async (i) => (await task.open(step, packs[i])).read("outLinks"),
    4,
  )) {
    addCounts(packed, counts);
  }
  return counts;
}

/** For a weighted graph. */
export async function outWeightsOf(task: Task, step: BlockStep, grid: Grid, shard: number): Promise<Float64Array> {
  const sums = new Float64Array(lengthOf(shardSpan(grid, shard)));
  for (const pack of bandsOf(grid, shard)) {
    const part = await (await task.open(step, pack)).array(Float64Array, "outWeights");
    for (let page = 0; page < sums.length; page++) sums[page] += part[page];
  }
  return sums;
}

export async function inLinksOf(task: Task, step: BlockStep, grid: Grid, shard: number): Promise<Uint32Array> {
  const span = shardSpan(grid, shard);
  const counts = new Uint32Array(lengthOf(span));
  const blocks = bandsOf(grid, shard).flatMap((band) =>
    upTo(grid.shards).map((from) => ({ band, pack: packOf(grid, from, band) })),
  );
  const read = async (i: number): Promise<[number, Uint8Array]> => {
    const { band, pack } = blocks[i];
    return [bandSpan(grid, band).start - span.start, await (await task.open(step, pack)).read(`${band}/inLinks`)];
  };
  for await (const [first, packed] of readAhead(blocks.length, read)) addCounts(packed, counts.subarray(first));
  return counts;
}
