// Finds the Wikipedias that `wiki:all` stands for, and each one's SQL dump. `listWikipedias` makes a few requests for
// all wikis together, and the other functions a few for one wiki, so that a caller can pause between wikis.
import { BadInput } from "../base/errors.ts";
import { isWikipedia } from "../wiki/database-site.ts";
import { bytesOf, type Dump, dumpOf, findDumpAmong, findMissingFile, type Gap, gapOf, SQL_WITH_ITEMS } from "./find.ts";
import { type Jobs, tablesWithItems } from "./layouts.ts";
import type { Mirror } from "./mirror.ts";
import { readSiteGroups, type SiteGroups } from "./sites.ts";
import { isWikiName } from "./wiki-input.ts";

/** `/index.json` lists every file of a thousand wikis, in tens of megabytes. */
const MAX_INDEX_BYTES = 2 ** 28;
/** Before a dump of this size is downloaded, it is worth a request to see whether the mirror has all of its files. */
const CHECKED_DUMP_BYTES = 1e8;

export interface Wikipedia {
  /** The wiki's database name. */
  wiki: string;
  /** The dump of the wiki's newest run, if the server's index shows that it is complete. */
  newest?: Dump;
}

interface IndexedWiki extends Wikipedia {
  /** Whether the index lists the wiki without any run, as it does from the day on which a wiki is created. */
  hasNoRun?: boolean;
}

export interface Wikipedias {
  /** The Wikipedias, sorted by name. */
  wikis: Wikipedia[];
  /** Sentences for the user, about wikis that were chosen by their names alone, or that have no dump yet. */
  notes: string[];
}

/** Returns the dump that a wiki's entry in `/index.json` describes. The entry has its date only in the files' names. */
function dumpOfEntry(wiki: string, jobs: Jobs): Dump | undefined {
  const date = /-(\d{8})-/.exec(Object.keys(jobs.pagetable?.files ?? {})[0] ?? "")?.[1];
  if (!date) return undefined;
  const files = tablesWithItems(jobs, `${wiki}/${date}/`);
  return Array.isArray(files) ? dumpOf(wiki, date, files) : undefined;
}

/** Returns the wikis of `/index.json`, whose field `wikis` holds the `dumpstatus.json` of each wiki's newest run. */
async function wikisOfIndexJson(mirror: Mirror): Promise<IndexedWiki[]> {
  const text = (await mirror.read("index.json", MAX_INDEX_BYTES))?.toString() ?? "{}";
  let entries: [string, { jobs?: Jobs } | null][];
  try {
    entries = Object.entries(JSON.parse(text)?.wikis ?? {});
  } catch {
    // A mirror may serve a copy that is cut off.
    return [];
  }
  return entries
    .filter(([wiki]) => isWikiName(wiki))
    .map(([wiki, entry]) => ({ wiki, newest: dumpOfEntry(wiki, Object(entry?.jobs)), hasNoRun: !entry?.jobs }));
}

/** Returns the wikis whose folders the root's index page links to. Wikimedia's own root page leaves that to another. */
async function wikisOfIndexPage(mirror: Mirror): Promise<Wikipedia[]> {
  for (const path of ["", "backup-index.html"]) {
    const links = (await mirror.text(path))?.matchAll(/href=["']?(?:[^"'\s>]*\/)?(\w+wiki)(?:\/\d{8})?\/?["'\s>]/g);
    const names = [...new Set(Array.from(links ?? [], ([, name]) => name))].filter(isWikiName);
    if (names.some(isWikipedia)) return names.map((wiki) => ({ wiki }));
  }
  return [];
}

/** Tells whether a wiki's folder lacks any date, or does not exist. */
async function wasNeverDumped(mirror: Mirror, wiki: string): Promise<boolean> {
  return !(await mirror.index(`${wiki}/`))?.some((name) => /^\d{8}$/.test(name));
}

function notesOnNames(wikis: Wikipedia[], groups: SiteGroups | undefined): string[] {
  if (!groups) return ["the mirror lacks metawiki's sites table, so the Wikipedias are told by their names."];
  const unknown = wikis.map(({ wiki }) => wiki).filter((wiki) => !groups.has(wiki));
  if (unknown.length === 0) return [];
  return [`metawiki's sites table lacks ${unknown.join(", ")}. A wiki with such a name is taken for a Wikipedia.`];
}

/** Lists the Wikipedias of which the mirror has dumps. Throws `BadInput` if it has none. */
export async function listWikipedias(mirror: Mirror): Promise<Wikipedias> {
  const indexed = await wikisOfIndexJson(mirror);
  const all: IndexedWiki[] = indexed.length > 0 ? indexed : await wikisOfIndexPage(mirror);
  const groups = await readSiteGroups(mirror);
  const wikis: Wikipedia[] = [];
  const undumped: string[] = [];
  for (const { hasNoRun, ...listed } of all.sort((a, b) => (a.wiki < b.wiki ? -1 : 1))) {
    const { wiki } = listed;
    // The name counts too, because the table keeps deleted wikis and may lack new private ones.
    if (!isWikipedia(wiki) || (groups?.get(wiki) ?? "wikipedia") !== "wikipedia") continue;
    if (hasNoRun && (await wasNeverDumped(mirror, wiki))) undumped.push(wiki);
    else wikis.push(listed);
  }
  if (wikis.length === 0) {
    throw new BadInput(
      `${mirror.address} lists no Wikipedia, neither in index.json nor on its index page.\nCheck the mirror's address.`,
    );
  }
  const notes = notesOnNames(wikis, groups);
  if (undumped.length > 0) notes.push(`the server has no dump yet of ${undumped.join(", ")}, which wiki:all omits.`);
  return { wikis, notes };
}

/**
 * Returns a listed wiki's newest complete dump that is not later than the date `notAfter`. Throws `BadInput`, which
 * names the wiki, if there is none. For most wikis it makes no request.
 */
export async function findListedDump(mirror: Mirror, { wiki, newest }: Wikipedia, notAfter?: string): Promise<Dump> {
  const isWanted = (date: string): boolean => date <= (notAfter ?? date);
  let gap: Gap | undefined;
  if (newest && isWanted(newest.date)) {
    const absent = bytesOf(newest) >= CHECKED_DUMP_BYTES && (await findMissingFile(mirror, newest));
    if (!absent) return newest;
    gap = gapOf(newest, absent);
  }
  const found = await findDumpAmong(mirror, wiki, SQL_WITH_ITEMS, isWanted, { gap, checkedBytes: CHECKED_DUMP_BYTES });
  if (typeof found === "object") return found;
  const remedy = notAfter && !found ? "Give a later date" : "Try again in a few days";
  throw new BadInput(
    `${mirror.address} has no complete SQL dump of ${wiki}${notAfter ? ` up to ${notAfter}` : ""}${found ? `: ${found}` : ""}.\n` +
      `${remedy}, or pass --allow-partial to rank the other wikis.`,
  );
}
