// Collects one split's titles, page records and links under local ids, as README.md describes.
// The split's pack has these sections:
//
//   links/…    each link as a pair of local ids
//   localIds   the local ids, sorted by partition
//   P/…        partition P's titles, marks and mentions in that order, and a time and revision for each PAGE title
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
import { Dictionary } from "./dictionary.ts";
import { KEY, PAGE, POINTER, POINTER_END, REDIRECT, UNCOUNTED } from "./marks.ts";
import { SplitLabels } from "./node-labels.ts";
import { NumericLabels } from "./numeric-labels.ts";
import { TitlePartitioner } from "./partitioner.ts";
import { PendingLinks } from "./pending-links.ts";
import type { GraphSink, TitleId } from "./sink.ts";
import { titleSections } from "./title-list.ts";

/** Private marks that keep a title's guess or fallback from being listed twice. */
const HAS_GUESS = 64;
const HAS_FALLBACK = 128;
/** Replaces the source of a link whose record has been superseded. */
const REMOVED = 0xffffffff;

// The offsets of a record's fields in `records`. REDIRECT_TARGET is a local id, or -1.
const TIME = 0;
const REVISION = 1;
const FIRST_LINK = 2;
const REDIRECT_TARGET = 3;
const FIELDS_PER_RECORD = 4;

/** The `GraphSink` that the `parse` step gives to a reader. */
export class SplitGraph implements GraphSink {
  private readonly dictionary = new Dictionary();
  private readonly numericLabels = new NumericLabels();
  private readonly linkList: LinkList;
  private readonly pendingLinks: PendingLinks;
  /** Each title's marks, by local id. */
  private marks = new Uint8Array(256);
  /** For each title that is marked PAGE, the index of its newest record. */
  private recordOf = new Uint32Array(256);
  private records = new Float64Array(256 * FIELDS_PER_RECORD);
  private recordCount = 0;
  /** Triples of a `POINTER` kind, the source's local id, and the target's local id or Wikidata id. */
  private readonly pointers = new Uint32List();
  /** The number of links in the list whose source is REMOVED. */
  private removed = 0;
  /** The number of titles that have a record. */
  private pages = 0;
  private readonly nodeLabels = new SplitLabels();
  private undirectedLinks = 0;

  constructor(
    /** `routeMirrors` says that `route` will add the reverse of every link, as it does under `--undirected`. */
    private readonly settings: { weighted: boolean; routeMirrors: boolean },
    expectedLinks: number,
    scratch?: Scratch,
  ) {
    this.linkList = new LinkList(settings.weighted, expectedLinks, scratch);
    this.pendingLinks = new PendingLinks(this.dictionary, this.linkList);
  }

  title(bytes: Uint8Array, start: number, end: number, rare = false): TitleId {
    return rare ? this.dictionary.append(bytes, start, end) : this.dictionary.add(bytes, start, end);
  }

  titleOf(text: string): TitleId {
    return this.dictionary.addText(text);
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
    return !this.numericLabels.isEmpty && this.dictionary.size === 0 && this.nodeLabels.size.titles === 0;
  }

  /** Returns the sections of a split that `isNumbered`, in place of `sections`. */
  numberedSections(): Section[] {
    return [["numbers", this.numericLabels.values], ...linkSections("links", this.linkList.links)];
  }

  /** Turns the numeric labels into titles. Call it after the whole split has been parsed, and before `sections`. */
  spellNumbers(): void {
    this.pendingLinks.flush();
    this.numericLabels.moveTo(this.dictionary, this.linkList.links.pairs);
  }

  /** The split's totals. Read them only after the whole split has been parsed, because this flushes the buffers. */
  get counts(): { titles: number; titleBytes: number; pages: number; links: number; undirectedLinks: number } {
    this.pendingLinks.flush();
    const { size, titles } = this.dictionary;
    return {
      titles: size + this.nodeLabels.size.titles,
      titleBytes: titles.bytes.length + this.nodeLabels.size.bytes,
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
    const count = this.dictionary.size;
    // This grows `marks` to cover every title.
    this.mark(count, 0);
    const links = this.remainingLinks();
    yield* linkSections("links", links);
    const partitioner = new TitlePartitioner(
      this.dictionary.titles,
      this.dictionary.partitions(partitions),
      partitions,
    );
    const order = partitioner.reorder(localIdsOf(count), new Uint32Array(count));
    yield ["localIds", order];
    if (declaresPages) this.addRedirectPointers();
    const marks = declaresPages ? partitioner.reorder(this.marks, new Uint8Array(count)) : undefined;
    const mentions = marks && partitioner.reorder(countMentions(links.pairs, count), new Uint32Array(count));
    if (marks) yield ["pointers", this.encodePointers(order, marks)];
    for (let partition = 0; partition < partitions; partition++) {
      const [start, end] = partitioner.starts.subarray(partition, partition + 2);
      yield* titleSections(`${partition}`, partitioner.titlesOf(partition));
      if (!marks || !mentions) continue;
      yield [`${partition}/marks`, marks.subarray(start, end)];
      yield [`${partition}/mentions`, mentions.subarray(start, end)];
      yield [`${partition}/stamps`, this.stampsOf(order.subarray(start, end), marks.subarray(start, end))];
    }
    yield* this.nodeLabels.sections(partitions);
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

  /** Adds a pointer for each title whose newest record is a redirect. It also clears the private marks. */
  private addRedirectPointers(): void {
    for (let title = 0; title < this.dictionary.size; title++) {
      this.marks[title] &= ~(HAS_GUESS | HAS_FALLBACK);
      const target =
        this.marks[title] & REDIRECT ? this.records[this.recordOf[title] * FIELDS_PER_RECORD + REDIRECT_TARGET] : -1;
      if (target >= 0) this.addPointer(POINTER.redirect, title, target);
    }
  }

  /**
   * Rewrites the pointers' ends, in place, from local ids to indexes among the POINTER_END titles. `order` and `marks`
   * are in partition order.
   */
  private encodePointers(order: Uint32Array, marks: Uint8Array): Uint32Array {
    const indexOf = new Uint32Array(order.length);
    for (let i = 0, index = 0; i < order.length; i++) if (marks[i] & POINTER_END) indexOf[order[i]] = index++;
    const pointers = this.pointers.values;
    for (let at = 0; at < pointers.length; at += 3) {
      pointers[at + 1] = indexOf[pointers[at + 1]];
      if (pointers[at] !== POINTER.item) pointers[at + 2] = indexOf[pointers[at + 2]];
    }
    return pointers;
  }

  /** Returns the time and revision of each of these titles that is marked PAGE. */
  private stampsOf(titles: Uint32Array, marks: Uint8Array): Float64Array {
    const stamps = new Float64Array(2 * titles.length);
    let length = 0;
    for (let i = 0; i < titles.length; i++) {
      if (!(marks[i] & PAGE)) continue;
      const record = this.recordOf[titles[i]] * FIELDS_PER_RECORD;
      stamps[length++] = this.records[record + TIME];
      stamps[length++] = this.records[record + REVISION];
    }
    return stamps.subarray(0, length);
  }
}

/** Whether a record is older than another. A tie is not older, so the record that comes later in the input wins. */
export function isOlder(time: number, revision: number, otherTime: number, otherRevision: number): boolean {
  return time < otherTime || (time === otherTime && revision < otherRevision);
}

/** Returns the local id of each of the dictionary's titles, which is the title's index. */
function localIdsOf(count: number): Uint32Array {
  const localIds = new Uint32Array(count);
  for (let title = 0; title < count; title++) localIds[title] = title;
  return localIds;
}

/** Counts the pages that link to each title, for the report's list of the most wanted missing pages. */
function countMentions(pairs: Uint32Array, titles: number): Uint32Array {
  const mentions = new Uint32Array(titles);
  const lastSource = new Uint32Array(titles);
  for (let at = 0; at < pairs.length; at += 2) {
    const target = pairs[at + 1];
    if (lastSource[target] !== pairs[at] + 1) mentions[target]++;
    lastSource[target] = pairs[at] + 1;
  }
  return mentions;
}
