// Joins one wiki's tables in memory, and treats their ids as numbers. The tables must come in this order: `page`,
// `redirect`, `page_props`, `linktarget`, `pagelinks`.
//
// Only `page`, `redirect` and `linktarget` hold titles. They are joined first, into two compact maps:
// from a page id to the source of links, and from a target id to their target, with redirects followed. A row of
// `pagelinks` then takes two look-ups, and its link can be written out at once.
import { growArray, Uint32List } from "../../base/arrays.ts";
import { BadInput } from "../../base/errors.ts";
import type { Options } from "../../base/options.ts";
import { LinkList } from "../../graph/links.ts";
import {
  DROP_REASONS,
  FIRST_DROP,
  ID_MASK,
  IGNORE_LINKS,
  MISSING_PAGE,
  OTHER_NAMESPACE,
} from "../../graph/page-numbers.ts";
import { Dictionary } from "../../titles/dictionary.ts";
import { PAGE, REDIRECT, UNCOUNTED } from "../../titles/marks.ts";
import { RedirectResolver } from "../../titles/redirect-resolver.ts";
import { pickTitles, type TitleList } from "../../titles/title-list.ts";
import { AscendingIdMap, IdMap } from "./id-map.ts";
import type { TableSink } from "./row-handlers.ts";
import type { RowTitle } from "./row-title.ts";
import type { TableName } from "./tables.ts";
import { TitleQueue } from "./title-queue.ts";

/** Stands for a page that `renumber` has left out, at either end of a link. */
const LEFT_OUT = FIRST_DROP + DROP_REASONS.length;
/** A dictionary's titles must stay below 4 GiB, and it doubles when it grows. */
const MAX_BYTES_WITH_MISSING = 2 ** 31;
/** A title's bounds have 32 bits. The margin holds the longest titles that can come between two checks. */
const MAX_TITLE_BYTES = 2 ** 32 - 2 ** 28;
const TITLES_PER_CHECK = 1024;

/** A wiki's pages and redirects, by page number. */
export interface JoinedPages {
  titles: TitleList;
  /** Each page's Wikidata number, or 0. It is undefined if no page has one. */
  items: Uint32Array | undefined;
  /** 1 for each page that the wiki lacks, and that `--missing keep` has added. */
  undeclared: Uint8Array;
  /** The redirects that lead to a page, and that page's number. */
  redirects: TitleList;
  redirectTargets: Uint32Array;
}

export class InMemoryJoin implements TableSink {
  /** The links that have been found since the caller last emptied this list. */
  readonly links = new LinkList(false, 2 ** 17);
  private table: TableName = "page";
  /** Every page, every redirect, and the missing titles that they lead to. A title's index here is its title id. */
  private readonly dictionary = new Dictionary();
  private marks = new Uint8Array(1024);
  /** For a redirect, its target's title id plus 1. */
  private redirectTo = new Uint32Array(1024);
  /** From a page id to its title id plus 1. */
  private readonly pageIds = new IdMap();
  /** From a page id to the source of its links plus 1, or to 0 if they are ignored. It replaces `pageIds`. */
  private sourceIds = new IdMap().compact(new Int32Array(1));
  /** From a target id to a target, in exclusive or with `MISSING_PAGE`, which is thus what an unknown id means. */
  private readonly targetIds = new AscendingIdMap();
  /** For each title id, what `RedirectResolver` made of it. */
  private pageOrDrop: Uint32Array = new Uint32Array(0);
  /** For each title id, the target of links to it: a page number, a drop reason, or `~id` of the missing title. */
  private targets = new Int32Array(0);
  /** The title id of each page. */
  private readonly pageTitles = new Uint32List();
  private items: Uint32Array | undefined;
  /** For each missing title, the number of links to it. It is undefined when missing titles are not kept. */
  private mentions: Uint32Array | undefined = new Uint32Array(0);
  private redirectLinks: Uint32Array = new Uint32Array(0);
  private renumbering: Int32Array | undefined;
  private readonly drops = new Float64Array(DROP_REASONS.length + 1);
  private sources = new Int32Array(0);
  /** The rows of `page`, `redirect` or `linktarget` whose titles have not been looked up yet. */
  private readonly queue = new TitleQueue();

  /** Missing titles are kept for the list of wanted pages only while the join takes less than `maxBytes`. */
  constructor(
    private readonly options: Pick<Options, "missing" | "redirects">,
    private readonly maxBytes: number,
    private readonly maxTitleBytes = MAX_TITLE_BYTES,
  ) {}

  /** Must be called before the rows of each table, also for a table that the input lacks. */
  startTable(table: TableName): void {
    this.emptyQueue();
    this.table = table;
    if (table === "page_props") this.resolveRedirects();
    if (table === "linktarget") this.prepareLinkEnds();
  }

  /**
   * Gives the pages other numbers in the links. A page whose new number is -1 is left out, with its links. It must be
   * called between `page_props` and `linktarget`.
   */
  renumber(numbers: Int32Array): void {
    this.renumbering = numbers;
    this.mentions = undefined;
  }

  wants(table: TableName): boolean {
    return table === this.table;
  }

  page(id: number, title: RowTitle, isRedirect: boolean): void {
    this.enqueue(id, title, PAGE | (isRedirect ? REDIRECT : 0));
  }

  redirect(from: number, target: RowTitle): void {
    const page = this.pageIds.get(from) - 1;
    if (page >= 0 && this.marks[page] & REDIRECT) this.enqueue(page, target, 0);
  }

  item(pageId: number, item: number): void {
    this.items ??= new Uint32Array(this.pageTitles.length);
    const title = this.pageIds.get(pageId) - 1;
    const page = title < 0 ? FIRST_DROP : this.pageOrDrop[title] & ID_MASK;
    // A redirect may have an item of its own, which is not that of the page that it leads to.
    const isOwn = page < FIRST_DROP && !(this.marks[title] & REDIRECT && this.options.redirects === "follow");
    if (isOwn) this.items[page] = item;
  }

  linkTarget(id: number, title: RowTitle): void {
    this.enqueue(id, title, 0);
  }

  linkToTitle(from: number, target: RowTitle): void {
    const source = this.sourceIds.get(from);
    if (source !== 0) this.addLink(source - 1, this.targetOf(target.bytes, 0, target.length, target.counted));
  }

  linkToId(from: number, target: number): void {
    const source = this.sourceIds.get(from);
    if (source !== 0) this.addLink(source - 1, this.targetIds.get(target) ^ MISSING_PAGE);
  }

  linksToIds(pairs: Int32Array, count: number): void {
    if (count > this.sources.length) this.sources = new Int32Array(pairs.length);
    const { sources, sourceIds } = this;
    // Dumps are sorted by target, so the sources come in no order. In a loop of their own, their cache misses overlap.
    for (let link = 0; link < count; link++) sources[link] = sourceIds.get(pairs[2 * link]);
    this.links.reserve(count);
    for (let link = 0; link < count; ) link = this.addLinksToOneTarget(pairs, link, count);
  }

  /** Adds the links from `first` on that have the same target, and returns where they end. */
  private addLinksToOneTarget(pairs: Int32Array, first: number, count: number): number {
    const { sources, links } = this;
    const targetId = pairs[2 * first + 1];
    const target = this.targetIds.get(targetId) ^ MISSING_PAGE;
    const isPage = target >= 0 && target < FIRST_DROP;
    const output = links.pairs;
    let at = 2 * links.count;
    let link = first;
    let counted = 0;
    // Each link is written, and kept only if its source is a page. A branch on that could not be predicted.
    for (; link < count && pairs[2 * link + 1] === targetId; link++) {
      const source = sources[link] - 1;
      output[at] = source;
      output[at + 1] = target;
      at += 2 * +(source >>> 0 < LEFT_OUT);
      counted += +(source >= 0);
    }
    if (isPage) {
      this.drops[LEFT_OUT - FIRST_DROP] += counted - (at / 2 - links.count);
      links.count = at >>> 1;
    } else this.dropLinks(target, counted);
    return link;
  }

  /** The number of links dropped for each reason, and of those with an end that `renumber` left out. */
  get dropped(): { byReason: Record<string, number>; leftOut: number } {
    const byReason = Object.fromEntries(DROP_REASONS.map((reason, index) => [reason, this.drops[index]]));
    return { byReason, leftOut: this.drops[LEFT_OUT - FIRST_DROP] };
  }

  /** Every title, and the number of links to each that is missing. The counts are undefined if they were not kept. */
  get missing(): { titles: TitleList; mentions: Uint32Array | undefined } {
    return { titles: this.dictionary.titles, mentions: this.mentions };
  }

  /** Returns the pages so far, with their own numbers. Under `--missing keep`, reading the links adds more. */
  pages(): JoinedPages {
    const { marks, pageOrDrop } = this;
    const [titles, pageTitles] = [this.dictionary.titles, this.pageTitles.values];
    const redirects = new Uint32List();
    for (let id = 0; this.options.redirects === "follow" && id < pageOrDrop.length; id++) {
      if (marks[id] & REDIRECT && (pageOrDrop[id] & ID_MASK) < FIRST_DROP) redirects.push(id);
    }
    const items = this.items && new Uint32Array(pageTitles.length);
    items?.set(this.items ?? []);
    return {
      titles: pickTitles(titles, pageTitles),
      items,
      undeclared: new Uint8Array(pageTitles.length).map((_, page) => (marks[pageTitles[page]] & PAGE ? 0 : 1)),
      redirects: pickTitles(titles, redirects.values),
      redirectTargets: redirects.values.map((id) => pageOrDrop[id] & ID_MASK),
    };
  }

  private enqueue(id: number, title: RowTitle, marks: number): void {
    this.queue.push(id, title, marks | (title.counted ? 0 : UNCOUNTED));
    if (this.queue.isFull) this.emptyQueue();
  }

  private emptyQueue(): void {
    if (this.table === "linktarget") this.addQueuedTargets();
    else this.addQueuedTitles();
    this.queue.count = 0;
    this.requireRoomForTitles();
  }

  /** Adds the queued pages, or the targets of the queued redirects. A redirect's id in the queue is its title id. */
  private addQueuedTitles(): void {
    const { queue, dictionary } = this;
    const titles = dictionary.addAll(queue.titles);
    if (dictionary.size > this.marks.length) this.marks = growArray(this.marks, dictionary.size);
    if (this.table === "redirect" && dictionary.size > this.redirectTo.length)
      this.redirectTo = growArray(this.redirectTo, dictionary.size);
    for (let row = 0; row < titles.length; row++) {
      const title = titles[row];
      if (this.table === "page") {
        this.marks[title] &= ~REDIRECT;
        this.pageIds.add(queue.ids[row], title + 1);
      } else this.redirectTo[queue.ids[row]] = title + 1;
      this.marks[title] |= queue.marks[row];
    }
  }

  private addQueuedTargets(): void {
    const { ids, marks, titles } = this.queue;
    const { bounds, bytes } = titles;
    const known = this.dictionary.findAll(titles);
    for (let row = 0; row < known.length; row++) {
      const target =
        known[row] >= 0
          ? this.targets[known[row]]
          : this.targetOf(bytes, bounds[row], bounds[row + 1], marks[row] === 0);
      this.targetIds.add(ids[row], target ^ MISSING_PAGE);
    }
  }

  /** Numbers the pages, and follows every chain of redirects. */
  private resolveRedirects(): void {
    const count = this.dictionary.size;
    const keepMissing = this.options.missing === "keep";
    const resolver = new RedirectResolver(this.marks.subarray(0, count), {
      keepMissing,
      keepRedirects: this.options.redirects === "keep",
    });
    const { redirectTo } = this;
    for (let id = 0; id < redirectTo.length; id++) if (redirectTo[id] > 0) resolver.addRedirect(id, redirectTo[id] - 1);
    this.redirectTo = new Uint32Array(0);
    const targets = new Int32Array(count).map((_, id) => (keepMissing ? -1 : resolver.findMissingTarget(id)));
    const { pageOrDrop, redirectLinks } = resolver.resolve();
    for (let id = 0; id < count; id++) {
      targets[id] = targets[id] >= 0 ? ~targets[id] : pageOrDrop[id] & ID_MASK;
      if (resolver.isPage(id)) this.pageTitles.push(id);
    }
    [this.targets, this.pageOrDrop, this.redirectLinks] = [targets, pageOrDrop, redirectLinks.pairs];
    this.mentions = new Uint32Array(count);
  }

  /** Makes both maps give a link's end directly, and adds the links of the redirects that are kept as pages. */
  private prepareLinkEnds(): void {
    const { pageOrDrop, targets, renumbering, redirectLinks } = this;
    const endOf = (page: number): number => {
      if (!renumbering || page >= FIRST_DROP) return page;
      return page < 0 ? MISSING_PAGE : renumbering[page] < 0 ? LEFT_OUT : renumbering[page];
    };
    const sources = new Int32Array(pageOrDrop.length + 1);
    for (let id = 0; id < pageOrDrop.length; id++) {
      targets[id] = endOf(targets[id]);
      sources[id + 1] = pageOrDrop[id] & IGNORE_LINKS ? 0 : targets[id] + 1;
    }
    this.sourceIds = this.pageIds.compact(sources);
    for (let at = 0; at < redirectLinks.length; at += 2)
      this.addLink(endOf(redirectLinks[at]), endOf(redirectLinks[at + 1]));
  }

  private targetOf(bytes: Uint8Array, start: number, end: number, counted: boolean): number {
    const known = this.dictionary.find(bytes, start, end);
    if (known >= 0) return this.targets[known];
    if (!counted) return OTHER_NAMESPACE;
    if (this.options.missing !== "keep" && !this.hasRoomForMissing()) return MISSING_PAGE;
    return this.addMissing(this.dictionary.add(bytes, start, end));
  }

  /** Once memory runs short, the list of wanted pages is given up, because a part of it would mislead. */
  private hasRoomForMissing(): boolean {
    const bytes = this.dictionary.byteLength + this.sourceIds.byteLength + this.targetIds.byteLength;
    if (bytes > Math.min(this.maxBytes, MAX_BYTES_WITH_MISSING)) this.mentions = undefined;
    return this.mentions !== undefined;
  }

  private requireRoomForTitles(): void {
    if (this.dictionary.titles.bytes.length <= this.maxTitleBytes) return;
    throw new BadInput(
      "a wiki's titles take nearly 4 GiB, which is the limit for joining its tables in memory.\n" +
        "Rank fewer --namespaces, or pass --split-size 256m to join a single wiki across partitions.",
    );
  }

  private addMissing(id: number): number {
    if (id % TITLES_PER_CHECK === 0) this.requireRoomForTitles();
    if (id >= this.marks.length) this.marks = growArray(this.marks, id + 1);
    if (id >= this.targets.length) this.targets = growArray(this.targets, id + 1);
    if (this.mentions && id >= this.mentions.length) this.mentions = growArray(this.mentions, id + 1);
    this.targets[id] = this.options.missing === "keep" ? this.pageTitles.length : ~id;
    if (this.options.missing === "keep") this.pageTitles.push(id);
    return this.targets[id];
  }

  private addLink(source: number, target: number): void {
    if (target < 0 || target >= FIRST_DROP) this.dropLinks(target, 1);
    else if (source === LEFT_OUT) this.dropLinks(LEFT_OUT, 1);
    else this.links.add(source, target);
  }

  private dropLinks(target: number, count: number): void {
    this.drops[(target < 0 ? MISSING_PAGE : target) - FIRST_DROP] += count;
    if (target < 0 && this.mentions) this.mentions[~target] += count;
  }
}
