// Turns the `wiki:` inputs of an embedded ranking by item into the wikis' graphs. The dumps are downloaded, the largest
// first, while executions that end after `join` parse those that have arrived. A graph in the run's store is the
// receipt for both, so a resumed run does not look at that wiki's files again.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import pMap from "p-map";
import { sum } from "../../functions/base/arrays.ts";
import { FOLDERS } from "../../functions/base/deployment.ts";
import { BadInput, DamagedFile, RunFailed } from "../../functions/base/errors.ts";
import { ProxyError } from "../../functions/base/proxy-error.ts";
import { Allowance } from "../../functions/dumps/allowance.ts";
import { CONNECTIONS } from "../../functions/dumps/copy.ts";
import { bytesOf, type Dump, dumpFormatOf, SQL_WITH_ITEMS } from "../../functions/dumps/find.ts";
import { findReplacement, notesOnGaps } from "../../functions/dumps/gaps.ts";
import { wikiGraphKey, writeWikiList } from "../../functions/dumps/wiki-list.ts";
import type { Input } from "../../functions/inputs/survey.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { Pack } from "../../functions/store/pack.ts";
import type { CheckedRequest } from "../rank.ts";
import { CacheFailure, DumpCache } from "./cache.ts";
import { requireRoom, sumOfLargest } from "./disk.ts";
import type { Downloaded } from "./dumps.ts";
import type { DownloadPlan, WikiCounts } from "./event.ts";
import { listWantedWikis, type WantedWiki } from "./find-wikis.ts";

/**
 * How many wikis are downloaded at once. With one more than there are connections, none is idle while a wiki's last
 * file is joined. `--delete-dumps` lets the cache hold as many bytes as this many of the largest wikis have.
 */
const WIKIS_AT_ONCE = CONNECTIONS + 1;
/** How often the store is searched for the graphs that a running execution has finished. */
const POLL_MS = 500;
const LISTS_FOLDER = `${FOLDERS.work}.lists/`;

interface Wiki {
  dump: Dump;
  isPinned: boolean;
  /** The bytes of its dump that are in the cache, or were. */
  copied: number;
  /** The bytes that it has taken from the cache's allowance. */
  reserved: number;
}

/** Runs an execution that makes the graphs of a list of wikis, and ends there. */
type JoinWikis = (list: Input) => Promise<unknown>;

/**
 * Deletes the graphs of an earlier run that fail their checksums, as they may after a power cut. Their wikis then count
 * as not done, and are downloaded again if `--delete-dumps` has deleted their files.
 */
async function deleteDamagedGraphs(store: FolderStore, signal: AbortSignal): Promise<void> {
  for await (const { key } of store.list(FOLDERS.wikiGraphs)) {
    // A folder's reads never give the event loop a turn, which Ctrl-C needs.
    await nextTurn();
    signal.throwIfAborted();
    try {
      await (await Pack.open(store, key)).verifyAll();
    } catch (error) {
      if (!(error instanceof DamagedFile)) throw error;
      await store.delete([key]);
    }
  }
}

class WikiDownloads {
  private readonly name: string;
  private readonly cache: DumpCache;
  /** Stops the other downloads after a failure, which is its reason. */
  private readonly failure = new AbortController();
  private readonly signal: AbortSignal;
  private readonly counts: WikiCounts = { total: 0, found: 0, downloaded: 0, parsed: 0 };
  private readonly wikis = new Set<Wiki>();
  /** The wikis that `--allow-partial` has let the run leave out, each with its error. */
  private readonly leftOut = new Map<string, Error>();
  /** The wikis that have been downloaded and wait for the next execution. */
  private readonly arrived: Wiki[] = [];
  /** Settles once no execution is running and no wiki waits for one. */
  private parsing: Promise<void> = Promise.resolve();
  private cacheBytes = new Allowance(Infinity);

  constructor(
    private readonly addresses: string[],
    private readonly request: CheckedRequest,
    private readonly store: string,
    private readonly joinWikis: JoinWikis,
  ) {
    this.name = addresses.join(", ");
    this.signal = AbortSignal.any([this.failure.signal, ...(request.signal ? [request.signal] : [])]);
    this.cache = new DumpCache(request, this.signal);
  }

  async run(): Promise<Downloaded> {
    const { addresses, request, counts } = this;
    const { wanted, notes } = await listWantedWikis(this.cache.mirror, addresses, dumpFormatOf(request.options));
    counts.total = wanted.length;
    await pMap(wanted, (wiki) => this.find(wiki), { concurrency: CONNECTIONS });
    this.signal.throwIfAborted();

    await deleteDamagedGraphs(new FolderStore(this.store), this.signal);
    const needed = this.plan();
    await pMap(needed, (wiki) => this.download(wiki), { concurrency: WIKIS_AT_ONCE });
    // After a failed download the running execution still goes to its end, so that the next run has its graphs.
    await this.parsing;
    this.signal.throwIfAborted();
    if (this.wikis.size === 0) throw [...this.leftOut.values()][0];

    const failures = [...this.leftOut].map(([wiki, { message }]) => `${wiki} is left out: ${message.split("\n")[0]}`);
    const gaps = notesOnGaps(Array.from(this.wikis, ({ dump }) => dump));
    const list = await this.writeList([...this.wikis], failures.sort(), [...notes, ...gaps]);
    return {
      inputs: new Map(addresses.map((address, i) => [address, i === 0 ? [list] : []])),
      deleteFiles: () => {
        for (const { dump } of this.wikis) this.cache.delete(dump);
      },
    };
  }

  private async find({ wiki, isPinned, find }: WantedWiki): Promise<void> {
    try {
      this.wikis.add({ dump: await find(), isPinned, copied: 0, reserved: 0 });
    } catch (error) {
      this.leaveOutOrStop(wiki, error);
    }
    this.counts.found++;
    if (this.counts.found < this.counts.total) this.report();
  }

  /** Checks the disks, and announces the download. Returns the wikis that have no graph yet, the largest first. */
  private plan(): Wiki[] {
    const { name, cache, request, store } = this;
    const needed: Wiki[] = [];
    for (const wiki of this.wikis) {
      if (this.hasGraph(wiki)) {
        wiki.copied = bytesOf(wiki.dump);
        this.counts.downloaded++;
        this.finish(wiki);
      } else {
        wiki.copied = Math.min(bytesOf(wiki.dump), sum(cache.cachedSizesOf(wiki.dump)));
        needed.push(wiki);
      }
    }
    const dumpsOf = (wikis: Iterable<Wiki>): Dump[] => Array.from(wikis, ({ dump }) => dump);
    const maxCachedBytes = request.deleteDumps ? sumOfLargest(dumpsOf(needed).map(bytesOf), WIKIS_AT_ONCE) : Infinity;
    this.cacheBytes = new Allowance(maxCachedBytes);
    const download = { name, dumps: dumpsOf(this.wikis), needed: dumpsOf(needed), maxCachedBytes, store };
    this.report({ bytes: requireRoom(download, cache, request) });
    return needed.sort((a, b) => bytesOf(b.dump) - bytesOf(a.dump));
  }

  private async download(wiki: Wiki): Promise<void> {
    wiki.reserved = bytesOf(wiki.dump);
    await this.cacheBytes.take(wiki.reserved);
    try {
      await this.downloadOrReplace(wiki);
      this.counts.downloaded++;
      this.arrived.push(wiki);
      if (this.arrived.length === 1) this.parsing = this.parsing.then(() => this.parseArrived());
    } catch (error) {
      this.wikis.delete(wiki);
      this.leaveOutOrStop(wiki.dump.wiki, error);
      if (this.request.deleteDumps && !this.signal.aborted) this.cache.delete(wiki.dump);
      this.cacheBytes.giveBack(wiki.reserved);
    }
    this.report();
  }

  /** Downloads a wiki's dump. If the mirror lacks one of its files, the wiki takes an earlier dump. */
  private async downloadOrReplace(wiki: Wiki): Promise<void> {
    const { cache } = this;
    while (!this.hasGraph(wiki)) {
      this.signal.throwIfAborted();
      try {
        return await cache.download(wiki.dump, (copied) => {
          wiki.copied = copied;
          this.report();
        });
      } catch (error) {
        const wanted = { format: SQL_WITH_ITEMS, isPinned: wiki.isPinned };
        const replacement = await findReplacement(cache.mirror, wiki.dump, wanted, error);
        if (this.request.deleteDumps) cache.delete(wiki.dump);
        wiki.dump = replacement;
      }
    }
    wiki.copied = bytesOf(wiki.dump);
  }

  /** Parses all wikis that have arrived, in one execution. */
  private async parseArrived(): Promise<void> {
    const batch = new Set(this.arrived.splice(0));
    if (this.signal.aborted) return;
    let execution: Promise<unknown> | undefined;
    try {
      execution = this.joinWikis(await this.writeList([...batch]));
      const hasEnded = execution.then(() => true);
      for (let ended = false; !ended; ) {
        ended = await Promise.race([hasEnded, sleep(POLL_MS, false, { ref: false })]);
        for (const wiki of batch) if ((ended || this.hasGraph(wiki)) && batch.delete(wiki)) this.finish(wiki);
        this.report();
      }
    } catch (error) {
      this.stop(error);
      await Promise.allSettled([execution]);
    }
  }

  /**
   * Counts a wiki as parsed. One that `join` has left out has no graph and keeps its files, because the last execution
   * reads them again for its warning.
   */
  private finish(wiki: Wiki): void {
    if (this.request.deleteDumps && this.hasGraph(wiki)) this.cache.delete(wiki.dump);
    this.cacheBytes.giveBack(wiki.reserved);
    this.counts.parsed++;
  }

  private leaveOutOrStop(wiki: string, error: unknown): void {
    const isOfMachine = error instanceof CacheFailure || error instanceof ProxyError;
    const isOfWiki = (error instanceof BadInput || error instanceof RunFailed) && !isOfMachine;
    if (isOfWiki && this.request.options.allowPartial) {
      this.leftOut.set(wiki, error);
      this.counts.downloaded++;
      this.counts.parsed++;
      return;
    }
    if (isOfWiki && !this.signal.aborted && this.counts.total > 1 && !error.message.includes("--allow-partial")) {
      error.message += ` To rank the other wikis without ${wiki}, pass --allow-partial.`;
    }
    this.stop(error);
  }

  private stop(error: unknown): void {
    this.failure.abort(error);
    this.cacheBytes.lift();
  }

  private hasGraph({ dump }: Wiki): boolean {
    return existsSync(join(this.store, this.graphKeyOf(dump)));
  }

  /** A graph made without `--allow-partial` serves with it too, so adding the option after a failure repeats nothing. */
  private graphKeyOf(dump: Dump): string {
    const { options } = this.request;
    const strict = wikiGraphKey(dump, { ...options, allowPartial: false });
    return existsSync(join(this.store, strict)) ? strict : wikiGraphKey(dump, options);
  }

  /** The list is sorted, because a run is resumed only if its inputs are the same. */
  private async writeList(wikis: Wiki[], failures: string[] = [], notes: string[] = []): Promise<Input> {
    const listed = wikis.map(({ dump }) => ({
      name: dump.wiki,
      date: dump.date,
      files: this.cache.inputsOf(dump),
      bytes: bytesOf(dump),
      graphKey: this.graphKeyOf(dump),
    }));
    listed.sort((a, b) => (a.name < b.name ? -1 : 1));
    const address = await writeWikiList(new FolderStore(this.store), LISTS_FOLDER, { wikis: listed, failures, notes });
    return { name: this.name, address };
  }

  private report(plan?: DownloadPlan): void {
    if (this.signal.aborted) return;
    const wikis = [...this.wikis];
    this.request.onDownload?.({
      dump: this.name,
      folder: this.cache.folder,
      copied: sum(wikis.map(({ copied }) => copied)),
      total: (this.counts.found === this.counts.total && sum(wikis.map(({ dump }) => bytesOf(dump)))) || undefined,
      wikis: { ...this.counts },
      ...(plan && { plan }),
    });
  }
}

/** Makes the graphs of the wikis that the addresses name, in the folder `store`. Their list is the one input. */
export function downloadWikis(
  addresses: string[],
  request: CheckedRequest,
  store: string,
  joinWikis: JoinWikis,
): Promise<Downloaded> {
  return new WikiDownloads(addresses, request, store, joinWikis).run();
}
