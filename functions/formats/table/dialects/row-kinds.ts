// Tables in which a column says of each row whether it is a link, and which way it goes.
import { quoteInput } from "../../../base/wording.ts";
import { fraction } from "../sample.ts";
import type { Description, TableStart } from "./dialect.ts";

export type RowKind = "directed" | "undirected" | "no link";

/** The column, the meaning of its values in lower case, and that of any other value. */
export interface RowKinds {
  column: number;
  values: Record<string, RowKind>;
  otherwise: RowKind;
}

/** These dialects need no comments, so they apply to Parquet and JSON Lines too. */
type NamedRows = Pick<TableStart, "names" | "rows">;

export function kindOf(cell: string, { values, otherwise }: RowKinds): RowKind {
  const value = cell.toLowerCase();
  return Object.hasOwn(values, value) ? values[value] : otherwise;
}

/** Gephi's column Type has "Directed" or "Undirected". Other tools have a column "directed", with true or false. */
export const gephi = ({ names, rows }: NamedRows): Description | undefined => {
  // A few values of another kind do not change what the others mean.
  const holds = (name: RegExp, value: RegExp): number =>
    names.findIndex(
      (one, column) =>
        name.test(one) && fraction(rows.map((row) => row[column]).filter(Boolean), (cell) => value.test(cell)) > 0.5,
    );
  const column = Math.max(holds(/^type$/i, /^((un)?directed|mutual)$/i), holds(/^directed$/i, /^(true|false)$/i));
  if (column < 0) return undefined;
  const values = { undirected: "undirected", mutual: "undirected", false: "undirected" } as const;
  return {
    layout: { kinds: { column, values, otherwise: "directed" } },
    remarks: [`${quoteInput(names[column])} says which links go both ways`],
  };
};

/** Screaming Frog's exports of links also have rows for style sheets, scripts, pictures and canonical tags. */
export const screamingFrog = ({ names }: NamedRows): Description | undefined => {
  const column = names.indexOf("Type");
  if (
    column < 0 ||
    ["Anchor", "Anchor Text", "Alt Text", "Status Code", "Follow"].filter((name) => names.includes(name)).length < 2
  )
    return undefined;
  const values = { hyperlink: "directed", href: "directed", ahref: "directed" } as const;
  return {
    layout: { kinds: { column, values, otherwise: "no link" } },
    remarks: ['only the rows whose "Type" is Hyperlink or HREF are links'],
  };
};
