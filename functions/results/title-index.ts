// The titles of a graph's pages: one pack for each partition, with
//
//   pages/…                         the titles of its pages, in the order of their numbers
//   undeclared                      1 for each that the input lacks: a page only if it has a link
//   items                           each page's Wikidata number, or 0
//   redirects/…, redirectTargets    the redirects that lead to a page, and its number
import { concatenate } from "../base/arrays.ts";
import type { Span } from "../graph/grid.ts";
import type { Pack } from "../store/pack.ts";
import { Dictionary } from "../titles/dictionary.ts";
import { readTitles, type TitleList, titleAt } from "../titles/title-list.ts";
import type { Site } from "../wiki/site.ts";

const SUGGESTIONS = 3;

/** "Pairs" for "Paris" is one slip of the fingers, and two edits. */
function isSwap(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
}

export class TitleIndex {
  constructor(
    readonly open: (partition: number) => Promise<Pack<unknown>>,
    /** Where each partition's pages start; one more for the end. */
    readonly starts: readonly number[],
    private readonly site: Site | undefined,
  ) {}

  get partitions(): number {
    return this.starts.length - 1;
  }

  async titles(span: Span): Promise<TitleList> {
    const parts = await this.across(span, (pack, start, end) => readTitles(pack, "pages", start, end));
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

  async undeclared(span: Span): Promise<Uint8Array> {
    const read = async (pack: Pack<unknown>, start: number, end: number): Promise<Uint8Array> =>
      pack.has("undeclared") ? pack.read("undeclared", start, end) : new Uint8Array(end - start);
    return concatenate(Uint8Array, await this.across(span, read));
  }

  /**
   * The page that each title means, or -1: as it is written, or else by the wiki's rules, and through redirects.
   * It reads all titles once, a partition at a time.
   */
  async find(written: readonly string[]): Promise<number[]> {
    const rules = this.site && new (await import("../wiki/titles.ts")).TitleRules(this.site);
    const forms = new Dictionary();
    const wanted = written.map((title) =>
      [title, rules?.parse(title)?.title ?? title.normalize()].map((form) => forms.addText(form)),
    );
    const pageOf = new Float64Array(forms.size).fill(-1);
    for await (const { titles, pageAt } of this.lists()) {
      const { bounds, bytes } = titles;
      for (let i = 0; i + 1 < bounds.length; i++) {
        const form = forms.find(bytes, bounds[i], bounds[i + 1]);
        if (form >= 0) pageOf[form] = pageAt(i);
      }
    }
    return wanted.map(([exact, ruled]) => (pageOf[exact] >= 0 ? pageOf[exact] : pageOf[ruled]));
  }

  /** The titles most like one that the graph lacks. */
  async near(written: string): Promise<string[]> {
    const { distance } = await import("fastest-levenshtein");
    const fold = (title: string): string => title.toLowerCase().replaceAll("_", " ");
    const wanted = fold(written);
    const slack = Math.max(1, Math.min(3, Math.floor(wanted.length / 3)));
    const length = Buffer.byteLength(wanted);
    const byteSlack = slack * Math.ceil(length / Math.max(1, wanted.length));
    let best: { title: string; edits: number }[] = [];
    for await (const { titles } of this.lists()) {
      const { bounds, bytes } = titles;
      for (let i = 0; i + 1 < bounds.length; i++) {
        // "Mercury (planet)" is near "Mercury", however long its bracket.
        const qualified = bounds[i] + length + 1 < bounds[i + 1] && bytes[bounds[i] + length + 1] === 0x28;
        if (!qualified && Math.abs(bounds[i + 1] - bounds[i] - length) > byteSlack) continue;
        const title = titleAt(titles, i);
        const folded = fold(title);
        let edits = qualified && folded.startsWith(wanted) ? 1 : distance(folded, wanted);
        if (edits === 2 && isSwap(folded, wanted)) edits = 1;
        if (edits > slack) continue;
        best = [...best, { title, edits }]
          .sort((a, b) => a.edits - b.edits || (a.title < b.title ? -1 : 1))
          .slice(0, SUGGESTIONS);
      }
    }
    return best.map(({ title }) => title);
  }

  private async *lists(): AsyncIterable<{ titles: TitleList; pageAt(index: number): number }> {
    for (let partition = 0; partition < this.partitions; partition++) {
      const pack = await this.open(partition);
      yield { titles: await readTitles(pack, "pages"), pageAt: (index) => this.starts[partition] + index };
      if (!pack.has("redirectTargets")) continue;
      const targets = await pack.array(Uint32Array, "redirectTargets");
      yield { titles: await readTitles(pack, "redirects"), pageAt: (index) => targets[index] };
    }
  }

  private across<T>(span: Span, read: (pack: Pack<unknown>, start: number, end: number) => Promise<T>): Promise<T[]> {
    const parts = this.starts.slice(0, -1).flatMap((first, partition) => {
      const [start, end] = [Math.max(first, span.start), Math.min(this.starts[partition + 1], span.end)];
      return end > start ? [this.open(partition).then((pack) => read(pack, start - first, end - first))] : [];
    });
    return Promise.all(parts);
  }
}
