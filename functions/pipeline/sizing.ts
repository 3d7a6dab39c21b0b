// How large tasks are made, and about how much memory each then takes.
//
// The order of sums follows from the split size, the partitions, the shards and the bands. So that the same
// --split-size and --shards give the same bytes everywhere, partitions and bands depend on the input alone, and
// nothing here depends on the number of threads.
import { sum } from "../base/arrays.ts";
import { LIMITS } from "../base/limits.ts";
import type { Grid } from "../graph/grid.ts";
import { stripBitsFor } from "../graph/tiles.ts";
import type { Text } from "../inputs/text.ts";
import type { Capacity } from "./step.ts";

const MIB = 2 ** 20;
/** What bzip2 makes of Wikipedia's XML. */
const BZ2_RATIO = 4;
/** A row of a list of links is shorter. */
const BARE_LINK_BYTES = 15;
/** A split's link with, at worst, a title of its own. */
const PARSE_BYTES_A_LINK = 64;
/** The solver's five vectors, the extrapolation's twelve of single precision, and what they are filled from. */
const SOLVER_BYTES_A_PAGE = 5 * 8 + 12 * 4 + 12;
/** What a task takes whatever its size: buffers, the bzip2 decoder, parts on their way to S3. */
const TASK_BYTES = 48 * MIB;

function evenAbove(count: number): number {
  return 2 * Math.ceil(count / 2);
}

/** What a task that runs beside others is planned to take. */
function shareOf({ memory, shared }: Capacity): number {
  return shared ? memory / 4 : memory / 2;
}

export function splitSizeFor(
  texts: readonly Text[],
  bytesPerLink: number,
  given: number | undefined,
  capacity: Capacity,
  cuts: number,
): { splitSize: number; linksInSplit: number; links: number } {
  const stored = sum(texts.map(({ size }) => size));
  const ratio =
    sum(texts.map(({ size, codec }) => size * (codec === "bz2" ? BZ2_RATIO : 1))) / Math.max(1, stored) || 1;
  const mostText = bytesPerLink * Math.min(8e6, shareOf(capacity) / PARSE_BYTES_A_LINK);
  const largest = Math.min(256 * MIB, mostText / ratio);
  // A title is sent once for each split that has it, so splits are few unless decoding outweighs that, and fewest where
  // the text is little but titles.
  const wanted = Math.max(ratio > 2 ? 16 : bytesPerLink < BARE_LINK_BYTES ? 2 : 4, evenAbove(stored / largest));
  const chosen = given ?? Math.ceil(Math.max(stored / wanted, Math.min(largest, ratio > 2 ? 2 * MIB : 4 * MIB)));
  const splitSize = Math.max(1024, Math.ceil(chosen / 4 ** cuts));
  const linksIn = (bytes: number): number => Math.ceil((bytes * ratio) / bytesPerLink);
  return { splitSize, linksInSplit: linksIn(Math.min(splitSize, stored)), links: linksIn(stored) };
}

export function splitCount({ size }: Text, splitSize: number): number {
  return Math.max(1, Math.ceil(size / splitSize));
}

/**
 * Small partitions fit the processor's cache. But each reads from each split, so beyond 32 their number grows only with
 * the root of the input, as their size does.
 */
export function partitionCount(links: number, cuts: number): number {
  const millions = links / 1e6;
  const count = links < 200_000 ? 1 : evenAbove(Math.max(Math.min(32, millions / 2), Math.sqrt(millions)));
  return Math.min(4096, count * 4 ** cuts);
}

export function parseBytes(links: number): number {
  return TASK_BYTES + links * PARSE_BYTES_A_LINK;
}

/** `entries` are the titles that all splits send to a partition, and `bytes` their length. Half may be distinct. */
export function resolveBytes(entries: number, bytes: number): number {
  return TASK_BYTES + 4 * entries + Math.min(entries / 2, 4e6) * (64 + (2 * bytes) / Math.max(1, entries));
}

export interface GraphSize {
  size: number;
  /** At most. */
  links: number;
  weighted: boolean;
}

function oneShardBytes({ size, links, weighted }: GraphSize): number {
  return TASK_BYTES + links * (weighted ? 12 : 4) + size * SOLVER_BYTES_A_PAGE;
}

/** A build task holds its links as pairs and as tiles. The fullest has more than the average. */
export function buildBytes({ size, links, weighted }: GraphSize, grid: Grid): number {
  return TASK_BYTES + (1.5 * links * (weighted ? 28 : 12)) / grid.bands + 12 * size;
}

export function roundBytes(graph: GraphSize, grid: Grid): number {
  return TASK_BYTES + (graph.size * (SOLVER_BYTES_A_PAGE + 40) + graph.links * (graph.weighted ? 12 : 4)) / grid.shards;
}

export function gridFor(graph: GraphSize, given: number | undefined, capacity: Capacity, cuts: number): Grid {
  const { size, links } = graph;
  const stripBits = stripBitsFor(size);
  const sharded = (shards: number): Grid => ({ size, shards, bands: shards, stripBits });
  let shards = given ?? 1;
  if (given === undefined && (oneShardBytes(graph) > 0.7 * capacity.memory || links > LIMITS.linksInShard)) {
    const fits = (grid: Grid): boolean =>
      Math.max(buildBytes({ ...graph, size: 0 }, grid), roundBytes(graph, grid)) <=
      Math.max(shareOf(capacity), 2 * TASK_BYTES);
    shards = 2 * Math.ceil(links / LIMITS.linksInShard) || 2;
    while (shards < LIMITS.shards && !fits(sharded(shards))) shards += 2;
  }
  shards = Math.min(LIMITS.shards, shards * 4 ** cuts);
  return shards > 1
    ? sharded(shards)
    : { size, shards, stripBits, bands: links < 500_000 ? 1 : evenAbove(links / 8e6) };
}
