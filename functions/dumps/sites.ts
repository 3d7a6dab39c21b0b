// Reads metawiki's `sites` table, which says to which project each of Wikimedia's wikis belongs.
import { gunzipSync } from "node:zlib";
import { Row } from "../formats/sql/row.ts";
import { createdColumns, MAX_STATEMENT_BYTES, parseInsert } from "../formats/sql/statements.ts";
import type { Mirror } from "./mirror.ts";

/** The table has about a thousand rows, of a few hundred bytes each. */
const MAX_TABLE_BYTES = 2 ** 26;
/** How many of metawiki's newest dates are tried on a mirror without the folder `latest`. */
const MAX_DATES = 3;

/** Maps each wiki's database name to its group, such as "wikipedia", "wiktionary" or "commons". */
export type SiteGroups = Map<string, string>;

function textOf(row: Row, column: number): string {
  const value = Buffer.alloc(row.size(column));
  return value.toString("utf8", 0, row.copy(column, value, 0));
}

/** Returns undefined for a table that is empty or malformed. */
function parseSites(bytes: Buffer): SiteGroups | undefined {
  // Latin-1 keeps the text's indices equal to the bytes' offsets.
  const text = bytes.toString("latin1");
  const statementAt = (start: number): string => text.slice(start, start + MAX_STATEMENT_BYTES);
  const created = createdColumns(statementAt(text.search(/^CREATE TABLE/m)));
  const groups: SiteGroups = new Map();
  for (const { index } of text.matchAll(/^INSERT /gm)) {
    const insert = parseInsert(statementAt(index));
    const columns = insert?.columns ?? created ?? [];
    const [name, group] = [columns.indexOf("site_global_key"), columns.indexOf("site_group")];
    if (!insert || name < 0 || group < 0) return undefined;
    const row = new Row(columns.length);
    for (let at = index + insert.length; /^\s*,?\s*\(/.test(text.slice(at, at + 16)); ) {
      at = row.parse(bytes, text.indexOf("(", at));
      if (at < 0) return undefined;
      groups.set(textOf(row, name), textOf(row, group));
    }
  }
  return groups.size > 0 ? groups : undefined;
}

async function readSitesOf(mirror: Mirror, date: string): Promise<SiteGroups | undefined> {
  const packed = await mirror.read(`metawiki/${date}/metawiki-${date}-sites.sql.gz`);
  if (!packed) return undefined;
  let table: Buffer;
  try {
    table = gunzipSync(packed, { maxOutputLength: MAX_TABLE_BYTES });
  } catch {
    // The file may be one that the server is still writing.
    return undefined;
  }
  return parseSites(table);
}

/** Returns the groups from the newest readable `sites` table, or undefined if the mirror has none. */
export async function readSiteGroups(mirror: Mirror): Promise<SiteGroups | undefined> {
  const latest = await readSitesOf(mirror, "latest");
  if (latest) return latest;
  const dates = (await mirror.index("metawiki/"))?.filter((name) => /^\d{8}$/.test(name)) ?? [];
  for (const date of dates.sort().reverse().slice(0, MAX_DATES)) {
    const groups = await readSitesOf(mirror, date);
    if (groups) return groups;
  }
  return undefined;
}
