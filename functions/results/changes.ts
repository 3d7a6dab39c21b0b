// Compares two rankings, for `dumprank diff` and `changes.json`. Pages are matched by title with a batched hash join,
// so memory holds about 20 bytes for each page, plus the titles of one batch of old pages.

import { Uint32List } from "../base/arrays.ts";
import { BadInput } from "../base/errors.ts";
import { Dictionary } from "../titles/dictionary.ts";
import type { RankedPage } from "./columns.ts";
import { pickRows, type RanksFile, scanRows } from "./scan.ts";
import { FORMAT_VERSION } from "./summary.ts";
import { TopK } from "./top-k.ts";

/** The titles of this many pages take about 100 MB. */
const MIN_BATCH_ROWS = 2 ** 20;
/** Each batch costs a pass over both files, so a large ranking gets larger batches and not more of them. */
const MAX_BATCHES = 8;

/** A page's rank and score in one ranking. */
export interface RankEntry {
  title: string;
  /** The item's label, in a ranking by item. */
  label?: string;
  rank: number;
  score: number;
}

/** A page whose rank changed. `rank` and `score` are the new values. */
export interface RankChange extends RankEntry {
  oldRank: number;
  oldScore: number;
}

/** The first pages of a list that may be much longer. */
export interface PageList<Page> {
  /** The length of the full list. */
  count: number;
  pages: Page[];
}

/** The content of `changes.json`. */
export interface Changes {
  formatVersion: number;
  oldPages: number;
  newPages: number;
  /** The number of pages that both rankings have. */
  commonPages: number;
  /**
   * Spearman's rank correlation over the common pages, where tied pages get their mean rank. It is null if all of them
   * tie in either ranking.
   */
  correlation: number | null;
  /** Pages that rose, ordered by the ratio of their ranks: 100 to 10 is a greater rise than 900,000 to 500,000. */
  risers: PageList<RankChange>;
  /** Pages that fell, ordered in the same way. */
  fallers: PageList<RankChange>;
  /** Pages that only the new ranking has, best first. */
  added: PageList<RankEntry>;
  /** Pages that only the old ranking has, best first, with their old rank and score. */
  vanished: PageList<RankEntry>;
}

/** One ranking's side of the comparison. */
interface Side {
  file: RanksFile;
  /** For each row, the same page's rank in the other ranking, or 0 if that ranking lacks the page. */
  otherRanks: Uint32Array;
  /** The first row of each group of equal scores, followed by the number of rows. */
  tieStarts: Uint32Array;
}

async function readSide(file: RanksFile): Promise<Side> {
  const tieStarts = new Uint32List();
  const rows = await scanRows(file, (row) => {
    if (!row.tied) tieStarts.push(row.index);
  });
  tieStarts.push(rows);
  return { file, otherRanks: new Uint32Array(rows), tieStarts: tieStarts.values };
}

/** Matches the old rows from `first` up to `end` with the new rows by title, and fills in both sides' `otherRanks`. */
async function matchBatch(old: Side, current: Side, first: number, end: number): Promise<void> {
  const titles = new Dictionary(end - first);
  const rowOf = new Uint32Array(end - first);
  await scanRows(old.file, ({ index, bytes, titleStart, titleEnd }) => {
    if (index >= first) rowOf[titles.add(bytes, titleStart, titleEnd)] = index;
    return index + 1 === end;
  });
  await scanRows(current.file, ({ index, bytes, titleStart, titleEnd }) => {
    const title = current.otherRanks[index] === 0 ? titles.find(bytes, titleStart, titleEnd) : -1;
    if (title < 0 || old.otherRanks[rowOf[title]] > 0) return;
    old.otherRanks[rowOf[title]] = index + 1;
    current.otherRanks[index] = rowOf[title] + 1;
  });
}

/**
 * Ranks the common pages among themselves, with tied pages at their mean rank, and subtracts the overall mean. The
 * values are doubled so that they are integers. They are indexed by row, and mean nothing for the other pages.
 */
function centredRanks({ otherRanks, tieStarts }: Side, common: number): Int32Array {
  const ranks = new Int32Array(otherRanks.length);
  for (let group = 0, above = 0; group + 1 < tieStarts.length; group++) {
    let tied = 0;
    for (let row = tieStarts[group]; row < tieStarts[group + 1]; row++) if (otherRanks[row] > 0) tied++;
    for (let row = tieStarts[group]; row < tieStarts[group + 1]; row++) ranks[row] = 2 * above + tied - common;
    above += tied;
  }
  return ranks;
}

function correlationOf(old: Side, current: Side, common: number): number | null {
  const [xs, ys] = [centredRanks(old, common), centredRanks(current, common)];
  let [xx, yy, xy] = [0, 0, 0];
  for (let row = 0; row < ys.length; row++) {
    if (current.otherRanks[row] === 0) continue;
    const x = xs[current.otherRanks[row] - 1];
    xx += x * x;
    yy += ys[row] * ys[row];
    xy += x * ys[row];
  }
  return xx > 0 && yy > 0 ? Math.max(-1, Math.min(1, xy / Math.sqrt(xx * yy))) : null;
}

/** Counts the rows whose priority is above 0, and lists the `limit` highest, highest first. */
function selectRows(
  { otherRanks }: Side,
  limit: number,
  priorityOf: (rank: number, otherRank: number) => number,
): PageList<number> {
  const greatest = new TopK<number>(limit);
  let count = 0;
  for (let row = 0; row < otherRanks.length; row++) {
    const priority = priorityOf(row + 1, otherRanks[row]);
    if (priority <= 0) continue;
    count++;
    greatest.offer(priority, row);
  }
  return { count, pages: greatest.items };
}

/** Looks a row up among those that `pickRows` read. It is absent only if the file changed after the first pass. */
function entryAt(pages: Map<number, RankedPage>, row: number, { key }: RanksFile): RankEntry {
  const page = pages.get(row);
  if (!page) throw new BadInput(`${key} changed while it was being read.\nTry again once it is complete.`);
  const { title, label, rank, score } = page;
  return { title, ...(label && { label }), rank, score };
}

/** Returns what changed from one `ranks.tsv` to another. Each list has up to `limit` pages. @internal */
export async function compareRanks(
  oldFile: RanksFile,
  newFile: RanksFile,
  limit = 100,
  minBatchRows = MIN_BATCH_ROWS,
): Promise<Changes> {
  const [old, current] = [await readSide(oldFile), await readSide(newFile)];
  const [oldPages, newPages] = [old.otherRanks.length, current.otherRanks.length];
  const batch = Math.max(minBatchRows, Math.ceil(oldPages / MAX_BATCHES));
  for (let first = 0; first < oldPages; first += batch) {
    await matchBatch(old, current, first, Math.min(oldPages, first + batch));
  }

  const risers = selectRows(current, limit, (rank, oldRank) => (oldRank > rank ? oldRank / rank : 0));
  const fallers = selectRows(current, limit, (rank, oldRank) => (oldRank > 0 && oldRank < rank ? rank / oldRank : 0));
  const [added, vanished] = [current, old].map((side) =>
    selectRows(side, limit, (rank, otherRank) => (otherRank ? 0 : 1 / rank)),
  );
  const moved = [...risers.pages, ...fallers.pages];
  const oldRows = await pickRows(oldFile, [...moved.map((row) => current.otherRanks[row] - 1), ...vanished.pages]);
  const newRows = await pickRows(newFile, [...moved, ...added.pages]);

  const before = (row: number): RankEntry => entryAt(oldRows, row, oldFile);
  const now = (row: number): RankEntry => entryAt(newRows, row, newFile);
  function move(row: number): RankChange {
    const { rank, score } = before(current.otherRanks[row] - 1);
    return { ...now(row), oldRank: rank, oldScore: score };
  }
  const commonPages = newPages - added.count;
  return {
    formatVersion: FORMAT_VERSION,
    oldPages,
    newPages,
    commonPages,
    correlation: correlationOf(old, current, commonPages),
    risers: { ...risers, pages: risers.pages.map(move) },
    fallers: { ...fallers, pages: fallers.pages.map(move) },
    added: { ...added, pages: added.pages.map(now) },
    vanished: { ...vanished, pages: vanished.pages.map(before) },
  };
}
