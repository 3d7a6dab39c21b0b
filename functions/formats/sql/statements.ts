// Parses the parts of a dump that describe its rows: CREATE TABLE, the start of an INSERT, and the header.

const NAME = String.raw`(?:[\x60"]?[\w$-]{1,64}[\x60"]?\.)?([\x60"]?)([\w$]{1,64})\1`;
const CREATE = new RegExp(String.raw`^CREATE\s+TABLE\s+(?:IF\s+NOT\s+EXISTS\s+)?${NAME}\s*\(`, "i");
const INSERT = new RegExp(
  String.raw`^(?:INSERT|REPLACE)\s+(?:(?:IGNORE|DELAYED|LOW_PRIORITY)\s+)*INTO\s+${NAME}\s*(?:\(([^()]*)\)\s*)?(?:VALUES?\b|$)`,
  "i",
);
const TOKEN = /--[^\n]*|'(?:[^'\\\n]|\\.)*'?|[`"]?[\w$]+[`"]?|[(),]/g;
const CONSTRAINT = /^(?:PRIMARY|UNIQUE|KEY|INDEX|FULLTEXT|SPATIAL|CONSTRAINT|FOREIGN|CHECK)$/i;

/** An upper bound for the length of a CREATE TABLE, and of an INSERT up to its first row. */
export const MAX_STATEMENT_BYTES = 2 ** 14;

const unquote = (name: string): string => name.replace(/[\s`"]/g, "").toLowerCase();

/** Returns the table's name if the line starts a CREATE TABLE. */
export function createdTable(line: string): string | undefined {
  return CREATE.exec(line)?.[2];
}

/** Returns the columns of the CREATE TABLE that `text` starts with, or undefined if the statement is cut off. */
export function createdColumns(text: string): string[] | undefined {
  const columns: string[] = [];
  let depth = 0;
  let first = true;
  for (const [token] of text.trimStart().slice("CREATE".length).matchAll(TOKEN)) {
    if (/^CREATE$/i.test(token)) break;
    if (token === "(") depth++;
    else if (token === ")" && --depth === 0) return columns;
    else if (depth !== 1 || token.startsWith("--")) continue;
    else if (token === ",") first = true;
    else if (first) {
      if (!CONSTRAINT.test(token)) columns.push(unquote(token));
      first = false;
    }
  }
  return undefined;
}

/** Parses the INSERT that a line starts with, if any. `length` is the length of the part before the rows. */
export function parseInsert(line: string): { table: string; columns?: string[]; length: number } | undefined {
  const found = INSERT.exec(line);
  return found ? { table: found[2], columns: found[3]?.split(",").map(unquote), length: found[0].length } : undefined;
}

/** Returns the database's name if this is the line of mysqldump's header that gives it. */
export function databaseOf(line: string): string | undefined {
  return /^-- Host: \S*\s+Database: (\S+)/.exec(line)?.[1];
}
