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

/** Returns the column that is named as one of labels, if there is one besides `id`. */
export function labelColumn(names: string[], id?: number): number | undefined {
  const columns = LABEL_NAMES.map((pattern) => names.findIndex((name, column) => column !== id && pattern.test(name)));
  return columns.find((column) => column >= 0);
}

/** Returns the column that is named as one of ids, or else the first, unless the links plainly use another. */
function idColumn(names: string[], rows: string[][], linkLabels: ReadonlySet<string>): number {
  const usual = Math.max(
    names.findIndex((name) => ID_NAME.test(name)),
    0,
  );
  const hits = (rows[0] ?? []).slice(0, 64).map((_, column) => {
    const values = new Set(rows.map((row) => row[column]));
    return column !== usual && values.size < rows.length
      ? 0
      : [...values].filter((value) => linkLabels.has(value)).length;
  });
  // Row numbers equal many numbered pages by chance, so a column that does as well is the likelier one.
  if (hits[usual] > 0 && names[usual] !== "") return usual;
  const enough = Math.max(1, hits[usual] ?? 0, Math.min(rows.length, linkLabels.size) / 2);
  const other = hits.findIndex((count, column) => column !== usual && count >= enough);
  return other < 0 ? usual : other;
}

/** `names` is empty if the table has no header. `linkLabels` are some of the labels that the links have. */
export function chooseNodeColumns(
  names: string[],
  rows: string[][],
  linkLabels: ReadonlySet<string> = new Set(),
): { id: number; label?: number } {
  const id = idColumn(names, rows, linkLabels);
  const label = labelColumn(names, id);
  // Ids that are names themselves need no label from the next column.
  if (label !== undefined || labelColumn(names) === id) return { id, label };
  const beside = names.length === 0 && id === 1 ? 0 : id + 1;
  const values = rows.map((row) => row[beside] ?? "").filter(Boolean);
  const isText = fraction(values, isNumber) < 0.5 && !names[beside]?.startsWith(":");
  return { id, label: values.length > 0 && (isText || (names.length === 0 && id === 0)) ? beside : undefined };
}

/** Returns whether the first row is a header such as `id,label`. */
function hasNodeListHeader([first = "", second = "", ...rest]: string[]): boolean {
  return (
    (ID_NAME.test(first) && LABEL_NAMES.some((name) => name.test(second))) ||
    [first, second, ...rest].some((name) => /:ID(\(.*\))?$/.test(name))
  );
}

/** Returns whether the rows are numbered in order, each with a name of its own. Read as links, no two would touch. */
function numbersItsNames(rows: string[][]): boolean {
  const names = new Set(rows.map((row) => row[1] ?? ""));
  const isInOrder = rows.every(([id], row) => /^\d+$/.test(id) && Number(id) === Number(rows[0][0]) + row);
  return rows.length > 1 && isInOrder && names.size > 0.9 * rows.length && fraction([...names], isNumber) < 0.5;
}

/** Returns how surely a table lists nodes and not links. `names` is empty if it has no header. */
export function listsPages(names: string[], rows: string[][]): "plainly" | "perhaps" | undefined {
  const header = names.length > 0 ? names : (rows[0] ?? []);
  // A data frame's index may stand before the ids.
  if (hasNodeListHeader(header[0] === "" ? header.slice(1) : header)) return "plainly";
  if (!numbersItsNames(rows) || (names[0] === "" && names.length > 2)) return undefined;
  return rows.length > 4 ? "plainly" : "perhaps";
}

export function nodeListError(file: string, links?: string): BadInput {
  return new BadInput(
    `${file} looks like a list of pages, each with its id and name, and not of links.\n` +
      `Give only the files of links${links ? `, such as ${links}` : ""}, and pass this one with --nodes. If it does hold links, name their two columns with --columns. ` +
      "If its links follow below a line with only #, pass --format tgf.",
  );
}

/** Throws `BadInput` if the table is plainly a list of nodes. `names` is empty if it has no header. */
export function refuseNodeList(file: string, names: string[], rows: string[][]): void {
  if (listsPages(names, rows) === "plainly") throw nodeListError(file);
}
