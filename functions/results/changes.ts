// Compares two rankings by title. It holds about 20 bytes for each page, and the titles of one batch of old pages.

import { Uint32List } from "../base/arrays.ts";
import { BadInput } from "../base/errors.ts";
import { Dictionary } from "../titles/dictionary.ts";
import type { RankedPage } from "./columns.ts";
import { pickRows, type RanksFile, scanRows } from "./scan.ts";
import { FORMAT_VERSION } from "./summary.ts";
import { TopK } from "./top-k.ts";

/** A batch's titles take about 100 MB. Each batch costs a pass over both files, so there are no more than `BATCHES`. */
const BATCH = 2 ** 20;
const BATCHES = 8;

export interface Standing {
  title: string;
  rank: number;
  score: number;
}

/** `rank` and `score` are the new ones. */
export interface Move extends Standing {
  oldRank: number;
  oldScore: number;
}

export interface Listed<Page> {
  /** How many there are, listed or not. */
  count: number;
  pages: Page[];
}

/** The content of `changes.json`. */
export interface Changes {
  formatVersion: number;
  oldPages: number;
  newPages: number;
  /** Pages that both rankings have. */
  commonPages: number;
  /** Spearman's, over the common pages; equal scores share their mean rank. Null if all tie in either ranking. */
  correlation: number | null;
  /** By the ratio of the two ranks: from 100 to 10 is a greater rise than from 900,000 to 500,000. */
  risers: Listed<Move>;
  fallers: Listed<Move>;
  /** Pages that only the new ranking has, best first. */
  added: Listed<Standing>;
  /** Pages that only the old ranking has, best first, with their old rank and score. */
  vanished: Listed<Standing>;
}

/** One ranking's side of the comparison. */
interface Side {
  file: RanksFile;
  /** For each row, the same page's rank on the other side, or 0. */
  other: Uint32Array;
  /** The rows at which the score changes, and then the number of rows. */
  steps: Uint32Array;
}

async function sideOf(file: RanksFile): Promise<Side> {
  const steps = new Uint32List();
  const rows = await scanRows(file, (row) => {
    if (!row.tied) steps.push(row.index);
  });
  steps.push(rows);
  return { file, other: new Uint32Array(rows), steps: steps.values };
}

async function matchBatch(old: Side, current: Side, first: number, end: number): Promise<void> {
  const titles = new Dictionary(end - first);
  const rowOf = new Uint32Array(end - first);
  await scanRows(old.file, ({ index, bytes, titleStart, titleEnd }) => {
    if (index >= first) rowOf[titles.add(bytes, titleStart, titleEnd)] = index;
    return index + 1 === end;
  });
  await scanRows(current.file, ({ index, bytes, titleStart, titleEnd }) => {
    const title = current.other[index] === 0 ? titles.find(bytes, titleStart, titleEnd) : -1;
    if (title < 0 || old.other[rowOf[title]] > 0) return;
    old.other[rowOf[title]] = index + 1;
    current.other[index] = rowOf[title] + 1;
  });
}

/** For each common page, twice the distance of its mean rank among the common pages from their middle. */
function centredRanks({ other, steps }: Side, common: number): Int32Array {
  const ranks = new Int32Array(other.length);
  for (let step = 0, above = 0; step + 1 < steps.length; step++) {
    let equals = 0;
    for (let row = steps[step]; row < steps[step + 1]; row++) if (other[row] > 0) equals++;
    for (let row = steps[step]; row < steps[step + 1]; row++) ranks[row] = 2 * above + equals - common;
    above += equals;
  }
  return ranks;
}

function correlationOf(old: Side, current: Side, common: number): number | null {
  const [xs, ys] = [centredRanks(old, common), centredRanks(current, common)];
  let [xx, yy, xy] = [0, 0, 0];
  for (let row = 0; row < ys.length; row++) {
    if (current.other[row] === 0) continue;
    const x = xs[current.other[row] - 1];
    xx += x * x;
    yy += ys[row] * ys[row];
    xy += x * ys[row];
  }
  return xx > 0 && yy > 0 ? Math.max(-1, Math.min(1, xy / Math.sqrt(xx * yy))) : null;
}

/** The rows to which `sizeOf` gives a size above 0, the greatest first. */
function select({ other }: Side, most: number, sizeOf: (rank: number, otherRank: number) => number): Listed<number> {
  const greatest = new TopK<number>(most);
  let count = 0;
  for (let row = 0; row < other.length; row++) {
    const size = sizeOf(row + 1, other[row]);
    if (size <= 0) continue;
    count++;
    greatest.offer(size, row);
  }
  return { count, pages: greatest.items };
}

function standingIn(pages: Map<number, RankedPage>, row: number, { key }: RanksFile): Standing {
  const page = pages.get(row);
  if (!page) throw new BadInput(`${key} changed while it was being read.\nTry again once it is complete.`);
  return { title: page.title, rank: page.rank, score: page.score };
}

/** What changed from one `ranks.tsv` to another. Each list has at most `most` pages. @internal */
export async function compareRanks(
  oldFile: RanksFile,
  newFile: RanksFile,
  most = 100,
  leastBatch = BATCH,
): Promise<Changes> {
  const [old, current] = [await sideOf(oldFile), await sideOf(newFile)];
  const [oldPages, newPages] = [old.other.length, current.other.length];
  const batch = Math.max(leastBatch, Math.ceil(oldPages / BATCHES));
  for (let first = 0; first < oldPages; first += batch) {
    await matchBatch(old, current, first, Math.min(oldPages, first + batch));
  }

  const risers = select(current, most, (rank, oldRank) => (oldRank > rank ? oldRank / rank : 0));
  const fallers = select(current, most, (rank, oldRank) => (oldRank > 0 && oldRank < rank ? rank / oldRank : 0));
  const [added, vanished] = [current, old].map((side) => select(side, most, (rank, other) => (other ? 0 : 1 / rank)));
  const moved = [...risers.pages, ...fallers.pages];
  const oldRows = await pickRows(oldFile, [...moved.map((row) => current.other[row] - 1), ...vanished.pages]);
  const newRows = await pickRows(newFile, [...moved, ...added.pages]);

  const before = (row: number): Standing => standingIn(oldRows, row, oldFile);
  const now = (row: number): Standing => standingIn(newRows, row, newFile);
  function move(row: number): Move {
    const { rank, score } = before(current.other[row] - 1);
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
