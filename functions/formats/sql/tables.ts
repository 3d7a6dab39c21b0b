// Lists the MediaWiki tables that make up the graph, and checks that an input has each of them once.
import { BadInput } from "../../base/errors.ts";
import { quoteInput } from "../../base/wording.ts";

/** The columns that each table must have. A nested list gives alternatives, of which one is enough. */
const REQUIRED_COLUMNS = {
  page: ["page_id", "page_namespace", "page_title", "page_is_redirect"],
  pagelinks: ["pl_from", ["pl_namespace", "pl_target_id"], ["pl_title", "pl_target_id"]],
  redirect: ["rd_from", "rd_namespace", "rd_title"],
  linktarget: ["lt_id", "lt_namespace", "lt_title"],
  page_props: ["pp_page", "pp_propname", "pp_value"],
};

export type TableName = keyof typeof REQUIRED_COLUMNS;

export const TABLE_NAMES = Object.keys(REQUIRED_COLUMNS) as TableName[];

/** The name of the tally that counts splits with a link whose target is an id in the `linktarget` table. */
export const NEEDS_TARGETS = "needs linktarget";

/** A table's name and columns, as a dump declares them. */
export interface Table {
  name: string;
  /** The columns of its CREATE TABLE. */
  created?: string[];
  /** The columns that its INSERTs list. They take precedence over `created`. */
  listed?: string[];
}

/** What the head of a SQL dump shows. */
export interface SqlLayout {
  /** The first table in the text. */
  first: Table;
  /** The tables in the head that are part of the graph. */
  tables: TableName[];
  /** True if the head has a `pagelinks` table without titles, which needs `linktarget`. */
  needsTargets: boolean;
  /** True if neither the head nor the file's name rules out further tables later in the text. */
  mayHoldMore: boolean;
  /**
   * True if the text is read as a dump of several tables. A row on a line of its own does not name its table, so a
   * reader cannot start in the middle of such a text, and the first split's reader reads all of it.
   */
  several: boolean;
  /** The wiki's database, from mysqldump's header or else from a file name of Wikimedia's kind. */
  database?: string;
  /** What all the texts together say about their wiki. `reconcile` sets it on the first layout. */
  wiki?: { database: string; fileNames: string[] };
  /** True if the header shows that the complete dump has closing lines, so that a dump without them is cut off. */
  closes: boolean;
}

/**
 * Returns which of the graph's tables this is, if any. A wiki may put a prefix before its table names, but an
 * extension's table may also end in "page", so a name with a prefix counts only if the table has the right id column.
 */
export function tableOf(table: string, columns: string[] | undefined): TableName | undefined {
  const name = table.toLowerCase();
  return TABLE_NAMES.find(
    (known) => name === known || (name.endsWith(known) && columns?.includes(REQUIRED_COLUMNS[known][0] as string)),
  );
}

/** Returns what is wrong with a table's columns, as a clause for a message, or undefined if nothing is. */
export function columnProblem(table: TableName, columns: string[] | undefined): string | undefined {
  if (!columns) return "neither a whole CREATE TABLE nor an INSERT names its columns";
  const lacking = REQUIRED_COLUMNS[table]
    .map((any) => [any].flat())
    .find((any) => !any.some((one) => columns.includes(one)));
  return lacking && `it has no column ${lacking.join(" or ")}`;
}

export const DUMP_AGAIN = "Use a dump of MediaWiki's table as mysqldump writes it, with its CREATE TABLE.";

/** Returns the tables that the graph needs and that are not present. */
export function missingTables(present: TableName[], needsTargets: boolean, byItem = false): TableName[] {
  const needed: TableName[] = ["page", "pagelinks", "redirect", ...(needsTargets ? (["linktarget"] as const) : [])];
  if (byItem) needed.push("page_props");
  return needed.filter((table) => !present.includes(table));
}

/** Throws `BadInput` if any table is missing. */
export function refuseMissingTables(name: string, lacking: TableName[]): void {
  if (lacking.length === 0) return;
  const why = lacking.includes("linktarget")
    ? "since MediaWiki 1.43, pagelinks holds ids whose titles are in linktarget"
    : lacking[0] === "page_props"
      ? "--by-item takes each page's Wikidata item from it"
      : "a wiki's graph takes page, pagelinks and redirect";
  const tables = `${lacking.join(" and ")} table${lacking.length > 1 ? "s" : ""}`;
  const files = lacking.map((table) => `…-${table}.sql.gz`).join(" and ");
  throw new BadInput(`${name}: the input lacks the ${tables}: ${why}.\nAdd ${files} of the same wiki and date.`);
}

/** A message names at most this many wikis or files. */
export const MAX_NAMED = 6;

/** Throws `BadInput` if the tables come from more than one database. */
export function refuseMixedWikis(name: string, databases: string[], byItem = false): void {
  const wikis = [...new Set(databases)].sort();
  if (wikis.length < 2) return;
  const more = wikis.length > MAX_NAMED ? [`${wikis.length - MAX_NAMED} more`] : [];
  const listed = [...wikis.slice(0, MAX_NAMED).map(quoteInput), ...more].join(" and ");
  throw new BadInput(
    `${name}: the tables are of different wikis, ${listed}, whose page ids have nothing in common.\n` +
      (byItem
        ? "Give each wiki's tables in files of their own."
        : "Give the tables of one wiki and one date, or pass --by-item to rank their Wikidata items as one graph."),
  );
}

export function refuseRepeatedTable(name: string, table: TableName): never {
  throw new BadInput(`${name}: the input has the ${table} table twice.\nGive each table once, all of the same date.`);
}
