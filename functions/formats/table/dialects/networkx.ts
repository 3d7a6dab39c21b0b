// NetworkX's write_edgelist puts each link's attributes after it as a Python dictionary, as in `a b {'weight': 2.5}`.
import { BadInput } from "../../../base/errors.ts";
import { quoteInput } from "../../../base/wording.ts";
import { isColumnName } from "../header.ts";
import { isSameName } from "../weights.ts";
import type { Dialect } from "./dialect.ts";

const startsDictionary = (cell: string): boolean => /^\{['"}]/.test(cell);

/** Returns whether each row ends with a dictionary that follows at least two cells. */
export function hasDictionaries(rows: string[][]): boolean {
  return rows.length > 0 && rows.every((row) => row.findIndex(startsDictionary) > 1);
}

export const networkx: Dialect = ({ head, names, rows }, { weights, columns }) => {
  if (!hasDictionaries(rows)) return undefined;
  const split = rows.find((row) => !startsDictionary(row[2]));
  if (
    split &&
    !columns &&
    names.length === 0 &&
    rows.every((row) => row.slice(2).some((cell) => /^\{['}]/.test(cell)))
  ) {
    throw new BadInput(
      `${head.name} is an edge list of NetworkX whose labels hold the separator, as in ${quoteInput(split.join(" "))}.\n` +
        'Write it again with delimiter="\\t". To read the first two cells of each row, pass --columns 1,2.',
    );
  }
  if (split) return undefined;
  // The braces hold spaces, so a row may have any number of cells.
  const width = 2 ** 30;
  if (weights === undefined || !isColumnName(weights)) {
    const hint = rows.some((row) => row.length > 3) ? " (--weights NAME reads one)" : "";
    return { layout: { width }, remarks: [`the attributes in braces are ignored${hint}`] };
  }
  return { layout: { width, weightAttribute: weights } };
};

/** Returns the value of an attribute as it is written, or undefined if the dictionary lacks it. */
export function attributeIn(dictionary: string, name: string): string | undefined {
  let depth = 0;
  for (let at = 0; at < dictionary.length; at++) {
    const character = dictionary[at];
    if (character === "{") depth++;
    else if (character === "}") depth--;
    else if (character === "'" || character === '"') {
      const start = ++at;
      while (at < dictionary.length && dictionary[at] !== character) at += dictionary[at] === "\\" ? 2 : 1;
      if (depth !== 1 || dictionary[at + 1] !== ":" || !isSameName(dictionary.slice(start, at), name)) continue;
      // NumPy 2 writes a number as np.float64(2.5).
      return /^\s*(?:np\.\w+\()?['"]?([^,}'")]*)/.exec(dictionary.slice(at + 2))?.[1];
    }
  }
  return undefined;
}
