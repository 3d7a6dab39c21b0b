// Reads what a dump's file name says. Wikimedia's are named like "dewiki-20261201-page.sql.gz", or have "latest" in
// place of the date.

const WIKIMEDIA_NAME = /(?:^|[/\\])(\w+)-(\d{8}|latest)-\w+\.sql(?:\.\w+)*$/;
const ANY_PREFIX = /(?:^|[/\\])(\w+)[-.][^/\\]*\.sql(?:\.\w+)*$/;

/** Returns the database and the date of a file that is named as Wikimedia names its dumps. */
export function parseDumpName(name: string): { database: string; date?: string } | undefined {
  const [, database, date] = WIKIMEDIA_NAME.exec(name) ?? [];
  return database ? { database, date: date === "latest" ? undefined : date } : undefined;
}

/** Returns the first word of a name such as "dewiki-page.sql". It is only a guess at the database. */
export function guessDatabase(name: string): string | undefined {
  return ANY_PREFIX.exec(name)?.[1];
}

/** Returns the earliest date that the files' names give. */
export function dumpDateOf(names: readonly string[]): string | undefined {
  return names.flatMap((name) => parseDumpName(name)?.date ?? []).sort()[0];
}
