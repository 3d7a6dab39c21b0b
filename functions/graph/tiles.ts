// The layout of a block's links, which is designed for the processor's cache.
//
// A block's targets are divided into strips of 2^bits pages, so that a strip's sums stay in the cache while its links
// are added up. A strip is divided into tiles of 2^(32 - bits) sources, so that a link fits in one 32-bit cell:
//
//   cell = (source's index in the tile << bits) | target's index in the strip
//
// A tile's cells are sorted, so the sources' contributions are read in ascending order.

import { bandSpan, type Grid, lengthOf, widthOf } from "./grid.ts";
import type { Links, Weights } from "./links.ts";

/** How a block is divided into strips and tiles. */
interface Tiling {
  /** The number of low bits in a cell that hold the target. */
  bits: number;
  /** The number of strips in the block. */
  strips: number;
  tilesPerStrip: number;
}

/** Links as cells, with a weight for each if the graph is weighted. */
export interface Cells {
  /** The array is signed, because V8 boxes larger numbers until it has optimised the code. */
  cells: Int32Array;
  weights: Weights | undefined;
}

/** The links from one shard to one band. */
export interface Block extends Tiling, Cells {
  /** Tile t has the cells from `starts[t]` up to `starts[t + 1]`. Tiles are numbered strip after strip. */
  starts: Uint32Array;
}

/**
 * Chooses the strip size. It aims for about 32 strips, for threads to share, but a strip has at least 1,024 pages, and
 * its sums take at most 2 MiB. Every strip reads through all contributions, so in a graph whose vectors exceed the cache,
 * fewer strips gain more than smaller ones.
 */
export function stripBitsFor(pages: number): number {
  return Math.max(10, Math.min(18, Math.ceil(Math.log2(pages / 32))));
}

/** Returns the tiling that all blocks of a band share. */
export function tilingOf(grid: Grid, band: number): Tiling {
  const bits = grid.stripBits;
  return {
    bits,
    strips: Math.ceil(lengthOf(bandSpan(grid, band)) / 2 ** bits),
    tilesPerStrip: Math.ceil(widthOf(grid.size, grid.shards) / 2 ** (32 - bits)),
  };
}

/** Decodes a block's links, adding `firstSource` to each source and `firstTarget` to each target. */
export function linksOf(block: Block, firstSource: number, firstTarget: number): Links {
  const { bits, tilesPerStrip, starts, cells, weights } = block;
  const pairs = new Uint32Array(2 * cells.length);
  const mask = 2 ** bits - 1;
  for (let tile = 0, link = 0; tile + 1 < starts.length; tile++) {
    const source = firstSource + ((tile % tilesPerStrip) << (32 - bits));
    const target = firstTarget + (Math.floor(tile / tilesPerStrip) << bits);
    for (const end = starts[tile + 1]; link < end; link++) {
      pairs[2 * link] = source + (cells[link] >>> bits);
      pairs[2 * link + 1] = target + (cells[link] & mask);
    }
  }
  return { pairs, weights };
}

/**
 * Calls `visit` for each tile of a strip that has links. It passes the tile's range of cells, and the view of
 * `bySource` that starts at the tile's first source.
 */
export function forEachTile(
  { bits, tilesPerStrip, starts }: Block,
  strip: number,
  bySource: Float64Array,
  visit: (start: number, end: number, bySource: Float64Array) => void,
): void {
  for (let column = 0, tile = strip * tilesPerStrip; column < tilesPerStrip; column++, tile++) {
    if (starts[tile + 1] > starts[tile])
      visit(starts[tile], starts[tile + 1], bySource.subarray(column << (32 - bits)));
  }
}
