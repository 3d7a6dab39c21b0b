// The one definition of a table's syntax: where a row and its cells start and end.
import { LIMITS } from "../../base/limits.ts";

export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
const CTRL_Z = 0x1a;
const HASH = 0x23;
const COLON = 0x3a;

/** `space` stands for any run of spaces and tabs. */
export const SEPARATORS = { tab: TAB, comma: 0x2c, semicolon: 0x3b, pipe: 0x7c, space: SPACE } as const;
export type Separator = keyof typeof SEPARATORS;

export interface Syntax {
  separator: Separator;
  /** A colon ends the first cell, as in `a: b c`. One inside a word, as in an address, does only if `tight`. */
  colon?: boolean | "tight";
}

/** The bytes end before the row is known to. */
export const UNFINISHED = -1;
const STRAY = -2;

/** A quote that nothing closes within this many bytes is text. Without a bound, it would hold up all that follows. */
const QUOTE_REACH = LIMITS.recordBytes / 8;

const STOP = 1;
const PADDING = 2;

function classesFor(separator: number): Uint8Array {
  const classes = new Uint8Array(256);
  // Fixed-width exports pad with NULs, and DOS ends a file with Ctrl-Z.
  classes[SPACE] = classes[TAB] = classes[0] = classes[CTRL_Z] = PADDING;
  classes[LF] = classes[CR] = classes[separator] = STOP;
  if (separator === SPACE) classes[SPACE] = classes[TAB] = STOP | PADDING;
  return classes;
}

/** The index of the first CR or LF from `at` on, or else `end`. */
export function lineEnd(bytes: Uint8Array, at: number, end = bytes.length): number {
  let i = at;
  while (i < end && bytes[i] !== LF && bytes[i] !== CR) i++;
  return i;
}

/** Where the line after the one that ends at `end` starts. */
export function nextLine(bytes: Uint8Array, end: number, last: boolean): number {
  if (end === bytes.length) return last ? end : UNFINISHED;
  if (bytes[end] === LF) return end + 1;
  if (end + 1 === bytes.length) return last ? end + 1 : UNFINISHED;
  return bytes[end + 1] === LF ? end + 2 : end + 1;
}

/** The row last scanned, as ranges of the bytes. One object serves all rows, so that none allocates. */
export class Row {
  /** Cells up to the last one that is not empty: none in a comment or an empty row. */
  width = 0;
  /** Line breaks inside quotes. */
  breaks = 0;
  /** Where the row's own line break is. */
  end = 0;
  starts: Int32Array = new Int32Array(16);
  ends: Int32Array = new Int32Array(16);
  private readonly first: Uint8Array;
  private readonly others: Uint8Array;
  private readonly colon: boolean;
  private readonly spaced: boolean;

  constructor(
    { separator, colon = false }: Syntax,
    /** Cells beyond this many are counted, and not kept. */
    private readonly kept = 2 ** 30,
  ) {
    this.others = classesFor(SEPARATORS[separator]);
    this.first = colon ? classesFor(COLON) : this.others;
    this.colon = colon === true;
    this.spaced = separator === "space";
  }

  /** Scans the row that starts at `at`, and returns where the next one does. With `last`, no more bytes follow. */
  scan(bytes: Uint8Array, at: number, last: boolean): number {
    // Files that were joined keep their byte order marks.
    const start = bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf ? at + 3 : at;
    if (!this.isComment(bytes, start)) return this.scanCells(bytes, start, last);
    this.width = this.breaks = 0;
    this.end = lineEnd(bytes, start);
    return nextLine(bytes, this.end, last);
  }

  /** As `scan`, for what cannot be a comment. */
  scanCells(bytes: Uint8Array, at: number, last: boolean): number {
    const length = bytes.length;
    let i = at;
    this.width = this.breaks = 0;
    for (let cell = 0, classes = this.first; ; cell++, i++, classes = this.others) {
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
      if (cell < this.kept) this.keep(cell, start, end);
      if (i === length || bytes[i] === LF || bytes[i] === CR) break;
    }
    this.end = i;
    return nextLine(bytes, i, last);
  }

  has(cell: number): boolean {
    return cell < this.width && this.ends[cell] > this.starts[cell];
  }

  isQuoted(bytes: Uint8Array, cell: number): boolean {
    // A bare cell ends at a separator, at padding or at the line's end, never at a quote.
    return this.ends[cell] < bytes.length && bytes[this.ends[cell]] === QUOTE;
  }

  /** A spreadsheet that saves a comment with a separator in it puts it in quotes. */
  isQuotedComment(bytes: Uint8Array): boolean {
    const start = this.starts[0];
    return this.width === 1 && bytes[start] === HASH && bytes[start + 1] === SPACE && this.isQuoted(bytes, 0);
  }

  /** A cell's bytes, with doubled quotes made single. */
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

  private keep(cell: number, start: number, end: number): void {
    if (cell === this.starts.length) {
      this.starts = doubled(this.starts);
      this.ends = doubled(this.ends);
    }
    this.starts[cell] = start;
    this.ends[cell] = end;
  }
}

function doubled(values: Int32Array): Int32Array {
  const larger = new Int32Array(2 * values.length);
  larger.set(values);
  return larger;
}

/**
 * The quote that closes the one at `open`: the next that is not doubled, if the cell ends with it. A search passes
 * only even runs of quotes, and one that starts at such a run ends inside it, so no byte is searched again and again.
 */
function closingQuote(bytes: Uint8Array, open: number, classes: Uint8Array, last: boolean): number {
  const length = bytes.length;
  const reach = Math.min(length, open + QUOTE_REACH);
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

/** The first colon from `first` on that a blank or the line's end follows, or `first` itself after a number. */
function colonAfterLabel(bytes: Uint8Array, start: number, first: number): number {
  let i = start;
  while (i < first && bytes[i] >= 0x30 && bytes[i] <= 0x39) i++;
  if (i === first) return first;
  const end = lineEnd(bytes, first);
  for (i = first; i < end; i++) if (bytes[i] === COLON && (i + 1 === end || bytes[i + 1] <= SPACE)) break;
  return i;
}
