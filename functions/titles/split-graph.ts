// One split's titles, page records and links, and their stored form:
//
//   links/…      pairs of the split's own title numbers, which for numerals are negative
//   order        those numbers, sorted by partition
//   P/…          for partition P, in that order: titles, marks, mentions, and a time and revision for each PAGE
//   pointers     triples of a kind and two ends, each end a place among the POINTED titles in that order

import { grown, Uint32List } from "../base/arrays.ts";
import { LinkList, type Links, linkSections } from "../graph/links.ts";
import type { Section } from "../store/pack.ts";
import { Dictionary } from "./dictionary.ts";
import { KEY, PAGE, POINTED, POINTER, REDIRECT } from "./flags.ts";
import { NumericLabels } from "./numeric-labels.ts";
import { TitlePartitioner } from "./partitioner.ts";
import { PendingLinks } from "./pending-links.ts";
import type { GraphSink, TitleId } from "./sink.ts";
import { titleSections } from "./title-list.ts";

/** Bits that only keep a pointer from being listed twice. */
const GUESSED = 64;
const FALLS_BACK = 128;
const REMOVED = 0xffffffff;

/** A record's fields. */
const TIME = 0;
const REVISION = 1;
const FIRST_LINK = 2;
const TARGET = 3;
const FIELDS = 4;

export class SplitGraph implements GraphSink {
  private readonly dictionary = new Dictionary();
  private readonly numerals = new NumericLabels();
  private readonly list: LinkList;
  private readonly waiting: PendingLinks;
  private marks = new Uint8Array(256);
  /** For a title marked PAGE, its newest record. */
  private recordOf = new Uint32Array(256);
  private records = new Float64Array(256 * FIELDS);
  private recordCount = 0;
  private readonly pointers = new Uint32List();
  private removed = 0;
  /** Titles with a record. */
  private pages = 0;

  constructor(weighted: boolean, expectedLinks: number) {
    this.list = new LinkList(weighted, expectedLinks);
    this.waiting = new PendingLinks(this.dictionary, this.list);
  }

  title(bytes: Uint8Array, start: number, end: number, rare = false): TitleId {
    return rare ? this.dictionary.append(bytes, start, end) : this.dictionary.add(bytes, start, end);
  }

  titleOf(text: string): TitleId {
    return this.dictionary.addText(text);
  }

  numeral(value: number): TitleId {
    return this.numerals.add(value);
  }

  mark(title: TitleId, marks: number): void {
    if (title >= this.marks.length) this.marks = grown(this.marks, title + 1);
    this.marks[title] |= marks;
  }

  page(title: TitleId, time = 0, revision = 0): boolean {
    if (this.has(title, PAGE)) {
      const old = this.recordOf[title] * FIELDS;
      if (isOlder(time, revision, this.records[old + TIME], this.records[old + REVISION])) return false;
      this.removeLinks(title);
      this.marks[title] &= ~REDIRECT;
    } else {
      this.mark(title, PAGE);
      this.pages++;
    }
    const at = this.recordCount * FIELDS;
    if (at === this.records.length) this.records = grown(this.records, 0);
    if (title >= this.recordOf.length) this.recordOf = grown(this.recordOf, title + 1);
    this.recordOf[title] = this.recordCount++;
    this.records[at + TIME] = time;
    this.records[at + REVISION] = revision;
    this.records[at + FIRST_LINK] = this.list.count;
    this.records[at + TARGET] = -1;
    return true;
  }

  redirect(from: TitleId, to: TitleId): void {
    if (this.has(from, PAGE) && !this.has(from, KEY)) {
      this.mark(from, REDIRECT);
      this.records[this.recordOf[from] * FIELDS + TARGET] = to;
    } else if (to >= 0) {
      this.point(POINTER.keyedRedirect, from, to);
    }
  }

  alias(key: TitleId, title: TitleId): void {
    this.point(POINTER.alias, key, title);
  }

  guess(key: TitleId, title: TitleId): void {
    if (!this.has(key, GUESSED)) this.point(POINTER.guess, key, title);
    this.mark(key, GUESSED);
  }

  fallback(written: TitleId, other: TitleId): void {
    if (!this.has(written, FALLS_BACK)) this.point(POINTER.fallback, written, other);
    this.mark(written, FALLS_BACK);
  }

  item(title: TitleId, id: number): void {
    this.point(POINTER.item, title, id);
  }

  link(source: TitleId, target: TitleId): void {
    this.list.add(source, target);
  }

  linkTo(source: TitleId, bytes: Uint8Array, start: number, end: number): void {
    this.waiting.add(source, bytes, start, end);
  }

  weightedLink(source: TitleId, target: TitleId, weight: number): void {
    this.list.addWeighted(source, target, weight);
  }

  /** Once the split has been read. */
  get counts(): { titles: number; titleBytes: number; pages: number; links: number } {
    this.waiting.complete();
    this.numerals.spellOut(this.dictionary);
    const { size, titles } = this.dictionary;
    return { titles: size, titleBytes: titles.bytes.length, pages: this.pages, links: this.list.count - this.removed };
  }

  /** The stored form. `declared` adds what only matters where the input declares its pages. Call it once. */
  *sections(partitions: number, declared: boolean): Iterable<Section> {
    const count = this.counts.titles;
    this.mark(count, 0);
    const links = this.keptLinks();
    yield* linkSections("links", links);
    const dealing = new TitlePartitioner(this.dictionary.titles, this.dictionary.partitions(partitions), partitions);
    const order = dealing.deal(numbersOf(count, this.numerals.spelt.values), new Uint32Array(count));
    yield ["order", order];
    if (declared) this.pointRedirects();
    const marks = declared ? dealing.deal(this.marks, new Uint8Array(count)) : undefined;
    const mentions = marks && dealing.deal(mentionsOf(links.pairs, count), new Uint32Array(count));
    if (marks) yield ["pointers", this.placedPointers(order, marks)];
    for (let partition = 0; partition < partitions; partition++) {
      const [start, end] = dealing.starts.subarray(partition, partition + 2);
      yield* titleSections(`${partition}`, dealing.titlesOf(partition));
      if (!marks || !mentions) continue;
      yield [`${partition}/marks`, marks.subarray(start, end)];
      yield [`${partition}/mentions`, mentions.subarray(start, end)];
      yield [`${partition}/stamps`, this.stampsOf(order.subarray(start, end), marks.subarray(start, end))];
    }
  }

  private has(title: TitleId, mark: number): boolean {
    return title < this.marks.length && (this.marks[title] & mark) !== 0;
  }

  private point(kind: number, from: TitleId, to: number): void {
    this.mark(from, POINTED);
    if (kind !== POINTER.item) this.mark(to, POINTED);
    this.pointers.push(kind);
    this.pointers.push(from);
    this.pointers.push(to);
  }

  private removeLinks(title: TitleId): void {
    this.waiting.complete();
    const record = this.recordOf[title];
    const { pairs, count } = this.list;
    const start = this.records[record * FIELDS + FIRST_LINK];
    const end = record + 1 < this.recordCount ? this.records[(record + 1) * FIELDS + FIRST_LINK] : count;
    let removed = 0;
    for (let link = start; link < end; link++) {
      if (pairs[2 * link] !== title) continue;
      pairs[2 * link] = REMOVED;
      removed++;
    }
    // A history dump replaces the last record over and over, so its room is used again.
    if (record + 1 === this.recordCount && removed === end - start) this.list.count = start;
    else this.removed += removed;
  }

  private keptLinks(): Links {
    const all = this.list.links;
    if (this.removed === 0) return all;
    const kept = new LinkList(all.weights !== undefined, this.counts.links);
    for (let link = 0; link < this.list.count; link++) {
      const source = all.pairs[2 * link];
      if (source !== REMOVED) kept.addWeighted(source, all.pairs[2 * link + 1], all.weights?.[link] ?? 1);
    }
    return kept.links;
  }

  /** Also clears the bits that are of use only while reading. */
  private pointRedirects(): void {
    for (let title = 0; title < this.dictionary.size; title++) {
      this.marks[title] &= ~(GUESSED | FALLS_BACK);
      const target = this.marks[title] & REDIRECT ? this.records[this.recordOf[title] * FIELDS + TARGET] : -1;
      if (target >= 0) this.point(POINTER.redirect, title, target);
    }
  }

  private placedPointers(order: Uint32Array, marks: Uint8Array): Uint32Array {
    const placeOf = new Uint32Array(order.length);
    for (let i = 0, place = 0; i < order.length; i++) if (marks[i] & POINTED) placeOf[order[i]] = place++;
    const pointers = this.pointers.values;
    for (let at = 0; at < pointers.length; at += 3) {
      pointers[at + 1] = placeOf[pointers[at + 1]];
      if (pointers[at] !== POINTER.item) pointers[at + 2] = placeOf[pointers[at + 2]];
    }
    return pointers;
  }

  private stampsOf(titles: Uint32Array, marks: Uint8Array): Float64Array {
    const stamps = new Float64Array(2 * titles.length);
    let length = 0;
    for (let i = 0; i < titles.length; i++) {
      if (!(marks[i] & PAGE)) continue;
      const record = this.recordOf[titles[i]] * FIELDS;
      stamps[length++] = this.records[record + TIME];
      stamps[length++] = this.records[record + REVISION];
    }
    return stamps.subarray(0, length);
  }
}

/** Of two records with the same time and revision, the later one in the input counts. */
export function isOlder(time: number, revision: number, otherTime: number, otherRevision: number): boolean {
  return time < otherTime || (time === otherTime && revision < otherRevision);
}

/** The number that the links know each of the dictionary's titles by. Its last ones are the numerals. */
function numbersOf(count: number, numerals: Uint32Array): Uint32Array {
  const numbers = new Uint32Array(count);
  numbers.set(numerals, count - numerals.length);
  for (let title = 0; title < count - numerals.length; title++) numbers[title] = title;
  return numbers;
}

/** For each title, how many pages link to it. */
function mentionsOf(pairs: Uint32Array, titles: number): Uint32Array {
  const mentions = new Uint32Array(titles);
  const lastSource = new Uint32Array(titles);
  for (let at = 0; at < pairs.length; at += 2) {
    const target = pairs[at + 1];
    if (lastSource[target] !== pairs[at] + 1) mentions[target]++;
    lastSource[target] = pairs[at] + 1;
  }
  return mentions;
}
