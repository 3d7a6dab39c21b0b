// Finds a table's header, and chooses the columns to read. "Headings" are the header and any title rows above it.
import { BadInput } from "../../base/errors.ts";
import type { Options } from "../../base/options.ts";
import { formatCount, quoteInput } from "../../base/wording.ts";
import { usualColumns } from "./column-names.ts";
import { filledCells, fraction, type SampleRow } from "./sample.ts";
import { HEADING_ROWS } from "./separator.ts";
import { isNumber } from "./weights.ts";

/** Matches a cell that is only an arrow, as in `a -> b`. */
export const ARROW = /^(-+>|=+>|→|--)$/;

/** Matches a cell of the line that Markdown and database consoles draw under a header. */
const RULE = /^(:?-{3}[-+]*:?)?$/;

/** Returns whether an entry of `--columns` is a name rather than a number. */
export const isColumnName = (column: string): boolean => !/^\d+$/.test(column);

/** Returns the index of a named column, or -1. Without an exact match, `total_clicks` also finds `Total Clicks`. */
function columnOf(names: string[], name: string): number {
  const loose = (text: string): string => text.toLowerCase().replace(/[\s_-]+/g, "");
  return names.includes(name) ? names.indexOf(name) : names.map(loose).indexOf(loose(name));
}

/** Returns the rows below `index`, except those that repeat a row at or above it. */
function rowsBelow(rows: SampleRow[], index: number): SampleRow[] {
  const headings = rows.slice(0, index + 1);
  const repeats = ({ cells }: SampleRow): boolean =>
    headings.some((heading) => heading.cells[0] === cells[0] && heading.cells.join("\n") === cells.join("\n"));
  return rows.slice(index + 1).filter((row) => !repeats(row));
}

/**
 * Returns whether one of a row's first two labels occurs again further down, which suggests that the row is a link.
 * Labels are compared after `shape` has been applied.
 */
export function labelsRecur(rows: SampleRow[], index: number, shape = (cell: string): string => cell): boolean {
  const labels = new Set(filledCells(rows[index]).slice(0, 2).map(shape));
  return rowsBelow(rows, index).some((row) => row.cells.some((cell) => labels.has(shape(cell))));
}

/** Returns whether a row is a header, judging by its names. */
function hasUsualNames(rows: SampleRow[], index: number): boolean {
  const usual = usualColumns(rows[index].cells);
  // Labels are compared without a final number or letter, since `Page A,Page B` above `Page C,Page D` is a link.
  const stem = (cell: string): string => cell.replace(/(?<!\d)\d+$|(?<=[ _-])\w$|(?<=[a-z])[A-Z]$/, "#");
  if (!usual) return false;
  // Split at its spaces, a title such as `Links from page to page` has the usual names too, but no cells below them.
  const rest = rowsBelow(rows, index);
  if (
    rest.length > 0 &&
    rest.every((row) => row.cells.length <= Math.max(usual.source, usual.target, 1)) &&
    rows[index].cells.length > 2
  )
    return false;
  return usual.certain || !labelsRecur(rows, index, stem);
}

/** Returns whether a row has text in a column that is numeric below it, which marks a header. */
function isTextAboveNumbers(rows: SampleRow[], index: number): boolean {
  const { cells } = rows[index];
  if (cells.slice(0, 2).some(isNumber) || labelsRecur(rows, index)) return false;
  const rest = rowsBelow(rows, index);
  return cells.slice(0, 256).some((cell, column) => {
    if (cell === "" || isNumber(cell) || /^(na|n\/a|nan|null|none|inf|infinity|\\N|[-?])$/i.test(cell)) return false;
    const values = rest.map((row) => row.cells[column] ?? "");
    return isNumber(values[0] ?? "") && fraction(values, (value) => value === "" || isNumber(value)) >= 0.9;
  });
}

/** Returns the header's index among the rows, or -1. Any rows above the header are the table's title. */
function findHeader(rows: SampleRow[], { header, columns = [] }: Options): number {
  if (header === "no") return -1;
  const names = columns.filter(isColumnName);
  const top = rows.slice(0, HEADING_ROWS);
  const matches = top.map((row) => names.filter((name) => columnOf(row.cells, name) >= 0).length);
  if (names.length > 0) return matches.indexOf(Math.max(1, ...matches));
  const width = rows.at(-1)?.cells.length ?? 0;
  const mayBeTitle = (row: SampleRow, index: number): boolean =>
    filledCells(row).length < 2 ||
    (!row.cells.slice(0, 2).every(isNumber) && (!labelsRecur(rows, index) || row.cells.length !== width));
  // Only title rows can precede the header, so the search ends with the first row that cannot be one.
  const reach = top.findIndex((row, index) => !mayBeTitle(row, index));
  const possible = reach < 0 ? top : top.slice(0, reach + 1);
  const named = possible.findIndex(
    (row, index) =>
      hasUsualNames(rows, index) &&
      (usualColumns(row.cells)?.certain ||
        top.slice(0, index).every((title) => filledCells(title).length !== Math.max(width, 2))),
  );
  if (named >= 0) return named;
  const first = top.findIndex((row, index) => filledCells(row).length > 1 && (index > 2 || row.cells.length === width));
  const above = possible.findIndex((_, index) => index <= Math.max(first, 0) && isTextAboveNumbers(rows, index));
  if (above >= 0 || header === "auto") return above;
  return Math.max(
    top.findIndex((row) => filledCells(row).length > 1),
    0,
  );
}

/**
 * Returns whether a later row that equals the header can be skipped as a repeated header. It cannot if it may be a
 * link, as when pandas has called the columns 0 and 1.
 */
export function canSkipRepeats(header: SampleRow, body: SampleRow[]): boolean {
  if (usualColumns(header.cells)) return true;
  return !filledCells(header).slice(0, 2).every(isNumber) && !labelsRecur([header, ...body], 0);
}

/** Divides the rows into the headings (any title rows, then the header) and the body below them. */
export function separateHeadings(rows: SampleRow[], options: Options): { headings: SampleRow[]; body: SampleRow[] } {
  if (options.header !== "no" && rows.length > 1 && rows[1].cells.every((cell) => RULE.test(cell))) {
    return { headings: [{ ...rows[0], lastLine: rows[1].lastLine }], body: rows.slice(2) };
  }
  const header = findHeader(rows, options);
  return { headings: rows.slice(0, header + 1), body: rowsBelow(rows, header) };
}

/** Returns the name of each column. R writes no name for its first column, the row numbers, so one is added. */
export function columnNames(header: SampleRow, body: SampleRow[]): string[] {
  const numbered = (row: SampleRow, index: number): boolean =>
    row.cells.length === header.cells.length + 1 && row.cells[0] === String(index + 1);
  return body.length > 1 && header.quoted && body.every(numbered) ? ["", ...header.cells] : header.cells;
}

/** Guesses the source and target columns, for use when `--columns` is not given. */
export function guessColumns(names: string[], body: SampleRow[]): number[] {
  const usual = usualColumns(names);
  if (usual) return [usual.source, usual.target];
  // Unnamed or empty columns are skipped: a data frame's index has no name, and a spreadsheet may have empty columns.
  const rows = filledCells({ cells: names }).length > 1 ? [names] : body.map((row) => row.cells);
  const used = new Set(rows.flatMap((cells) => cells.flatMap((cell, column) => (cell ? [column] : []))));
  const [first, second, third] = [...used].sort((a, b) => a - b);
  if (second === undefined) return [0, 1];
  return [
    first,
    third !== undefined && fraction(body, ({ cells }) => ARROW.test(cells[second])) === 1 ? third : second,
  ];
}

/** Returns the 0-based indexes of the columns in `--columns`. Throws `BadInput` if one is missing or repeated. */
export function givenColumns(file: string, columns: string[], names: string[], rows: SampleRow[]): number[] {
  const width = Math.max(names.length, ...rows.map((row) => row.cells.length));
  const found = columns.map((column) => {
    const index = isColumnName(column) ? columnOf(names, column) : Number(column) - 1;
    if (index >= 0 && (index < width || rows.length === 0)) return index;
    const first = names.length > 0 ? names : (rows.find((row) => filledCells(row).length > 1)?.cells ?? []);
    const problem = isColumnName(column)
      ? `no header with a column named ${quoteInput(column)}: its first row has ${first.slice(0, 20).map(quoteInput).join(", ")}`
      : `no column ${column}: its rows have ${formatCount(width, "column")}`;
    throw new BadInput(`${file} has ${problem}.\nCheck --columns, and also --header and --separator.`);
  });
  if (new Set(found).size === found.length) return found;
  throw new BadInput(`--columns ${columns.join(",")} names a column of ${file} twice.\nName different columns.`);
}
