// Gives an expansion the pages that it transcludes, from the catalog and the blocks that `PageCollector` has recorded.
//
// An expansion cannot wait for the store. A page that is not in memory is noted and treated as missing. The caller then
// loads the noted pages and expands again, until nothing is noted. So the result never depends on what was cached.
import { LRUCache } from "lru-cache";
import pMap from "p-map";
import type { ScriptConverter } from "../../wiki/scripts/converter.ts";
import type { PageSource, SourcePage } from "../wiki.ts";
import { type Catalog, IN_DUMP } from "./catalog.ts";
import { hashTitle, newestOf, type StoredPage, scriptKey, unpackPages } from "./stored-page.ts";

/** The characters of the dump's ranges that are kept, as pages that transclude one often transclude its neighbours. */
const CACHED_RANGE_CHARACTERS = 2 ** 24;
/** The pages that are loaded for one attempt at most. A later attempt notes the others again, if it needs them. */
const MAX_WANTED = 64;
/** If all templates fit in memory, so many sections are fetched at once. Otherwise the others would be wasted. */
const SECTIONS_PER_READ = 16;
const LOADS = { concurrency: 8 };

/** Reads the blocks of a split. */
export interface BlockReader {
  /** Reads up to `count` sections in one request. */
  sections(split: number, first: number, count: number): Promise<Uint8Array[]>;
  /** Returns the pages that start in a range of the split's text. */
  range(split: number, start: number, end: number): Promise<StoredPage[]>;
}

export class DumpPages implements PageSource {
  private readonly sections: LRUCache<string, Uint8Array>;
  private readonly ranges = new LRUCache<number, StoredPage[]>({
    maxSize: CACHED_RANGE_CHARACTERS,
    sizeCalculation: (pages) => pages.reduce((total, { text }) => total + text.length + 100, 1),
  });
  private readonly wanted = new Set<string>();
  /** The pages that the current page has needed. They outlive the caches, so that its attempts make progress. */
  private readonly pinned = new Map<string, SourcePage | undefined>();

  private readonly sectionsPerRead: number;

  /** `bytes` is the size of all compressed templates, and `cacheBytes` the memory for them. */
  constructor(
    readonly catalog: Catalog,
    readonly now: number,
    { bytes, cacheBytes }: { bytes: number; cacheBytes: number },
    private readonly converter?: ScriptConverter,
  ) {
    this.sectionsPerRead = bytes <= cacheBytes ? SECTIONS_PER_READ : 1;
    this.sections = new LRUCache({ maxSize: Math.ceil(cacheBytes), sizeCalculation: ({ length }) => length || 1 });
  }

  /** True if the last expansion asked for a page that was not in memory, so that its result is void. */
  get isIncomplete(): boolean {
    return this.wanted.size > 0;
  }

  has(title: string): boolean {
    return this.blockOf(title) >= 0;
  }

  get(title: string): SourcePage | undefined {
    if (this.pinned.has(title)) return this.pinned.get(title);
    const number = this.blockOf(title);
    if (number < 0) return undefined;
    const { split, section, start, end } = this.catalog.block(number);
    const bytes = this.sections.get(`${split} ${section}`);
    const pages = bytes ? unpackPages(bytes.subarray(start, end)) : this.ranges.get(number);
    if (pages) return this.pin(title, pages);
    if (this.wanted.size < MAX_WANTED) this.wanted.add(title);
    return undefined;
  }

  /** Loads the pages that the last expansion lacked. */
  async load(reader: BlockReader): Promise<void> {
    const reads = new Map<string, Promise<Uint8Array[]>>();
    const titlesOf = new Map<number, string[]>();
    for (const title of this.wanted) {
      const number = this.blockOf(title);
      titlesOf.set(number, [...(titlesOf.get(number) ?? []), title]);
    }
    this.wanted.clear();
    const readBlock = async (number: number): Promise<StoredPage[]> => {
      const { split, section, start, end } = this.catalog.block(number);
      if (section === IN_DUMP) {
        const pages = await reader.range(split, start, end);
        this.ranges.set(number, pages);
        return pages;
      }
      const first = section - (section % this.sectionsPerRead);
      const reading = reads.get(`${split} ${first}`) ?? reader.sections(split, first, this.sectionsPerRead);
      reads.set(`${split} ${first}`, reading);
      const sections = await reading;
      for (const [index, bytes] of sections.entries()) this.sections.set(`${split} ${first + index}`, bytes);
      return unpackPages(sections[section - first].subarray(start, end));
    };
    await pMap(
      titlesOf,
      async ([number, titles]) => {
        const pages = await readBlock(number);
        for (const title of titles) this.pin(title, pages);
      },
      LOADS,
    );
  }

  /** Forgets what the page before has needed. */
  startPage(): void {
    if (this.pinned.size > 0) this.pinned.clear();
    if (this.wanted.size > 0) this.wanted.clear();
  }

  /** As in MediaWiki, a title that no page has is tried in the wiki's other scripts. */
  private blockOf(title: string): number {
    const { catalog, converter } = this;
    const number = catalog.find(title);
    if (number >= 0 || !converter) return number;
    return (
      converter
        .keysOfMissing(title)
        .map((key) => catalog.find(scriptKey(key)))
        .find((found) => found >= 0) ?? -1
    );
  }

  /** Chooses as the catalog does, by the best key and then the newest revision, so the block's other pages do not matter. */
  private inOtherScript(title: string, pages: readonly StoredPage[]): StoredPage | undefined {
    for (const key of this.converter?.keysOfMissing(title) ?? []) {
      const page = newestOf(pages.filter((other) => this.converter?.keysOfPage(other.title).includes(key)));
      if (page) return page;
    }
    return undefined;
  }

  /** A block may lack the title only if it has another with the same hash. */
  private pin(title: string, pages: readonly StoredPage[]): SourcePage | undefined {
    const page = newestOf(pages.filter((other) => other.title === title)) ?? this.inOtherScript(title, pages);
    if (!page && !pages.some((other) => String(hashTitle(other.title)) === String(hashTitle(title)))) {
      throw new Error(`the page ${title} is not where the first pass over the dump found it`);
    }
    this.pinned.set(title, page);
    return page;
  }
}
