// Which of MediaWiki's tables make the graph, and whether an input has them all.
import { BadInput } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";

/** For each table, the columns that it must have; of a nested list, any one. */
const COLUMNS = {
  page: ["page_id", "page_namespace", "page_title", "page_is_redirect"],
  pagelinks: ["pl_from", ["pl_namespace", "pl_target_id"], ["pl_title", "pl_target_id"]],
  redirect: ["rd_from", "rd_namespace", "rd_title"],
  linktarget: ["lt_id", "lt_namespace", "lt_title"],
  page_props: ["pp_page", "pp_propname", "pp_value"],
};

export type TableName = keyof typeof COLUMNS;

export const TABLE_NAMES = Object.keys(COLUMNS) as TableName[];

/** The tally of splits that met a link whose title only `linktarget` has. */
export const NEEDS_TARGETS = "needs linktarget";

/** A table as a dump shows it. */
export interface Table {
  name: string;
  /** The columns of its CREATE TABLE. */
  created?: string[];
  /** The columns that its INSERTs list, which go before those. */
  listed?: string[];
}

/** What the head of a text tells. */
export interface SqlLayout {
  first: Table;
  /** The tables of the graph that the head shows. */
  tables: TableName[];
  /** It shows a pagelinks table that has no titles. */
  needsTargets: boolean;
  /** Neither the head nor the file's name rules out further tables. */
  mayHoldMore: boolean;
  /** A row on a line of its own does not name its table, so the first split reads the whole of such a text. */
  several: boolean;
  database?: string;
  /** The header is one that mysqldump ends with closing lines. */
  closes: boolean;
}

/** A wiki may put a prefix before its tables' names, and an extension's table may end like one, so the columns decide. */
export function tableOf(table: string, columns: string[] | undefined): TableName | undefined {
  const name = table.toLowerCase();
  return TABLE_NAMES.find(
    (known) => name === known || (name.endsWith(known) && columns?.includes(COLUMNS[known][0] as string)),
  );
}

/** What is wrong with a table's columns, as the end of a sentence. */
export function columnProblem(table: TableName, columns: string[] | undefined): string | undefined {
  if (!columns) return "neither a whole CREATE TABLE nor an INSERT names its columns";
  const lacking = COLUMNS[table].map((any) => [any].flat()).find((any) => !any.some((one) => columns.includes(one)));
  return lacking && `it has no column ${lacking.join(" or ")}`;
}

export const DUMP_AGAIN = "Use a dump of MediaWiki's table as mysqldump writes it, with its CREATE TABLE.";

export function lackingTables(present: TableName[], needsTargets: boolean): TableName[] {
  const needed: TableName[] = ["page", "pagelinks", "redirect", ...(needsTargets ? (["linktarget"] as const) : [])];
  return needed.filter((table) => !present.includes(table));
}

export function refuseLacking(name: string, lacking: TableName[]): void {
  if (lacking.length === 0) return;
  const why = lacking.includes("linktarget")
    ? "since MediaWiki 1.43, pagelinks holds ids whose titles are in linktarget"
    : "a wiki's graph takes page, pagelinks and redirect";
  const tables = `${lacking.join(" and ")} table${lacking.length > 1 ? "s" : ""}`;
  const files = lacking.map((table) => `…-${table}.sql.gz`).join(" and ");
  throw new BadInput(`${name}: the input lacks the ${tables}: ${why}.\nAdd ${files} of the same wiki and date.`);
}

export function refuseMixed(name: string, databases: string[]): void {
  const wikis = [...new Set(databases)].sort();
  if (wikis.length < 2) return;
  throw new BadInput(
    `${name}: the tables are of different wikis, ${wikis.map(quoted).join(" and ")}, whose page ids have nothing in common.\n` +
      "Give the tables of one wiki and one date.",
  );
}

export function refuseRepeated(name: string, table: TableName): never {
  throw new BadInput(`${name}: the input has the ${table} table twice.\nGive each table once, all of the same date.`);
}
