// Prepares the wiki lists of a ranking by item on a stack. It finds each wiki's dump, and copies the files of those
// wikis that have no graph yet. That takes several Lambda calls, and the dumps of all Wikipedias would not fit into a
// state message, so the progress is kept in a file of the store.
import pMap from "p-map";
import { FOLDERS, RETENTION_DAYS, WIKI_GRAPH_RETENTION_DAYS } from "../base/deployment.ts";
import { BadInput, DamagedFile, RunFailed } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import { readJson, writeJson } from "../store/json.ts";
import { Pack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import { copyDump, inputsOf } from "./copy.ts";
import { bytesOf, type Dump, dumpFormatOf, expectedSizeOf, findDump, type Gap, SQL_WITH_ITEMS } from "./find.ts";
import { findReplacement, notesOnGaps } from "./gaps.ts";
import type { DumpFile } from "./layouts.ts";
import type { Mirror } from "./mirror.ts";
import { DUMPS_FOLDER } from "./turns.ts";
import { isAllWikipedias, parseWikiInput } from "./wiki-input.ts";
import { wikiGraphKey, writeWikiList } from "./wiki-list.ts";
import { findListedDump, listWikipedias, type Wikipedia } from "./wikipedias.ts";

const DAY_MS = 86_400_000;
/** An older graph is made again, because it could expire before the run's work files do. */
const MAX_GRAPH_DAYS = WIKI_GRAPH_RETENTION_DAYS - RETENTION_DAYS;
/** More files are in progress than the mirror has connections, so that none idles while a file is being stored. */
const FILES_AT_ONCE = 4;
const GRAPHS_AT_ONCE = 16;

interface WikiCopy extends Wikipedia {
  /** The `wiki:` input that stands for this wiki. */
  address: string;
  dump?: Dump;
  /** These two are set once the wiki's graph has been looked for. `remaining` has the paths of the files to copy. */
  graphKey?: string;
  remaining?: string[];
  /** Why the wiki is left out. */
  failure?: string;
}

interface CopyRecord {
  /** When the run's first execution began, in milliseconds since 1970. */
  since: number;
  /** The date that was chosen for each wiki, under its input's address and its name. Later executions keep to it. */
  dates: Record<string, string>;
  /** Why some of those dates are not the newest, under the same keys. */
  gaps?: Record<string, Gap | undefined>;
  /** The execution that `wikis` belongs to. */
  attempt: string;
  wikis?: WikiCopy[];
  /** Remarks on how the wikis of `wiki:all` were chosen. */
  notes?: string[];
}

export interface CopyRequest {
  store: Store;
  /** The run's name, and a name for this execution of it. */
  run: string;
  attempt: string;
  /** The run's `wiki:` inputs. */
  addresses: string[];
  options: Options;
  mustPause(nextMs: number): boolean;
  /** Is called whenever something has been done that the next call need not repeat. */
  onProgress(): void;
}

/** Says whether a wiki's graph exists and will last. One that is old or damaged is deleted, so that `join` makes it again. */
async function hasGraph(store: Store, key: string): Promise<boolean> {
  if (!(await store.stat(key))) return false;
  try {
    const { meta } = await Pack.open<{ created: number }>(store, key);
    if (Date.now() - meta.created < MAX_GRAPH_DAYS * DAY_MS) return true;
  } catch (error) {
    if (!(error instanceof DamagedFile)) throw error;
  }
  await store.delete([key]);
  return false;
}

/** Lists the wikis of the inputs. A wiki that has an input of its own is left out of `wiki:all`. */
async function listWikis(mirror: Mirror, addresses: string[]): Promise<{ wikis: WikiCopy[]; notes: string[] }> {
  const inputs = addresses.map((address) => ({ address, wiki: parseWikiInput(address).wiki }));
  for (const { address, wiki } of inputs) {
    const other = inputs.find((input) => input.wiki === wiki && input.address !== address);
    if (other) throw new BadInput(`${address} and ${other.address} name two dumps of one wiki.\nGive one of them.`);
  }
  const named = inputs.filter(({ address }) => !isAllWikipedias(address));
  const address = addresses.find(isAllWikipedias);
  if (!address) return { wikis: named, notes: [] };
  const { wikis, notes } = await listWikipedias(mirror);
  const others = wikis.filter((listed) => !named.some(({ wiki }) => wiki === listed.wiki));
  return { wikis: [...named, ...others.map((listed) => ({ ...listed, address }))], notes };
}

function dateKeyOf({ address, wiki }: WikiCopy): string {
  return `${address} ${wiki}`;
}

/** One call's share of the work. */
class WikiCopier {
  /** The errors that end the call. They are thrown only when every connection has been closed. */
  private readonly errors: unknown[] = [];

  constructor(
    private readonly mirror: Mirror,
    private readonly wikis: WikiCopy[],
    private readonly record: CopyRecord,
    private readonly request: CopyRequest,
  ) {}

  /** Does as much as time allows, and returns whether every wiki is ready or left out. */
  async advance(): Promise<boolean> {
    const unfound = this.wikis.filter(({ dump, failure }) => !dump && !failure);
    await pMap(unfound, (copy) => this.attempt(copy, () => this.find(copy)), { concurrency: FILES_AT_ONCE });
    // A wiki is left unchecked when a gap in the mirror has sent it back to an earlier dump.
    const unchecked = (): WikiCopy[] => this.wikis.filter(({ dump, remaining }) => dump && !remaining);
    do {
      await pMap(unchecked(), (copy) => this.lookForGraph(copy), { concurrency: GRAPHS_AT_ONCE });
      await this.copyFiles();
    } while (unchecked().length > 0);
    if (this.errors.length > 0) throw this.errors[0];
    return this.wikis.every(({ failure, remaining }) => failure || remaining?.length === 0);
  }

  private readonly mustPause = (nextMs: number): boolean => this.errors.length > 0 || this.request.mustPause(nextMs);

  /** Does a piece of one wiki's work, if there is time. With `allowPartial`, a failure leaves the wiki out, unless it is the last. */
  private async attempt(copy: WikiCopy, work: () => Promise<void>): Promise<void> {
    try {
      if (!this.mustPause(0)) await work();
    } catch (error) {
      const isWikisFault = error instanceof BadInput || error instanceof RunFailed;
      if (isWikisFault) {
        delete this.record.dates[dateKeyOf(copy)];
        delete this.record.gaps?.[dateKeyOf(copy)];
      }
      const hasOthers = this.wikis.some((other) => other !== copy && !other.failure);
      if (!isWikisFault || !this.request.options.allowPartial || !hasOthers) return void this.errors.push(error);
      copy.failure ??= `${copy.wiki} is left out: ${error.message.split("\n")[0]}`;
      copy.dump = undefined;
      this.request.onProgress();
    }
  }

  private choose(copy: WikiCopy, dump: Dump): void {
    Object.assign(copy, { dump, newest: undefined, remaining: undefined });
    this.record.dates[dateKeyOf(copy)] = dump.date;
    if (dump.gap) this.record.gaps = { ...this.record.gaps, [dateKeyOf(copy)]: dump.gap };
    this.request.onProgress();
  }

  private async find(copy: WikiCopy): Promise<void> {
    const date = this.record.dates[dateKeyOf(copy)] ?? parseWikiInput(copy.address).date;
    const dump = isAllWikipedias(copy.address)
      ? await findListedDump(this.mirror, copy, date)
      : await findDump(this.mirror, { wiki: copy.wiki, date }, dumpFormatOf(this.request.options));
    this.choose(copy, { ...dump, gap: this.record.gaps?.[dateKeyOf(copy)] ?? dump.gap });
  }

  private async lookForGraph(copy: WikiCopy): Promise<void> {
    const { store, options } = this.request;
    const dump = copy.dump as Dump;
    // A graph made without `allowPartial` serves with it too, so adding the option after a failure repeats nothing.
    const keys = new Set(
      [false, options.allowPartial].map((allowPartial) => wikiGraphKey(dump, { ...options, allowPartial })),
    );
    for (const key of keys) {
      copy.graphKey = key;
      if (!(await hasGraph(store, key))) continue;
      copy.remaining = [];
      return;
    }
    copy.remaining = dump.files.map(({ path }) => path);
  }

  /** Copies the files of all wikis as one queue. The largest go first, so that the connections finish together. */
  private async copyFiles(): Promise<void> {
    const queue = this.wikis
      .flatMap((copy) => {
        const { dump, remaining = [] } = copy;
        return dump?.files.filter(({ path }) => remaining.includes(path)).map((file) => ({ copy, dump, file })) ?? [];
      })
      .sort((a, b) => expectedSizeOf(b.file) - expectedSizeOf(a.file));
    await pMap(queue, ({ copy, dump, file }) => this.attempt(copy, () => this.copyFile(copy, dump, file)), {
      concurrency: FILES_AT_ONCE,
    });
  }

  private async copyFile(copy: WikiCopy, dump: Dump, file: DumpFile): Promise<void> {
    const { mirror, mustPause } = this;
    const { store, onProgress } = this.request;
    // The failure of another of its files may have replaced the dump, or left the wiki out.
    const isWanted = (): boolean => copy.dump === dump;
    if (!isWanted()) return;
    let before: number | undefined;
    const onBytes = (copied: number): void => {
      before ??= copied;
      if (copied > before) onProgress();
    };
    try {
      const options = { mirror, store, folder: DUMPS_FOLDER, mustPause, onBytes };
      if (!(await copyDump({ ...dump, files: [file] }, options))) return;
      copy.remaining = copy.remaining?.filter((path) => path !== file.path);
      onProgress();
    } catch (error) {
      if (!isWanted()) return;
      const isPinned = !isAllWikipedias(copy.address) && parseWikiInput(copy.address).date !== undefined;
      const earlier = await findReplacement(mirror, dump, { format: SQL_WITH_ITEMS, isPinned }, error);
      if (isWanted()) this.choose(copy, earlier);
    }
  }
}

/** Writes the list of some wikis. It names the files even where a graph exists, so that it is the same in every execution. */
function writeList(wikis: WikiCopy[], notes: string[] | undefined, store: Store): Promise<string> {
  return writeWikiList(store, DUMPS_FOLDER, {
    wikis: wikis.flatMap(({ wiki, dump, graphKey }) => {
      if (!dump || !graphKey) return [];
      const files = inputsOf(dump, DUMPS_FOLDER, (key) => `store:${key}`);
      return { name: wiki, date: dump.date, files, bytes: bytesOf(dump), graphKey };
    }),
    failures: wikis.flatMap(({ failure }) => failure ?? []),
    notes: [...(notes ?? []), ...notesOnGaps(wikis.flatMap(({ dump }) => dump ?? []))],
  });
}

/**
 * Reads the progress of this execution. Of an earlier execution it keeps only the choice of dates, because the server may since
 * have repaired a file, and a graph may have been made or deleted.
 */
async function readRecord(key: string, { store, attempt }: CopyRequest): Promise<CopyRecord> {
  const record = await readJson<CopyRecord>(store, key);
  if (record?.attempt === attempt) return record;
  const isResumed = record && Date.now() - record.since < RETENTION_DAYS * DAY_MS;
  return isResumed
    ? { since: record.since, dates: record.dates, gaps: record.gaps, attempt }
    : { since: Date.now(), dates: {}, attempt };
}

/** Works until `mustPause` stops it. Once every wiki is ready, it returns the address of each input's wiki list. */
export async function copyWikis(mirror: Mirror, request: CopyRequest): Promise<Map<string, string> | undefined> {
  const key = `${FOLDERS.work}${request.run}/wikis.json`;
  const addresses = [...new Set(request.addresses)];
  const record = await readRecord(key, request);
  if (!record.wikis) ({ wikis: record.wikis, notes: record.notes } = await listWikis(mirror, addresses));
  try {
    if (!(await new WikiCopier(mirror, record.wikis, record, request).advance())) return undefined;
  } finally {
    await writeJson(request.store, key, record);
  }
  const lists = new Map<string, string>();
  for (const address of addresses) {
    const wikis = record.wikis.filter((copy) => copy.address === address);
    const notes = isAllWikipedias(address) ? record.notes : [];
    lists.set(address, await writeList(wikis, notes, request.store));
  }
  return lists;
}
