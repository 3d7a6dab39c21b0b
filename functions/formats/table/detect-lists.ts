// Detects rows that list several targets, as an adjacency list's do, as opposed to rows that are one link each.
import { BadInput } from "../../base/errors.ts";
import { quoteInput } from "../../base/wording.ts";
import { SEPARATORS, type Separator } from "./row.ts";
import { filledCells, recurrence, type SampleRow, widthCount } from "./sample.ts";
import type { Candidate } from "./separator.ts";
import { isNumber } from "./weights.ts";

/** A possible list of targets inside the second cell, as in `a TAB b,c`. */
export interface InnerList {
  separator: Separator;
  /** The rows whose second cell contains the separator. */
  rows: SampleRow[];
  /** True if most of the items are known to be pages, so that the cells are lists. Otherwise each may be one label. */
  proven: boolean;
}

/** Counts the labels that are known to be pages: those that start a row, and any number if all sources are numbers. */
export function countPages(labels: string[], rows: SampleRow[]): number {
  const sources = new Set(rows.map((row) => row.cells[0]));
  // The first row may be a header.
  const numeric = rows.slice(rows.length > 2 ? 1 : 0).every((row) => /^\d+$/.test(row.cells[0]));
  return labels.filter((label) => sources.has(label) || (numeric && /^\d+$/.test(label))).length;
}

/** Splits a cell into the items of its list. */
export function splitList(cell: string, separator: Separator): string[] {
  return cell
    .split(String.fromCharCode(SEPARATORS[separator]))
    .map((piece) => piece.trim())
    .filter(Boolean);
}

/**
 * Looks for a list inside the second cell of rows that have at most two cells. The list's separator must not occur in
 * any source.
 */
export function findInnerList(all: SampleRow[]): InnerList | undefined {
  if (all.some((row) => row.cells.length > 2)) return undefined;
  const lists = (["comma", "semicolon", "pipe", "space"] as const).flatMap((separator) => {
    const mark = String.fromCharCode(SEPARATORS[separator]);
    const rows = all.filter((row) => row.cells[1]?.includes(mark));
    if (rows.length === 0 || all.some((row) => row.cells[0].includes(mark))) return [];
    const pieces = rows.flatMap((row) => splitList(row.cells[1], separator));
    const pages = countPages(pieces, all);
    return [{ separator, rows, proven: pages > pieces.length / 2 }];
  });
  return lists.find((list) => list.proven) ?? lists[0];
}

/** Throws `BadInput` if reading one link from each row would lose links, or would split labels at their spaces. */
export function refuseLists(
  name: string,
  { separator, rows }: Candidate,
  hasHeader: boolean,
  separatorGiven: boolean,
): void {
  const refuse = (row: SampleRow, why: string, also = ""): never => {
    throw new BadInput(
      `${name} does not look like one link a row, at line ${row.line}: ${why}.\n` +
        `If each row is a page and then all its targets, pass --format adjacency. ${also}` +
        "To read the first two cells of each row, pass --columns 1,2.",
    );
  };
  const list = separatorGiven ? undefined : findInnerList(rows);
  if (list?.proven && list.rows.length > Math.max(1, rows.length / 4)) {
    refuse(list.rows[0], `${quoteInput(list.rows[0].cells[1])} is a list`);
  }
  if (separator === "space" && rows.length > 1 && rows.every((row) => /.:$/.test(row.cells[0]))) {
    refuse(rows[0], "every row starts with a label and a colon");
  }
  const long = rows.filter((row) => filledCells(row).length > 2);
  if (long.length === 0 || widthCount(rows) === 1) return;
  const count = `it has ${long[0].cells.length} cells, and other rows have more or fewer`;
  const numeric = rows.every((row) => row.cells.every((cell) => /^\d+:?$/.test(cell)));
  const hasHub = long.some((row) => row.cells.length > 20) && long.length < rows.length / 2;
  if (!hasHeader && (widthCount(rows) > 2 || hasHub) && (numeric || recurrence(rows, 2, Infinity) > 0.5))
    refuse(long[0], count);
  if (separator !== "space") return;
  // Numbers, a comment or NetworkX's attributes may follow a link. A word there is more likely the rest of a label.
  const shortest = Math.max(2, Math.min(...rows.map((row) => row.cells.length)));
  const splitLabelRow = long.find(
    ({ cells }) => cells.length > shortest && !cells.slice(0, 2).every(isNumber) && !/^[#{\d.+-]/.test(cells[2]),
  );
  const also = "If labels hold spaces, put them in quotes or tabs between them. ";
  if (splitLabelRow)
    refuse(splitLabelRow, `it has ${splitLabelRow.cells.length} words, and other rows have fewer`, also);
}
