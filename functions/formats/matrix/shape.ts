// Recognises a table that is a square matrix, and finds the row and the column that name its pages.
import { usualColumns } from "../table/column-names.ts";
import { fraction } from "../table/sample.ts";

export interface MatrixShape {
  size: number;
  /** The names above the columns, if the first row has any. */
  names?: string[];
  /** True if each row starts with its page's name. */
  hasRowNames: boolean;
}

/** Returns a cell's value, or NaN if it is no number. An empty cell is 0, and R and pandas may write truth values. */
export function cellValue(cell: string): number {
  const value = Number(cell);
  if (!Number.isNaN(value)) return value;
  return /^true$/i.test(cell) ? 1 : /^(false|na|nan)$/i.test(cell) ? 0 : Number(cell.replace(",", "."));
}

const isText = (cell: string): boolean => Number.isNaN(cellValue(cell));

/** Takes the rows for a matrix, and returns its shape. */
export function shapeOf(rows: string[][]): MatrixShape {
  const [first, second = []] = rows;
  // pandas numbers the columns if they have no names.
  const isNumbering =
    first.every((cell, at) => cell === String(at)) && first.length > 2 && rows.length !== first.length;
  const hasCorner =
    first[0] === "" ||
    (isText(first[0]) && first[1] === second[0] && isText(first[1] ?? "") === isText(second[0] ?? ""));
  const isHeader =
    first.slice(1).some(isText) ||
    (hasCorner && (first[0] === "" || rows.slice(1).every((row, at) => row[0] === first[at + 1])));
  if (!isHeader && !isNumbering) {
    const hasRowNames = isText(first[0]);
    return { size: first.length - Number(hasRowNames), hasRowNames };
  }
  // R writes no cell above the rows' names.
  const lacksCorner = second.length === first.length + 1;
  const hasRowNames =
    lacksCorner || first[0] === "" || isText(second[0] ?? "") || (first[1] === second[0] && hasCorner);
  const names = hasRowNames && !lacksCorner ? first.slice(1) : first;
  return { size: names.length, names, hasRowNames };
}

/** Returns whether the numbers look like a matrix's cells, and not like ids and weights. */
function looksLikeMatrix(cells: number[][], size: number): boolean {
  const all = cells.flat();
  if (all.every((value) => value === 0 || value === 1)) return true;
  const isSparse = fraction(all, (value) => value === 0) >= 0.5;
  const hasEmptyDiagonal = cells.every((row, at) => row[at] === 0);
  if (size < 4 || cells.length < size)
    return (isSparse && (hasEmptyDiagonal || size >= 10)) || (size >= 10 && hasEmptyDiagonal);
  const isSymmetric = cells.every((row, i) => row.every((value, j) => value === cells[j][i]));
  return isSparse || hasEmptyDiagonal || isSymmetric || size >= 10 || cells.some(([value]) => !Number.isInteger(value));
}

/** Returns whether the first rows of a table are clear evidence of a square matrix, whole or cut off. */
export function isMatrix(rows: string[][]): boolean {
  if (rows.length < 2) return false;
  const { size, names, hasRowNames } = shapeOf(rows);
  const body = rows.slice(names ? 1 : 0);
  if (size < 2 || body.length > size) return false;
  const cells = body.map((row) => row.slice(Number(hasRowNames)).map(cellValue));
  if (cells.some((row) => row.length > size || row.some(Number.isNaN))) return false;
  if (names && hasRowNames) {
    const known = new Set(names);
    const isSameSet =
      new Set(body.map(([name]) => name)).size === body.length && body.every(([name]) => known.has(name));
    if (isSameSet && (names.some(isText) || (size > 2 && body.length === size))) return true;
  }
  if (size < 3 || (names && usualColumns(names)) || cells.some((row) => row.length !== size)) return false;
  return (body.length === size || size >= 6) && looksLikeMatrix(cells, size);
}
