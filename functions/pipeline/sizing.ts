// Chooses the sizes of splits, partitions, shards and bands, and estimates the memory that their tasks take.
//
// These sizes decide the order of floating-point sums. The same --split-size and --shards must give the same bytes on
// every machine, so the partitions and bands depend on the input alone, and nothing here depends on the thread count.
import { sum } from "../base/arrays.ts";
import { LIMITS } from "../base/limits.ts";
import { MAX_SCRATCH_BYTES } from "../base/scratch.ts";
import type { Grid } from "../graph/grid.ts";
import { stripBitsFor } from "../graph/tiles.ts";
import type { Text } from "../inputs/text.ts";

/** The resources that the steps' caller has. */
export interface Capacity {
  /** The bytes of memory that one task may use. */
  memory: number;
  /** True if concurrent tasks share that memory, as threads do, and false if each has its own, as Lambdas do. */
  shared: boolean;
  /** How many tasks may run at once. */
  concurrency: number;
  /** How many threads one task may use. */
  threads: number;
}

const MIB = 2 ** 20;
/** The factor by which bzip2 compresses Wikipedia's XML. */
const BZ2_RATIO = 4;
/** A step has at least this many tasks, so that it can use as many cores, unless they would be too small to be worth it. */
const ENOUGH_TASKS = 16;
/** A task has at least this much to do: so many bytes of text to parse, or so many links to group by title or to sort. */
const MIN_SPLIT_BYTES = 2 * MIB;
const MIN_LINKS_PER_TASK = 200_000;
/** The memory for one link of a split, in the worst case that each link brings a new title. */
const PARSE_BYTES_PER_LINK = 64;
/**
 * A format's bytes for each link are an average, and a run of lists or stubs is much denser. So a split's memory is
 * planned for a link in every so many bytes, over up to `DENSE_BYTES` of its text.
 */
const DENSE_BYTES_PER_LINK = 40;
const DENSE_BYTES = 128 * MIB;
/**
 * The solver's five vectors of doubles, Anderson acceleration's twelve of singles, and the sections that they are read
 * from.
 */
const SOLVER_BYTES_PER_PAGE = 5 * 8 + 12 * 4 + 12;
/** The memory that any task takes: buffers, the bzip2 decoder, and parts on their way to S3. */
const TASK_BYTES = 48 * MIB;

function roundUpToEven(count: number): number {
  return 2 * Math.ceil(count / 2);
}

/** Returns how many tasks are worth starting for so many links, if memory does not call for more. */
function tasksWorthStarting(links: number): number {
  return links < 2 * MIN_LINKS_PER_TASK ? 1 : Math.min(ENOUGH_TASKS, 2 * Math.floor(links / MIN_LINKS_PER_TASK / 2));
}

/** Returns the memory that one task of a Map is planned to take. */
function taskMemoryOf({ memory, shared }: Capacity): number {
  return shared ? memory / 4 : memory / 2;
}

/** Chooses the split size unless it is `given`, and estimates the links in one split and in the whole input. */
export function splitSizeFor(
  texts: readonly Text[],
  bytesPerLink: number,
  given: number | undefined,
  capacity: Capacity,
  shrinks: number,
): { splitSize: number; linksInSplit: number; links: number } {
  const stored = sum(texts.map(({ size }) => size));
  const ratio =
    sum(texts.map(({ size, codec }) => size * (codec === "bz2" ? BZ2_RATIO : 1))) / Math.max(1, stored) || 1;
  const fittingLinks = Math.min(8e6, taskMemoryOf(capacity) / PARSE_BYTES_PER_LINK);
  const fitsDense = fittingLinks * DENSE_BYTES_PER_LINK >= DENSE_BYTES;
  const maxTextBytes = fittingLinks * (fitsDense ? bytesPerLink : Math.min(bytesPerLink, DENSE_BYTES_PER_LINK));
  const largest = Math.min(ratio > 2 ? 256 * MIB : DENSE_BYTES, maxTextBytes / ratio);
  const wanted = Math.max(ENOUGH_TASKS, roundUpToEven(stored / largest));
  const chosen = given ?? Math.ceil(Math.max(stored / wanted, Math.min(largest, MIN_SPLIT_BYTES)));
  const splitSize = Math.max(1024, Math.ceil(chosen / 4 ** shrinks));
  const linksIn = (bytes: number): number => Math.ceil((bytes * ratio) / bytesPerLink);
  const splitBytes = Math.min(splitSize, stored);
  const ifDense = Math.ceil(Math.min(splitBytes * ratio, DENSE_BYTES) / DENSE_BYTES_PER_LINK);
  return { splitSize, linksInSplit: Math.max(linksIn(splitBytes), ifDense), links: linksIn(stored) };
}

export function splitCount({ size, codec }: Text, splitSize: number): number {
  return codec === "gzip" ? 1 : Math.max(1, Math.ceil(size / splitSize));
}

/** Chooses how many links of the wiki graphs one task of `route` takes. `--split-size` counts 8 bytes for each. */
export function linksPerRoute(
  links: number,
  splitSize: number | undefined,
  capacity: Capacity,
  shrinks: number,
): number {
  const fitting = Math.min(8e6, taskMemoryOf(capacity) / PARSE_BYTES_PER_LINK);
  const chosen = splitSize
    ? Math.min(fitting, splitSize / 8)
    : Math.min(fitting, Math.max(2 ** 20, links / ENOUGH_TASKS));
  return Math.ceil(chosen / 4 ** shrinks);
}

/**
 * Chooses the number of partitions. Small partitions fit the processor's cache, but every partition reads from every
 * split. So beyond 32 partitions, their number and their size each grow with the square root of the input.
 */
export function partitionCount(links: number, shrinks: number): number {
  const millions = links / 1e6;
  const forSize = roundUpToEven(Math.max(Math.min(32, millions / 2), Math.sqrt(millions)));
  const count = Math.max(tasksWorthStarting(links), millions > 1 ? forSize : 1);
  return Math.min(4096, count * 4 ** shrinks);
}

/** A page's titles and redirects take about as much memory in `label` as this many links do in `parse`. */
export const LINKS_PER_SITELINK = 4;

/** Chooses the number of partitions for wiki graphs that have so many pages and links in all. */
export function joinedPartitionCount(pages: number, links: number, shrinks: number): number {
  return partitionCount(Math.max(links, LINKS_PER_SITELINK * pages), shrinks);
}

/** Estimates the memory of a task that parses or routes so many links. */
export function parseBytes(links: number): number {
  return TASK_BYTES + links * PARSE_BYTES_PER_LINK;
}

/** Returns how many of the compressed templates' bytes a task keeps in memory. It fetches the others again as needed. */
export function templateCacheBytes(templateBytes: number, capacity: Capacity): number {
  return Math.max(MIB, Math.min(templateBytes, taskMemoryOf(capacity) / 2));
}

/** Estimates the memory that expanding templates adds to a task of `parse`. The heap holds the parsed templates. */
export function expandBytes(catalogBytes: number, templateBytes: number, capacity: Capacity): number {
  const heap = Math.min(256 * MIB, 32 * MIB + 40 * templateBytes);
  return catalogBytes + templateCacheBytes(templateBytes, capacity) + heap;
}

/**
 * Estimates the memory of a task of `resolve`. `entries` is the number of titles that all splits send to the
 * partition, of which half are taken to be distinct, and `bytes` is their length.
 */
export function resolveBytes(entries: number, bytes: number): number {
  return TASK_BYTES + 4 * entries + Math.min(entries / 2, 4e6) * (64 + (2 * bytes) / Math.max(1, entries));
}

export interface GraphSize {
  /** The number of pages. */
  size: number;
  /** An upper bound, since duplicates and dropped links may still be included. */
  links: number;
  weighted: boolean;
  /** Whether the weights are counts of wikis. */
  byItem: boolean;
}

function weightBytes({ weighted, byItem }: GraphSize): number {
  return byItem ? 2 : weighted ? 8 : 0;
}

/** Estimates the memory of `solve`. */
function oneShardBytes(graph: GraphSize): number {
  return TASK_BYTES + graph.links * (4 + weightBytes(graph)) + graph.size * SOLVER_BYTES_PER_PAGE;
}

/** Estimates the memory of the fullest task of `build`, which holds its links both as pairs and as tiles. */
export function buildBytes(graph: GraphSize, grid: Grid): number {
  return TASK_BYTES + (1.5 * graph.links * (12 + 2 * weightBytes(graph))) / grid.bands + 12 * graph.size;
}

/** Estimates the memory of a task of `map` or `reduce`. */
export function roundBytes(graph: GraphSize, grid: Grid): number {
  return (
    TASK_BYTES + (graph.size * (SOLVER_BYTES_PER_PAGE + 40) + graph.links * (4 + weightBytes(graph))) / grid.shards
  );
}

/**
 * Chooses the tasks of `build` for a graph of one shard. Each task writes a degree for every page, and the total of its
 * weights too, so a graph with few links for its pages gets fewer.
 */
function bandsOfOneShard(graph: GraphSize): number {
  const { links, size, weighted } = graph;
  const affordable = roundUpToEven((links * (4 + weightBytes(graph))) / (size * (weighted ? 18 : 2)));
  const needed = links > 8e6 ? Math.min(LIMITS.shards, roundUpToEven(links / 8e6)) : 1;
  return Math.max(needed, Math.min(tasksWorthStarting(links), affordable));
}

/**
 * Chooses the shards, unless their number is `given`: one if the graph fits in memory, else the fewest whose tasks do.
 */
export function gridFor(graph: GraphSize, given: number | undefined, capacity: Capacity, shrinks: number): Grid {
  const { size, links } = graph;
  const stripBits = stripBitsFor(size);
  const sharded = (shards: number): Grid => ({ size, shards, bands: shards, stripBits });
  let shards = given ?? 1;
  if (given === undefined && (oneShardBytes(graph) > 0.7 * capacity.memory || links > LIMITS.linksInShard)) {
    const fits = (grid: Grid): boolean =>
      Math.max(buildBytes({ ...graph, size: 0 }, grid), roundBytes(graph, grid)) <=
      Math.max(taskMemoryOf(capacity), 2 * TASK_BYTES);
    shards = 2 * Math.ceil(links / LIMITS.linksInShard) || 2;
    while (shards < LIMITS.shards && !fits(sharded(shards))) shards += 2;
  }
  shards = Math.min(LIMITS.shards, shards * 4 ** shrinks);
  const gridOf = (count: number): Grid =>
    count > 1 ? sharded(count) : { size, shards: 1, stripBits, bands: bandsOfOneShard(graph) };
  // A task of `build` works in WebAssembly's memory, so even a given number of shards may have to be raised.
  const isAddressable = (grid: Grid): boolean =>
    buildBytes({ ...graph, size: (1.5 * size) / grid.shards }, grid) <= MAX_SCRATCH_BYTES;
  while (shards < LIMITS.shards && !isAddressable(gridOf(shards))) shards++;
  return gridOf(shards);
}
