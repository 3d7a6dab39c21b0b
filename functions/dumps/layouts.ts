// The two ways in which Wikimedia lays out a wiki's dumps, and how each says that one is complete.
import { quoted } from "../base/wording.ts";
import type { Mirror } from "./mirror.ts";
import { dashed } from "./name.ts";

export interface DumpFile {
  /** Below the mirror's address. */
  path: string;
  algorithm: "sha256" | "sha1";
  checksum: string;
  size?: number;
}

/** Why a date has no dump to rank yet. */
export interface Unfinished {
  why: string;
}

export interface Layout {
  /** The folder whose index lists the dates. */
  folder(wiki: string): string;
  /** Undefined if the date shows no sign of a dump. */
  files(mirror: Mirror, wiki: string, date: string): Promise<DumpFile[] | Unfinished | undefined>;
}

/** A server's word becomes part of a path here, so it may not lead out of its folder. */
const FILE_NAME = /^\w[\w.-]{0,199}$/;
const XML_PART = /\.xml[\w-]*\.bz2$/;

/** "MediaWiki Content File Exports": monthly, and `SHA256SUMS` is written last. */
const EXPORT: Layout = {
  folder: (wiki) => `other/mediawiki_content_current/${wiki}/`,

  async files(mirror, wiki, date) {
    const folder = `${this.folder(wiki)}${dashed(date)}/xml/bzip2/`;
    const sums = await mirror.text(`${folder}SHA256SUMS`);
    if (sums === undefined) return undefined;
    const summed = new Map<string, string>();
    for (const line of sums.split(/\r?\n/).filter((text) => text.trim())) {
      const [, checksum, name = ""] = /^([0-9a-f]{64}) [ *]?(?:\.\/)?(\S+)\s*$/i.exec(line) ?? [];
      if (FILE_NAME.test(name)) summed.set(name, checksum.toLowerCase());
      else if (checksum) throw mirror.unlike(`${folder}SHA256SUMS`, `it names the file ${quoted(name)}`);
      else return { why: `its SHA256SUMS has the line ${quoted(line)}` };
    }
    const parts = [...summed].filter(([name]) => XML_PART.test(name));
    if (parts.length === 0) return { why: "its SHA256SUMS lists no part" };
    // A mirror copies files in any order, so there the list may come before the parts, or be cut short.
    const present = (await mirror.index(folder))?.filter((name) => XML_PART.test(name)) ?? [];
    const unlisted = present.find((name) => !summed.has(name));
    if (unlisted) return { why: `its SHA256SUMS lacks ${quoted(unlisted)}` };
    const absent = present.length > 0 && parts.find(([name]) => !present.includes(name));
    if (absent) return { why: `${absent[0]} is not there yet` };
    return parts.map(([name, checksum]) => ({ path: folder + name, algorithm: "sha256", checksum }));
  },
};

type Jobs = Record<string, { status?: string; files?: Record<string, { size?: number; sha1?: string } | null> } | null>;

function filesOfJob(jobs: Jobs, job: string, wanted: RegExp, folder: string): DumpFile[] | Unfinished {
  const status = jobs[job]?.status;
  if (status !== "done") return { why: `its job ${job} is ${status ? quoted(String(status)) : "missing"}` };
  const files: DumpFile[] = [];
  for (const [name, file] of Object.entries(jobs[job]?.files ?? {}).filter(([name]) => wanted.test(name))) {
    if (!FILE_NAME.test(name)) return { why: `its job ${job} names the file ${quoted(name)}` };
    if (!/^[0-9a-f]{40}$/.test(file?.sha1 ?? "")) return { why: `${name} has no checksum yet` };
    files.push({ path: folder + name, algorithm: "sha1", checksum: String(file?.sha1), size: file?.size });
  }
  return files.length > 0 ? files : { why: `its job ${job} lists no file` };
}

/** The older layout. A date's folder appears days before `dumpstatus.json` calls its jobs done. */
function byStatus(choose: (jobs: Jobs, folder: string) => DumpFile[] | Unfinished): Layout {
  return {
    folder: (wiki) => `${wiki}/`,
    async files(mirror, wiki, date) {
      const folder = `${wiki}/${date}/`;
      const text = await mirror.text(`${folder}dumpstatus.json`);
      if (text === undefined) return undefined;
      try {
        return choose(JSON.parse(text)?.jobs ?? {}, folder);
      } catch (error) {
        if (error instanceof SyntaxError) return { why: "its dumpstatus.json is not JSON" };
        throw error;
      }
    },
  };
}

/** Either job holds every article. A large wiki's comes in parts; its `…recombine` job only repeats them. */
const ARTICLES = byStatus((jobs, folder) => {
  const found = ["articlesmultistreamdump", "articlesdump"].map((job) => filesOfJob(jobs, job, XML_PART, folder));
  return found.find(Array.isArray) ?? found[0];
});

/** Dumps from before MediaWiki had `linktarget` lack its job. */
const TABLES = byStatus((jobs, folder) => {
  const tables = ["page", "pagelinks", "redirect", ...("linktargettable" in jobs ? ["linktarget"] : [])];
  const found = tables.map((table) => filesOfJob(jobs, `${table}table`, /\.sql\.gz$/, folder));
  return found.find((files) => !Array.isArray(files)) ?? (found as DumpFile[][]).flat();
});

/** Of two dumps of one date, the earlier layout's is taken. */
export const LAYOUTS = { xml: [EXPORT, ARTICLES], sql: [TABLES] };
