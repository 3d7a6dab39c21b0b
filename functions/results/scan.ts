// Scans a `ranks.tsv` as bytes, so that a query allocates strings only for the rows that it returns. The scan checks
// that each line has the expected rank, a title and a score.
import { BadInput } from "../base/errors.ts";
import { groupDigits } from "../base/wording.ts";
import type { RankedPage, RowParser } from "./columns.ts";
import { type RowChunk, type RowSource, readRowChunks } from "./rows.ts";

const TAB = 9;
const LINE_FEED = 10;

/** The location of a `ranks.tsv`. */
export interface RanksFile {
  store: RowSource;
  key: string;
}

/** The scan's current row. One object is reused for all rows, so a visitor must not keep it. */
class Row {
  /** The row's index from 0, which is its rank minus 1. */
  index = -1;
  /** The chunk that holds the row. `start`, `titleStart`, `titleEnd` and `end` are offsets into it. */
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  titleStart = 0;
  titleEnd = 0;
  end = -1;
  /** Whether the row above has the same score. */
  tied = false;
  private scoreEnd = 0;

  constructor(private readonly parseRow: RowParser) {}

  /** Parses the whole row. */
  page(): RankedPage {
    return this.parseRow(this.bytes.toString("utf8", this.start, this.end));
  }

  /** Moves to the line at offset `start`. Returns false if the line is malformed or does not have the next rank. */
  moveTo(bytes: Buffer, start: number): boolean {
    let at = start;
    let rank = 0;
    for (; bytes[at] >= 48 && bytes[at] <= 57; at++) rank = 10 * rank + bytes[at] - 48;
    if (rank !== ++this.index + 1 || bytes[at++] !== TAB) return false;
    this.titleStart = at;
    while (bytes[at] !== TAB && bytes[at] !== LINE_FEED) at++;
    if (bytes[at] !== TAB) return false;
    // Scores are written in their shortest form, so two scores are equal exactly if their bytes are.
    const above = this.bytes;
    let aboveAt = this.titleEnd + 1;
    let differences = 0;
    this.titleEnd = at++;
    for (; bytes[at] !== TAB && bytes[at] !== LINE_FEED; at++) {
      differences |= aboveAt < this.scoreEnd ? bytes[at] ^ above[aboveAt++] : 1;
    }
    if (bytes[at] !== TAB) return false;
    this.tied = differences === 0 && aboveAt === this.scoreEnd;
    this.scoreEnd = at;
    while (bytes[at] !== LINE_FEED) at++;
    this.bytes = bytes;
    this.start = start;
    this.end = at;
    return true;
  }
}

/** A visitor returns true to stop the scan. */
type Visit = (row: Row) => unknown;

/** Visits the rows of one chunk. Returns true if `visit` stopped the scan. */
function visitChunk(row: Row, { bytes }: RowChunk, key: string, visit: Visit): boolean {
  for (let start = 0; start < bytes.length; start = row.end + 1) {
    if (!row.moveTo(bytes, start)) {
      throw new BadInput(
        `${key} is damaged: line ${groupDigits(row.index + 2)} is not the row of rank ${groupDigits(row.index + 1)}.\n` +
          "Rank again, and edit or sort only a copy of it.",
      );
    }
    if (visit(row) === true) return true;
  }
  return false;
}

/** Visits each row until `visit` returns true, and returns how many it visited. */
export async function scanRows({ store, key }: RanksFile, visit: Visit): Promise<number> {
  let row: Row | undefined;
  for await (const chunk of readRowChunks(store, key)) {
    row ??= new Row(chunk.parseRow);
    if (visitChunk(row, chunk, key, visit)) break;
  }
  return row ? row.index + 1 : 0;
}

/** Yields the first `count` pages, a few thousand at a time. */
export async function* firstRows({ store, key }: RanksFile, count: number): AsyncIterable<RankedPage[]> {
  if (count === 0) return;
  let row: Row | undefined;
  for await (const chunk of readRowChunks(store, key)) {
    row ??= new Row(chunk.parseRow);
    const pages: RankedPage[] = [];
    const done = visitChunk(row, chunk, key, (current) => {
      pages.push(current.page());
      return current.index + 1 === count;
    });
    yield pages;
    if (done) return;
  }
}

/** Reads the rows with these indexes in one pass, and returns a map from index to page. */
export async function pickRows(file: RanksFile, indexes: Iterable<number>): Promise<Map<number, RankedPage>> {
  const wanted = Float64Array.from(new Set(indexes)).sort();
  const pages = new Map<number, RankedPage>();
  if (wanted.length === 0) return pages;
  await scanRows(file, (row) => {
    if (row.index === wanted[pages.size]) pages.set(row.index, row.page());
    return pages.size === wanted.length;
  });
  return pages;
}
