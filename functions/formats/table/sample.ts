// Reads a table's first rows as strings. The table's layout is guessed from this sample.
import type { Head } from "../format.ts";
import { decodeText } from "./labels.ts";
import { lineEnd, nextLine, Row, SEPARATORS, type Separator, type Syntax, UNFINISHED } from "./row.ts";
import { FOREIGN_COMMENT } from "./row-reader.ts";

export const SAMPLE_ROWS = 300;

/** Columns are told apart by the labels that they share, which in a large graph takes this many rows. */
export const EVIDENCE_ROWS = 5000;

export interface SampleRow {
  /** The cells, up to the last one that is not empty. */
  cells: string[];
  /** The row's first and last line, counted from 1. They differ if a quoted cell has a line break. */
  line: number;
  lastLine: number;
  /** The number of cells that start or end with a stray quote, which suggests that the separator is wrong. */
  strays: number;
  /** True if the first cell is quoted. */
  quoted: boolean;
}

/** The comments and blank lines at the start of a table, which can be read without knowing the separator. */
export interface Preamble {
  /** The preamble's length, in bytes and in lines. */
  bytes: number;
  lines: number;
  /** The separator that Excel's `sep=;` line declares. */
  separator?: Separator;
  /** The comments that start with `%` or `//` rather than `#`. */
  foreignComments: string[];
  /** The `#` comments, without their `#`. The last one often names the columns. */
  comments: string[];
  /** The row in which a Matrix Market file gives its size. */
  sizeRow?: string;
}

export function readPreamble({ bytes }: Head): Preamble {
  const preamble: Preamble = { bytes: 0, lines: 0, foreignComments: [], comments: [] };
  for (let sizeFollows = false; preamble.bytes < bytes.length; preamble.lines++) {
    const end = lineEnd(bytes, preamble.bytes);
    const text = decodeText(bytes.subarray(preamble.bytes, end));
    const declared = /^"?sep=([\t,;| ])"?[\t,;| ]*$/i.exec(text)?.[1].charCodeAt(0);
    if (declared) {
      preamble.separator = (Object.keys(SEPARATORS) as Separator[]).find((name) => SEPARATORS[name] === declared);
    } else if (FOREIGN_COMMENT.test(text)) {
      preamble.foreignComments.push(text);
      // Matrix Market's first row gives the matrix's size.
      sizeFollows ||= /^%%?MatrixMarket/i.test(text);
    } else if (text.startsWith("#")) {
      preamble.comments.push(text.slice(1));
    } else if (text.trim() !== "") {
      if (!sizeFollows) break;
      preamble.sizeRow = text;
      sizeFollows = false;
    }
    preamble.bytes = nextLine(bytes, end, true);
  }
  return preamble;
}

/** The samples of the head that was last looked at. Detection and the guess of the layout ask for the same ones. */
let samplesOfHead = new WeakMap<Head, Map<string, SampleRow[]>>();

/** Returns the first rows below the preamble, leaving out empty rows and comments. Callers must not change a row. */
export function sampleRows(head: Head, preamble: Preamble, syntax: Syntax, maxRows = SAMPLE_ROWS): SampleRow[] {
  const samples = samplesOfHead.get(head) ?? new Map<string, SampleRow[]>();
  samplesOfHead = new WeakMap([[head, samples]]);
  const key = JSON.stringify([preamble.bytes, preamble.lines, preamble.foreignComments.length, syntax, maxRows]);
  const rows = samples.get(key) ?? scanRows(head, preamble, syntax, maxRows);
  samples.set(key, rows);
  return [...rows];
}

function scanRows(head: Head, preamble: Preamble, syntax: Syntax, maxRows: number): SampleRow[] {
  const { bytes } = head;
  const row = new Row(syntax);
  const rows: SampleRow[] = [];
  for (let at = preamble.bytes, line = preamble.lines + 1; at < bytes.length && rows.length < maxRows; ) {
    const next = row.scan(bytes, at, true);
    // The head's last row may be cut short, so it is used only if there is no other.
    if (next === UNFINISHED || (next === bytes.length && !head.whole && rows.length > 0)) break;
    const written = bytes.toString("latin1", at, row.end);
    const plain = !/["\x80-\xff]/.test(written);
    const cells: string[] = [];
    for (let cell = 0; cell < row.width; cell++) {
      cells.push(
        plain ? written.slice(row.starts[cell] - at, row.ends[cell] - at) : decodeText(row.content(bytes, cell)),
      );
    }
    const strays = plain ? 0 : cells.filter((text, cell) => /^"|"$/.test(text) && !row.isQuoted(bytes, cell)).length;
    const comment =
      row.isQuotedComment(bytes) || (preamble.foreignComments.length > 0 && FOREIGN_COMMENT.test(written));
    if (cells.length > 0 && !comment)
      rows.push({ cells, line, lastLine: line + row.breaks, strays, quoted: row.isQuoted(bytes, 0) });
    line += row.breaks + 1;
    at = next;
  }
  return rows;
}

/** Returns the fraction of the items that satisfy the predicate, or 0 if there are no items. */
export function fraction<Item>(items: Item[], predicate: (item: Item) => boolean): number {
  return items.length === 0 ? 0 : items.filter(predicate).length / items.length;
}

export function filledCells(row: Pick<SampleRow, "cells">): string[] {
  return row.cells.filter((cell) => cell !== "");
}

/** Counts the distinct row widths. It is 1 if all the rows have the same number of cells. */
export function widthCount(rows: SampleRow[]): number {
  return new Set(rows.map((row) => row.cells.length)).size;
}

/**
 * Returns the fraction of the cells in columns `from` up to `to` that also start a row. In a graph, many targets are
 * sources too, so a high value suggests that the rows were split correctly.
 */
export function recurrence(rows: SampleRow[], from = 1, to = from + 1): number {
  const sources = new Set(rows.map((row) => filledCells(row)[0]));
  return fraction(
    rows.flatMap((row) => filledCells(row).slice(from, to)),
    (cell) => sources.has(cell),
  );
}
