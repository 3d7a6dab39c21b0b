// Counts the pages, redirects and links that a format's reader finds in a sample, and estimates how many distinct
// titles the whole input has.

import { Dictionary } from "../../functions/titles/dictionary.ts";
import { forEachTitle, type PackedTitles } from "../../functions/titles/packed-titles.ts";
import { type GraphSink, MARK, type TitleId } from "../../functions/titles/sink.ts";

export class SampleCounter implements GraphSink {
  /** Only pages in the ranked namespaces are counted. */
  pages = 0;
  redirects = 0;
  links = 0;
  /** True while every title has been a numeric label. */
  numbered = true;
  readonly dictionary = new Dictionary();
  /** Titles that `page` must not count, because it already has or because they are marked as uncounted. */
  private readonly excluded = new Set<TitleId>();
  /** How often each title occurs in links. Consecutive links from one source count once for that source. */
  private readonly occurrences: number[] = [];
  private source: TitleId = -1;
  private lastPage: TitleId = -1;

  title(bytes: Uint8Array, start: number, end: number): TitleId {
    this.numbered = false;
    return this.dictionary.add(bytes, start, end);
  }

  titleOf(text: string): TitleId {
    this.numbered = false;
    return this.dictionary.addText(text);
  }

  mark(title: TitleId, marks: number): void {
    if (marks & MARK.uncounted) this.excluded.add(title);
  }

  /** Accepts only the first revision of a page, as a stand-in for the newest. */
  page(title: TitleId): boolean {
    if (this.excluded.has(title)) return false;
    this.excluded.add(title);
    this.lastPage = title;
    this.pages++;
    return true;
  }

  pageWithId(title: TitleId): boolean {
    return this.page(title);
  }

  redirect(from: TitleId): void {
    // A redirect is counted only directly after its page, because SQL dumps report it a second time, by its id.
    if (from !== this.lastPage) return;
    this.lastPage = -1;
    this.pages--;
    this.redirects++;
  }

  numericLabel(value: number): TitleId {
    return this.dictionary.addText(String(value));
  }

  numberedLinks(pairs: Int32Array): void {
    for (let at = 0; at < pairs.length; at += 2)
      this.link(this.numericLabel(pairs[at]), this.numericLabel(pairs[at + 1]));
  }

  linkTo(source: TitleId, bytes: Uint8Array, start: number, end: number): void {
    this.link(source, this.title(bytes, start, end));
  }

  linkToAll(source: TitleId, targets: PackedTitles): void {
    forEachTitle(targets, (start, end) => this.linkTo(source, targets.bytes, start, end));
  }

  link(source: TitleId, target: TitleId): void {
    if (source !== this.source) this.countOccurrence(source);
    this.source = source;
    this.countOccurrence(target);
    this.links++;
  }

  weightedLink(source: TitleId, target: TitleId): void {
    this.link(source, target);
  }

  undirectedLink(source: TitleId, target: TitleId): void {
    this.link(source, target);
    if (source !== target) this.links++;
  }

  labelledNode(id: string): void {
    this.titleOf(id);
  }

  // These methods only affect which page a title resolves to, which the counts ignore.
  alias(): void {}
  guess(): void {}
  fallback(): void {}
  item(): void {}

  /**
   * Estimates the number of distinct titles in the whole input, of which the sample is the given `fraction`. The
   * numbers of titles seen once and twice predict how many were not seen at all (Chao and Lin, 2012). The estimate is
   * too low when a few pages receive most of the links.
   */
  estimateTitles(fraction: number): number {
    const { size } = this.dictionary;
    const once = size - this.occurrences.filter((count) => count > 1).length;
    const twice = this.occurrences.filter((count) => count === 2).length;
    return fraction >= 1 || once === 0 ? size : size + once ** 2 / (2 * twice + (once * fraction) / (1 - fraction));
  }

  private countOccurrence(title: TitleId): void {
    while (this.occurrences.length <= title) this.occurrences.push(0);
    this.occurrences[title]++;
  }
}
