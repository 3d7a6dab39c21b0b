// Collects one split's titles, page records and links under local ids, as README.md describes.
// The split's pack has these sections:
//
//   links/…    each link as a pair of local ids
//   localIds   the local ids, sorted by partition
//   P/titles   partition P's titles in that order, with what is known of them (see sent-titles.ts)
//   pointers   triples of a kind and two ends. An end is an index among the POINTER_END titles, in that order.
//
// node-labels.ts lists the sections that hold the labels of nodes. A split that has only numeric labels may instead have
// just `links/…` and `numbers`, which is the set of those labels.
//
// A record is one appearance of a page in the input. A title's mentions are the number of pages that link to it.
// marks.ts defines marks and pointers.

import { growArray, Uint32List } from "../base/arrays.ts";
import type { Scratch } from "../base/scratch.ts";
import { LinkList, type Links, linkSections } from "../graph/links.ts";
import type { Section } from "../store/pack.ts";
import { KEY, PAGE, POINTER, POINTER_END, REDIRECT, UNCOUNTED } from "./marks.ts";
import { SplitLabels } from "./node-labels.ts";
import { NumericLabels } from "./numeric-labels.ts";
import type { PackedTitles } from "./packed-titles.ts";
import { PendingLinks } from "./pending-links.ts";
import { sentTitlesSection, type TitleDetails } from "./sent-titles.ts";
import type { GraphSink, TitleId } from "./sink.ts";
import { type GroupedTitles, TitleTable } from "./title-table.ts";

/** Private marks that keep a title's guess or fallback from being listed twice. */
const HAS_GUESS = 64;
const HAS_FALLBACK = 128;
/** Replaces the source of a link whose record has been superseded. */
const REMOVED = 0xffffffff;

/** The table takes twice as much for each title of the usual length, and few splits have a new title in every link. */
const TABLE_BYTES_PER_LINK = 32;

// The offsets of a record's fields in `records`. REDIRECT_TARGET is a local id, or -1.
const TIME = 0;
const REVISION = 1;
const FIRST_LINK = 2;
const REDIRECT_TARGET = 3;
const TITLE = 4;
const FIELDS_PER_RECORD = 5;

/** The graph that this thread last finished. The next one takes over its memory, because fresh memory is slow. */
let finished: WeakRef<SplitGraph> | undefined;

/** The `GraphSink` that the `parse` step gives to a reader. */
export class SplitGraph implements GraphSink {
  /** It is made for the first title, which a list of numbers never has. */
  private titles: TitleTable | undefined;
  private readonly numericLabels = new NumericLabels();
  private readonly linkList: LinkList;
  private readonly pendingLinks: PendingLinks;
  /** Each title's marks, by local id. */
  private marks: Uint8Array;
  /** For each title that is marked PAGE, the index of its newest record. */
  private recordOf: Uint32Array;
  private records: Float64Array;
  private recordCount = 0;
  /** Triples of a `POINTER` kind, the source's local id, and the target's local id or Wikidata id. */
  private readonly pointers: Uint32List;
  /** The number of links in the list whose source is REMOVED. */
  private removed = 0;
  /** The number of titles that have a record. */
  private pages = 0;
  private readonly nodeLabels = new SplitLabels();
  private undirectedLinks = 0;

  constructor(
    /** `routeMirrors` says that `route` will add the reverse of every link, as it does under `--undirected`. */
    private readonly settings: { weighted: boolean; routeMirrors: boolean },
    private readonly expectedLinks: number,
    scratch?: Scratch,
  ) {
    const earlier = finished?.deref();
    finished = undefined;
    this.titles = earlier?.titles;
    this.titles?.clear();
    this.marks = earlier?.marks.fill(0) ?? new Uint8Array(256);
    this.recordOf = earlier?.recordOf ?? new Uint32Array(256);
    this.records = earlier?.records ?? new Float64Array(256 * FIELDS_PER_RECORD);
    this.pointers = earlier?.pointers ?? new Uint32List();
    this.pointers.length = 0;
    this.linkList = new LinkList(settings.weighted, expectedLinks, scratch);
    this.pendingLinks = new PendingLinks((titles) => this.table.addAll(titles), this.linkList);
  }

  private get table(): TitleTable {
    this.titles ??= new TitleTable(TABLE_BYTES_PER_LINK * this.expectedLinks);
    return this.titles;
  }

  title(bytes: Uint8Array, start: number, end: number, rare = false): TitleId {
    return rare ? this.table.append(bytes, start, end) : this.table.add(bytes, start, end);
  }

  titleOf(text: string): TitleId {
    return this.table.addText(text);
  }

  numericLabel(value: number): TitleId {
    return this.numericLabels.add(value);
  }

  numberedLinks(pairs: Int32Array, max: number, weights?: Float64Array): void {
    const { linkList } = this;
    linkList.reserve(pairs.length / 2);
    this.numericLabels.addAll(pairs, max, linkList.pairs, 2 * linkList.count);
    if (weights) linkList.weights?.set(weights, linkList.count);
    linkList.count += pairs.length / 2;
  }

  mark(title: TitleId, marks: number): void {
    if (title >= this.marks.length) this.marks = growArray(this.marks, title + 1);
    this.marks[title] |= marks;
  }

  page(title: TitleId, time = 0, revision = 0): boolean {
    if (!this.hasMark(title, PAGE)) this.pages++;
    return this.startRecord(title, time, revision);
  }

  pageWithId(title: TitleId, id: number, time: number, revision: number): boolean {
    // The id gets records of its own, so the partitions find its newest one as they do for a title. No title has a tab.
    const key = this.titleOf(`\t${id}`);
    this.mark(key, KEY | UNCOUNTED);
    if (this.startRecord(key, time, revision)) this.setRedirect(key, title);
    const isNewest = this.page(title, time, revision);
    if (isNewest) this.addPointer(POINTER.pageId, title, key);
    return isNewest;
  }

  private startRecord(title: TitleId, time: number, revision: number): boolean {
    if (this.hasMark(title, PAGE)) {
      const old = this.recordOf[title] * FIELDS_PER_RECORD;
      if (isOlder(time, revision, this.records[old + TIME], this.records[old + REVISION])) return false;
      this.removeLinks(title);
      this.marks[title] &= ~REDIRECT;
      this.records[old + REDIRECT_TARGET] = -1;
    } else {
      this.mark(title, PAGE);
    }
    const at = this.recordCount * FIELDS_PER_RECORD;
    if (at === this.records.length) this.records = growArray(this.records, 0);
    if (title >= this.recordOf.length) this.recordOf = growArray(this.recordOf, title + 1);
    this.recordOf[title] = this.recordCount++;
    this.records[at + TIME] = time;
    this.records[at + REVISION] = revision;
    this.records[at + FIRST_LINK] = this.linkList.count;
    this.records[at + REDIRECT_TARGET] = -1;
    this.records[at + TITLE] = title;
    return true;
  }

  redirect(from: TitleId, to: TitleId): void {
    if (this.hasMark(from, PAGE) && !this.hasMark(from, KEY)) {
      this.setRedirect(from, to);
    } else if (to >= 0) {
      this.addPointer(POINTER.keyedRedirect, from, to);
    }
  }

  alias(key: TitleId, title: TitleId): void {
    this.addPointer(POINTER.alias, key, title);
  }

  guess(key: TitleId, title: TitleId): void {
    if (!this.hasMark(key, HAS_GUESS)) this.addPointer(POINTER.guess, key, title);
    this.mark(key, HAS_GUESS);
  }

  fallback(written: TitleId, other: TitleId): void {
    if (!this.hasMark(written, HAS_FALLBACK)) this.addPointer(POINTER.fallback, written, other);
    this.mark(written, HAS_FALLBACK);
  }

  item(title: TitleId, id: number): void {
    this.addPointer(POINTER.item, title, id);
  }

  link(source: TitleId, target: TitleId): void {
    this.linkList.add(source, target);
  }

  linkTo(source: TitleId, bytes: Uint8Array, start: number, end: number): void {
    this.pendingLinks.add(source, bytes, start, end);
  }

  linkToAll(source: TitleId, targets: PackedTitles): void {
    this.pendingLinks.addAll(source, targets);
  }

  weightedLink(source: TitleId, target: TitleId, weight: number): void {
    this.linkList.addWeighted(source, target, weight);
  }

  undirectedLink(source: TitleId, target: TitleId, weight: number): void {
    this.linkList.addWeighted(source, target, weight);
    this.undirectedLinks++;
    if (source === target || this.settings.routeMirrors) return;
    this.linkList.addWeighted(target, source, weight);
    this.undirectedLinks++;
  }

  labelledNode(id: string, label: string): void {
    this.nodeLabels.add(id, label);
  }

  /** True if the split has labels, and all are numeric. Read it only after the whole split has been parsed. */
  get isNumbered(): boolean {
    this.pendingLinks.flush();
    return !this.numericLabels.isEmpty && !this.titles?.size && this.nodeLabels.size.titles === 0;
  }

  /** Returns the sections of a split that `isNumbered`, in place of `sections`. */
  numberedSections(): Section[] {
    return [["numbers", this.numericLabels.values], ...linkSections("links", this.linkList.links)];
  }

  /** Turns the numeric labels into titles. Call it after the whole split has been parsed, and before `sections`. */
  spellNumbers(): void {
    this.pendingLinks.flush();
    this.numericLabels.moveTo(this.table, this.linkList.links.pairs);
  }

  /** The split's totals. Read them only after the whole split has been parsed, because this flushes the buffers. */
  get counts(): { titles: number; titleBytes: number; pages: number; links: number; undirectedLinks: number } {
    this.pendingLinks.flush();
    const { size, titleBytes } = this.titles ?? { size: 0, titleBytes: 0 };
    return {
      titles: size + this.nodeLabels.size.titles,
      titleBytes: titleBytes + this.nodeLabels.size.bytes,
      undirectedLinks: this.undirectedLinks,
      pages: this.pages,
      links: this.linkList.count - this.removed,
    };
  }

  /**
   * Yields the sections that are listed at the top of this file. Call it only once. Marks, mentions, stamps and
   * pointers are written only if `declaresPages`, which is false for a format in which every label is a page.
   */
  *sections(partitions: number, declaresPages: boolean): Iterable<Section> {
    this.pendingLinks.flush();
    const links = this.remainingLinks();
    yield* linkSections("links", links);
    yield* this.nodeLabels.sections(partitions, this.table);
    const grouped = this.table.group(partitions);
    const { starts, positions, packed } = grouped;
    const order = invert(positions, grouped.array(Uint32Array, positions.length));
    yield ["localIds", order];
    const detailsOf = declaresPages ? this.sortDetails(grouped, order, links) : undefined;
    if (detailsOf) yield ["pointers", this.pointers.values];
    for (let partition = 0; partition < partitions; partition++) {
      const [start, end] = [starts[partition], starts[partition + 1]];
      const titles = { count: end - start, bytes: packed[partition] };
      yield sentTitlesSection(partition, { titles, details: detailsOf?.(start, end) });
    }
    finished = new WeakRef(this);
  }

  /** Completes and encodes the pointers. Returns a function that gives the details of a range of positions. */
  private sortDetails(
    { positions, array }: GroupedTitles,
    order: Uint32Array,
    links: Links,
  ): (start: number, end: number) => TitleDetails {
    const count = positions.length;
    // This grows `marks` to cover every title.
    this.mark(count, 0);
    this.addRedirectPointers();
    const [marks, mentions, tallies] = [
      array(Uint8Array, count),
      array(Uint32Array, count),
      array(Uint32Array, 2 * count),
    ];
    scatterDetails(this.marks, countMentions(links.pairs, tallies), positions, marks, mentions);
    const spare = tallies.subarray(count);
    encodePointers(this.pointers.values, invert(selectMarked(order, marks, POINTER_END, spare), tallies));
    return (start, end) => {
      const pages = selectMarked(order.subarray(start, end), marks.subarray(start, end), PAGE, spare);
      const stamps = gatherStamps(pages, this.recordOf, this.records, array(Float64Array, 2 * pages.length));
      return { marks: marks.subarray(start, end), mentions: mentions.subarray(start, end), stamps };
    };
  }

  private hasMark(title: TitleId, mark: number): boolean {
    return title < this.marks.length && (this.marks[title] & mark) !== 0;
  }

  private setRedirect(from: TitleId, to: TitleId): void {
    this.mark(from, REDIRECT);
    this.records[this.recordOf[from] * FIELDS_PER_RECORD + REDIRECT_TARGET] = to;
  }

  private addPointer(kind: number, from: TitleId, to: number): void {
    this.mark(from, POINTER_END);
    if (kind !== POINTER.item) this.mark(to, POINTER_END);
    this.pointers.push(kind);
    this.pointers.push(from);
    this.pointers.push(to);
  }

  /** Removes the links of the title's current record, which a newer record is about to supersede. */
  private removeLinks(title: TitleId): void {
    this.pendingLinks.flush();
    const record = this.recordOf[title];
    const { pairs, count } = this.linkList;
    const start = this.records[record * FIELDS_PER_RECORD + FIRST_LINK];
    const end = record + 1 < this.recordCount ? this.records[(record + 1) * FIELDS_PER_RECORD + FIRST_LINK] : count;
    let removed = 0;
    for (let link = start; link < end; link++) {
      if (pairs[2 * link] !== title) continue;
      pairs[2 * link] = REMOVED;
      removed++;
    }
    // A history dump supersedes the last record again and again, so the space of its links is reused.
    if (record + 1 === this.recordCount && removed === end - start) this.linkList.count = start;
    else this.removed += removed;
  }

  /** Returns the links that have not been removed. */
  private remainingLinks(): Links {
    const all = this.linkList.links;
    if (this.removed === 0) return all;
    const kept = new LinkList(all.weights !== undefined, this.counts.links);
    for (let link = 0; link < this.linkList.count; link++) {
      const source = all.pairs[2 * link];
      if (source !== REMOVED) kept.addWeighted(source, all.pairs[2 * link + 1], all.weights?.[link] ?? 1);
    }
    return kept.links;
  }

  /** Adds a pointer for each title whose newest record is a redirect. */
  private addRedirectPointers(): void {
    const { records } = this;
    for (let at = 0; at < this.recordCount * FIELDS_PER_RECORD; at += FIELDS_PER_RECORD) {
      if (records[at + REDIRECT_TARGET] >= 0)
        this.addPointer(POINTER.redirect, records[at + TITLE] | 0, records[at + REDIRECT_TARGET] | 0);
    }
  }
}

/** Whether a record is older than another. A tie is not older, so the record that comes later in the input wins. */
export function isOlder(time: number, revision: number, otherTime: number, otherRevision: number): boolean {
  return time < otherTime || (time === otherTime && revision < otherRevision);
}

/** Writes each number's index to `inverse` at that number, and returns `inverse`. */
function invert(numbers: Uint32Array, inverse: Uint32Array): Uint32Array {
  for (let i = 0; i < numbers.length; i++) inverse[numbers[i]] = i;
  return inverse;
}

/** Returns the titles that have a mark, as a view of `into`. `marks` is in the order of `titles`. */
function selectMarked(titles: Uint32Array, marks: Uint8Array, mark: number, into: Uint32Array): Uint32Array {
  return into.subarray(0, compact(titles, marks, mark, into));
}

function compact(titles: Uint32Array, marks: Uint8Array, mark: number, into: Uint32Array): number {
  let count = 0;
  for (let i = 0; i < titles.length; i++) {
    into[count] = titles[i];
    count += +((marks[i] & mark) !== 0);
  }
  return count;
}

/** Rewrites the pointers' ends, in place, from local ids to indexes among the POINTER_END titles. */
function encodePointers(pointers: Uint32Array, indexOf: Uint32Array): void {
  for (let at = 0; at < pointers.length; at += 3) {
    pointers[at + 1] = indexOf[pointers[at + 1]];
    if (pointers[at] !== POINTER.item) pointers[at + 2] = indexOf[pointers[at + 2]];
  }
}

/** Fills `stamps` with the time and the revision of each page's newest record. */
function gatherStamps(
  pages: Uint32Array,
  recordOf: Uint32Array,
  records: Float64Array,
  stamps: Float64Array,
): Float64Array {
  for (let i = 0; i < pages.length; i++) {
    const record = recordOf[pages[i]] * FIELDS_PER_RECORD;
    stamps[2 * i] = records[record + TIME];
    stamps[2 * i + 1] = records[record + REVISION];
  }
  return stamps;
}

/**
 * Counts the pages that link to each title, for the report's list of the most wanted missing pages. `tallies` has a
 * pair for each title, which shares a cache line: the count, and the last source plus one.
 */
function countMentions(pairs: Uint32Array, tallies: Uint32Array): Uint32Array {
  for (let at = 0; at < pairs.length; at += 2) {
    const tally = 2 * pairs[at + 1];
    tallies[tally] += +(tallies[tally + 1] !== pairs[at] + 1);
    tallies[tally + 1] = pairs[at] + 1;
  }
  return tallies;
}

/** Copies each title's marks, without the private ones, and its count in `tallies` to the title's position. */
function scatterDetails(
  marksById: Uint8Array,
  tallies: Uint32Array,
  positions: Uint32Array,
  marks: Uint8Array,
  mentions: Uint32Array,
): void {
  for (let title = 0; title < positions.length; title++) {
    marks[positions[title]] = marksById[title] & ~(HAS_GUESS | HAS_FALLBACK);
    mentions[positions[title]] = tallies[2 * title];
  }
}
