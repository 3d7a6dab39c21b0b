// Maps page numbers to titles and titles to page numbers. The index has one pack for each partition, with the sections:
//
//   pages/…                         the titles of the partition's pages, in the order of their page numbers
//   undeclared                      1 for a title that the input does not declare: it is a page only if it has a link
//   items                           the number of each page's Wikidata item, or 0
//   redirects/…, redirectTargets    the titles of the redirects that lead to a page, and that page's number
import { concatenate } from "../base/arrays.ts";
import type { Span } from "../graph/grid.ts";
import type { Pack } from "../store/pack.ts";
import { Dictionary } from "../titles/dictionary.ts";
import { readTitles, type TitleList, titleAt } from "../titles/title-list.ts";
import type { Site } from "../wiki/site.ts";

const MAX_SUGGESTIONS = 3;

/** Detects a swap of two adjacent characters, as in "Pairs" for "Paris": one typo, but a Levenshtein distance of 2. */
function isTransposition(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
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

  /** Returns the titles of a range of page numbers. */
  async titles(span: Span): Promise<TitleList> {
    const parts = await this.readSpan(span, (pack, start, end) => readTitles(pack, "pages", start, end));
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

  /**
   * Returns the page number for each title, or -1 if there is none. A title is tried as written and then normalised,
   * by the wiki's rules if there are any. Redirects are followed. A call reads all titles once, a partition at a time.
   */
  async find(written: readonly string[]): Promise<number[]> {
    const rules = this.site && new (await import("../wiki/titles.ts")).TitleRules(this.site);
    const forms = new Dictionary();
    const wanted = written.map((title) =>
      [title, rules?.parse(title)?.title ?? title.normalize()].map((form) => forms.addText(form)),
    );
    const pageOf = new Float64Array(forms.size).fill(-1);
    for await (const { titles, pageAt } of this.titleLists()) {
      const { bounds, bytes } = titles;
      for (let i = 0; i + 1 < bounds.length; i++) {
        const form = forms.find(bytes, bounds[i], bounds[i + 1]);
        if (form >= 0) pageOf[form] = pageAt(i);
      }
    }
    return wanted.map(([exact, normalised]) => (pageOf[exact] >= 0 ? pageOf[exact] : pageOf[normalised]));
  }

  /** Suggests up to three titles for one that the graph lacks, the closest by edit distance first. */
  async suggest(written: string): Promise<string[]> {
    const { distance } = await import("fastest-levenshtein");
    const fold = (title: string): string => title.toLowerCase().replaceAll("_", " ");
    const wanted = fold(written);
    const maxEdits = Math.max(1, Math.min(3, Math.floor(wanted.length / 3)));
    const length = Buffer.byteLength(wanted);
    const maxByteDifference = maxEdits * Math.ceil(length / Math.max(1, wanted.length));
    let best: { title: string; edits: number }[] = [];
    for await (const { titles } of this.titleLists()) {
      const { bounds, bytes } = titles;
      for (let i = 0; i + 1 < bounds.length; i++) {
        // A qualifier in brackets counts as one edit whatever its length, so "Mercury" suggests "Mercury (planet)".
        const qualified = bounds[i] + length + 1 < bounds[i + 1] && bytes[bounds[i] + length + 1] === 0x28;
        if (!qualified && Math.abs(bounds[i + 1] - bounds[i] - length) > maxByteDifference) continue;
        const title = titleAt(titles, i);
        const folded = fold(title);
        let edits = qualified && folded.startsWith(wanted) ? 1 : distance(folded, wanted);
        if (edits === 2 && isTransposition(folded, wanted)) edits = 1;
        if (edits > maxEdits) continue;
        best = [...best, { title, edits }]
          .sort((a, b) => a.edits - b.edits || (a.title < b.title ? -1 : 1))
          .slice(0, MAX_SUGGESTIONS);
      }
    }
    return best.map(({ title }) => title);
  }

  /** Yields each partition's page titles and then its redirect titles, with a function for their page numbers. */
  private async *titleLists(): AsyncIterable<{ titles: TitleList; pageAt(index: number): number }> {
    for (let partition = 0; partition < this.partitions; partition++) {
      const pack = await this.open(partition);
      yield { titles: await readTitles(pack, "pages"), pageAt: (index) => this.pageStarts[partition] + index };
      if (!pack.has("redirectTargets")) continue;
      const targets = await pack.array(Uint32Array, "redirectTargets");
      yield { titles: await readTitles(pack, "redirects"), pageAt: (index) => targets[index] };
    }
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
