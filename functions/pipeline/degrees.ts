// Reads the degrees of a shard's pages, by adding up the counts that each pack of blocks holds.

import { upTo } from "../base/arrays.ts";
import type { Options } from "../base/options.ts";
import { addEncodedCounts } from "../graph/counts.ts";
import { bandSpan, bandsOf, type Grid, lengthOf, packOf, shardSpan } from "../graph/grid.ts";
import { readAhead } from "../store/read-ahead.ts";
import { amendsGraph } from "./step-table.ts";
import type { Task } from "./task.ts";

/**
 * A step that writes blocks. `build` has the links as the input gives them, and `amend` as the dangling mode changes
 * them.
 */
export type BlockStep = "build" | "amend";

/** Returns the step whose blocks are ranked. */
export function rankedBlocksStep(dangling: Options["dangling"]): BlockStep {
  return amendsGraph(dangling) ? "amend" : "build";
}

export async function outLinksOf(task: Task, step: BlockStep, grid: Grid, shard: number): Promise<Uint32Array> {
  const counts = new Uint32Array(lengthOf(shardSpan(grid, shard)));
  const packs = bandsOf(grid, shard);
  // Each pack has a count for every page, so a few buffers are used in turn.
  const buffers: Uint8Array[] = [];
  async function read(index: number): Promise<Uint8Array> {
    const pack = await task.open(step, packs[index]);
    const spare = buffers.pop();
    const bytes = pack.size("outLinks");
    const buffer = spare && spare.length >= bytes ? spare : new Uint8Array(Math.ceil(1.25 * bytes));
    return pack.read("outLinks", 0, Infinity, buffer);
  }
  for await (const packed of readAhead(packs.length, read, task.capacity.shared ? 1 : 4)) {
    addEncodedCounts(packed, counts);
    buffers.push(new Uint8Array(packed.buffer));
  }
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
