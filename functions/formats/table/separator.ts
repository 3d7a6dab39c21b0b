// Detects the separator between a table's cells.
import { BadInput } from "../../base/errors.ts";
import type { Head } from "../format.ts";
import { usualColumns } from "./column-names.ts";
import { SEPARATORS, type Separator } from "./row.ts";
import { filledCells, fraction, type Preamble, recurrence, type SampleRow, sampleRows, widthCount } from "./sample.ts";
import { isNumber } from "./weights.ts";

/** A possible separator, with the sample as that separator splits it. */
export interface Candidate {
  separator: Separator;
  rows: SampleRow[];
  /** True if another separator also splits most rows, so that the user should be told of the choice. */
  contested?: boolean;
}

/** A title and a header are looked for in this many rows. */
export const HEADING_ROWS = 12;

/** Every separator but `space`. */
export const DELIMITERS = ["tab", "semicolon", "pipe", "comma"] as const;

const ADDRESS = /^https?:\/\/.*[^,;|]$/;

const isSplit = (row: SampleRow): boolean => filledCells(row).length > 1;
const startsWithNumbers = ({ cells }: SampleRow): boolean => /^\d+$/.test(cells[0]) && /^\d+$/.test(cells[1]);

function headerIndex({ rows }: Candidate): number {
  return rows.slice(0, HEADING_ROWS).findIndex((row) => usualColumns(row.cells));
}

/** Returns the rows without any that may be a title above the table. */
function withoutTitle(candidate: Candidate): SampleRow[] {
  const { rows } = candidate;
  const header = headerIndex(candidate);
  const first = header >= 0 ? header : rows.slice(0, HEADING_ROWS).findIndex(isSplit);
  return first > 0 && rows.length - first > 1 ? rows.slice(first) : rows;
}

/** Returns whether all commas in the cells belong to numbers or to phrases, as in `a;b;0,5` and `Smith, J;Doe, A`. */
function explainsCommas({ separator, rows }: Candidate): boolean {
  const cells = rows.flatMap((row) => row.cells);
  return separator !== "comma" && cells.every((cell) => !/,(?! )/.test(cell) || isNumber(cell));
}

/** Scores for a separator, where higher is better. Each is used only to break the ties that the earlier ones leave. */
const CRITERIA: ((candidate: Candidate) => number | boolean)[] = [
  (candidate) => headerIndex(candidate) >= 0,
  ({ rows }) => -rows.reduce((sum, row) => sum + row.strays, 0),
  ({ separator, rows }) => separator === "tab" && fraction(rows, (row) => /[,;|]$/.test(row.cells[0])) < 1,
  (candidate) => fraction(candidate.rows.slice(1), isSplit),
  ({ rows }) => recurrence(rows) > 0,
  ({ rows }) => fraction(rows.slice(1), startsWithNumbers) === 1,
  explainsCommas,
  (candidate) => widthCount(withoutTitle(candidate)) === 1,
];

/**
 * Returns whether spaces are the separator although a delimiter splits most rows. Spaces are common inside labels, so
 * this takes strong evidence.
 */
function spacesFitBetter(spaces: Candidate, delimiter: Candidate): boolean {
  if (headerIndex(delimiter) >= 0 && delimiter.separator !== "tab") return false;
  const rows = withoutTitle(spaces);
  const even = widthCount(rows) === 1 && isSplit(rows[0]);
  if (delimiter.separator !== "tab") {
    const numbers = fraction(rows.length > 1 ? rows.slice(1) : rows, startsWithNumbers) === 1;
    const attributes = rows.every((row) => row.cells[2]?.startsWith("{"));
    const weighted = rows.every(({ cells }) => cells.length === 3 && isNumber(cells[2]));
    const table = even && (weighted || recurrence(rows) > 0 || headerIndex(spaces) >= 0);
    const strays = (candidate: Candidate): number => fraction(candidate.rows, (row) => row.strays > 0);
    if (even && strays(spaces) === 0 && strays(delimiter) >= 0.25) return true;
    if (rows.every(({ cells }) => ADDRESS.test(cells[0]) && ADDRESS.test(cells[1]))) return true;
    return (numbers || attributes || table) && recurrence(delimiter.rows) === 0;
  }
  return even && tabsAreBlanks(withoutTitle(delimiter));
}

/**
 * Returns whether the tabs are just white space: they are mixed with spaces or repeated to align the columns, and no
 * tab-separated label contains a space.
 */
function tabsAreBlanks(rows: SampleRow[]): boolean {
  const labels = new Set(rows.filter(isSplit).flatMap(filledCells));
  if ([...labels].some((label) => label.includes(" "))) return false;
  const unsplit = rows.filter((row) => !isSplit(row));
  const known = (word: string): boolean => labels.has(word) || isNumber(word);
  // A row such as `New York` may be a label that lacks its target.
  if (!unsplit.every((row) => filledCells(row)[0].split(/ +/).some(known))) return false;
  return unsplit.length > 0 || (widthCount(rows) > 1 && rows.every((row) => filledCells(row).length === 2));
}

/** Returns whether every row is two labels without a space, so that spaces need not be tried as the separator. */
function isPlain({ rows }: Candidate): boolean {
  return rows.every(({ cells }) => cells.length === 2 && cells[0] !== "" && !cells.some((cell) => cell.includes(" ")));
}

/** Returns the separator that fits the sample best, or several if the table is ambiguous. */
export function bestSeparators(head: Head, preamble: Preamble): Candidate[] {
  const candidate = (separator: Separator): Candidate => ({
    separator,
    rows: sampleRows(head, preamble, { separator }),
  });
  if (preamble.separator) return [candidate(preamble.separator)];
  const present = DELIMITERS.filter((delimiter) => head.bytes.includes(SEPARATORS[delimiter], preamble.bytes)).map(
    candidate,
  );
  let best = present.filter((delimiter) => fraction(withoutTitle(delimiter), isSplit) >= 0.5);
  if (best.length > 1) best = best.map((delimiter) => ({ ...delimiter, contested: delimiter.separator !== "tab" }));
  for (const criterion of CRITERIA) {
    if (best.length < 2) break;
    const scores = best.map((delimiter) => Number(criterion(delimiter)));
    best = best.filter((_, index) => scores[index] === Math.max(...scores));
  }
  if (best.length === 1 && isPlain(best[0])) return best;
  const spaces = candidate("space");
  if (best.length > 0) return spacesFitBetter(spaces, best[0]) ? [{ ...spaces, contested: true }] : best;
  // A table in which most rows lack a target is still a table. Reading it reports the first such line.
  const sparse = present.find((delimiter) => delimiter.rows.some(isSplit));
  return [sparse && !spaces.rows.some(isSplit) ? sparse : spaces];
}

/** Returns the separator that the user gave, or else the detected one. Throws `BadInput` if that is ambiguous. */
export function chooseSeparator(head: Head, preamble: Preamble, given: Separator | "auto"): Candidate {
  if (given !== "auto") return { separator: given, rows: sampleRows(head, preamble, { separator: given }) };
  const best = bestSeparators(head, preamble);
  if (best.length > 1) throw ambiguousSeparatorError(head.name, best);
  return best[0];
}

export function ambiguousSeparatorError(name: string, best: Candidate[]): BadInput {
  return new BadInput(
    `${name} is ambiguous from line ${best[0].rows[0].line} on: ` +
      `${best.map(({ separator }) => `${separator}s`).join(" or ")} could stand between its cells.\n` +
      `Pass ${best.map(({ separator }) => `--separator ${separator}`).join(" or ")}.`,
  );
}
