// A block holds the links from one shard to one band, in tiles (see tiles.ts). A pack of blocks has:
//
//   B/tiles      for band B, each tile's number of links, packed
//   B/cells      the links, tile after tile
//   B/weights    their weights, if there are any
//   B/inLinks    each target's number of links in this block, packed
//   outLinks     each source's number of links in this pack, packed
//   outWeights   the sum of their weights

import { prefixSums } from "../base/arrays.ts";
import { bytesOf, type Pack, type Section } from "../store/pack.ts";
import { addCounts, packCounts } from "./counts.ts";
import { bandSpan, blocksIn, type Grid } from "./grid.ts";
import { LinkList, type Links } from "./links.ts";
import { Tiler } from "./tiler.ts";
import { type Block, linksOf, tilingOf } from "./tiles.ts";

export interface BlockCounts {
  links: number;
  /** Repeats that were folded into one link. */
  duplicates: number;
}

/** Makes an array: on the heap, or in memory that threads share. */
export type Allocate = (bytes: number) => ArrayBufferLike;

const onHeap: Allocate = (bytes) => new ArrayBuffer(bytes);

/** Makes a pack's blocks from its links, whose sources count from the shard's start and whose targets from 0. */
export function buildBlocks(
  grid: Grid,
  pack: number,
  lists: readonly Links[],
  how: { weighted: boolean; fold: boolean },
): { sections: Section[]; result: BlockCounts } {
  const { all, kept, starts, tilesInBand, outLinks, outWeights, inLinks } = new Tiler(grid, pack, lists, how);
  const sections: Section[] = [["outLinks", packCounts(outLinks)]];
  if (outWeights) sections.push(["outWeights", outWeights]);
  const { bands } = blocksIn(grid, pack);
  const first = bandSpan(grid, bands[0]).start;
  for (const [index, band] of bands.entries()) {
    const { strips, across } = tilingOf(grid, band);
    const own = starts.subarray(index * tilesInBand, index * tilesInBand + strips * across + 1);
    const [from, to] = [own[0], own[own.length - 1]];
    const { start, end } = bandSpan(grid, band);
    sections.push([`${band}/tiles`, packCounts(own.subarray(1).map((next, tile) => next - own[tile]))]);
    sections.push([`${band}/cells`, all.cells.subarray(from, to)]);
    if (all.weights) sections.push([`${band}/weights`, all.weights.subarray(from, to)]);
    sections.push([`${band}/inLinks`, packCounts(inLinks.subarray(start - first, end - first))]);
  }
  return { sections, result: { links: kept, duplicates: all.cells.length - kept } };
}

async function readStarts(pack: Pack<unknown>, grid: Grid, band: number): Promise<Uint32Array> {
  const { strips, across } = tilingOf(grid, band);
  const starts = new Uint32Array(strips * across + 1);
  addCounts(await pack.read(`${band}/tiles`), starts.subarray(1));
  prefixSums(starts);
  return starts;
}

export async function readBlock(pack: Pack<unknown>, grid: Grid, band: number, allocate = onHeap): Promise<Block> {
  const cells = new Int32Array(allocate(pack.size(`${band}/cells`)));
  const weights = pack.has(`${band}/weights`) ? new Float64Array(allocate(8 * cells.length)) : undefined;
  const [starts] = await Promise.all([
    readStarts(pack, grid, band),
    pack.read(`${band}/cells`, 0, Infinity, bytesOf(cells)),
    weights && pack.read(`${band}/weights`, 0, Infinity, bytesOf(weights)),
  ]);
  return { ...tilingOf(grid, band), starts, cells, weights };
}

/** The links of a block that lead to one page, which counts from the band's start. It reads only that page's strip. */
export async function readInLinks(pack: Pack<unknown>, grid: Grid, band: number, target: number): Promise<Links> {
  const { bits, across } = tilingOf(grid, band);
  const strip = target >>> bits;
  const starts = (await readStarts(pack, grid, band)).subarray(strip * across, (strip + 1) * across + 1);
  const [start, end] = [starts[0], starts[across]];
  const cells = await pack.array(Int32Array, `${band}/cells`, start, end);
  const weighted = pack.has(`${band}/weights`);
  const weights = weighted ? await pack.array(Float64Array, `${band}/weights`, start, end) : undefined;
  const block = { bits, across, strips: 1, starts: starts.map((at) => at - start), cells, weights };
  const { pairs } = linksOf(block, 0, strip << bits);
  const found = new LinkList(weighted);
  for (let link = 0; link < cells.length; link++) {
    if (pairs[2 * link + 1] === target) found.addWeighted(pairs[2 * link], target, weights?.[link] ?? 1);
  }
  return found.links;
}
