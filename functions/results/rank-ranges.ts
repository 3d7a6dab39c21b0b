// Divides the rows of `ranks.tsv` into ranges of about equal length, one for each task of `merge`. The first rows of the
// sorted runs' chunks are a regular sample of all rows, so the ranges' splitters are evenly spaced ones among those.
// Every task finds the same splitters by itself.
import type { Chunk, RankKey } from "./sorted-runs.ts";

/** A range has about this many chunks of each run, and reads about one more, which it shares with its neighbours. */
const CHUNKS_PER_RANGE = 4;
const MIN_ROWS_PER_CHUNK = 64;
/** A small ranking has up to `FEW_RANGES` ranges of at least `MIN_ROWS`. A large one has more, of about `USUAL_ROWS`. */
const FEW_RANGES = 16;
const MIN_ROWS = 2 ** 12;
const USUAL_ROWS = 2 ** 18;

/** The rows from `first` up to but not including `end`. */
export interface RankRange {
  first: RankKey;
  end: RankKey;
  /** For each run, the chunks that can hold any of those rows, and the one before them in which `first` would lie. */
  chunks: Chunk[][];
}

/** Chooses the number of ranges. Every range reads from every partition, so there are never more than of those. */
export function rangeCount(pages: number, partitions: number, shrinks: number): number {
  const wanted = Math.min(Math.ceil(pages / MIN_ROWS), Math.max(FEW_RANGES, Math.ceil(pages / USUAL_ROWS)));
  return Math.min(partitions, wanted * 4 ** shrinks);
}

export function rowsPerChunk(pages: number, partitions: number, ranges: number): number {
  return Math.max(MIN_ROWS_PER_CHUNK, Math.ceil(pages / partitions / ranges / CHUNKS_PER_RANGE));
}

function compareKeys(a: RankKey, b: RankKey): number {
  return b.score - a.score || (a.title < b.title ? -1 : a.title > b.title ? 1 : 0);
}

/** The chunks of each sorted run, and the keys of them all in rank order. */
export interface Sample {
  runs: readonly Chunk[][];
  keys: RankKey[];
}

export function sampleOf(runs: readonly Chunk[][]): Sample {
  return { runs, keys: runs.flat().sort(compareKeys) };
}

/** Returns range number `index` out of `count`. */
export function rankRange({ runs, keys }: Sample, index: number, count: number): RankRange {
  // No score is negative, so the last range ends after every row.
  const splitter = (range: number): RankKey =>
    keys[Math.floor((range * keys.length) / count)] ?? { score: -1, title: "" };
  const [first, end] = [splitter(index), splitter(index + 1)];
  return {
    first,
    end,
    chunks: runs.map((chunks) => {
      const last = chunks.findLastIndex((chunk) => compareKeys(chunk, first) <= 0);
      return chunks.filter((chunk, i) => i === last || (i > last && compareKeys(chunk, end) < 0));
    }),
  };
}
