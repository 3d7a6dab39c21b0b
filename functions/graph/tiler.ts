// Sorts one pack's links into tiles (see tiles.ts), merges duplicates, and counts degrees. A counting sort groups the
// links by tile, and a radix sort then orders each tile's cells.

import { prefixSums, sum } from "../base/arrays.ts";
import type { Scratch } from "../base/scratch.ts";
import { bandSpan, blocksIn, type Grid, lengthOf, rangeOf, shardSpan, widthOf } from "./grid.ts";
import type { Links } from "./links.ts";
import { sortCells } from "./sort-cells.ts";
import { type Cells, tilingOf } from "./tiles.ts";

/** Short calls let V8 optimise a loop's whole function, and early. */
const LINKS_PER_CALL = 2 ** 11;

export interface TilerOptions {
  weighted: boolean;
  /** Whether the weights are counts of wikis, which take 16 bits. */
  byItem?: boolean;
  /** Whether repeats of a link become one link, with the sum of their weights (`--duplicates once`). */
  mergeDuplicates: boolean;
  /**
   * The given weights are really the numbers of the wikis that the links come from, in ascending order. A merged link
   * then weighs as much as it has distinct wikis.
   */
  countWikis?: boolean;
}

function allocateCells(count: number, { weighted, byItem }: TilerOptions, scratch: Scratch): Cells {
  const weights = byItem
    ? scratch.array(Uint16Array, count)
    : weighted
      ? scratch.array(Float64Array, count)
      : undefined;
  return { cells: scratch.array(Int32Array, count), weights };
}

/** Calls `visit` with consecutive short ranges of `count` links. */
function inShortRanges(count: number, visit: (start: number, end: number) => void): void {
  for (let start = 0; start < count; start += LINKS_PER_CALL) visit(start, Math.min(count, start + LINKS_PER_CALL));
}

/** Replaces the wiki's number of each sorted link by 1, or by 0 if the link before is the same and of the same wiki. */
function weighFirstOfEachWiki({ cells, weights }: Cells, count: number): void {
  if (!weights) return;
  for (let link = count - 1; link > 0; link--)
    weights[link] = +(cells[link] !== cells[link - 1] || weights[link] !== weights[link - 1]);
  weights[0] = 1;
}

/** Tiles one pack's links. The constructor does all the work, and the public fields hold the result. */
export class Tiler {
  /** The cells of all tiles. Only the first `linkCount` are valid. */
  readonly links: Cells;
  /**
   * The index of each tile's first cell, followed by `linkCount`. Every band has as many tiles as the first, so the
   * last band may end in empty ones.
   */
  readonly starts: Uint32Array;
  readonly tilesPerBand: number;
  /** Each source's number of links in this pack, indexed from the shard's first page. */
  readonly outLinks: Uint32Array;
  readonly outWeights: Float64Array | undefined;
  /** Each target's number of links in this pack, indexed from the first page of the pack's first band. */
  readonly inLinks: Uint32Array;
  /** The number of links left after duplicates are merged. */
  linkCount = 0;
  private readonly bits: number;
  private readonly tilesPerStrip: number;
  private readonly firstPage: number;
  private readonly bandWidth: number;

  /** Sources are relative to the shard's first page, and targets are page numbers. */
  constructor(grid: Grid, pack: number, lists: readonly Links[], options: TilerOptions, scratch: Scratch) {
    const { shard, bands } = blocksIn(grid, pack);
    const { bits, strips, tilesPerStrip } = tilingOf(grid, 0);
    this.bits = bits;
    this.tilesPerStrip = tilesPerStrip;
    this.tilesPerBand = strips * tilesPerStrip;
    this.firstPage = bandSpan(grid, bands[0]).start | 0;
    this.bandWidth = widthOf(grid.size, grid.bands) | 0;
    this.links = allocateCells(sum(lists.map(({ pairs }) => pairs.length / 2)), options, scratch);
    const sources = lengthOf(shardSpan(grid, shard));
    this.outLinks = scratch.array(Uint32Array, sources).fill(0);
    this.outWeights = options.weighted ? scratch.array(Float64Array, sources).fill(0) : undefined;
    this.inLinks = scratch.array(Uint32Array, bandSpan(grid, bands[bands.length - 1]).end - this.firstPage).fill(0);

    // Tile t is counted at index t + 2. After the prefix sums, index t + 1 is the tile's write cursor, and `scatter`
    // advances that cursor to the start of tile t + 1.
    const starts = new Uint32Array(bands.length * this.tilesPerBand + 2);
    for (const { pairs } of lists)
      inShortRanges(pairs.length / 2, (start, end) => this.count(pairs, starts, start, end));
    prefixSums(starts);
    for (const links of lists)
      inShortRanges(links.pairs.length / 2, (start, end) => this.scatter(links, starts, start, end));
    this.starts = starts.subarray(0, -1);

    for (let tile = 0, start = 0; tile + 1 < this.starts.length; tile++) {
      const end = starts[tile + 1];
      if (end > start) {
        const { cells, weights } = this.links;
        const sorted = sortCells({ cells: cells.subarray(start, end), weights: weights?.subarray(start, end) });
        if (options.countWikis) weighFirstOfEachWiki(sorted, end - start);
        inShortRanges(end - start, (from, to) => this.append(tile, sorted, from, to, options.mergeDuplicates));
      }
      starts[tile + 1] = this.linkCount;
      start = end;
    }
  }

  /** Counts the links in each tile. */
  private count(pairs: Uint32Array, starts: Uint32Array, start: number, end: number): void {
    const { bits, tilesPerStrip, firstPage, bandWidth, tilesPerBand } = this;
    const inverseWidth = 1 / bandWidth;
    for (let link = start; link < end; link++) {
      const target = (pairs[2 * link + 1] - firstPage) | 0;
      const band = target < bandWidth ? 0 : rangeOf(target, inverseWidth);
      const strip = (target - Math.imul(band, bandWidth)) >> bits;
      starts[2 + Math.imul(band, tilesPerBand) + Math.imul(strip, tilesPerStrip) + (pairs[2 * link] >> (32 - bits))]++;
    }
  }

  /** Encodes each link as a cell, and writes it at its tile's cursor. */
  private scatter({ pairs, weights }: Links, starts: Uint32Array, start: number, end: number): void {
    const { bits, tilesPerStrip, firstPage, bandWidth, tilesPerBand } = this;
    const { cells, weights: cellWeights } = this.links;
    const inverseWidth = 1 / bandWidth;
    const mask = (1 << bits) - 1;
    for (let link = start; link < end; link++) {
      const source = pairs[2 * link] | 0;
      const target = (pairs[2 * link + 1] - firstPage) | 0;
      const band = target < bandWidth ? 0 : rangeOf(target, inverseWidth);
      const targetInBand = target - Math.imul(band, bandWidth);
      const tile =
        Math.imul(band, tilesPerBand) + Math.imul(targetInBand >> bits, tilesPerStrip) + (source >> (32 - bits));
      const position = starts[1 + tile]++;
      cells[position] = (source << bits) | (targetInBand & mask);
      if (weights !== undefined && cellWeights !== undefined) cellWeights[position] = weights[link];
    }
  }

  /** Appends a range of a tile's sorted cells to the finished ones, and counts their degrees. */
  private append(tile: number, sorted: Cells, start: number, end: number, mergeDuplicates: boolean): void {
    const { bits, tilesPerStrip, tilesPerBand, outLinks, inLinks, outWeights } = this;
    const { cells, weights } = this.links;
    const { cells: sortedCells, weights: sortedWeights } = sorted;
    const firstSource = (tile % tilesPerStrip) << (32 - bits);
    const strip = Math.floor((tile % tilesPerBand) / tilesPerStrip);
    const firstTarget = (Math.floor(tile / tilesPerBand) * this.bandWidth + (strip << bits)) | 0;
    const mask = (1 << bits) - 1;
    let { linkCount } = this;
    let previous = start > 0 ? sortedCells[start - 1] : ~sortedCells[0];
    for (let link = start; link < end; link++) {
      const cell = sortedCells[link];
      const source = firstSource + (cell >>> bits);
      if (cell !== previous || !mergeDuplicates) {
        if (weights !== undefined) weights[linkCount] = 0;
        cells[linkCount++] = cell;
        outLinks[source]++;
        inLinks[firstTarget + (cell & mask)]++;
      }
      previous = cell;
      if (weights === undefined || outWeights === undefined || sortedWeights === undefined) continue;
      weights[linkCount - 1] += sortedWeights[link];
      outWeights[source] += sortedWeights[link];
    }
    this.linkCount = linkCount;
  }
}
