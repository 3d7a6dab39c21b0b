// Recognises a table that lists a graph's nodes, and finds its columns of ids and labels.
import { BadInput } from "../../base/errors.ts";
import { fraction } from "./sample.ts";
import { isNumber } from "./weights.ts";

/** Neo4j marks its id column with `:ID`, perhaps with an id space in brackets. */
const ID_NAME = /^((node|vertex|page)[ _]?)?id$|:ID(\(.*\))?$/i;
const LABEL_NAMES = ["label", "name", "title"].map(
  (word) => new RegExp(`^((node|vertex|page)[ _]?)?${word}(:string)?$`, "i"),
);

/** Returns whether a row has the names that a list of nodes usually has in its header. */
export function isNodeHeader(cells: string[]): boolean {
  return cells.some((cell) => ID_NAME.test(cell)) || /^(nodes?|vertex|vertices|name|label|key)$/i.test(cells[0]);
}

/** `names` is empty if the table has no header. */
export function chooseNodeColumns(names: string[], rows: string[][]): { id: number; label?: number } {
  const named = names.findIndex((name) => ID_NAME.test(name));
  const id = Math.max(named, 0);
  const label = LABEL_NAMES.map((pattern) =>
    names.findIndex((name, column) => column !== id && pattern.test(name)),
  ).find((column) => column >= 0);
  if (label !== undefined) return { id, label };
  const next = rows.map((row) => row[id + 1] ?? "").filter(Boolean);
  const isLabel =
    next.length > 0 && (names.length === 0 || (fraction(next, isNumber) < 0.5 && !names[id + 1]?.startsWith(":")));
  return { id, label: isLabel ? id + 1 : undefined };
}

/** Returns whether the first row is a header such as `id,label`. */
export function hasNodeListHeader([first = "", second = "", ...rest]: string[]): boolean {
  return (
    (ID_NAME.test(first) && LABEL_NAMES.some((name) => name.test(second))) ||
    [first, second, ...rest].some((name) => /:ID(\(.*\))?$/.test(name))
  );
}

/** Returns whether the rows are numbered in order, each with a name of its own. Read as links, no two would touch. */
export function numbersItsNames(rows: string[][]): boolean {
  const names = new Set(rows.map((row) => row[1] ?? ""));
  const isInOrder = rows.every(([id], row) => /^\d+$/.test(id) && Number(id) === Number(rows[0][0]) + row);
  return rows.length > 1 && isInOrder && names.size > 0.9 * rows.length && fraction([...names], isNumber) < 0.5;
}

export function nodeListError(file: string, links?: string): BadInput {
  return new BadInput(
    `${file} looks like a list of pages, each with its id and name, and not of links.\n` +
      `Give only the files of links${links ? `, such as ${links}` : ""}, and pass this one with --nodes. If it does hold links, name their two columns with --columns.`,
  );
}

/** Throws `BadInput` if the table is plainly a list of nodes. `names` is empty if it has no header. */
export function refuseNodeList(file: string, names: string[], rows: string[][]): void {
  if (hasNodeListHeader(names) || (rows.length > 4 && numbersItsNames(rows))) throw nodeListError(file);
}
