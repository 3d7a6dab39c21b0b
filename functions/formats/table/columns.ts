// Chooses the columns of a table of links: by the options, else by the header's names, else by the values.
import { BadInput } from "../../base/errors.ts";
import type { Options } from "../../base/options.ts";
import { formatCount, quoteInput } from "../../base/wording.ts";
import { usualColumns } from "./column-names.ts";
import { ARROW, columnOf, isColumnName } from "./header.ts";
import { inferColumns } from "./infer-columns.ts";
import { filledCells, fraction } from "./sample.ts";

/** Matches the names that pandas and readr give to an index that was saved and read back. */
const OLD_INDEX = /^(Unnamed: 0(\.\d+)*|\.\.\.1)$/;

/** Columns are numbered from 0. */
export interface ChosenColumns {
  source: number;
  target: number;
  weight?: number;
  /** True if the values, and no name or position, decided. */
  isInferred?: boolean;
  /** What the user should know about the choice, as clauses of a note. */
  remarks: string[];
}

/** Returns the index of a column that an option names. Throws `BadInput` if the table lacks it. */
function givenColumn(file: string, flag: string, column: string, names: string[], rows: string[][]): number {
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), names.length);
  const index = isColumnName(column) ? columnOf(names, column) : Number(column) - 1;
  if (index >= 0 && (index < width || rows.length === 0)) return index;
  const first = names.length > 0 ? names : (rows.find((cells) => filledCells({ cells }).length > 1) ?? []);
  const problem = isColumnName(column)
    ? `no header with a column named ${quoteInput(column)}: its first row has ${first.slice(0, 20).map(quoteInput).join(", ")}`
    : `no column ${column}: its rows have ${formatCount(width, "column")}`;
  throw new BadInput(`${file} has ${problem}.\nCheck ${flag}, and also --header and --separator.`);
}

function guessEnds(names: string[], rows: string[][], weight: number | undefined): ChosenColumns {
  const usual = usualColumns(names);
  if (usual) return { source: usual.source, target: usual.target, remarks: [] };
  // Unnamed or empty columns are skipped: a data frame's index has no name, and a spreadsheet may have empty columns.
  const evidence = filledCells({ cells: names }).length > 1 ? [names] : rows;
  const filled = new Set(
    evidence.flatMap((cells) => cells.slice(0, 256).flatMap((cell, column) => (cell ? [column] : []))),
  );
  const used = [...filled]
    .filter((column) => column !== weight && !(filled.size > 2 && OLD_INDEX.test(names[column] ?? "")))
    .sort((a, b) => a - b);
  const [source, target, third] = used;
  if (target === undefined) return { source: 0, target: 1, remarks: [] };
  if (third !== undefined && fraction(rows, (cells) => ARROW.test(cells[target])) === 1)
    return { source, target: third, remarks: [] };
  const other = inferColumns(used, names, rows);
  if (!other) return { source, target, remarks: [] };
  if (other.clear) {
    const remark = `${other.why} (--columns ${source + 1},${target + 1} reads the first two columns)`;
    return { source: other.source, target: other.target, isInferred: true, remarks: [remark] };
  }
  return {
    source,
    target,
    remarks: [`${other.why}, so you may mean --columns ${other.source + 1},${other.target + 1}`],
  };
}

/** `names` is empty if the table has no header. Throws `BadInput` if a column is missing or is named twice. */
export function chooseColumns(
  file: string,
  names: string[],
  rows: string[][],
  { columns, weights }: Pick<Options, "columns" | "weights">,
): ChosenColumns {
  const given = columns?.map((column) => givenColumn(file, "--columns", column, names, rows));
  const weight = weights === undefined ? given?.at(2) : givenColumn(file, "--weights", weights, names, rows);
  const ends = given ? { source: given[0], target: given[1], remarks: [] } : guessEnds(names, rows, weight);
  if (new Set([ends.source, ends.target, weight]).size === 3) return { ...ends, weight };
  const flags = [columns && `--columns ${columns.join(",")}`, weights && `--weights ${weights}`].filter(Boolean);
  const problem = columns ? `names a column of ${file} twice` : `names the source or the target of ${file}`;
  throw new BadInput(`${flags.join(" with ")} ${problem}.\nName different columns.`);
}
