// Defines the syntax of a table: where a row and its cells start and end. Both the sampling and the readers use it.
import { LIMITS } from "../../base/limits.ts";

export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
const CTRL_Z = 0x1a;
const HASH = 0x23;
const COLON = 0x3a;

/** The byte of each separator. `space` stands for any run of spaces and tabs. */
export const SEPARATORS = { tab: TAB, comma: 0x2c, semicolon: 0x3b, pipe: 0x7c, space: SPACE } as const;
export type Separator = keyof typeof SEPARATORS;

export interface Syntax {
  separator: Separator;
  /**
   * Set if a colon ends the first cell, as in `a: b c`. A colon inside a word, as in an address, does so only if this
   * is "tight".
   */
  colon?: boolean | "tight";
}

/** Returned in place of an index if more bytes are needed to tell where the row ends. */
export const UNFINISHED = -1;
/** Returned in place of a closing quote's index if the opening quote is just text. */
const STRAY = -2;

/**
 * A quote that is not closed within this many bytes is text. Otherwise one stray quote would hold up all later rows.
 */
const MAX_QUOTED_BYTES = LIMITS.recordBytes / 8;

// The classes of a byte, as bits. A `STOP` byte ends a cell, and `PADDING` is trimmed from both ends of a cell.
const STOP = 1;
const PADDING = 2;

/** Returns a table of each byte's class. */
function classesFor(separator: number): Uint8Array {
  const classes = new Uint8Array(256);
  // Fixed-width exports pad with NULs, and DOS ends a file with Ctrl-Z.
  classes[SPACE] = classes[TAB] = classes[0] = classes[CTRL_Z] = PADDING;
  classes[LF] = classes[CR] = classes[separator] = STOP;
  if (separator === SPACE) classes[SPACE] = classes[TAB] = STOP | PADDING;
  return classes;
}

/** Returns the index of the first CR or LF from `at` on, or `end` if there is none. */
export function lineEnd(bytes: Uint8Array, at: number, end = bytes.length): number {
  let i = at;
  while (i < end && bytes[i] !== LF && bytes[i] !== CR) i++;
  return i;
}

/** Returns the start of the line after the one that ends at `end`, or `UNFINISHED`. */
export function nextLine(bytes: Uint8Array, end: number, last: boolean): number {
  if (end === bytes.length) return last ? end : UNFINISHED;
  if (bytes[end] === LF) return end + 1;
  if (end + 1 === bytes.length) return last ? end + 1 : UNFINISHED;
  return bytes[end + 1] === LF ? end + 2 : end + 1;
}

/** The row that was scanned last, with each cell as a byte range. One object is reused, to avoid allocating. */
export class Row {
  /** The number of cells up to the last one that is not empty. It is 0 for a comment or an empty row. */
  width = 0;
  /** The number of line breaks inside quoted cells. */
  breaks = 0;
  /** The index of the line break that ends the row. */
  end = 0;
  /** Where each cell starts and ends, without its quotes and padding. */
  starts: Int32Array = new Int32Array(16);
  ends: Int32Array = new Int32Array(16);
  /** The byte classes for the first cell, and for the other cells. */
  private readonly firstClasses: Uint8Array;
  private readonly otherClasses: Uint8Array;
  private readonly colon: boolean;
  private readonly spaced: boolean;

  constructor(
    { separator, colon = false }: Syntax,
    /** Cells beyond this many count towards `width`, but their ranges are not stored. */
    private readonly maxStoredCells = 2 ** 30,
  ) {
    this.otherClasses = classesFor(SEPARATORS[separator]);
    this.firstClasses = colon ? classesFor(COLON) : this.otherClasses;
    this.colon = colon === true;
    this.spaced = separator === "space";
  }

  /** Scans the row at `at`, and returns the next row's start or `UNFINISHED`. `last` says that no more bytes follow. */
  scan(bytes: Uint8Array, at: number, last: boolean): number {
    // Where files were concatenated, a byte order mark may start any row.
    const start = bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf ? at + 3 : at;
    if (!this.isComment(bytes, start)) return this.scanCells(bytes, start, last);
    this.width = this.breaks = 0;
    this.end = lineEnd(bytes, start);
    return nextLine(bytes, this.end, last);
  }

  /** Scans like `scan`, but does not check for a comment. */
  scanCells(bytes: Uint8Array, at: number, last: boolean): number {
    const length = bytes.length;
    let i = at;
    this.width = this.breaks = 0;
    for (let cell = 0, classes = this.firstClasses; ; cell++, i++, classes = this.otherClasses) {
      while (i < length && classes[bytes[i]] & PADDING) i++;
      let start = i;
      let end = i < length && bytes[i] === QUOTE ? closingQuote(bytes, i, classes, last) : STRAY;
      if (end === UNFINISHED) return UNFINISHED;
      if (end === STRAY) {
        while (i < length && !(classes[bytes[i]] & STOP)) i++;
        if (this.colon && cell === 0) i = colonAfterLabel(bytes, start, i);
        end = i;
        while (end > start && classes[bytes[end - 1]] & PADDING) end--;
      } else {
        start++;
        this.breaks += countBreaks(bytes, start, end);
        i = end + 1;
        while (i < length && classes[bytes[i]] === PADDING) i++;
      }
      if (end > start) this.width = cell + 1;
      if (cell < this.maxStoredCells) this.storeCell(cell, start, end);
      if (i === length || bytes[i] === LF || bytes[i] === CR) break;
    }
    this.end = i;
    return nextLine(bytes, i, last);
  }

  /** Returns whether the cell exists and is not empty. */
  has(cell: number): boolean {
    return cell < this.width && this.ends[cell] > this.starts[cell];
  }

  isQuoted(bytes: Uint8Array, cell: number): boolean {
    // An unquoted cell ends at a separator, at padding or at the line's end, and never at a quote.
    return this.ends[cell] < bytes.length && bytes[this.ends[cell]] === QUOTE;
  }

  /** Returns whether the row is a comment in quotes, as a spreadsheet saves one that contains the separator. */
  isQuotedComment(bytes: Uint8Array): boolean {
    const start = this.starts[0];
    return this.width === 1 && bytes[start] === HASH && bytes[start + 1] === SPACE && this.isQuoted(bytes, 0);
  }

  /** Returns a cell's bytes, with doubled quotes unescaped. */
  content(bytes: Buffer, cell: number): Buffer {
    if (cell >= this.width) return bytes.subarray(0, 0);
    const written = bytes.subarray(this.starts[cell], this.ends[cell]);
    if (!this.isQuoted(bytes, cell) || !written.includes(QUOTE)) return written;
    return Buffer.from(written.toString("latin1").replaceAll('""', '"'), "latin1");
  }

  private isComment(bytes: Uint8Array, at: number): boolean {
    if (!this.spaced) return bytes[at] === HASH;
    // Where spaces separate, an indented comment would otherwise be a link from "#".
    let i = at;
    while (bytes[i] === SPACE || bytes[i] === TAB) i++;
    return bytes[i] === HASH && (i === at || bytes[i + 1] === SPACE);
  }

  private storeCell(cell: number, start: number, end: number): void {
    if (cell === this.starts.length) {
      this.starts = grow(this.starts);
      this.ends = grow(this.ends);
    }
    this.starts[cell] = start;
    this.ends[cell] = end;
  }
}

function grow(values: Int32Array): Int32Array {
  const larger = new Int32Array(2 * values.length);
  larger.set(values);
  return larger;
}

/**
 * Returns the index of the quote that closes the one at `open`, or `STRAY`, or `UNFINISHED`. The closing quote is the
 * next one that is not doubled, provided that it ends the cell.
 *
 * Failed searches cannot add up to quadratic time. A search passes only runs of an even number of quotes, and a search
 * that starts at such a run ends inside it.
 */
function closingQuote(bytes: Uint8Array, open: number, classes: Uint8Array, last: boolean): number {
  const length = bytes.length;
  const reach = Math.min(length, open + MAX_QUOTED_BYTES);
  for (let i = open + 1; i < reach; i++) {
    if (bytes[i] !== QUOTE) continue;
    let after = i + 1;
    if (after < length && bytes[after] === QUOTE) {
      i++;
      continue;
    }
    while (after < length && classes[bytes[after]] === PADDING) after++;
    if (after === length) return last ? i : UNFINISHED;
    return classes[bytes[after]] & STOP ? i : STRAY;
  }
  return last || reach < length ? STRAY : UNFINISHED;
}

function countBreaks(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let i = start; i < end; i++) if (bytes[i] === LF || (bytes[i] === CR && bytes[i + 1] !== LF)) count++;
  return count;
}

/**
 * Returns the end of a row's first cell, given the `first` colon. After a number, that colon ends the cell. Otherwise
 * the cell ends at the first colon that is followed by white space, or at the line's end.
 */
function colonAfterLabel(bytes: Uint8Array, start: number, first: number): number {
  let i = start;
  while (i < first && bytes[i] >= 0x30 && bytes[i] <= 0x39) i++;
  if (i === first) return first;
  const end = lineEnd(bytes, first);
  for (i = first; i < end; i++) if (bytes[i] === COLON && (i + 1 === end || bytes[i + 1] <= SPACE)) break;
  return i;
}
