// Finds a table's header. "Headings" are the header and any title rows above it.
import type { Options } from "../../base/options.ts";
import { usualColumns } from "./column-names.ts";
import { DATE, inferColumns } from "./infer-columns.ts";
import { filledCells, fraction, type SampleRow } from "./sample.ts";
import { HEADING_ROWS } from "./separator.ts";
import { isNumber, isSameName } from "./weights.ts";

/** Matches a cell that is only an arrow, as in `a -> b`. */
export const ARROW = /^(-+>|=+>|→|--)$/;

/** Matches a cell of the line that Markdown and database consoles draw under a header. */
const RULE = /^(:?-{3}[-+]*:?)?$/;

/** Returns whether an entry of `--columns` is a name rather than a number. */
export const isColumnName = (column: string): boolean => !/^\d+$/.test(column);

/** Returns the index of a named column, or -1. Without an exact match, `total_clicks` also finds `Total Clicks`. */
export function columnOf(names: string[], name: string): number {
  return names.includes(name) ? names.indexOf(name) : names.findIndex((other) => isSameName(other, name));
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

/** Returns whether the first row starts like `protein1,protein2`, R's `V1,V2` or Cypher's `a.name,b.name`. */
function namesTwoOfAKind([{ cells }, ...rest]: SampleRow[]): boolean {
  const [first = "", second = ""] = cells;
  // Above `B1,C2`, the row `A1,A2` is a link.
  const isCode = (cell: string): boolean => /^[A-Za-z]\d{1,2}$/.test(cell);
  if (isCode(first) && fraction(rest, (row) => isCode(row.cells[0])) > 0.5) return false;
  const property = (cell: string): string | undefined => /^[a-z]\d?\.(id|name|title|url)$/.exec(cell)?.[1];
  if (property(first)) return property(first) === property(second);
  const stem = /^([A-Za-z][A-Za-z _.]{0,30})1$|^([A-Za-z]{1,30}_)[aA]$/.exec(first);
  return stem !== null && (stem[1] ? second === `${stem[1]}2` : second.toLowerCase() === `${stem[2].toLowerCase()}b`);
}

/** Returns whether the first row is the header 0, 1, 2… that pandas writes for columns without names. */
function numbersItsColumns([{ cells }, ...rest]: SampleRow[]): boolean {
  const hasIndex = cells[0] === "";
  const numbers = cells.slice(Number(hasIndex));
  if (numbers.length < 2 || rest.length < 2 || numbers.some((cell, column) => cell !== String(column))) return false;
  // Among numbered pages, the row 0,1 is a link like any other.
  return hasIndex || rest.every((row) => !row.cells.slice(0, 2).some(isNumber));
}

/** Returns whether a row is a header, judging by its names. */
function hasUsualNames(rows: SampleRow[], index: number): boolean {
  const usual = usualColumns(rows[index].cells);
  // Labels are compared without a final number or letter, since `Page A,Page B` above `Page C,Page D` is a link.
  const stem = (cell: string): string => cell.replace(/(?<!\d)\d+$|(?<=[ _-])\w$|(?<=[a-z])[A-Z]$/, "#");
  if (!usual) return rows.length > index + 2 && namesTwoOfAKind(rows.slice(index)) && !labelsRecur(rows, index, stem);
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

/** Returns whether a row has text in a column that has numbers or dates below it, which marks a header. */
function isTextAboveNumbers(rows: SampleRow[], index: number): boolean {
  const { cells } = rows[index];
  if (cells.slice(0, 2).some(isNumber) || labelsRecur(rows, index)) return false;
  const rest = rowsBelow(rows, index);
  // A data frame leaves the cell above its row numbers empty.
  if (cells[0] === "" && cells.length > 2 && rest.length > 1 && rest.every((row) => /^\d+$/.test(row.cells[0])))
    return true;
  const isValue = (cell: string): boolean => isNumber(cell) || DATE.test(cell);
  return cells.slice(0, 256).some((cell, column) => {
    if (cell === "" || isValue(cell) || /^(na|n\/a|nan|null|none|inf|infinity|\\N|[-?])$/i.test(cell)) return false;
    const values = rest.map((row) => row.cells[column] ?? "");
    return isValue(values[0] ?? "") && fraction(values, (value) => value === "" || isValue(value)) >= 0.9;
  });
}

/** Returns the header's index among the rows, or -1. Any rows above the header are the table's title. */
function findHeader(rows: SampleRow[], { header, columns = [], weights }: Options): number {
  if (header === "no") return -1;
  const names = columns.filter(isColumnName);
  const top = rows.slice(0, HEADING_ROWS);
  const matches = top.map((row) => names.filter((name) => columnOf(row.cells, name) >= 0).length);
  if (names.length > 0) return matches.indexOf(Math.max(1, ...matches));
  if (rows.length > 0 && numbersItsColumns(rows)) return 0;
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
  const weighted = top.findIndex((row) => weights && isColumnName(weights) && columnOf(row.cells, weights) > 0);
  if (weighted >= 0) return weighted;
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

/** Returns whether each row starts with a row number that has no cell in the header, as R's write.table has it. */
function hasRowNumbers(header: SampleRow, body: SampleRow[]): boolean {
  const isNumbered = ({ cells }: SampleRow): boolean =>
    cells.length === header.cells.length + 1 && /^\d+$/.test(cells[0]);
  if (body.length < 2 || !body.every(isNumbered) || new Set(body.map(({ cells }) => cells[0])).size < body.length)
    return false;
  if (header.quoted && body.every((row, index) => row.quoted || row.cells[0] === String(index + 1))) return true;
  // Without quotes, the unnamed column could also be the last one.
  return (
    inferColumns(
      [0, 1, 2],
      [],
      body.map(({ cells }) => cells),
    )?.clear === true && body.every(({ cells }) => isNumber(cells[1]) === isNumber(cells[2]))
  );
}

/** Returns the name of each column. That of a data frame's row numbers is empty. */
export function columnNames(header: SampleRow, body: SampleRow[]): string[] {
  return hasRowNumbers(header, body) ? ["", ...header.cells] : header.cells;
}
