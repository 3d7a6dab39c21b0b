// Formats pages as rows of `ranks.tsv`, straight into bytes. The rank is left out: it is known only after the merge.
//
// This file gathers the values of a batch of rows, and WebAssembly (wasm/rows.as.ts) prints the numbers and joins the
// cells. The module's memory thus holds only one batch, however large the partition is.
import { growArray } from "../base/arrays.ts";
import { instantiate, reserve, type WasmExports } from "../base/wasm.ts";
import { copyBytes, type TitleList, viewOf } from "../titles/title-list.ts";
import { OPTIONAL_COLUMNS, type OptionalColumn } from "./columns.ts";

const TAB = 9;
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

/** What wasm/rows.as.ts exports. */
interface Printer extends WasmExports {
  ROWS_PER_BATCH: WebAssembly.Global;
  SCORES: WebAssembly.Global;
  FIELDS: WebAssembly.Global;
  ENDS: WebAssembly.Global;
  firstFreeByte(): number;
  writeRows(count: number, text: number, output: number, firstOffset: number): number;
}

/** Views of the module's memory, which hold until it grows. wasm/rows.as.ts says what each array has. */
class Batch {
  readonly scores: Float64Array;
  readonly fields: Uint32Array;
  readonly ends: Uint32Array;
  /** The rest of the memory. It has the batch's titles and optional cells, and after them its rows. */
  readonly text: Uint8Array;
  readonly textView: DataView;

  constructor(readonly wasm: Printer) {
    const { buffer } = wasm.memory;
    const rows = wasm.ROWS_PER_BATCH.value;
    this.scores = new Float64Array(buffer, wasm.SCORES.value, rows);
    this.fields = new Uint32Array(buffer, wasm.FIELDS.value, 4 * rows);
    this.ends = new Uint32Array(buffer, wasm.ENDS.value, rows);
    this.text = new Uint8Array(buffer, wasm.firstFreeByte());
    this.textView = viewOf(this.text);
  }
}

/** A thread has one instance of the module, and one set of arrays for the rows, because fresh memory is slow. */
let shared: Batch | undefined;
const NO_ARRAYS: Pick<RowWriter, "scores" | "bounds" | "bytes"> = {
  scores: new Float64Array(0),
  bounds: new Uint32Array(1),
  bytes: new Uint8Array(0),
};
let spare = NO_ARRAYS;
/** After rows of more bytes than this, which takes very long titles, the instance and the arrays are let go. */
const MAX_KEPT_BYTES = 2 ** 23;

/** Returns the thread's batch, with a `text` of at least this many bytes. */
function batchWithRoom(bytes: number): Batch {
  if (!shared) {
    shared = new Batch(instantiate<Printer>("rows"));
  }
  if (bytes > shared.text.length) {
    reserve(shared.wasm, shared.text.byteOffset + bytes);
    shared = new Batch(shared.wasm);
  }
  return shared;
}

/**
 * Copies the numbers of `pages` to the batch, with the bounds of their titles as the first two fields, and returns the
 * total length of the titles. The reads are random, and a short loop lets the processor overlap their cache misses.
 */
function gatherNumbers(pages: Uint32Array, table: PageTable, { scores, fields }: Batch): number {
  const { titles, inLinks, outLinks, scores: allScores } = table;
  const { bounds } = titles;
  let length = 0;
  for (let row = 0; row < pages.length; row++) {
    const page = pages[row];
    scores[row] = allScores[page];
    fields[4 * row] = bounds[page];
    fields[4 * row + 1] = bounds[page + 1];
    fields[4 * row + 2] = inLinks[page];
    fields[4 * row + 3] = outLinks[page];
    length += bounds[page + 1] - bounds[page];
  }
  return length;
}

/** Copies the titles and the optional cells to the batch, and replaces the titles' bounds with where both end. */
function gatherText(pages: Uint32Array, titles: DataView, cells: CellWriter[], batch: Batch): void {
  const { fields, text, textView } = batch;
  for (let row = 0, at = 0; row < pages.length; row++) {
    at = copyBytes(titles, fields[4 * row], fields[4 * row + 1], textView, at);
    fields[4 * row] = at;
    for (let column = 0; column < cells.length; column++) {
      text[at] = TAB;
      at = cells[column].write(pages[row], text, textView, at + 1);
    }
    fields[4 * row + 1] = at;
  }
}

/**
 * Formats the rows of `pages`, in that order. The constructor does the work, and the public fields hold the result
 * until the thread makes its next `RowWriter`.
 */
export class RowWriter {
  /** The score of each row. */
  readonly scores: Float64Array;
  /** Row i runs from `bytes[bounds[i]]` up to `bytes[bounds[i + 1]]`, and ends in a line feed. */
  readonly bounds: Uint32Array;
  bytes: Uint8Array;

  constructor(pages: Uint32Array, table: PageTable) {
    const rows = pages.length;
    if (rows > spare.scores.length)
      spare = { scores: new Float64Array(rows), bounds: new Uint32Array(rows + 1), bytes: new Uint8Array(64 * rows) };
    this.scores = spare.scores.subarray(0, rows);
    this.bounds = spare.bounds.subarray(0, rows + 1);
    this.bytes = spare.bytes;
    const titles = viewOf(table.titles.bytes);
    const cells = (table.optionalColumns ?? []).map(createCellWriter);
    let batch = batchWithRoom(0);
    for (let first = 0; first < rows; first += batch.ends.length) {
      const some = pages.subarray(first, first + batch.ends.length);
      let textBytes = gatherNumbers(some, table, batch);
      for (const cell of cells) textBytes += cell.maxBytes(some);
      // The room for one more row takes what the module writes past the last.
      batch = batchWithRoom(2 * textBytes + MAX_NUMBER_BYTES * (some.length + 1));
      gatherText(some, titles, cells, batch);
      this.append(batch, first, some.length, textBytes);
    }
    if (this.bounds[rows] <= MAX_KEPT_BYTES) spare = { ...spare, bytes: this.bytes };
    else [shared, spare] = [undefined, NO_ARRAYS];
  }

  /** Formats a batch of `count` rows as the rows from `first` on. */
  private append({ wasm, scores, ends, text }: Batch, first: number, count: number, textBytes: number): void {
    const offset = this.bounds[first];
    const length = wasm.writeRows(count, text.byteOffset, text.byteOffset + textBytes, offset);
    if (offset + length > this.bytes.length) this.bytes = growArray(this.bytes, offset + length);
    this.bytes.set(text.subarray(textBytes, textBytes + length), offset);
    this.scores.set(scores.subarray(0, count), first);
    this.bounds.set(ends.subarray(0, count), first + 1);
  }
}
