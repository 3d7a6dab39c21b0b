// Writes and merges the sorted runs of the external merge sort that produces `ranks.tsv`.
//
// A sorted run holds one partition's rows in rank order, without the rank column. It is stored in chunks, so that the
// merge holds only a chunk of each run at a time. Chunk C has the sections `C/scores` and `C/rows/…`, the rows' text.
import { growArray } from "../base/arrays.ts";
import { type Pack, type Section, viewAs } from "../store/pack.ts";
import { copyBytes, titleSections, viewOf } from "../titles/title-list.ts";
import type { OptionalColumn } from "./columns.ts";
import type { Density } from "./density.ts";
import { MAX_NUMBER_BYTES, type PageTable, RowWriter, writeInteger } from "./row-writer.ts";

const TAB = 9;
const OUTPUT_BYTES = 2 ** 20;

/** What the step `sort` records about one sorted run. */
export interface SortedRun {
  /** The histogram of the partition's pages, for the report. */
  density: Density;
  /** The names of the optional columns in the rows. They are the same for every partition. */
  optionalColumns: OptionalColumn["name"][];
}

/** Returns the pack sections of one chunk of a sorted run. `pages` are the chunk's pages, in rank order. */
export function chunkSections(chunk: number, pages: Uint32Array, table: PageTable): Section[] {
  const { scores, bounds, bytes } = new RowWriter(pages, table);
  return [
    [`${chunk}/scores`, scores],
    ...titleSections(`${chunk}/rows`, { bounds, bytes: bytes.subarray(0, bounds[pages.length]) }),
  ];
}

/** A position in one sorted run. It holds the current chunk, and prefetches the next. */
class RunCursor {
  row = 0;
  scores: Float64Array = new Float64Array(0);
  bounds: Uint32Array = new Uint32Array(1);
  text: DataView = new DataView(new ArrayBuffer(0));
  private chunk = 0;
  private prefetched: Promise<Uint8Array[]> | undefined;

  constructor(private readonly pack: Pack<unknown>) {
    this.prefetch();
  }

  /** Moves to the first row of the next chunk. Returns false at the end of the run. */
  async nextChunk(): Promise<boolean> {
    if (!this.prefetched) return false;
    const [scores, bounds, text] = await this.prefetched;
    this.row = 0;
    this.scores = viewAs(Float64Array, scores);
    this.bounds = viewAs(Uint32Array, bounds);
    this.text = viewOf(text);
    this.prefetch();
    return true;
  }

  /** Says whether this cursor's row ranks above the other's: by score, and then by the title's bytes. */
  isBefore(other: RunCursor): boolean {
    const score = this.scores[this.row];
    const otherScore = other.scores[other.row];
    if (score !== otherScore) return score > otherScore;
    for (let at = this.bounds[this.row], otherAt = other.bounds[other.row]; ; at++, otherAt++) {
      const byte = this.text.getUint8(at);
      const otherByte = other.text.getUint8(otherAt);
      if (byte === TAB || otherByte === TAB) return byte === TAB;
      if (byte !== otherByte) return byte < otherByte;
    }
  }

  private prefetch(): void {
    const names = ["scores", "rows/bounds", "rows/bytes"].map((name) => `${this.chunk}/${name}`);
    this.prefetched = this.pack.has(names[0]) ? this.pack.readTogether(names) : undefined;
    // `nextChunk` throws a failed read when it awaits it. Until then, Node must not see an unhandled rejection.
    this.prefetched?.catch(() => undefined);
    this.chunk++;
  }
}

/** A k-way merge of sorted runs, which puts the rank in front of each row. */
class Merger {
  private bytes = new Uint8Array(OUTPUT_BYTES);
  private rank = 0;

  /** `heap` is a binary heap with the best row's cursor first. A sorted array is a valid heap. */
  constructor(readonly heap: RunCursor[]) {
    heap.sort((a, b) => (a.isBefore(b) ? -1 : 1));
  }

  /** Returns the next rows. It stops when the output buffer is full or the first cursor's chunk is used up. */
  mergeRows(): Uint8Array {
    let view = new DataView(this.bytes.buffer);
    let at = 0;
    for (;;) {
      const cursor = this.heap[0];
      const { text } = cursor;
      const from = cursor.bounds[cursor.row];
      const end = cursor.bounds[cursor.row + 1];
      if (at + end - from + MAX_NUMBER_BYTES > this.bytes.length) {
        if (at > 0) break;
        this.bytes = growArray(this.bytes, end - from + MAX_NUMBER_BYTES);
        view = new DataView(this.bytes.buffer);
      }
      at = writeInteger(++this.rank, this.bytes, at);
      this.bytes[at++] = TAB;
      at = copyBytes(text, from, end, view, at);
      if (++cursor.row === cursor.scores.length) break;
      this.siftDown();
    }
    return this.bytes.subarray(0, at);
  }

  /** Restores the heap's order after the first cursor has moved or been replaced. */
  siftDown(): void {
    const { heap } = this;
    const cursor = heap[0];
    let parent = 0;
    for (let child = 1; child < heap.length; child = 2 * parent + 1) {
      if (child + 1 < heap.length && heap[child + 1].isBefore(heap[child])) child++;
      if (cursor.isBefore(heap[child])) break;
      heap[parent] = heap[child];
      parent = child;
    }
    heap[parent] = cursor;
  }
}

/**
 * Merges the sorted runs, and yields the rows of `ranks.tsv` with their ranks. The buffer is reused, so each chunk must
 * be consumed before the next is requested.
 */
export async function* mergeRuns(packs: readonly Pack<unknown>[]): AsyncIterable<Uint8Array> {
  const heap: RunCursor[] = [];
  for (const cursor of packs.map((pack) => new RunCursor(pack))) if (await cursor.nextChunk()) heap.push(cursor);
  const merger = new Merger(heap);
  while (heap.length > 0) {
    yield merger.mergeRows();
    const [first] = heap;
    if (first.row === first.scores.length && !(await first.nextChunk())) {
      heap[0] = heap[heap.length - 1];
      heap.pop();
    }
    if (heap.length > 0) merger.siftDown();
  }
}
