// The `sql` format: MediaWiki's database tables, as mysqldump writes them (docs/formats.md).

import { BadInput } from "../base/errors.ts";
import { siteOfDatabase } from "../wiki/database-site.ts";
import type { Format, Head } from "./format.ts";
import { parseDumpName } from "./sql/file-names.ts";
import { createdColumns, createdTable, databaseOf, MAX_STATEMENT_BYTES, parseInsert } from "./sql/statements.ts";
import {
  columnProblem,
  DUMP_AGAIN,
  MAX_NAMED,
  missingTables,
  NEEDS_TARGETS,
  refuseMissingTables,
  refuseMixedWikis,
  refuseRepeatedTable,
  type SqlLayout,
  TABLE_NAMES,
  type Table,
  tableOf,
} from "./sql/tables.ts";

const DUMP_HEADER = /^-- (?:MySQL|MariaDB) dump (\d+)\.(\d+)/m;
const SQL_START = /^\s*(?:--|#|\/\*|(?:CREATE|DROP|INSERT|REPLACE|SET|USE|LOCK|START|BEGIN|PRAGMA)\b)/i;
const TABLE_STATEMENT =
  /^[ \t]*(?:CREATE TABLE [^\n(]{1,200}(?:\(|$)|(?:INSERT|REPLACE) [ \w]{0,20}INTO \S{1,200} ?(?:\(|VALUES))/im;

/** Returns the tables that the head creates or inserts into, in the order in which they appear. */
function tablesIn(text: string): Table[] {
  const tables = new Map<string, Table>();
  for (const { 0: match, index } of text.matchAll(/^[ \t]*(?:CREATE|INSERT|REPLACE)\b.*/gim)) {
    const line = match.trim();
    const inserted = parseInsert(line);
    const name = inserted?.table ?? createdTable(line);
    if (name === undefined) continue;
    const created =
      inserted || tables.has(name) ? undefined : createdColumns(text.slice(index, index + MAX_STATEMENT_BYTES));
    const table = tables.get(name) ?? { name, created };
    table.listed ??= inserted?.columns;
    tables.set(name, table);
  }
  return [...tables.values()];
}

/**
 * Returns whether a complete dump with this head has closing lines. Since version 10.11, mysqldump ends with "Dump
 * completed". A dump that disables a table's keys enables them again at its end.
 */
function expectsClosingLines(text: string): boolean {
  const [, major, minor] = (DUMP_HEADER.exec(text) ?? []).map(Number);
  return major > 10 || (major === 10 && minor >= 11) || /^\/\*!\d+ ALTER TABLE \S+ DISABLE KEYS/m.test(text);
}

/** Returns whether the file is named after the table, as "enwiki-20240501-page.sql.gz" is after `page`. */
function isNamedAfter({ name }: Head, table: string): boolean {
  return new RegExp(String.raw`(?:^|[^a-z])${table.replaceAll("$", "\\$")}\.sql(?:\.\w+)*$`, "i").test(name);
}

/** Returns the name of the one table in the first bytes of a dump, without a prefix, or "" if there is not just one. */
export function firstTableIn(bytes: Buffer): string {
  const tables = tablesIn(bytes.toString("latin1"));
  return tables.length === 1 ? (tableOf(tables[0].name, tables[0].listed ?? tables[0].created) ?? tables[0].name) : "";
}

function prepare(head: Head): SqlLayout | undefined {
  const text = head.bytes.toString("latin1");
  const tables = tablesIn(text);
  if (tables.length === 0) {
    throw new BadInput(
      `${head.name} has no CREATE TABLE or INSERT at its start: it is cut off, or no dump of a table.\n` +
        "Give the page, pagelinks, redirect and linktarget dumps of a wiki, whole.",
    );
  }
  const [first] = tables;
  const known = tables.flatMap(({ name, created, listed }) => {
    const table = tableOf(name, listed ?? created);
    const problem = table && columnProblem(table, listed ?? created);
    if (problem && tables.length === 1) {
      throw new BadInput(`${head.name} has a ${table} table that cannot be read: ${problem}.\n${DUMP_AGAIN}`);
    }
    return table ?? [];
  });
  const mayHoldMore = !head.whole && (tables.length > 1 || !isNamedAfter(head, first.name));
  if (known.length === 0 && !mayHoldMore) return undefined;
  return {
    first,
    tables: known,
    needsTargets: tables.some(
      ({ name, created, listed = created }) => tableOf(name, listed) === "pagelinks" && !listed?.includes("pl_title"),
    ),
    mayHoldMore,
    several: tables.length > 1 || known.length === 0,
    database: text.slice(0, 1024).split("\n").map(databaseOf).find(Boolean) ?? parseDumpName(head.name)?.database,
    closes: expectsClosingLines(text),
  };
}

export const format: Format<SqlLayout> = {
  labelsArePages: false,
  bytesPerLink: 16,
  templates: "expanded",
  prepare,
  site: ({ wiki }) => wiki && siteOfDatabase(wiki.database, wiki.fileNames),

  recognises({ bytes }) {
    const start = bytes.toString("latin1", 0, MAX_STATEMENT_BYTES);
    return SQL_START.test(start) && (DUMP_HEADER.test(start) || TABLE_STATEMENT.test(start));
  },

  reconcile(texts, { byItem }) {
    const fileNames = texts.map(({ name }) => name);
    const more = texts.length > MAX_NAMED ? ` and ${texts.length - MAX_NAMED} more` : "";
    const names = fileNames.slice(0, MAX_NAMED).join(", ") + more;
    const layouts = texts.map(({ layout }) => layout);
    const databases = layouts.flatMap(({ database }) => database ?? []);
    refuseMixedWikis(names, databases, byItem);
    if (layouts.length > 0) layouts[0].wiki = { database: databases[0] ?? "", fileNames };
    for (const table of TABLE_NAMES) {
      const holders = texts.filter(({ layout }) => layout.first.created && layout.tables.includes(table));
      if (holders.length > 1) refuseRepeatedTable(holders.map(({ name }) => name).join(", "), table);
    }
    const lacking = missingTables(
      layouts.flatMap(({ tables }) => tables),
      layouts.some(({ needsTargets }) => needsTargets),
      byItem,
    );
    // A missing table may lie beyond the head of a text. In that case `conclude` checks again, after the reading.
    const openEnded = layouts.filter(({ mayHoldMore }) => mayHoldMore);
    if (openEnded.length === 0) refuseMissingTables(names, lacking);
    if (lacking.length > 0) for (const layout of openEnded) layout.several = true;
  },

  async reader(context) {
    const [{ SqlReader }, { PartitionedJoin }] = await Promise.all([
      import("./sql/reader.ts"),
      import("./sql/partitioned-join.ts"),
    ]);
    if (context.layout.several)
      context.note("a file with several tables is read by one task; a file for each table is read in parallel");
    return new SqlReader(context, new PartitionedJoin(context.graph));
  },

  conclude(tallies, name, { byItem }) {
    refuseMixedWikis(
      name,
      Object.keys(tallies).flatMap((tally) => /^database (.*)/.exec(tally)?.[1] ?? []),
      byItem,
    );
    for (const table of TABLE_NAMES) if (tallies[`created ${table}`] > 1) refuseRepeatedTable(name, table);
    const present = TABLE_NAMES.filter((table) => tallies[`created ${table}`] || tallies[`filled ${table}`]);
    refuseMissingTables(name, missingTables(present, tallies[NEEDS_TARGETS] > 0, byItem));
  },
};
