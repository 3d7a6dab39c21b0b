// In Neo4j's import files, a link goes from :START_ID to :END_ID. Each may name an id space, as in :START_ID(Sailor), and
// the same id in two spaces is two pages. So a page's id is "Sailor:1", and "1" is its label, which names it unless it
// repeats.
import { labelColumn } from "../node-columns.ts";
import type { Dialect } from "./dialect.ts";

/** Returns the text that goes before each id of a column with this name. */
export function idSpaceOf(name: string): string {
  const space = /:(?:START_|END_)?ID\(([^()]+)\)/.exec(name)?.[1];
  return space ? `${space}:` : "";
}

export const neo4j: Dialect = ({ names }, options) => {
  const prefixes = names.map(idSpaceOf);
  if (prefixes.join("") === "") return undefined;
  // A list of nodes brings its own labels.
  return { layout: { prefixes, idsAreLabels: options.nodes === undefined } };
};

/** APOC exports a whole database as one table: first a row for each node, and then one for each relationship. */
export const apoc: Dialect = ({ names }) => {
  if (!["_id", "_start", "_end"].every((name) => names.includes(name))) return undefined;
  return {
    layout: { pageRows: { id: names.indexOf("_id"), label: labelColumn(names) } },
    remarks: ['a row without "_start" and "_end" is a page'],
  };
};
