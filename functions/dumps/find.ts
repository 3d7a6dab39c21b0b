// Finds a wiki's dump on a mirror: the newest complete one, or the one of a given date. It makes one request at a time.
import { posix } from "node:path";
import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import { type DumpFile, isContentExport, LAYOUTS, type Layout } from "./layouts.ts";
import type { Mirror } from "./mirror.ts";
import type { WikiInput } from "./wiki-input.ts";

/** A complete dump of one wiki. */
export interface Dump {
  wiki: string;
  /** The dump's date, as YYYYMMDD. */
  date: string;
  files: DumpFile[];
  /** Set if this dump stands in for one that the mirror has only in part. */
  gap?: Gap;
}

/** What a mirror lists and lacks. */
export interface Gap {
  /** The date of the newest dump that was passed over. */
  date: string;
  /** The paths of the files that have been asked for in vain. */
  missing: string[];
}

/** How a search treats the files that a mirror lists and lacks. */
export interface SearchOptions {
  /** What an earlier search or download has found to be missing. */
  gap?: Gap;
  /** The size from which a dump is worth a request to see that its files are there. By default, none is checked. */
  checkedBytes?: number;
}

interface Candidate {
  date: string;
  layout: Layout;
}

/** Stands in the place of a format for the SQL dumps with `page_props`, which a ranking by item needs. */
export const SQL_WITH_ITEMS = "sql with items";

/** Returns the format in which a run with these options needs its `wiki:` inputs. */
export function dumpFormatOf({ format, byItem }: Pick<Options, "format" | "byItem">): string {
  if (!byItem) return format;
  if (format === "auto" || format === "sql") return SQL_WITH_ITEMS;
  throw new BadInput(`a ranking by item needs a wiki's SQL dumps, and not ${format}.\nLeave --format out.`);
}

/** Returns a file's size as far as the server tells it before the download, and otherwise 0. */
export function expectedSizeOf({ size, listedSize }: DumpFile): number {
  return size ?? listedSize ?? 0;
}

/** Returns the expected size of all of a dump's files. */
export function bytesOf({ files }: Dump): number {
  return files.reduce((bytes, file) => bytes + expectedSizeOf(file), 0);
}

/** Returns the layouts in which to look for dumps of a `--format`. Throws `BadInput` for a format that has none. */
export function layoutsFor(format: string): Layout[] {
  if (format === "auto" || format === "xml") return LAYOUTS.xml;
  if (format === "sql") return LAYOUTS.sql;
  if (format === SQL_WITH_ITEMS) return LAYOUTS.items;
  throw new BadInput(
    `a wiki: input comes as xml or sql, and not as ${format}.\nChoose one of them, or leave --format out.`,
  );
}

/** Returns every date that the server lists for the wiki, newest first. */
async function candidatesOf(mirror: Mirror, wiki: string, format: string): Promise<Candidate[]> {
  const candidates: Candidate[] = [];
  for (const layout of layoutsFor(format)) {
    const dates = (await mirror.index(layout.folder(wiki)))?.map((name) => name.replaceAll("-", ""));
    for (const date of new Set(dates)) if (/^\d{8}$/.test(date)) candidates.push({ date, layout });
  }
  return candidates.sort((a, b) => Number(b.date) - Number(a.date));
}

/** Sorts the files, because their order is part of the run's plan and must not depend on how the server lists them. */
export function dumpOf(wiki: string, date: string, files: DumpFile[]): Dump {
  return { wiki, date, files: files.sort((a, b) => a.path.localeCompare(b.path, "en", { numeric: true })) };
}

function unknownWikiError(mirror: Mirror, wiki: string, format: string): BadInput {
  return new BadInput(
    `${mirror.address} has no ${format.startsWith("sql") ? "SQL " : ""}dumps of a wiki named ${wiki}.\n` +
      "Give its database name, such as simplewiki, dewiki or frwiktionary.",
  );
}

/**
 * Returns a needed file that the mirror lacks, as far as the index page of the dump's folder gives it away. A page may
 * be stale or of an unknown form, so a file that it does not show is asked for before it counts as missing.
 */
export async function findMissingFile(mirror: Mirror, { files }: Dump): Promise<DumpFile | undefined> {
  const present = await mirror.index(`${posix.dirname(files[0].path)}/`).catch((error: unknown) => {
    // A server may forbid index pages, and then the download finds out.
    if (error instanceof BadInput) return undefined;
    throw error;
  });
  for (const file of present ? files : []) {
    if (!file.optional && !present?.includes(posix.basename(file.path)) && !(await mirror.has(file.path))) return file;
  }
  return undefined;
}

/** Returns what is known to be missing once the dump has turned out to lack `file`. */
export function gapOf({ date, gap }: Dump, file: DumpFile): Gap {
  return { date: gap?.date ?? date, missing: [...(gap?.missing ?? []), file.path] };
}

/**
 * Returns the first candidate that is complete. If none is, it returns why the first one that has been started is
 * unfinished, or undefined if none has been started.
 */
async function firstComplete(
  mirror: Mirror,
  wiki: string,
  candidates: Candidate[],
  { gap, checkedBytes = Infinity }: SearchOptions,
): Promise<Dump | string | undefined> {
  let why: string | undefined;
  for (let i = 0; i < candidates.length; ) {
    const { date, layout } = candidates[i];
    const files = await layout.files(mirror, wiki, date, gap?.missing ?? []);
    if (!Array.isArray(files)) {
      why ??= files?.why;
      if (files?.isGap) gap ??= { date, missing: [] };
      i++;
      continue;
    }
    const dump = { ...dumpOf(wiki, date, files), ...(gap && { gap }) };
    // An export's layout has read its folder's index page already.
    const isChecked = bytesOf(dump) >= checkedBytes && !isContentExport(files[0]);
    const absent = isChecked && (await findMissingFile(mirror, dump));
    if (!absent) return dump;
    // The same candidate is tried again, because another of its jobs may hold the same pages.
    gap = gapOf(dump, absent);
  }
  return why;
}

/** Returns the newest complete dump that is later than the date `after`, if there is one. */
export async function findNewerDump(
  mirror: Mirror,
  wiki: string,
  format: string,
  after = "",
): Promise<Dump | undefined> {
  const candidates = await candidatesOf(mirror, wiki, format);
  if (candidates.length === 0) throw unknownWikiError(mirror, wiki, format);
  const found = await firstComplete(
    mirror,
    wiki,
    candidates.filter(({ date }) => date > after),
    { checkedBytes: 0 },
  );
  return typeof found === "object" ? found : undefined;
}

/**
 * Returns the newest complete dump among the dates that `isWanted` accepts. If there is none, it returns why the newest
 * one that has been started is unfinished, or undefined if none has been started.
 */
export async function findDumpAmong(
  mirror: Mirror,
  wiki: string,
  format: string,
  isWanted: (date: string) => boolean,
  options: SearchOptions = {},
): Promise<Dump | string | undefined> {
  const candidates = await candidatesOf(mirror, wiki, format);
  return firstComplete(
    mirror,
    wiki,
    candidates.filter(({ date }) => isWanted(date)),
    options,
  );
}

/** Returns the dump that a `wiki:` input names. Throws `BadInput`, with the reason, if it is missing or unfinished. */
export async function findDump(mirror: Mirror, { wiki, date }: WikiInput, format: string, gap?: Gap): Promise<Dump> {
  if (!date) {
    const candidates = await candidatesOf(mirror, wiki, format);
    if (candidates.length === 0) throw unknownWikiError(mirror, wiki, format);
    const newest = await firstComplete(mirror, wiki, candidates, { gap, checkedBytes: 0 });
    if (typeof newest === "object") return newest;
    const why = newest ? `${format === SQL_WITH_ITEMS ? " with page_props" : ""}: ${newest}` : "";
    throw new BadInput(`${mirror.address} has no finished dump of ${wiki} yet${why}.\nTry again in a few days.`);
  }
  const found = await firstComplete(
    mirror,
    wiki,
    layoutsFor(format).map((layout) => ({ date, layout })),
    { gap },
  );
  if (typeof found === "object") return found;
  const dates = [...new Set((await candidatesOf(mirror, wiki, format)).map((candidate) => candidate.date))];
  const remedy = `Leave @${date} out for the newest finished one.`;
  if (found || dates.includes(date)) {
    const why = found ?? "its checksums have not been published";
    throw new BadInput(`the dump of ${wiki} of ${date} is not finished: ${why}.\n${remedy}`);
  }
  if (dates.length === 0) throw unknownWikiError(mirror, wiki, format);
  throw new BadInput(
    `${mirror.address} has no dump of ${wiki} of ${date}. Its newest are of ${dates.slice(0, 6).join(", ")}.\n${remedy}`,
  );
}
