// NetworkX's write_edgelist puts each link's attributes after it as a Python dictionary, as in `a b {'weight': 2.5}`.
import { isColumnName } from "../header.ts";
import { isSameName } from "../weights.ts";
import type { Dialect } from "./dialect.ts";

export const networkx: Dialect = ({ rows }, { weights }) => {
  if (rows.length === 0 || !rows.every((row) => /^\{['"}]/.test(row[2] ?? ""))) return undefined;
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
