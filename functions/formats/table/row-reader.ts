// The base class of the `edges` and `adjacency` readers. It finds the rows that belong to a split and counts their
// lines. The subclass decides what a row means.
import { Fault } from "../../base/fault.ts";
import { LIMITS, LONG_LABEL } from "../../base/limits.ts";
import type { TitleId } from "../../titles/sink.ts";
import { DONE, type Reader, type ReaderContext } from "../format.ts";
import { decodeText, Labels } from "./labels.ts";
import { CR, LF, lineEnd, nextLine, QUOTE, Row, type Syntax, UNFINISHED } from "./row.ts";

export interface TableLayout extends Syntax {
  /** The number of lines above the first row of links, such as comments, a title and the header. */
  preamble: number;
  /** True if the preamble has `%` or `//` comments. Such lines are then comments further down too. */
  foreignComments: boolean;
  /** The cells of the title rows and the header. They recur where files were concatenated, and are skipped there. */
  headings: string[][];
}

/**
 * Matches a comment that starts with `//`, or with `%` as in KONECT and Matrix Market files. An escape such as `%C3`,
 * or a label that is just `%`, is not a comment.
 */
export const FOREIGN_COMMENT = /^(%(?![0-9A-Fa-f]{2}|[\t,;|])|\/\/( |$))/;

/** A disk sector of zero bytes, which is damage. A shorter run may be a cell's padding. */
const HOLE = Buffer.alloc(512);

export abstract class RowReader<Layout extends TableLayout> implements Reader {
  lines = 0;
  overrun: number | undefined = undefined;
  protected readonly row: Row;
  protected readonly labels: Labels;
  private aligned: boolean;
  /** The number of preamble lines that are still to be skipped. */
  private preamble: number;
  private readonly noted = new Set<string>();

  constructor(
    protected readonly context: ReaderContext<Layout>,
    cellsKept?: number,
  ) {
    this.row = new Row(context.layout, cellsKept);
    this.labels = new Labels(context.graph, (text) => this.note(text));
    this.aligned = context.aligned;
    this.preamble = context.first ? context.layout.preamble : 0;
  }

  /** Adds the row that was just scanned to the graph. The row has at least one cell. */
  protected abstract addRow(bytes: Buffer): void;

  /**
   * A subclass's fast path. It may read any number of one-line rows that start in the range from `at` up to `before`.
   * It adds them to `lines`, and returns where it stopped. A complete line break is guaranteed at or beyond `before -
   * 1`, so it needs no bounds checks.
   */
  protected readSimpleRows(_bytes: Buffer, at: number, _before: number): number {
    return at;
  }

  read(bytes: Buffer, splitEnd: number, last: boolean): number {
    for (let from = 0; ; ) {
      const zero = bytes.indexOf(0, from);
      const hole = zero < 0 ? -1 : bytes.indexOf(HOLE, zero);
      const used = this.readRows(
        bytes.subarray(from, hole < 0 ? bytes.length : hole),
        splitEnd - from,
        last && hole < 0,
      );
      if (used === DONE) return DONE;
      if (hole < 0) return from + used;
      if (this.aligned) {
        const why = "a download or copy probably stopped before it filled them in";
        this.context.damage(this.fault("has zero bytes in place of rows", why, "Download it again"));
        this.lines++;
        this.gap();
      }
      for (from = hole; bytes[from] === 0; ) from++;
    }
  }

  /** Reads like `read`, from bytes that have no hole of zeros. */
  protected readRows(bytes: Buffer, splitEnd: number, last: boolean): number {
    let at = 0;
    if (!this.aligned) {
      const end = lineEnd(bytes, 0);
      if (end >= splitEnd) return DONE;
      at = nextLine(bytes, end, last);
      if (at === UNFINISHED) return end;
      this.aligned = true;
    } else if (this.preamble > 0) {
      at = this.skipPreamble(bytes, splitEnd, last);
      if (at === UNFINISHED) return 0;
    }
    const whole = completeLinesLength(bytes);
    this.labels.checkEncoding(bytes.subarray(at, last ? bytes.length : whole));
    // A row belongs to the split with the last byte of the line break before it, so one at `splitEnd` is read here.
    const before = Math.min(whole, splitEnd + 1);
    const row = this.row;
    while (at <= splitEnd && at < bytes.length) {
      if (at < before) at = this.readSimpleRows(bytes, at, before);
      if (at > splitEnd || at === bytes.length) break;
      const foreign = this.context.layout.foreignComments && isForeignComment(bytes, at);
      const next = foreign ? nextLine(bytes, lineEnd(bytes, at), last) : row.scan(bytes, at, last);
      if (next === UNFINISHED) break;
      if (!foreign && row.width > 0 && !this.isHeading(bytes) && !row.isQuotedComment(bytes)) this.addRow(bytes);
      if (!foreign && row.breaks > 0) {
        this.lines += row.breaks;
        this.checkOverrun(bytes, splitEnd, row.end, next);
      }
      this.lines++;
      at = next;
    }
    return at > splitEnd ? DONE : at;
  }

  gap(): void {
    this.aligned = false;
    this.preamble = 0;
  }

  /** Returns the local id of the label in a cell. Throws if the label is too long. */
  protected title(bytes: Buffer, row: Row, cell: number): TitleId {
    if (row.ends[cell] - row.starts[cell] > LIMITS.labelBytes) this.checkLength(row.content(bytes, cell));
    return this.labels.ofCell(bytes, row, cell);
  }

  /** Returns the label in a cell of the current row, as the results will show it. Throws if it is too long. */
  protected text(bytes: Buffer, cell: number): string {
    const content = this.row.content(bytes, cell);
    this.checkLength(content);
    return this.labels.textOf(content);
  }

  /** Creates a fault at the current row's line. */
  protected fault(what: string, why: string, remedy: string): Fault {
    return new Fault({ what, why, remedy, line: this.lines + 1 });
  }

  protected note(text: string): void {
    if (this.noted.has(text)) return;
    this.noted.add(text);
    this.context.note(text);
  }

  private isHeading(bytes: Buffer): boolean {
    for (const heading of this.context.layout.headings) {
      if (!rowEquals(this.row, bytes, heading)) continue;
      this.note("the header comes again further down, as where files were joined; it was skipped there too");
      return true;
    }
    return false;
  }

  protected checkLength(label: Buffer): void {
    if (label.length <= LIMITS.labelBytes) return;
    throw this.fault(
      LONG_LABEL.what,
      LONG_LABEL.why,
      this.row.breaks > 0 ? "Look for a stray quote in that line." : "Shorten it, or check --separator and --columns.",
    );
  }

  /** Skips the preamble. Other splits cannot tell it from rows, so it counts as one record of the first split. */
  private skipPreamble(bytes: Buffer, splitEnd: number, last: boolean): number {
    let at = 0;
    let end = 0;
    for (let line = 0; line < this.preamble; line++) {
      end = lineEnd(bytes, at);
      at = nextLine(bytes, end, last);
      if (at === UNFINISHED) return UNFINISHED;
    }
    this.checkOverrun(bytes, splitEnd, end, at);
    this.lines = this.preamble;
    this.preamble = 0;
    return at;
  }

  /**
   * Sets `overrun` if the next split would start inside this record, which ends at `end`. That split's reader starts
   * after the first line break from `splitEnd` on.
   */
  private checkOverrun(bytes: Buffer, splitEnd: number, end: number, next: number): void {
    if (splitEnd < end && lineEnd(bytes, splitEnd, end) < end) this.overrun = next - splitEnd;
  }
}

/** Returns the total length of the complete lines. A CR at the very end may be half of a CRLF, so it ends no line. */
function completeLinesLength(bytes: Uint8Array): number {
  let end = bytes.length;
  if (bytes[end - 1] === CR) end--;
  while (end > 0 && bytes[end - 1] !== LF && bytes[end - 1] !== CR) end--;
  return end;
}

/** Returns whether the row consists of exactly these cells. */
function rowEquals(row: Row, bytes: Buffer, cells: string[]): boolean {
  if (row.width !== cells.length) return false;
  for (let cell = 0; cell < cells.length; cell++) {
    // Most rows differ in their leading ASCII, which needs no decoding.
    for (let i = 0, text = cells[cell]; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code >= 0x80 || code === QUOTE) break;
      if (bytes[row.starts[cell] + i] !== code) return false;
    }
  }
  return cells.every((text, cell) => decodeText(row.content(bytes, cell)) === text);
}

function isForeignComment(bytes: Buffer, at: number): boolean {
  if (bytes[at] !== 0x25 && bytes[at] !== 0x2f) return false;
  return FOREIGN_COMMENT.test(bytes.toString("latin1", at, lineEnd(bytes, at, Math.min(at + 3, bytes.length))));
}
