// Finds the row and the column that name the pages of a square matrix.
import { filledCells, type SampleRow } from "../table/sample.ts";
import { HEADING_ROWS } from "../table/separator.ts";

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
  if (/^true$/i.test(cell)) return 1;
  return /^(false|na|nan)$/i.test(cell) ? 0 : Number(cell.replace(",", "."));
}

export function isText(cell = ""): boolean {
  return Number.isNaN(cellValue(cell));
}

/** Leaves out the rows of a title, which start with text and are far narrower than the table. */
export function belowTitle(rows: SampleRow[]): SampleRow[] {
  const top = rows.slice(0, HEADING_ROWS);
  const width = Math.max(...top.map(({ cells }) => cells.length));
  const first = top.findIndex((row) => !isText(row.cells[0]) || filledCells(row).length >= Math.max(2, width / 2));
  return rows.slice(Math.max(first, 0));
}

/** Returns whether the first cell is a corner: it is empty, or a word above row names that repeat the columns' names. */
function hasCorner([first, second]: string[][]): boolean {
  return first[0] === "" || (isText(first[0]) && first[1] === second?.[0]);
}

function hasHeader(rows: string[][]): boolean {
  const [first, ...body] = rows;
  if (first[0] === "" || first.slice(1).some(isText)) return true;
  if (hasCorner(rows) && body.every(([name], at) => name === first[at + 1])) return true;
  // pandas numbers the columns if they have no names.
  return first.length > 2 && rows.length !== first.length && first.every((cell, at) => cell === String(at));
}

/** Takes the rows for a matrix, and returns its shape. */
export function shapeOf(rows: string[][]): MatrixShape {
  const [first, second = []] = rows;
  if (!hasHeader(rows)) {
    const hasRowNames = isText(first[0]);
    return { size: first.length - Number(hasRowNames), hasRowNames };
  }
  // R writes no cell above the rows' names.
  if (second.length === first.length + 1) return { size: first.length, names: first, hasRowNames: true };
  const hasRowNames = hasCorner(rows) || isText(second[0]);
  const names = hasRowNames ? first.slice(1) : first;
  return { size: names.length, names, hasRowNames };
}
