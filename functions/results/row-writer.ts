// Formats pages as rows of `ranks.tsv`, straight into bytes. The rank is left out: it is known only after the merge.
import { growArray } from "../base/arrays.ts";
import { copyBytes, type TitleList, viewOf } from "../titles/title-list.ts";
import { OPTIONAL_COLUMNS, type OptionalColumn } from "./columns.ts";

const TAB = 9;
const LINE_FEED = 10;
const COMMA = 0x2c;
const LETTER_Q = 0x51;
/** An upper bound on the bytes that the numbers and separators of a row's fixed columns take. */
export const MAX_NUMBER_BYTES = 80;
/** An optional number takes at most a tab, a "Q" and ten digits. */
const MAX_OPTIONAL_NUMBER_BYTES = 12;

/**
 * The values of one optional column, indexed by page. The number 0 and the empty text both give an empty cell. Like a
 * title, a text must not contain a tab or a line break.
 */
export type ColumnValues = { type: "integer" | "item"; values: Uint32Array } | { type: "text"; values: TitleList };

/** The values of the optional columns that a run has, by column name. */
export type OptionalValues = {
  [C in OptionalColumn as C["name"]]?: C["type"] extends "text" ? TitleList : Uint32Array;
};

/** Lists the columns that have values, in the order of their declaration, which is their order in a row. */
export function listOptionalColumns(supplied: OptionalValues): (ColumnValues & Pick<OptionalColumn, "name">)[] {
  return OPTIONAL_COLUMNS.flatMap(({ name, type }) => {
    const values = supplied[name];
    // `OptionalValues` ties each column's values to its type, but the compiler cannot follow that through the loop.
    return values ? { name, ...({ type, values } as ColumnValues) } : [];
  });
}

/** The columns of one partition's pages. Each is indexed by the page's position in the partition. */
export interface PageTable {
  titles: TitleList;
  scores: Float64Array;
  inLinks: Uint32Array;
  outLinks: Uint32Array;
  /** The columns that follow the fixed ones, in the order in which they are written. */
  optionalColumns?: readonly ColumnValues[];
}

/** Writes an unsigned 32-bit integer in decimal at offset `at`, and returns the offset after it. */
export function writeInteger(number: number, bytes: Uint8Array, at: number): number {
  let end = at + 1;
  for (let power = 10; power <= number; power *= 10) end++;
  for (let digit = end - 1, rest = number; digit >= at; digit--) {
    const tens = (rest / 10) | 0;
    bytes[digit] = 48 + rest - 10 * tens;
    rest = tens;
  }
  return end;
}

/** Writes the cells of one optional column. */
interface CellWriter {
  /** Returns an upper bound on the bytes of these pages' cells, with a tab before each. */
  maxBytes(pages: Uint32Array): number;
  /** Writes a page's cell at offset `at`, and returns the offset after it. `view` is a view of `bytes`. */
  write(page: number, bytes: Uint8Array, view: DataView, at: number): number;
}

function createCellWriter({ type, values }: ColumnValues): CellWriter {
  if (type === "text") {
    const { bounds } = values;
    const text = viewOf(values.bytes);
    return {
      maxBytes: (pages) => pages.reduce((total, page) => total + 1 + bounds[page + 1] - bounds[page], 0),
      write: (page, _, view, at) => copyBytes(text, bounds[page], bounds[page + 1], view, at),
    };
  }
  return {
    maxBytes: (pages) => MAX_OPTIONAL_NUMBER_BYTES * pages.length,
    write(page, bytes, _, at) {
      if (values[page] === 0) return at;
      if (type === "integer") return writeInteger(values[page], bytes, at);
      bytes[at] = LETTER_Q;
      return writeInteger(values[page], bytes, at + 1);
    },
  };
}

/** Rows are written in small batches, because many short calls make V8 optimise the whole of `write`, and early. */
const ROWS_PER_BATCH = 256;

/** Formats the rows of `pages`, in that order. The constructor does the work, and the public fields hold the result. */
export class RowWriter {
  /** The score of each row. */
  readonly scores: Float64Array;
  /** Row i runs from `bytes[bounds[i]]` up to `bytes[bounds[i + 1]]`, and ends in a line feed. */
  readonly bounds: Uint32Array;
  bytes: Uint8Array;
  private readonly titleBytes: DataView;
  private readonly cellWriters: CellWriter[];
  /** Four numbers for each row of the batch: its title's start and end offsets, its in-links and its out-links. */
  private readonly gathered = new Uint32Array(4 * ROWS_PER_BATCH);
  private readonly digits = Buffer.allocUnsafeSlow(32 * ROWS_PER_BATCH);

  constructor(
    private readonly pages: Uint32Array,
    private readonly table: PageTable,
  ) {
    this.scores = new Float64Array(pages.length);
    this.bounds = new Uint32Array(pages.length + 1);
    this.bytes = new Uint8Array(64 * pages.length);
    this.titleBytes = viewOf(table.titles.bytes);
    this.cellWriters = (table.optionalColumns ?? []).map(createCellWriter);
    for (let first = 0; first < pages.length; first += ROWS_PER_BATCH) {
      const count = Math.min(ROWS_PER_BATCH, pages.length - first);
      let capacity = this.bounds[first] + this.gather(first, count) + MAX_NUMBER_BYTES * count;
      for (const cell of this.cellWriters) capacity += cell.maxBytes(pages.subarray(first, first + count));
      if (capacity > this.bytes.length) this.bytes = growArray(this.bytes, capacity);
      this.formatScores(first, count);
      this.write(first, count);
    }
  }

  /**
   * Copies a batch's values out of the table, and returns the total length of its titles. The reads are random, and a
   * short loop of their own lets the processor overlap their cache misses.
   */
  private gather(first: number, count: number): number {
    const { gathered, pages, scores } = this;
    const { titles, inLinks, outLinks, scores: all } = this.table;
    let length = 0;
    for (let i = 0; i < count; i++) {
      const page = pages[first + i];
      scores[first + i] = all[page];
      gathered[4 * i] = titles.bounds[page];
      gathered[4 * i + 1] = titles.bounds[page + 1];
      gathered[4 * i + 2] = inLinks[page];
      gathered[4 * i + 3] = outLinks[page];
      length += gathered[4 * i + 1] - gathered[4 * i];
    }
    return length;
  }

  /**
   * Writes a batch's distinct scores into `digits`, as "[" and then each score followed by a comma. `JSON.stringify`
   * gives the shortest form that reads back exactly, and allocates one string for the whole batch.
   */
  private formatScores(first: number, count: number): void {
    const { scores, digits } = this;
    const distinct = [scores[first]];
    for (let row = first + 1; row < first + count; row++)
      if (scores[row] !== scores[row - 1]) distinct.push(scores[row]);
    digits[digits.write(JSON.stringify(distinct), "latin1") - 1] = COMMA;
  }

  private write(first: number, count: number): void {
    const { gathered, scores, bounds, bytes, digits, titleBytes, cellWriters } = this;
    const [view, digitsView] = [viewOf(bytes), viewOf(digits)];
    for (let i = 0, row = first, start = 0, end = 0; i < count; i++, row++) {
      if (i === 0 || scores[row] !== scores[row - 1]) {
        start = ++end;
        while (digits[end] !== COMMA) end++;
      }
      let at = copyBytes(titleBytes, gathered[4 * i], gathered[4 * i + 1], view, bounds[row]);
      bytes[at++] = TAB;
      at = copyBytes(digitsView, start, end, view, at);
      bytes[at++] = TAB;
      at = writeInteger(gathered[4 * i + 2], bytes, at);
      bytes[at++] = TAB;
      at = writeInteger(gathered[4 * i + 3], bytes, at);
      for (let column = 0; column < cellWriters.length; column++) {
        bytes[at++] = TAB;
        at = cellWriters[column].write(this.pages[row], bytes, view, at);
      }
      bytes[at++] = LINE_FEED;
      bounds[row + 1] = at;
    }
  }
}
