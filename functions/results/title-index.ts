// Maps page numbers to titles and titles to page numbers. The index has one pack for each partition, with the sections:
//
//   pages/…                         the titles of the partition's pages, in the order of their page numbers
//   undeclared                      1 for a title that the input does not declare: it is a page only if it has a link
//   items                           the number of each page's Wikidata item, or 0
//   redirects/…, redirectTargets    the titles of the redirects that lead to a page, and that page's number
//
// In a ranking by item, the pages' titles are items such as "Q42", and a redirect's title starts with its wiki, as in
// "dewiki:DNA". In place of `undeclared` and `items`, the packs then have:
//
//   labels/…, labelWikis            each page's label, and the index in the manifest's `wikis` of the wiki that gave it
//   wikiCounts                      the number of wikis that have each page's item
//   sitelinks/…, sitelinkTargets    the wikis' pages, as "dewiki:Douglas Adams", and the page number of each one's item
import { concatenate } from "../base/arrays.ts";
import type { Span } from "../graph/grid.ts";
import type { Pack } from "../store/pack.ts";
import { Dictionary } from "../titles/dictionary.ts";
import { readTitles, type TitleList, titleAt } from "../titles/title-list.ts";
import type { Site } from "../wiki/site.ts";

/** The lists of titles that lead to a page, each with the section that holds those pages' numbers. */
const TARGET_SECTIONS = { sitelinks: "sitelinkTargets", redirects: "redirectTargets" } as const;

type ListName = "pages" | keyof typeof TARGET_SECTIONS;

/** Sitelinks and redirects are read this many at a time, since an item may have thousands of them. */
const TITLES_PER_SLICE = 2 ** 20;

/** Says whether a title pack is of a ranking by item. */
export function isPackOfItems(pack: Pack<unknown>): boolean {
  return pack.has("wikiCounts");
}

/** Yields a title pack's sitelinks or redirects in slices, with the number of the page that each one leads to. */
export async function* readTargetedTitles(
  pack: Pack<unknown>,
  name: keyof typeof TARGET_SECTIONS,
): AsyncIterable<{ titles: TitleList; targets: Uint32Array }> {
  const section = TARGET_SECTIONS[name];
  const count = pack.has(section) ? pack.size(section) / Uint32Array.BYTES_PER_ELEMENT : 0;
  for (let start = 0; start < count; start += TITLES_PER_SLICE) {
    const end = start + TITLES_PER_SLICE;
    yield {
      titles: await readTitles(pack, name, start, end),
      targets: await pack.array(Uint32Array, section, start, end),
    };
  }
}

/** Reads a graph's title packs on demand. */
export class TitleIndex {
  constructor(
    readonly open: (partition: number) => Promise<Pack<unknown>>,
    /** The first page number of each partition, followed by the total. */
    readonly pageStarts: readonly number[],
    private readonly site: Site | undefined,
  ) {}

  get partitions(): number {
    return this.pageStarts.length - 1;
  }

  /** Returns the titles of a range of page numbers, or the labels that a ranking by item has for them. */
  async titles(span: Span, list: "pages" | "labels" = "pages"): Promise<TitleList> {
    const parts = await this.readSpan(span, (pack, start, end) => readTitles(pack, list, start, end));
    if (parts.length === 1) return parts[0];
    const bounds = new Uint32Array(span.end - span.start + 1);
    let page = 0;
    for (const part of parts) {
      const offset = bounds[page];
      for (let i = 1; i < part.bounds.length; i++) bounds[++page] = offset + part.bounds[i];
    }
    return {
      bounds,
      bytes: concatenate(
        Uint8Array,
        parts.map(({ bytes }) => bytes),
      ),
    };
  }

  async title(page: number): Promise<string> {
    return titleAt(await this.titles({ start: page, end: page + 1 }), 0);
  }

  /** Returns the `undeclared` flags of a range of page numbers. */
  async undeclared(span: Span): Promise<Uint8Array> {
    const read = async (pack: Pack<unknown>, start: number, end: number): Promise<Uint8Array> =>
      pack.has("undeclared") ? pack.read("undeclared", start, end) : new Uint8Array(end - start);
    return concatenate(Uint8Array, await this.readSpan(span, read));
  }

  /** Returns, for each of these items, the index of the wiki that gave its label. An unknown item is left out. */
  async labelWikis(items: readonly string[]): Promise<Map<string, number>> {
    const pages = await this.find(items);
    const wikiOf = new Map<string, number>();
    for (let partition = 0; partition < this.partitions; partition++) {
      const [first, next] = this.pageStarts.slice(partition);
      const wikis = await (await this.open(partition)).array(Uint16Array, "labelWikis");
      for (const [i, page] of pages.entries())
        if (page >= first && page < next) wikiOf.set(items[i], wikis[page - first]);
    }
    return wikiOf;
  }

  /**
   * Returns the page number for each title, or -1 if there is none. A title is tried as written and then normalised,
   * by the wiki's rules if there are any. Redirects are followed. A call reads all titles once, a partition at a time,
   * and once more if a title must be tried in the wiki's other scripts.
   */
  async find(written: readonly string[]): Promise<number[]> {
    if (await this.hasItems()) return (await import("./item-titles.ts")).findItems(this, written);
    const rules = this.site && new (await import("../wiki/titles.ts")).TitleRules(this.site);
    const forms = new Dictionary();
    const normalised = written.map((title) => rules?.parse(title)?.title ?? title.normalize());
    const wanted = written.map((title, i) => [forms.addText(title), forms.addText(normalised[i])]);
    const pageOf = new Float64Array(forms.size).fill(-1);
    await this.match(["pages", "redirects"], forms, pageOf);
    const pages = wanted.map(([exact, normal]) => (pageOf[exact] >= 0 ? pageOf[exact] : pageOf[normal]));
    if (!this.site || !pages.includes(-1)) return pages;
    const converter = await (await import("../wiki/scripts/converter.ts")).loadConverter(this.site);
    if (!converter) return pages;
    const missing = normalised.filter((_, i) => pages[i] < 0);
    const found = await (await import("./other-scripts.ts")).findInOtherScripts(this, converter, missing);
    let next = 0;
    return pages.map((page) => (page < 0 ? found[next++] : page));
  }

  /** Suggests up to three titles for one that the graph lacks, the closest by edit distance first. */
  async suggest(written: string): Promise<string[]> {
    if (await this.hasItems()) return (await import("./item-titles.ts")).suggestItems(this, written);
    const { MAX_SUGGESTIONS, NearTitles } = await import("./near-titles.ts");
    const near = new NearTitles(written);
    let best: { title: string; edits: number }[] = [];
    for await (const { titles } of this.lists(["pages", "redirects"])) {
      const { bounds, bytes } = titles;
      for (let i = 0; i + 1 < bounds.length; i++) {
        const edits = near.editsTo(bytes, bounds[i], bounds[i + 1]);
        if (edits === Infinity) continue;
        best = [...best, { title: titleAt(titles, i), edits }]
          .sort((a, b) => a.edits - b.edits || (a.title < b.title ? -1 : 1))
          .slice(0, MAX_SUGGESTIONS);
      }
    }
    return best.map(({ title }) => title);
  }

  /** Scans the named lists. For each title that is in `wanted`, it sets that title's element of `pageOf`. */
  async match(names: readonly ListName[], wanted: Dictionary, pageOf: Float64Array): Promise<void> {
    for await (const { titles, pageAt } of this.lists(names)) {
      const { bounds, bytes } = titles;
      for (let i = 0; i + 1 < bounds.length; i++) {
        const id = wanted.find(bytes, bounds[i], bounds[i + 1]);
        if (id >= 0) pageOf[id] = pageAt(i);
      }
    }
  }

  /** Yields the named lists of each partition, with a function for their titles' page numbers. */
  async *lists(names: readonly ListName[]): AsyncIterable<{ titles: TitleList; pageAt(index: number): number }> {
    for (let partition = 0; partition < this.partitions; partition++) {
      const pack = await this.open(partition);
      for (const name of names) {
        if (name === "pages") {
          yield { titles: await readTitles(pack, name), pageAt: (index) => this.pageStarts[partition] + index };
        } else {
          for await (const { titles, targets } of readTargetedTitles(pack, name))
            yield { titles, pageAt: (index) => targets[index] };
        }
      }
    }
  }

  private async hasItems(): Promise<boolean> {
    return this.site === undefined && isPackOfItems(await this.open(0));
  }

  /** Calls `read` on each partition that overlaps `span`, with the overlap counted from the partition's first page. */
  private readSpan<T>(span: Span, read: (pack: Pack<unknown>, start: number, end: number) => Promise<T>): Promise<T[]> {
    const parts = this.pageStarts.slice(0, -1).flatMap((first, partition) => {
      const [start, end] = [Math.max(first, span.start), Math.min(this.pageStarts[partition + 1], span.end)];
      return end > start ? [this.open(partition).then((pack) => read(pack, start - first, end - first))] : [];
    });
    return Promise.all(parts);
  }
}
