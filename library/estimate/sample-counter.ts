// Counts what a reader finds in a sample, and how many titles the rest of the input may add.

import { Dictionary } from "../../functions/titles/dictionary.ts";
import { type GraphSink, MARK, type TitleId } from "../../functions/titles/sink.ts";

export class SampleCounter implements GraphSink {
  /** In the namespaces that count. */
  pages = 0;
  redirects = 0;
  links = 0;
  readonly dictionary = new Dictionary();
  /** Titles that have been counted, and those that never are. */
  private readonly settled = new Set<TitleId>();
  /** For each title, how often links have it. A page's run of links counts once for that page. */
  private readonly sightings: number[] = [];
  private source: TitleId = -1;
  private lastPage: TitleId = -1;

  title(bytes: Uint8Array, start: number, end: number): TitleId {
    return this.dictionary.add(bytes, start, end);
  }

  titleOf(text: string): TitleId {
    return this.dictionary.addText(text);
  }

  mark(title: TitleId, marks: number): void {
    if (marks & MARK.uncounted) this.settled.add(title);
  }

  /** Of a page's revisions the first stands for the newest. */
  page(title: TitleId): boolean {
    if (this.settled.has(title)) return false;
    this.settled.add(title);
    this.lastPage = title;
    this.pages++;
    return true;
  }

  redirect(from: TitleId): void {
    // SQL names a redirect a second time, by its id.
    if (from !== this.lastPage) return;
    this.lastPage = -1;
    this.pages--;
    this.redirects++;
  }

  numeral(value: number): TitleId {
    return this.titleOf(String(value));
  }

  linkTo(source: TitleId, bytes: Uint8Array, start: number, end: number): void {
    this.link(source, this.title(bytes, start, end));
  }

  link(source: TitleId, target: TitleId): void {
    if (source !== this.source) this.sight(source);
    this.source = source;
    this.sight(target);
    this.links++;
  }

  weightedLink(source: TitleId, target: TitleId): void {
    this.link(source, target);
  }

  // These only say which page a title means.
  alias(): void {}
  guess(): void {}
  fallback(): void {}
  item(): void {}

  /**
   * The distinct titles of the whole, if this is `share` of it. Those seen once and twice tell how many were not seen
   * at all (Chao and Lin, 2012). It errs low where a few pages get most links.
   */
  titlesOfAll(share: number): number {
    const { size } = this.dictionary;
    const once = size - this.sightings.filter((count) => count > 1).length;
    const twice = this.sightings.filter((count) => count === 2).length;
    return share >= 1 || once === 0 ? size : size + once ** 2 / (2 * twice + (once * share) / (1 - share));
  }

  private sight(title: TitleId): void {
    while (this.sightings.length <= title) this.sightings.push(0);
    this.sightings[title]++;
  }
}
