// Reads the blocks that tiler.ts writes. A block holds the links from one shard to one band, in tiles (see tiles.ts). A pack of
// blocks has these sections, where B is a band and the counts are encoded as in counts.ts:
//
//   B/tiles      each tile's count of links
//   B/cells      the links, tile after tile
//   B/weights    the links' weights, in a weighted graph
//   B/wikis      in a graph by item, the same in 16 bits each
//   B/inLinks    each target's count of links in this block
//   outLinks     each source's count of links in this pack
//   outWeights   the total weight of those links, in a weighted graph

import { type Allocate, type ArrayType, prefixSums } from "../base/arrays.ts";
import { bytesOf, type Pack } from "../store/pack.ts";
import { addEncodedCounts } from "./counts.ts";
import type { Grid } from "./grid.ts";
import { LinkList, type Links, type Weights } from "./links.ts";
import { type Block, linksOf, tilingOf } from "./tiles.ts";

/** The totals of one pack of blocks. */
export interface BlockCounts {
  links: number;
  /** The number of repeated links that were merged into an earlier one. */
  duplicates: number;
}

const onHeap: Allocate = (Type, length) => new Type(new ArrayBuffer(length * Type.BYTES_PER_ELEMENT), 0, length);

/** Reads the index of each tile's first cell, followed by the number of cells. */
async function readTileStarts(pack: Pack<unknown>, grid: Grid, band: number): Promise<Uint32Array> {
  const { strips, tilesPerStrip } = tilingOf(grid, band);
  const starts = new Uint32Array(strips * tilesPerStrip + 1);
  addEncodedCounts(await pack.read(`${band}/tiles`), starts.subarray(1));
  prefixSums(starts);
  return starts;
}

/** Returns the section that has a block's weights, with the type of its array, or undefined if there are none. */
function weightsIn(pack: Pack<unknown>, band: number): { name: string; Type: ArrayType<Weights> } | undefined {
  if (pack.has(`${band}/wikis`)) return { name: `${band}/wikis`, Type: Uint16Array };
  return pack.has(`${band}/weights`) ? { name: `${band}/weights`, Type: Float64Array } : undefined;
}

/** Reads the pack's block for one band. */
export async function readBlock(pack: Pack<unknown>, grid: Grid, band: number, allocate = onHeap): Promise<Block> {
  const cells = allocate(Int32Array, pack.size(`${band}/cells`) / Int32Array.BYTES_PER_ELEMENT);
  const section = weightsIn(pack, band);
  const weights = section && allocate(section.Type, cells.length);
  const [starts] = await Promise.all([
    readTileStarts(pack, grid, band),
    pack.read(`${band}/cells`, 0, Infinity, bytesOf(cells)),
    section && weights && pack.read(section.name, 0, Infinity, bytesOf(weights)),
  ]);
  return { ...tilingOf(grid, band), starts, cells, weights };
}

/**
 * Reads a block's links to one page, fetching only the cells of that page's strip. `target` is relative to the band's
 * first page, and the returned sources are relative to the shard's.
 */
export async function readInLinks(pack: Pack<unknown>, grid: Grid, band: number, target: number): Promise<Links> {
  const { bits, tilesPerStrip } = tilingOf(grid, band);
  const strip = target >>> bits;
  const starts = (await readTileStarts(pack, grid, band)).subarray(
    strip * tilesPerStrip,
    (strip + 1) * tilesPerStrip + 1,
  );
  const [start, end] = [starts[0], starts[tilesPerStrip]];
  const cells = await pack.array(Int32Array, `${band}/cells`, start, end);
  const section = weightsIn(pack, band);
  const weights = section && (await pack.array(section.Type, section.name, start, end));
  const block = { bits, tilesPerStrip, strips: 1, starts: starts.map((at) => at - start), cells, weights };
  const { pairs } = linksOf(block, 0, strip << bits);
  const found = new LinkList(weights !== undefined);
  for (let link = 0; link < cells.length; link++) {
    if (pairs[2 * link + 1] === target) found.addWeighted(pairs[2 * link], target, weights?.[link] ?? 1);
  }
  return found.links;
}
