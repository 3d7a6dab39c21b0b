// Reads the degrees of a shard's pages, by adding up the counts that each pack of blocks holds.

import pMap from "p-map";
import { upTo } from "../base/arrays.ts";
import type { Options } from "../base/options.ts";
import { Scratch } from "../base/scratch.ts";
import { addEncodedCounts } from "../graph/counts.ts";
import { bandSpan, bandsOf, type Grid, lengthOf, packOf, shardSpan } from "../graph/grid.ts";
import { tilerKernelIn } from "../graph/tiler-kernel.ts";
import { readAhead } from "../store/read-ahead.ts";
import { amendsGraph } from "./step-table.ts";
import { PARALLEL_READS, type Task } from "./task.ts";

/**
 * A step that writes blocks. `build` has the links as the input gives them, and `amend` as the dangling mode changes
 * them.
 */
export type BlockStep = "build" | "amend";

/** Returns the step whose blocks are ranked. */
export function rankedBlocksStep(dangling: Options["dangling"]): BlockStep {
  return amendsGraph(dangling) ? "amend" : "build";
}

/** With one shard, each of many packs has a count for every page. They are added up in WebAssembly. */
export async function outLinksOf(task: Task, step: BlockStep, grid: Grid, shard: number): Promise<Uint32Array> {
  const pages = lengthOf(shardSpan(grid, shard));
  const packs = await pMap(bandsOf(grid, shard), (pack) => task.open(step, pack), PARALLEL_READS);
  const bufferBytes = Math.max(...packs.map((pack) => pack.size("outLinks")));
  const readers = Math.min(packs.length, task.capacity.shared ? 1 : 4);
  const scratch = new Scratch(4 * (pages + 2) + readers * (bufferBytes + 8));
  const counts = scratch.array(Uint32Array, pages).fill(0);
  const kernel = tilerKernelIn(scratch);
  async function addEveryNth(first: number): Promise<void> {
    const buffer = scratch.array(Uint8Array, bufferBytes);
    for (let pack = first; pack < packs.length; pack += readers) {
      const { length } = await packs[pack].read("outLinks", 0, Infinity, buffer);
      kernel.addEncodedCounts(buffer.byteOffset, buffer.byteOffset + length, counts.byteOffset);
    }
  }
  await Promise.all(upTo(readers).map(addEveryNth));
  return counts;
}

/** Returns the total weight of each page's out-links, in a weighted graph. */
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
  for await (const [first, packed] of readAhead(blocks.length, read)) addEncodedCounts(packed, counts.subarray(first));
  return counts;
}
