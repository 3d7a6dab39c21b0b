// A run is one partition's rows of `ranks.tsv`, sorted, less their rank. It lies in chunks, so that merging holds one
// chunk of each run: `C/scores`, and `C/rows/…` with each row's text.
import { grown } from "../base/arrays.ts";
import { type Pack, type Section, viewAs } from "../store/pack.ts";
import { copyBytes, type TitleList, titleSections, viewOf } from "../titles/title-list.ts";

const TAB = 9;
const LINE_FEED = 10;
const COMMA = 0x2c;
/** Room for a row's numbers and separators. */
const NUMBERS = 80;
const OUTPUT_BYTES = 2 ** 20;

export interface PageTable {
  titles: TitleList;
  scores: Float64Array;
  inLinks: Uint32Array;
  outLinks: Uint32Array;
  items: Uint32Array | undefined;
}

function writeWhole(number: number, bytes: Uint8Array, at: number): number {
  let end = at + 1;
  for (let power = 10; power <= number; power *= 10) end++;
  for (let place = end - 1, rest = number; place >= at; place--) {
    const tens = (rest / 10) | 0;
    bytes[place] = 48 + rest - 10 * tens;
    rest = tens;
  }
  return end;
}

/** Rows for one call of `write`: short calls get V8 to optimise all of it, and early. */
const BATCH = 256;

class RowWriter {
  readonly scores: Float64Array;
  readonly bounds: Uint32Array;
  bytes: Uint8Array;
  private readonly titleBytes: DataView;
  /** For each row of a batch: its title's start and end, and its in-links and out-links. */
  private readonly facts = new Uint32Array(4 * BATCH);
  private readonly digits = Buffer.allocUnsafeSlow(32 * BATCH);

  constructor(
    private readonly pages: Uint32Array,
    private readonly table: PageTable,
  ) {
    this.scores = new Float64Array(pages.length);
    this.bounds = new Uint32Array(pages.length + 1);
    this.bytes = new Uint8Array(64 * pages.length);
    this.titleBytes = viewOf(table.titles.bytes);
    for (let first = 0; first < pages.length; first += BATCH) {
      const count = Math.min(BATCH, pages.length - first);
      const room = this.bounds[first] + this.gather(first, count) + NUMBERS * count;
      if (room > this.bytes.length) this.bytes = grown(this.bytes, room);
      this.printScores(first, count);
      this.write(first, count);
    }
  }

  /** In so short a loop the cache misses overlap. Returns the titles' length. */
  private gather(first: number, count: number): number {
    const { facts, pages, scores } = this;
    const { titles, inLinks, outLinks, scores: all } = this.table;
    let length = 0;
    for (let i = 0; i < count; i++) {
      const page = pages[first + i];
      scores[first + i] = all[page];
      facts[4 * i] = titles.bounds[page];
      facts[4 * i + 1] = titles.bounds[page + 1];
      facts[4 * i + 2] = inLinks[page];
      facts[4 * i + 3] = outLinks[page];
      length += facts[4 * i + 1] - facts[4 * i];
    }
    return length;
  }

  /** Each distinct score, between commas. JSON has the shortest form that reads back exactly, and makes one string of all. */
  private printScores(first: number, count: number): void {
    const { scores, digits } = this;
    const distinct = [scores[first]];
    for (let row = first + 1; row < first + count; row++)
      if (scores[row] !== scores[row - 1]) distinct.push(scores[row]);
    digits[digits.write(JSON.stringify(distinct), "latin1") - 1] = COMMA;
  }

  private write(first: number, count: number): void {
    const { facts, scores, bounds, bytes, digits, titleBytes } = this;
    const { items } = this.table;
    const [view, digitsView] = [viewOf(bytes), viewOf(digits)];
    for (let i = 0, row = first, start = 0, end = 0; i < count; i++, row++) {
      if (i === 0 || scores[row] !== scores[row - 1]) {
        start = ++end;
        while (digits[end] !== COMMA) end++;
      }
      let at = copyBytes(titleBytes, facts[4 * i], facts[4 * i + 1], view, bounds[row]);
      bytes[at++] = TAB;
      at = copyBytes(digitsView, start, end, view, at);
      bytes[at++] = TAB;
      at = writeWhole(facts[4 * i + 2], bytes, at);
      bytes[at++] = TAB;
      at = writeWhole(facts[4 * i + 3], bytes, at);
      if (items) bytes[at++] = TAB;
      if (items?.[this.pages[row]]) {
        bytes[at++] = "Q".charCodeAt(0);
        at = writeWhole(items[this.pages[row]], bytes, at);
      }
      bytes[at++] = LINE_FEED;
      bounds[row + 1] = at;
    }
  }
}

export function chunkSections(chunk: number, pages: Uint32Array, table: PageTable): Section[] {
  const { scores, bounds, bytes } = new RowWriter(pages, table);
  return [
    [`${chunk}/scores`, scores],
    ...titleSections(`${chunk}/rows`, { bounds, bytes: bytes.subarray(0, bounds[pages.length]) }),
  ];
}

class Cursor {
  row = 0;
  scores: Float64Array = new Float64Array(0);
  bounds: Uint32Array = new Uint32Array(1);
  text: DataView = new DataView(new ArrayBuffer(0));
  private chunk = 0;
  private ahead: Promise<Uint8Array[]> | undefined;

  constructor(private readonly pack: Pack<unknown>) {
    this.readAhead();
  }

  /** False at the run's end. */
  async nextChunk(): Promise<boolean> {
    if (!this.ahead) return false;
    const [scores, bounds, text] = await this.ahead;
    this.row = 0;
    this.scores = viewAs(Float64Array, scores);
    this.bounds = viewAs(Uint32Array, bounds);
    this.text = viewOf(text);
    this.readAhead();
    return true;
  }

  isBefore(other: Cursor): boolean {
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

  private readAhead(): void {
    const names = ["scores", "rows/bounds", "rows/bytes"].map((name) => `${this.chunk}/${name}`);
    this.ahead = this.pack.has(names[0]) ? this.pack.readTogether(names) : undefined;
    // A failure is thrown where the chunk is awaited; until then it must not count as unhandled.
    this.ahead?.catch(() => undefined);
    this.chunk++;
  }
}

class Merger {
  private bytes = new Uint8Array(OUTPUT_BYTES);
  private rank = 0;

  /** A binary heap. */
  constructor(readonly heap: Cursor[]) {
    heap.sort((a, b) => (a.isBefore(b) ? -1 : 1));
  }

  /** Rows, until the output is full or the first cursor's chunk is used up. */
  take(): Uint8Array {
    let view = new DataView(this.bytes.buffer);
    let at = 0;
    for (;;) {
      const cursor = this.heap[0];
      const { text } = cursor;
      const from = cursor.bounds[cursor.row];
      const end = cursor.bounds[cursor.row + 1];
      if (at + end - from + NUMBERS > this.bytes.length) {
        if (at > 0) break;
        this.bytes = grown(this.bytes, end - from + NUMBERS);
        view = new DataView(this.bytes.buffer);
      }
      at = writeWhole(++this.rank, this.bytes, at);
      this.bytes[at++] = TAB;
      at = copyBytes(text, from, end, view, at);
      if (++cursor.row === cursor.scores.length) break;
      this.sink();
    }
    return this.bytes.subarray(0, at);
  }

  sink(): void {
    const { heap } = this;
    const cursor = heap[0];
    let place = 0;
    for (let child = 1; child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && heap[child + 1].isBefore(heap[child])) child++;
      if (cursor.isBefore(heap[child])) break;
      heap[place] = heap[child];
      place = child;
    }
    heap[place] = cursor;
  }
}

/** The runs' rows in one order, each with its rank in front. Each piece is overwritten by the next. */
export async function* mergeRuns(packs: readonly Pack<unknown>[]): AsyncIterable<Uint8Array> {
  const heap: Cursor[] = [];
  for (const cursor of packs.map((pack) => new Cursor(pack))) if (await cursor.nextChunk()) heap.push(cursor);
  const merger = new Merger(heap);
  while (heap.length > 0) {
    yield merger.take();
    const [first] = heap;
    if (first.row === first.scores.length && !(await first.nextChunk())) {
      heap[0] = heap[heap.length - 1];
      heap.pop();
    }
    if (heap.length > 0) merger.sink();
  }
}
