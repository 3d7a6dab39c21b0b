// Describes the two folder layouts in which Wikimedia publishes dumps, and how each shows that a dump is complete.
import { quoteInput } from "../base/wording.ts";
import type { Mirror } from "./mirror.ts";
import { toIsoDate } from "./wiki-input.ts";

export interface DumpFile {
  /** The path relative to the mirror's address. */
  path: string;
  algorithm: "sha256" | "sha1";
  checksum: string;
  size?: number;
  /** Where the exact `size` is not published, the size on the folder's index page, which may be rounded. */
  listedSize?: number;
  /** Whether the dump can be ranked without this file. */
  optional?: boolean;
}

/** Why a date has no dump to rank yet. */
export interface Unfinished {
  why: string;
  /** Set if the dump was finished at its source, and this server lacks one of its files. */
  isGap?: true;
}

export interface Layout {
  /** Returns the folder whose index page lists the dates of the wiki's dumps. */
  folder(wiki: string): string;
  /**
   * Returns the files of a complete dump, or why the dump is unfinished, or undefined if there is no sign of one on
   * that date. `missing` has the paths of files that the server is known to lack, whatever it lists.
   */
  files(
    mirror: Mirror,
    wiki: string,
    date: string,
    missing: readonly string[],
  ): Promise<DumpFile[] | Unfinished | undefined>;
}

/**
 * The file names that are accepted. A name from the server becomes part of a local path, so it must not lead out of its
 * folder.
 */
const FILE_NAME = /^\w[\w.-]{0,199}$/;
const EXPORTS_FOLDER = "other/mediawiki_content_current/";
const XML_PART = /\.xml[\w-]*\.bz2$/;

function unlessMissing(files: DumpFile[] | Unfinished, missing: readonly string[]): DumpFile[] | Unfinished {
  const absent = Array.isArray(files) && files.find(({ path }) => missing.includes(path));
  return absent ? { why: `the mirror lists ${absent.path}, and answers 404 for it`, isGap: true } : files;
}

/**
 * The layout of the monthly "MediaWiki Content File Exports". `SHA256SUMS` is written last, and so marks a complete
 * dump.
 */
const CONTENT_EXPORT: Layout = {
  folder: (wiki) => `${EXPORTS_FOLDER}${wiki}/`,

  async files(mirror, wiki, date, missing) {
    const folder = `${this.folder(wiki)}${toIsoDate(date)}/xml/bzip2/`;
    const sums = await mirror.text(`${folder}SHA256SUMS`);
    if (sums === undefined) return undefined;
    const checksums = new Map<string, string>();
    for (const line of sums.split(/\r?\n/).filter((text) => text.trim())) {
      const [, checksum, name = ""] = /^([0-9a-f]{64}) [ *]?(?:\.\/)?(\S+)\s*$/i.exec(line) ?? [];
      if (FILE_NAME.test(name)) checksums.set(name, checksum.toLowerCase());
      else if (checksum)
        throw mirror.unexpectedReplyError(`${folder}SHA256SUMS`, `it names the file ${quoteInput(name)}`);
      else return { why: `its SHA256SUMS has the line ${quoteInput(line)}` };
    }
    const parts = [...checksums].filter(([name]) => XML_PART.test(name));
    if (parts.length === 0) return { why: "its SHA256SUMS lists no part" };
    // A mirror copies files in any order, so its SHA256SUMS may arrive before the parts, or be truncated.
    const sizes = new Map((await mirror.listing(folder))?.map(({ name, size }) => [name, size]));
    const present = [...sizes.keys()].filter((name) => XML_PART.test(name));
    const unlisted = present.find((name) => !checksums.has(name));
    if (unlisted) return { why: `its SHA256SUMS lacks ${quoteInput(unlisted)}` };
    const absent = present.length > 0 && parts.find(([name]) => !present.includes(name));
    if (absent) return { why: `${absent[0]} is not there yet`, isGap: true };
    const files = parts.map(
      ([name, checksum]): DumpFile => ({
        path: folder + name,
        algorithm: "sha256",
        checksum,
        listedSize: sizes.get(name),
      }),
    );
    return unlessMissing(files, missing);
  },
};

/** The field `jobs` of `dumpstatus.json`. */
export type Jobs = Record<
  string,
  { status?: string; files?: Record<string, { size?: number; sha1?: string } | null> } | null
>;

function filesOfJob(jobs: Jobs, job: string, wanted: RegExp, folder: string): DumpFile[] | Unfinished {
  const status = jobs[job]?.status;
  if (status !== "done") return { why: `its job ${job} is ${status ? quoteInput(String(status)) : "missing"}` };
  const files: DumpFile[] = [];
  for (const [name, file] of Object.entries(jobs[job]?.files ?? {}).filter(([name]) => wanted.test(name))) {
    if (!FILE_NAME.test(name)) return { why: `its job ${job} names the file ${quoteInput(name)}` };
    if (!/^[0-9a-f]{40}$/.test(file?.sha1 ?? "")) return { why: `${name} has no checksum yet` };
    files.push({ path: folder + name, algorithm: "sha1", checksum: String(file?.sha1), size: file?.size });
  }
  return files.length > 0 ? files : { why: `its job ${job} lists no file` };
}

/**
 * Builds a variant of the older layout, in which a date's folder appears days before `dumpstatus.json` marks its jobs
 * as done. `choose` picks the files from those jobs.
 */
function statusFileLayout(
  choose: (jobs: Jobs, folder: string, missing: readonly string[]) => DumpFile[] | Unfinished,
): Layout {
  return {
    folder: (wiki) => `${wiki}/`,
    async files(mirror, wiki, date, missing) {
      const folder = `${wiki}/${date}/`;
      const text = await mirror.text(`${folder}dumpstatus.json`);
      if (text === undefined) return undefined;
      try {
        return unlessMissing(choose(JSON.parse(text)?.jobs ?? {}, folder, missing), missing);
      } catch (error) {
        if (error instanceof SyntaxError) return { why: "its dumpstatus.json is not JSON" };
        throw error;
      }
    },
  };
}

/**
 * The XML dump in the older layout. Either of the two jobs holds every article. A large wiki's dump comes in parts, and
 * its `…recombine` job only repeats them.
 */
const ARTICLES = statusFileLayout((jobs, folder, missing) => {
  const found = ["articlesmultistreamdump", "articlesdump"].map((job) =>
    unlessMissing(filesOfJob(jobs, job, XML_PART, folder), missing),
  );
  return found.find(Array.isArray) ?? found[0];
});

export function isContentExport({ path }: DumpFile): boolean {
  return path.startsWith(EXPORTS_FOLDER);
}

/** Picks the SQL dumps. `linktarget` is required only if its job is listed, because older dumps predate that table. */
function tablesOf(jobs: Jobs, folder: string, needsItems: boolean): DumpFile[] | Unfinished {
  const filesOf = (table: string): DumpFile[] | Unfinished => filesOfJob(jobs, `${table}table`, /\.sql\.gz$/, folder);
  const found = ["page", "pagelinks", "redirect", ...("linktargettable" in jobs ? ["linktarget"] : [])].map(filesOf);
  const items = filesOf("pageprops");
  if (needsItems) found.push(items);
  else if (Array.isArray(items)) found.push(items.map((file) => ({ ...file, optional: true })));
  return found.find((files) => !Array.isArray(files)) ?? (found as DumpFile[][]).flat();
}

/** Picks the SQL dumps with `page_props`, which holds the pages' Wikidata items. */
export function tablesWithItems(jobs: Jobs, folder: string): DumpFile[] | Unfinished {
  return tablesOf(jobs, folder, true);
}

/**
 * The layouts of each kind of dump. If two have a dump of the same date, the one listed first is used. The Content File
 * Export comes second, because it is nearly twice as large and has been known to lose moved and newly edited pages.
 */
export const LAYOUTS = {
  xml: [ARTICLES, CONTENT_EXPORT],
  sql: [statusFileLayout((jobs, folder) => tablesOf(jobs, folder, false))],
  items: [statusFileLayout(tablesWithItems)],
};
