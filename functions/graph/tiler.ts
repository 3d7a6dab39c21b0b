// Sorts one pack's links into tiles (see tiles.ts), folds repeats, and counts degrees.
import { prefixSums, sum } from "../base/arrays.ts";
import { bandSpan, blocksIn, type Grid, lengthOf, shardSpan, widthOf } from "./grid.ts";
import type { Links } from "./links.ts";
import { type Cells, tilingOf } from "./tiles.ts";

const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;
/** Fewer cells are sorted by insertion, which is quicker than clearing the digits' counts. */
const FEW = 64;

function cellsFor(count: number, weighted: boolean): Cells {
  return { cells: new Int32Array(count), weights: weighted ? new Float64Array(count) : undefined };
}

function insertSorted(from: Cells, to: Cells): void {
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

function countDigits(cells: Int32Array, counts: Uint32Array): void {
  for (let link = 0; link < cells.length; link++) {
    const cell = cells[link];
    counts[1 + (cell & (DIGITS - 1))]++;
    counts[1 + DIGITS + ((cell >>> DIGIT_BITS) & (DIGITS - 1))]++;
    counts[1 + 2 * DIGITS + (cell >>> (2 * DIGIT_BITS))]++;
  }
}

function sortByDigit(from: Cells, to: Cells, count: number, shift: number, next: Uint32Array): void {
  const { cells, weights } = from;
  const { cells: sorted, weights: sortedWeights } = to;
  for (let link = 0; link < count; link++) {
    const cell = cells[link];
    const place = next[(cell >>> shift) & (DIGITS - 1)]++;
    sorted[place] = cell;
    if (weights !== undefined && sortedWeights !== undefined) sortedWeights[place] = weights[link];
  }
}

/** Sorts a tile's cells into `to`, and leaves `from` in disorder. It is stable, so repeats' weights add up in one order. */
function sortCells(from: Cells, to: Cells, counts: Uint32Array): void {
  const count = from.cells.length;
  if (count < FEW) {
    insertSorted(from, to);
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

export class Tiler {
  readonly all: Cells;
  /** Where each tile starts. Every band has as many as the first, so the last band may end in empty ones. */
  readonly starts: Uint32Array;
  readonly tilesInBand: number;
  readonly outLinks: Uint32Array;
  readonly outWeights: Float64Array | undefined;
  /** By target, from the first band's start. */
  readonly inLinks: Uint32Array;
  /** Cells of `all` that are in use. */
  kept = 0;
  private readonly bits: number;
  private readonly across: number;
  private readonly first: number;
  private readonly width: number;

  /** Sources count from the shard's start, and targets from 0. */
  constructor(grid: Grid, pack: number, lists: readonly Links[], how: { weighted: boolean; fold: boolean }) {
    const { shard, bands } = blocksIn(grid, pack);
    const { bits, strips, across } = tilingOf(grid, 0);
    this.bits = bits;
    this.across = across;
    this.tilesInBand = strips * across;
    this.first = bandSpan(grid, bands[0]).start | 0;
    this.width = widthOf(grid.size, grid.bands) | 0;
    this.all = cellsFor(sum(lists.map(({ pairs }) => pairs.length / 2)), how.weighted);
    this.outLinks = new Uint32Array(lengthOf(shardSpan(grid, shard)));
    this.outWeights = how.weighted ? new Float64Array(this.outLinks.length) : undefined;
    this.inLinks = new Uint32Array(bandSpan(grid, bands[bands.length - 1]).end - this.first);

    // Counted two places on, so that each tile's cursor ends where the next tile starts.
    const starts = new Uint32Array(bands.length * this.tilesInBand + 2);
    for (const { pairs } of lists) this.count(pairs, starts.subarray(2));
    const scratch = cellsFor(
      starts.reduce((most, count) => Math.max(most, count)),
      how.weighted,
    );
    prefixSums(starts);
    for (const links of lists) this.scatter(links, starts.subarray(1));
    this.starts = starts.subarray(0, -1);

    const counts = new Uint32Array(3 * DIGITS + 1);
    for (let tile = 0, start = 0; tile + 1 < this.starts.length; tile++) {
      const end = starts[tile + 1];
      if (end > start) {
        const { cells, weights } = this.all;
        sortCells({ cells: cells.subarray(start, end), weights: weights?.subarray(start, end) }, scratch, counts);
        this.kept = this.keep(tile, scratch, end - start, how.fold);
      }
      starts[tile + 1] = this.kept;
      start = end;
    }
  }

  private count(pairs: Uint32Array, counts: Uint32Array): void {
    const { bits, across, first, width, tilesInBand } = this;
    for (let at = 0; at < pairs.length; at += 2) {
      const target = (pairs[at + 1] - first) | 0;
      const band = target < width ? 0 : (target / width) | 0;
      counts[band * tilesInBand + ((target - band * width) >>> bits) * across + (pairs[at] >>> (32 - bits))]++;
    }
  }

  private scatter({ pairs, weights }: Links, next: Uint32Array): void {
    const { bits, across, first, width, tilesInBand } = this;
    const { cells, weights: placed } = this.all;
    const mask = (1 << bits) - 1;
    for (let at = 0; at < pairs.length; at += 2) {
      const source = pairs[at];
      const target = (pairs[at + 1] - first) | 0;
      const band = target < width ? 0 : (target / width) | 0;
      const row = target - band * width;
      const place = next[band * tilesInBand + (row >>> bits) * across + (source >>> (32 - bits))]++;
      cells[place] = (source << bits) | (row & mask);
      if (weights !== undefined && placed !== undefined) placed[place] = weights[at >>> 1];
    }
  }

  /** Appends a tile's sorted cells to those kept, and returns how many those are now. */
  private keep(tile: number, sorted: Cells, count: number, fold: boolean): number {
    const { bits, across, tilesInBand } = this;
    const { cells, weights } = this.all;
    const firstSource = (tile % across) << (32 - bits);
    const firstTarget =
      Math.floor(tile / tilesInBand) * this.width + (Math.floor((tile % tilesInBand) / across) << bits);
    const [outLinks, inLinks] = [this.outLinks.subarray(firstSource), this.inLinks.subarray(firstTarget)];
    const outWeights = this.outWeights?.subarray(firstSource);
    const mask = (1 << bits) - 1;
    let { kept } = this;
    for (let link = 0; link < count; link++) {
      const cell = sorted.cells[link];
      if (!fold || link === 0 || cell !== sorted.cells[link - 1]) {
        if (weights) weights[kept] = 0;
        cells[kept++] = cell;
        outLinks[cell >>> bits]++;
        inLinks[cell & mask]++;
      }
      if (!weights || !outWeights || !sorted.weights) continue;
      weights[kept - 1] += sorted.weights[link];
      outWeights[cell >>> bits] += sorted.weights[link];
    }
    return kept;
  }
}
