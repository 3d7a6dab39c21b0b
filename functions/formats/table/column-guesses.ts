// Words the guesses about an edge list's columns for the note to the user.
import type { Options } from "../../base/options.ts";
import { quoteInput } from "../../base/wording.ts";
import { describeColumn } from "./column-names.ts";
import type { LinkLayout } from "./link-layout.ts";
import { widthCount } from "./sample.ts";
import type { Table } from "./sample-table.ts";
import { isNumber } from "./weights.ts";

/** Yields each guess about the columns and the weights, as a clause of the note to the user. */
export function* columnGuesses({ names, body }: Table, layout: LinkLayout, options: Options): Generator<string> {
  const { source, target, weight, width } = layout;
  const shown = (column: number): string => describeColumn(names[column], column);
  const used = new Set(body.flatMap((row) => row.cells.flatMap((cell, column) => (cell ? [column] : []))));
  const ignored = Array.from({ length: width }, (_, column) => column).filter(
    (column) =>
      (used.has(column) || names[column]) &&
      column !== source &&
      column !== target &&
      column !== weight &&
      column !== layout.kinds?.column,
  );
  if (!options.columns && (source !== 0 || target !== 1 || ignored.length > 0)) {
    yield `links go from ${shown(source)} to ${shown(target)}`;
  }
  if (ignored.length > 0) {
    const numeric = ignored.filter(
      (column) => column > target && body.every((row) => isNumber(row.cells[column] ?? "")),
    );
    const weights = numeric.find((column) => /weight/i.test(names[column] ?? "")) ?? numeric.at(0);
    const which = ignored.length > 3 ? `${ignored.length} other columns` : ignored.map(shown).join(", ");
    const hint = weight === undefined && weights !== undefined ? ` (--weights ${weights + 1} reads weights)` : "";
    yield `${which} ${ignored.length > 1 ? "are" : "is"} ignored${hint}`;
  }
  if (names.length > 0 && width > names.length) {
    yield "some rows have more cells than the header (quote a label that holds the separator)";
  } else if (names.length === 0 && !options.columns && widthCount(body) > 1 && width > 2) {
    yield "rows differ in length (--format adjacency reads every cell after the first as a target)";
  }
  if (weight === undefined) return;
  const marked = body.map((row) => row.cells[weight] ?? "").filter((cell) => /[.,]/.test(cell));
  if (layout.decimalMark === ",") yield "weights have decimal commas";
  else if (layout.decimalMark === "." && marked.some((cell) => cell.includes(","))) {
    yield "commas in weights set off thousands";
  } else if (!layout.decimalMark && layout.separator === "semicolon" && marked.length > 0) {
    yield `the point in a weight such as ${quoteInput(marked[0])} is a decimal point`;
  }
}
