// Goes through a `ranks.tsv` as bytes, so that a query makes strings only of the rows that it answers with.
import { BadInput } from "../base/errors.ts";
import { grouped } from "../base/wording.ts";
import type { Store } from "../store/store.ts";
import { parseRow, type RankedPage, rankRows } from "./rows.ts";

const TAB = 9;
const LINE_FEED = 10;

/** Where a `ranks.tsv` lies. */
export interface RanksFile {
  store: Store;
  key: string;
}

/** One object stands for each row in turn. */
export class Row {
  /** The rank less one. */
  index = -1;
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  titleStart = 0;
  titleEnd = 0;
  end = -1;
  /** Whether the row above has the same score. */
  tied = false;
  private scoreEnd = 0;

  page(): RankedPage {
    return parseRow(this.bytes.toString("utf8", this.start, this.end));
  }

  /** Moves to the row at `start`. False if that is no row of ranks. */
  moveTo(bytes: Buffer, start: number): boolean {
    let at = start;
    let rank = 0;
    for (; bytes[at] >= 48 && bytes[at] <= 57; at++) rank = 10 * rank + bytes[at] - 48;
    if (rank !== ++this.index + 1 || bytes[at++] !== TAB) return false;
    this.titleStart = at;
    while (bytes[at] !== TAB && bytes[at] !== LINE_FEED) at++;
    if (bytes[at] !== TAB) return false;
    // A score has one shortest form, so equal scores are equal bytes.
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

type Visit = (row: Row) => unknown;

/** True if `visit` has had enough. */
function visitPiece(row: Row, bytes: Buffer, key: string, visit: Visit): boolean {
  for (let start = 0; start < bytes.length; start = row.end + 1) {
    if (!row.moveTo(bytes, start)) {
      throw new BadInput(
        `${key} is damaged: line ${grouped(row.index + 2)} is not the row of rank ${grouped(row.index + 1)}.\n` +
          "Rank again, and edit or sort only a copy of it.",
      );
    }
    if (visit(row) === true) return true;
  }
  return false;
}

/** Visits each row until `visit` returns true, and returns how many it visited. */
export async function scanRows({ store, key }: RanksFile, visit: Visit): Promise<number> {
  const row = new Row();
  for await (const bytes of rankRows(store, key)) if (visitPiece(row, bytes, key, visit)) break;
  return row.index + 1;
}

/** The first `count` rows, some thousands at a time. */
export async function* firstRows({ store, key }: RanksFile, count: number): AsyncIterable<RankedPage[]> {
  if (count === 0) return;
  const row = new Row();
  for await (const bytes of rankRows(store, key)) {
    const pages: RankedPage[] = [];
    const done = visitPiece(row, bytes, key, () => {
      pages.push(row.page());
      return row.index + 1 === count;
    });
    yield pages;
    if (done) return;
  }
}

/** The rows with these indexes, by index. */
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
