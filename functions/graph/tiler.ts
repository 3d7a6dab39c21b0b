// Sorts one pack's links into tiles (see tiles.ts), merges duplicates, and counts degrees. A counting sort groups the
// links by tile, and a radix sort then orders each tile's cells.

import { prefixSums, sum } from "../base/arrays.ts";
import { bandSpan, blocksIn, type Grid, lengthOf, shardSpan, widthOf } from "./grid.ts";
import type { Links } from "./links.ts";
import { type Cells, tilingOf } from "./tiles.ts";

/** The radix sort takes a 32-bit cell as three digits of up to this many bits. */
const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;
/** A tile with fewer cells is sorted by insertion, which is faster than clearing the radix sort's counts. */
const MIN_CELLS_FOR_RADIX_SORT = 64;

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

function allocateCells(count: number, { weighted, byItem }: TilerOptions): Cells {
  const weights = byItem ? new Uint16Array(count) : weighted ? new Float64Array(count) : undefined;
  return { cells: new Int32Array(count), weights };
}

function insertionSort(from: Cells, to: Cells): void {
  const { cells, weights } = to;
  for (let link = 0; link < from.cells.length; link++) {
    let at = link;
    for (; at > 0 && cells[at - 1] >>> 0 > from.cells[link] >>> 0; at--) {
      cells[at] = cells[at - 1];
      if (weights) weights[at] = weights[at - 1];
    }
    cells[at] = from.cells[link];
    if (weights && from.weights) weights[at] = from.weights[link];
  }
}

/** Fills the histograms of all three digits. Each count is stored one entry late, so prefix sums give the starts. */
function countDigits(cells: Int32Array, counts: Uint32Array): void {
  for (let link = 0; link < cells.length; link++) {
    const cell = cells[link];
    counts[1 + (cell & (DIGITS - 1))]++;
    counts[1 + DIGITS + ((cell >>> DIGIT_BITS) & (DIGITS - 1))]++;
    counts[1 + 2 * DIGITS + (cell >>> (2 * DIGIT_BITS))]++;
  }
}

/** Does one pass of the radix sort. `next` holds the position for the next cell with each digit. */
function sortByDigit(from: Cells, to: Cells, count: number, shift: number, next: Uint32Array): void {
  const { cells, weights } = from;
  const { cells: sorted, weights: sortedWeights } = to;
  for (let link = 0; link < count; link++) {
    const cell = cells[link];
    const position = next[(cell >>> shift) & (DIGITS - 1)]++;
    sorted[position] = cell;
    if (weights !== undefined && sortedWeights !== undefined) sortedWeights[position] = weights[link];
  }
}

/**
 * Sorts a tile's cells into `to`, using `from` as scratch space. The sort is stable, so the weights of duplicates are
 * always added in the same order.
 */
function sortCells(from: Cells, to: Cells, counts: Uint32Array): void {
  const count = from.cells.length;
  if (count < MIN_CELLS_FOR_RADIX_SORT) {
    insertionSort(from, to);
    return;
  }
  countDigits(from.cells, counts.fill(0));
  for (let digit = 0; digit < 3; digit++) {
    const next = counts.subarray(digit * DIGITS, (digit + 1) * DIGITS);
    next[0] = 0;
    prefixSums(next);
    sortByDigit(digit === 1 ? to : from, digit === 1 ? from : to, count, digit * DIGIT_BITS, next);
  }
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
  constructor(grid: Grid, pack: number, lists: readonly Links[], options: TilerOptions) {
    const { shard, bands } = blocksIn(grid, pack);
    const { bits, strips, tilesPerStrip } = tilingOf(grid, 0);
    this.bits = bits;
    this.tilesPerStrip = tilesPerStrip;
    this.tilesPerBand = strips * tilesPerStrip;
    this.firstPage = bandSpan(grid, bands[0]).start | 0;
    this.bandWidth = widthOf(grid.size, grid.bands) | 0;
    this.links = allocateCells(sum(lists.map(({ pairs }) => pairs.length / 2)), options);
    this.outLinks = new Uint32Array(lengthOf(shardSpan(grid, shard)));
    this.outWeights = options.weighted ? new Float64Array(this.outLinks.length) : undefined;
    this.inLinks = new Uint32Array(bandSpan(grid, bands[bands.length - 1]).end - this.firstPage);

    // Tile t is counted at index t + 2. After the prefix sums, index t + 1 is the tile's write cursor, and `scatter`
    // advances that cursor to the start of tile t + 1.
    const starts = new Uint32Array(bands.length * this.tilesPerBand + 2);
    for (const { pairs } of lists) this.count(pairs, starts.subarray(2));
    const scratch = allocateCells(
      starts.reduce((max, count) => Math.max(max, count)),
      options,
    );
    prefixSums(starts);
    for (const links of lists) this.scatter(links, starts.subarray(1));
    this.starts = starts.subarray(0, -1);

    const counts = new Uint32Array(3 * DIGITS + 1);
    for (let tile = 0, start = 0; tile + 1 < this.starts.length; tile++) {
      const end = starts[tile + 1];
      if (end > start) {
        const { cells, weights } = this.links;
        sortCells({ cells: cells.subarray(start, end), weights: weights?.subarray(start, end) }, scratch, counts);
        if (options.countWikis) weighFirstOfEachWiki(scratch, end - start);
        this.linkCount = this.appendTile(tile, scratch, end - start, options.mergeDuplicates);
      }
      starts[tile + 1] = this.linkCount;
      start = end;
    }
  }

  /** Counts the links in each tile. */
  private count(pairs: Uint32Array, counts: Uint32Array): void {
    const { bits, tilesPerStrip, firstPage, bandWidth, tilesPerBand } = this;
    for (let at = 0; at < pairs.length; at += 2) {
      const target = (pairs[at + 1] - firstPage) | 0;
      const band = target < bandWidth ? 0 : (target / bandWidth) | 0;
      counts[
        band * tilesPerBand + ((target - band * bandWidth) >>> bits) * tilesPerStrip + (pairs[at] >>> (32 - bits))
      ]++;
    }
  }

  /** Encodes each link as a cell, and writes it at its tile's cursor in `next`. */
  private scatter({ pairs, weights }: Links, next: Uint32Array): void {
    const { bits, tilesPerStrip, firstPage, bandWidth, tilesPerBand } = this;
    const { cells, weights: cellWeights } = this.links;
    const mask = (1 << bits) - 1;
    for (let at = 0; at < pairs.length; at += 2) {
      const source = pairs[at];
      const target = (pairs[at + 1] - firstPage) | 0;
      const band = target < bandWidth ? 0 : (target / bandWidth) | 0;
      const targetInBand = target - band * bandWidth;
      const position = next[band * tilesPerBand + (targetInBand >>> bits) * tilesPerStrip + (source >>> (32 - bits))]++;
      cells[position] = (source << bits) | (targetInBand & mask);
      if (weights !== undefined && cellWeights !== undefined) cellWeights[position] = weights[at >>> 1];
    }
  }

  /** Appends a tile's sorted cells to the finished ones, counts their degrees, and returns the new `linkCount`. */
  private appendTile(tile: number, sorted: Cells, count: number, mergeDuplicates: boolean): number {
    const { bits, tilesPerStrip, tilesPerBand } = this;
    const { cells, weights } = this.links;
    const firstSource = (tile % tilesPerStrip) << (32 - bits);
    const firstTarget =
      Math.floor(tile / tilesPerBand) * this.bandWidth + (Math.floor((tile % tilesPerBand) / tilesPerStrip) << bits);
    const [outLinks, inLinks] = [this.outLinks.subarray(firstSource), this.inLinks.subarray(firstTarget)];
    const outWeights = this.outWeights?.subarray(firstSource);
    const mask = (1 << bits) - 1;
    let { linkCount } = this;
    for (let link = 0; link < count; link++) {
      const cell = sorted.cells[link];
      if (!mergeDuplicates || link === 0 || cell !== sorted.cells[link - 1]) {
        if (weights) weights[linkCount] = 0;
        cells[linkCount++] = cell;
        outLinks[cell >>> bits]++;
        inLinks[cell & mask]++;
      }
      if (!weights || !outWeights || !sorted.weights) continue;
      weights[linkCount - 1] += sorted.weights[link];
      outWeights[cell >>> bits] += sorted.weights[link];
    }
    return linkCount;
  }
}
