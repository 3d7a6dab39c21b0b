// Encodes the sorted runs of the external sample sort that produces `ranks.tsv`.
//
// A sorted run holds one partition's rows in rank order, without the rank column. It is a file of small chunks, so that
// a task of `merge` can read just the chunks with its range of ranks. A chunk of N rows is:
//
//   N:u32 | N scores:f64 | N + 1 bounds:u32 | the rows' text
//
// Row i is the text from `bounds[i] - bounds[0]` up to `bounds[i + 1] - bounds[0]`. Numbers are little-endian.
import { crc32 } from "../store/crc32.ts";
import { bytesOf } from "../store/pack.ts";
import type { OptionalColumn } from "./columns.ts";
import type { Density } from "./density.ts";
import { type PageTable, RowWriter } from "./row-writer.ts";

const TAB = 9;
/** About this many rows are formatted and written at a time. */
const ROWS_PER_BATCH = 2 ** 13;

/** A row's place in the order of ranks. `title` has a character for each byte, so that it compares as the bytes do. */
export interface RankKey {
  score: number;
  title: string;
}

/** A chunk's place in its file, and the key of its first row. */
export interface Chunk extends RankKey {
  start: number;
  end: number;
  checksum: number;
  /** The number of rows in the run's earlier chunks. */
  rowsBefore: number;
}

/** What the step `sort` records about one sorted run. */
export interface SortedRun {
  chunks: Chunk[];
  /** The histogram of the partition's pages, for the report. */
  density: Density;
  /** The names of the optional columns in the rows. They are the same for every partition. */
  optionalColumns: OptionalColumn["name"][];
}

type Rows = Pick<RowWriter, "scores" | "bounds" | "bytes">;

/** Returns the size of so many chunks, which have so many rows and bytes of text in all. */
function sizeOfChunks(chunks: number, rows: number, textBytes: number): number {
  return 8 * chunks + 12 * rows + textBytes;
}

/** Writes the rows from `first` up to `end` as a chunk at offset `at`, and returns the offset after it. */
function writeChunk({ scores, bounds, bytes }: Rows, first: number, end: number, target: Buffer, at: number): number {
  let next = target.writeUInt32LE(end - first, at);
  for (const array of [
    scores.subarray(first, end),
    bounds.subarray(first, end + 1),
    bytes.subarray(bounds[first], bounds[end]),
  ]) {
    target.set(bytesOf(array), next);
    next += array.byteLength;
  }
  return next;
}

/** Returns a chunk with one row that has this key. */
export function chunkOfKey({ score, title }: RankKey): Uint8Array {
  const bytes = Buffer.from(`${title}\t`, "latin1");
  const chunk = Buffer.alloc(sizeOfChunks(1, 1, bytes.length));
  writeChunk({ scores: Float64Array.of(score), bounds: Uint32Array.of(0, bytes.length), bytes }, 0, 1, chunk, 0);
  return chunk;
}

/**
 * Yields the bytes of the sorted run of `pages`, which are in rank order, and adds its chunks to `chunks`. The buffer is
 * reused, so each piece must be consumed before the next is requested.
 */
export function* encodeSortedRun(
  pages: Uint32Array,
  table: PageTable,
  rowsPerChunk: number,
  chunks: Chunk[],
): Iterable<Uint8Array> {
  const chunksPerBatch = Math.ceil(ROWS_PER_BATCH / rowsPerChunk);
  let buffer = Buffer.alloc(0);
  let written = 0;
  for (let done = 0; done < pages.length; done += chunksPerBatch * rowsPerChunk) {
    const batch = pages.subarray(done, done + chunksPerBatch * rowsPerChunk);
    const rows = new RowWriter(batch, table);
    const size = sizeOfChunks(chunksPerBatch, batch.length, rows.bounds[batch.length]);
    if (size > buffer.length) buffer = Buffer.allocUnsafeSlow(Math.ceil(1.25 * size));
    let at = 0;
    for (let first = 0; first < batch.length; first += rowsPerChunk) {
      const last = Math.min(batch.length, first + rowsPerChunk);
      const end = writeChunk(rows, first, last, buffer, at);
      const text = at + sizeOfChunks(1, last - first, 0);
      chunks.push({
        score: rows.scores[first],
        title: buffer.toString("latin1", text, buffer.indexOf(TAB, text)),
        start: written + at,
        end: written + end,
        checksum: crc32(buffer.subarray(at, end)),
        rowsBefore: done + first,
      });
      at = end;
    }
    written += at;
    yield buffer.subarray(0, at);
  }
}
