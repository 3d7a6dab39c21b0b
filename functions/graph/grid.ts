import { upTo } from "../base/arrays.ts";

/** Pages `start` up to `end`. */
export interface Span {
  start: number;
  end: number;
}

/**
 * How the links are cut into blocks: by the source's shard, and by the target's band. With several shards the bands
 * are the shards, and a pack holds one shard's blocks. With one shard a pack holds one band, so that the blocks can
 * still be built in parallel.
 */
export interface Grid {
  /** Pages are numbered from 0 up to this. A few numbers may turn out to be no page: see `weigh`. */
  size: number;
  shards: number;
  bands: number;
  /** See tiles.ts. */
  stripBits: number;
}

export function widthOf(size: number, parts: number): number {
  return Math.max(1, Math.ceil(size / parts));
}

function spanOf(size: number, parts: number, part: number): Span {
  const width = widthOf(size, parts);
  return { start: Math.min(size, part * width), end: Math.min(size, (part + 1) * width) };
}

export function shardSpan(grid: Grid, shard: number): Span {
  return spanOf(grid.size, grid.shards, shard);
}

export function bandSpan(grid: Grid, band: number): Span {
  return spanOf(grid.size, grid.bands, band);
}

export function lengthOf({ start, end }: Span): number {
  return end - start;
}

/** Which pack holds a block. There are `grid.bands` packs either way. */
export function packOf(grid: Grid, shard: number, band: number): number {
  return grid.shards > 1 ? shard : band;
}

/** Which blocks a pack holds. */
export function blocksIn(grid: Grid, pack: number): { shard: number; bands: number[] } {
  return grid.shards > 1 ? { shard: pack, bands: upTo(grid.bands) } : { shard: 0, bands: [pack] };
}

/** The bands that make up a shard's pages, which are also the packs that hold its out-links. */
export function bandsOf(grid: Grid, shard: number): number[] {
  return grid.shards > 1 ? [shard] : upTo(grid.bands);
}

/** The shards that hold any page of a span, each with its part of the span, counted from the shard's start. */
export function shardsAcross(grid: Grid, span: Span): (Span & { shard: number })[] {
  return upTo(grid.shards).flatMap((shard) => {
    const { start, end } = shardSpan(grid, shard);
    const part = { shard, start: Math.max(start, span.start) - start, end: Math.min(end, span.end) - start };
    return part.end > part.start ? [part] : [];
  });
}
