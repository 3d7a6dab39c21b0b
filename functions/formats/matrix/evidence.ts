// Tells a square matrix from a list of links. Both may be a table of numbers, so the evidence must be clear.
import { usualColumns } from "../table/column-names.ts";
import { fraction } from "../table/sample.ts";
import { cellValue, isText, shapeOf } from "./shape.ts";

/** A list of links seldom has so many columns that are all numbers. */
const WIDE = 10;
/** A row must have so many cells before it counts as a matrix's on its own. */
const VERY_WIDE = 1000;

/** Returns whether the first two columns are whole numbers unlike the rest, as a link's ends before its features are. */
function startsWithIds(cells: number[][]): boolean {
  const [ends, rest] = [cells.flatMap((row) => row.slice(0, 2)), cells.flatMap((row) => row.slice(2))];
  const largest = rest.reduce((a, b) => Math.max(a, b));
  const standOut = fraction(rest, Number.isInteger) < 0.5 || fraction(ends, (end) => end > largest) > 0.25;
  return ends.every(Number.isInteger) && standOut;
}

/** Returns whether the numbers look like a matrix's cells, and not like ids and weights. */
function looksLikeCells(cells: number[][], size: number, isWhole: boolean): boolean {
  const all = cells.flat();
  if (all.every((value) => value === 0 || value === 1)) return true;
  const isSparse = fraction(all, (value) => value === 0) >= 0.5;
  // Two long rows are more likely the sources above the targets, which may start with zeros by chance.
  const hasEmptyDiagonal = (cells.length > 2 || !isWhole) && cells.every((row, at) => row[at] === 0);
  // The sample of a large matrix has too few rows to be square, so that is left for the reader to check.
  if (size >= WIDE) return isSparse || hasEmptyDiagonal || cells.length === size || (!isWhole && !startsWithIds(cells));
  // Being square says little of three columns, and nothing of a table that lacks rows.
  if (size < 4 || cells.length < size) return isSparse && hasEmptyDiagonal;
  const isSymmetric = cells.every((row, i) => row.every((value, j) => value === cells[j][i]));
  const startsWithFraction = cells.some(([value]) => !Number.isInteger(value));
  return isSparse || hasEmptyDiagonal || isSymmetric || startsWithFraction;
}

/** Returns whether each row starts with the name of a different column. */
function rowsRepeat(names: string[], body: string[][]): boolean {
  const unused = new Set(names);
  return body.every(([name]) => unused.delete(name));
}

/**
 * Returns whether a column repeats the header's names beside cells that are mostly numbers. Such a table is meant as a
 * matrix even if it has a flaw, such as a row of totals, and the matrix's reader then names the flaw.
 */
function hasNamesOnBothSides([header, ...body]: string[][]): boolean {
  const names = new Set(header.filter(isText));
  if (names.size < 3 || usualColumns(header)) return false;
  const column = body[0]?.findIndex((cell) => names.has(cell)) ?? -1;
  const repeated = new Set(body.map((row) => row[column]).filter((name) => names.has(name)));
  if (repeated.size < Math.max(3, 0.75 * body.length)) return false;
  const cells = body.flatMap((row) => row.toSpliced(column, 1));
  return cells.length >= 3 * body.length && fraction(cells, isText) < 0.25;
}

/** Returns whether a row is an empty corner and then the names of pages. Alone, it is a matrix that has been cut off. */
function isHeaderOfNames([corner, ...names]: string[]): boolean {
  return corner === "" && names.length > 2 && names.every(isText) && !usualColumns(names);
}

/** Returns whether the first rows of a table show a square matrix. `isWhole` is true if the text has no more. */
export function isMatrix(rows: string[][], isWhole: boolean): boolean {
  if (rows.length === 1 && isHeaderOfNames(rows[0])) return true;
  if (rows.length < 2 && (isWhole || (rows[0]?.length ?? 0) < VERY_WIDE)) return false;
  if (hasNamesOnBothSides(rows)) return true;
  const { size, names, hasRowNames } = shapeOf(rows);
  const body = rows.slice(names ? 1 : 0);
  if (size < 2 || body.length === 0 || body.length > size) return false;
  const cells = body.map((row) => row.slice(Number(hasRowNames)).map(cellValue));
  if (cells.some((row) => row.length > size || row.some(Number.isNaN))) return false;
  const isSquare = body.length === size;
  if (names && hasRowNames && rowsRepeat(names, body) && (names.some(isText) || (size > 2 && isSquare))) return true;
  if (size < 3 || (names && usualColumns(names))) return false;
  // A file that is cut off may end inside a row.
  const full = cells.length > 2 && size >= 6 && cells[cells.length - 1].length < size ? cells.slice(0, -1) : cells;
  return (isSquare || size >= 6) && full.every((row) => row.length === size) && looksLikeCells(full, size, isWhole);
}
