// Sorts one pack's links into tiles (see tiles.ts), merges duplicates, and counts degrees. A counting sort groups the
// links by tile, and a radix sort then orders each tile's cells. The loops are WebAssembly, in wasm/tiler.as.ts.

import { prefixSums } from "../base/arrays.ts";
import { MAX_SCRATCH_BYTES, Scratch } from "../base/scratch.ts";
import { groupDigits } from "../base/wording.ts";
import type { Section } from "../store/pack.ts";
import type { BlockCounts } from "./blocks.ts";
import { bandSpan, blocksIn, type Grid, lengthOf, shardSpan, widthOf } from "./grid.ts";
import { copyLinks, type Links, type Weights } from "./links.ts";
import { type TilerKernel, tilerKernelIn } from "./tiler-kernel.ts";
import { type Cells, tilingOf } from "./tiles.ts";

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

/** Builds one pack of blocks. Give it the links through `take` or `add`, and then call `finish`. */
export class Tiler {
  private readonly scratch: Scratch;
  private readonly kernel: TilerKernel;
  /** The links as they are given. Once they are in their tiles, each tile is sorted into these arrays. */
  private readonly given: Links;
  private readonly tiled: Cells;
  /** Tile t is counted at index t + 1. Every band has as many tiles as the first, so the last may end in empty ones. */
  private readonly cursors: Uint32Array;
  private readonly tilesPerBand: number;
  /** Each source's number of links in this pack, and their weight, indexed from the shard's first page. */
  private readonly outLinks: Uint32Array;
  private readonly outWeights: Float64Array | undefined;
  /** Each target's number of links in the current block. */
  private readonly inLinks: Uint32Array;
  private readonly encoded: Uint8Array;
  /** The bytes of a weight. */
  private readonly width: number;
  private taken = 0;
  /** The number of links in the finished tiles, before and after duplicates are merged. */
  private sorted = 0;
  private kept = 0;

  constructor(
    private readonly grid: Grid,
    private readonly pack: number,
    private readonly links: number,
    private readonly options: TilerOptions,
  ) {
    const { shard, bands } = blocksIn(grid, pack);
    const { bits, strips, tilesPerStrip } = tilingOf(grid, 0);
    const [sources, targets] = [lengthOf(shardSpan(grid, shard)), widthOf(grid.size, grid.bands)];
    this.tilesPerBand = strips * tilesPerStrip;
    this.width = options.byItem ? 2 : options.weighted ? 8 : 0;
    const tiles = bands.length * this.tilesPerBand + 1;
    // A count takes more than one byte only from 128 on, and then at most four more.
    const encodedBytes = Math.max(sources, targets, this.tilesPerBand) + Math.ceil(links / 32);
    const degreeBytes = sources * (options.weighted ? 12 : 4) + 4 * targets;
    const bytes = links * (12 + 2 * this.width) + 4 * tiles + degreeBytes + encodedBytes + 128;
    // The error's wording has the state machine divide the graph into more shards.
    if (bytes > MAX_SCRATCH_BYTES) throw new RangeError(`out of memory for ${groupDigits(links)} links in one task`);

    const scratch = new Scratch(bytes);
    const weights = (): Weights | undefined =>
      this.width === 0 ? undefined : scratch.array<Weights>(this.width === 2 ? Uint16Array : Float64Array, links);
    this.scratch = scratch;
    this.given = { pairs: scratch.array(Uint32Array, 2 * links), weights: weights() };
    this.tiled = { cells: scratch.array(Int32Array, links), weights: weights() };
    this.cursors = scratch.array(Uint32Array, tiles).fill(0);
    this.outLinks = scratch.array(Uint32Array, sources).fill(0);
    this.outWeights = options.weighted ? scratch.array(Float64Array, sources).fill(0) : undefined;
    this.inLinks = scratch.array(Uint32Array, targets);
    this.encoded = scratch.array(Uint8Array, encodedBytes);
    this.kernel = tilerKernelIn(scratch);
    this.kernel.configure(bits, tilesPerStrip, this.tilesPerBand, bandSpan(grid, bands[0]).start, targets, this.width);
  }

  /**
   * Returns the room for the next `count` links, which the caller fills. Sources are relative to the shard's first page,
   * and targets are page numbers.
   */
  take(count: number): Links {
    const start = this.taken;
    this.taken += count;
    const { pairs, weights } = this.given;
    return { pairs: pairs.subarray(2 * start, 2 * this.taken), weights: weights?.subarray(start, this.taken) };
  }

  add(links: Links): void {
    copyLinks(links, this.take(links.pairs.length / 2));
  }

  /** Returns the sections that blocks.ts lists. They can be gone through once. */
  finish(): { sections: Iterable<Section>; result: BlockCounts } {
    const { kernel, given, tiled, cursors, links } = this;
    kernel.countTiles(given.pairs.byteOffset, links, cursors.byteOffset + 4);
    prefixSums(cursors);
    // This advances each tile's cursor from the tile's start to its end.
    kernel.scatter(
      given.pairs.byteOffset,
      addressOf(given.weights),
      links,
      cursors.byteOffset,
      tiled.cells.byteOffset,
      addressOf(tiled.weights),
    );
    const blocks = blocksIn(this.grid, this.pack).bands.flatMap((band, index) => this.finishBlock(band, index));
    const sections: Section[] = [["outLinks", this.encode(this.outLinks)]];
    if (this.outWeights) sections.push(["outWeights", this.outWeights]);
    return {
      sections: this.scratch.releaseAfter([...sections, ...blocks]),
      result: { links: this.kept, duplicates: links - this.kept },
    };
  }

  /** Finishes the block of a band, which is the pack's block number `index`. */
  private finishBlock(band: number, index: number): Section[] {
    const { cursors, tiled, options } = this;
    const { bits, strips, tilesPerStrip } = tilingOf(this.grid, band);
    const inLinks = this.inLinks.subarray(0, lengthOf(bandSpan(this.grid, band))).fill(0);
    const first = index * this.tilesPerBand;
    const counts = cursors.subarray(first, first + strips * tilesPerStrip);
    const firstLink = this.kept;
    for (let tile = 0; tile < counts.length; tile++) {
      const [start, end] = [this.sorted, counts[tile]];
      const [firstSource, firstTarget] = [
        (tile % tilesPerStrip) << (32 - bits),
        Math.floor(tile / tilesPerStrip) << bits,
      ];
      // The cursor has served its purpose, and its place takes the tile's count.
      counts[tile] = end > start ? this.finishTile(start, end, firstSource, firstTarget) : 0;
      this.sorted = end;
    }
    const sections: Section[] = [
      [`${band}/tiles`, this.encode(counts).slice()],
      [`${band}/cells`, tiled.cells.subarray(firstLink, this.kept)],
    ];
    if (tiled.weights)
      sections.push([`${band}/${options.byItem ? "wikis" : "weights"}`, tiled.weights.subarray(firstLink, this.kept)]);
    return [...sections, [`${band}/inLinks`, this.encode(inLinks).slice()]];
  }

  /** Sorts a tile's cells, appends them to the finished ones, and returns how many it has kept. */
  private finishTile(start: number, end: number, firstSource: number, firstTarget: number): number {
    const { kernel, given, tiled, width, kept } = this;
    const { mergeDuplicates, countWikis } = this.options;
    const count = end - start;
    const [sorted, sortedWeights] = [given.pairs.byteOffset, addressOf(given.weights)];
    kernel.sortCells(
      count,
      addressOf(tiled.cells, start),
      sorted,
      width,
      addressOf(tiled.weights, start),
      sortedWeights,
    );
    if (countWikis) kernel.weighFirstOfEachWiki(count, sorted, sortedWeights);
    if (this.outWeights) {
      const outWeights = addressOf(this.outWeights, firstSource);
      kernel.keepWeights(count, sorted, sortedWeights, addressOf(tiled.weights, kept), outWeights, mergeDuplicates);
    }
    const [outLinks, inLinks] = [addressOf(this.outLinks, firstSource), addressOf(this.inLinks, firstTarget)];
    this.kept += kernel.keepCells(count, sorted, addressOf(tiled.cells, kept), outLinks, inLinks, mergeDuplicates);
    return this.kept - kept;
  }

  /** Encodes counts as counts.ts describes. The next call overwrites the result. */
  private encode(counts: Uint32Array): Uint8Array {
    const bytes = this.kernel.encodeCounts(
      counts.byteOffset,
      addressOf(counts, counts.length),
      this.encoded.byteOffset,
    );
    return this.encoded.subarray(0, bytes);
  }
}

/** Returns the address of an element of an array in the scratch memory, or 0 if there is no such array. */
function addressOf(array: Weights | Int32Array | Uint32Array | undefined, index = 0): number {
  return array ? array.byteOffset + index * array.BYTES_PER_ELEMENT : 0;
}
