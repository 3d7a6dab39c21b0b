// Handles the lines above a table's first link: its comments, its title and its header.

import type { Options } from "../../base/options.ts";
import { quoteInput } from "../../base/wording.ts";
import { canSkipRepeats, isColumnName, labelsRecur } from "./header.ts";
import type { Syntax } from "./row.ts";
import type { TableLayout } from "./row-reader.ts";
import { filledCells, fraction, type Preamble, type SampleRow } from "./sample.ts";
import { isNumber } from "./weights.ts";

/** Returns the part of a layout that tells the reader which lines to skip. */
export function leadingLinesLayout(
  preamble: Preamble,
  headings: SampleRow[],
  body: SampleRow[],
): Omit<TableLayout, keyof Syntax> {
  const header = headings.at(-1);
  return {
    preamble: header?.lastLine ?? preamble.lines,
    foreignComments: preamble.foreignComments.length > 0,
    headings: header && canSkipRepeats(header, body) ? headings.map((row) => row.cells) : [],
  };
}

/** Yields each guess that was made about those lines, as a clause of the note to the user. */
export function* leadingLinesGuesses(
  preamble: Preamble,
  headings: SampleRow[],
  body: SampleRow[],
  options: Options,
): Generator<string> {
  const [comment] = preamble.foreignComments;
  if (comment !== undefined) yield `lines such as ${quoteInput(comment)} are comments`;
  const header = headings.at(-1);
  if (headings.length > 1) yield `${quoteInput(filledCells(headings[0]).join(" "))} is a title`;
  if (options.header !== "auto" || options.columns?.some(isColumnName)) return;
  if (header) yield `line ${header.line} is the header (--header no reads it as a link)`;
  else if (firstRowMayBeHeader(body) || firstRowMayNumberColumns(body))
    yield `line ${body[0].line} is a link (--header yes reads it as the header)`;
}

/**
 * Returns whether a first row of 0, 1… may be the header that pandas writes for columns without names. It may if the next
 * row is the same, or if many rows follow and none has the page 0.
 */
function firstRowMayNumberColumns([first, ...rest]: SampleRow[]): boolean {
  if (rest.length < 2 || first.cells.length < 2 || first.cells.some((cell, column) => cell !== String(column)))
    return false;
  if (rest[0].cells.join() === first.cells.join()) return true;
  const ends = rest.flatMap((row) => row.cells.slice(0, 2));
  const pages = new Set(ends);
  // A path or a tree that starts at 0 has a new page in each row.
  return rest.length >= 10 && !pages.has("0") && (!pages.has("1") || pages.size < rest.length);
}

/**
 * Returns whether the first row may be an unrecognised header: its labels occur nowhere else, whereas nearly every
 * other row shares a label with another.
 */
function firstRowMayBeHeader(rows: SampleRow[]): boolean {
  if (rows.length < 3 || rows[0].cells.some(isNumber) || labelsRecur(rows, 0)) return false;
  const counts = new Map<string, number>();
  for (const label of rows.flatMap((row) => row.cells.slice(0, 2))) counts.set(label, (counts.get(label) ?? 0) + 1);
  return fraction(rows.slice(1), (row) => row.cells.slice(0, 2).some((label) => counts.get(label) !== 1)) >= 0.9;
}
