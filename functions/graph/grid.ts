// Divides the pages into shards and bands, and says which pack holds the links between them.

import { upTo } from "../base/arrays.ts";

/** The page numbers from `start` up to but not including `end`. */
export interface Span {
  start: number;
  end: number;
}

/**
 * How the links are divided into blocks, by the source's shard and the target's band. With several shards, the bands
 * are the same ranges as the shards, and a pack holds one shard's blocks. With one shard, a pack holds one band's
 * block, so that the blocks can still be built in parallel.
 */
export interface Grid {
  /** Page numbers run from 0 up to this. The `weigh` step may find that some of them are not pages after all. */
  size: number;
  shards: number;
  bands: number;
  /** A strip has 2^stripBits target pages (see tiles.ts). */
  stripBits: number;
}

/** Returns the number of pages in each of `parts` equal ranges. The last ranges may be shorter, or empty. */
export function widthOf(size: number, parts: number): number {
  return Math.max(1, Math.ceil(size / parts));
}

function spanOf(size: number, parts: number, part: number): Span {
  const width = widthOf(size, parts);
  return { start: Math.min(size, part * width), end: Math.min(size, (part + 1) * width) };
}

/** Returns a shard's range of source pages. */
export function shardSpan(grid: Grid, shard: number): Span {
  return spanOf(grid.size, grid.shards, shard);
}

/** Returns a band's range of target pages. */
export function bandSpan(grid: Grid, band: number): Span {
  return spanOf(grid.size, grid.bands, band);
}

export function lengthOf({ start, end }: Span): number {
  return end - start;
}

/** Returns the index of the pack that holds a block. There are always `grid.bands` packs. */
export function packOf(grid: Grid, shard: number, band: number): number {
  return grid.shards > 1 ? shard : band;
}

/** Returns the shard and the bands of the blocks that a pack holds. */
export function blocksIn(grid: Grid, pack: number): { shard: number; bands: number[] } {
  return grid.shards > 1 ? { shard: pack, bands: upTo(grid.bands) } : { shard: 0, bands: [pack] };
}

/** Returns the bands that cover a shard's pages. These are also the indexes of the packs that hold its out-links. */
export function bandsOf(grid: Grid, shard: number): number[] {
  return grid.shards > 1 ? [shard] : upTo(grid.bands);
}

/** Returns the shards that overlap a span, each with the overlap relative to the shard's first page. */
export function shardsAcross(grid: Grid, span: Span): (Span & { shard: number })[] {
  return upTo(grid.shards).flatMap((shard) => {
    const { start, end } = shardSpan(grid, shard);
    const part = { shard, start: Math.max(start, span.start) - start, end: Math.min(end, span.end) - start };
    return part.end > part.start ? [part] : [];
  });
}
