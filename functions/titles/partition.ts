// Merges one partition's titles from all splits, and gives each distinct title its global id (see README.md). The ids
// here count from 0 within the partition. The `follow` step adds the number of titles in the earlier partitions.
//
// The partition's pack has these sections:
//
//   titles/…, marks, mentions   each title's text, marks and count of linking pages, by id
//   ids/S                       the id of each title that split S sent, in the order sent. IGNORE_LINKS is set
//                               where the title's newest record is in another split.
//   pointerEnds/S               the same, for only those titles that are marked POINTER_END
//   labels/…                    each title's label, if they all have one (see node-labels.ts)
//
// On a wiki with several scripts, it also has the sections that ../wiki/scripts/key-join.ts lists.

import { growArray, Uint32List } from "../base/arrays.ts";
import { IGNORE_LINKS } from "../graph/page-numbers.ts";
import type { Section } from "../store/pack.ts";
import { Dictionary } from "./dictionary.ts";
import { PAGE, POINTER_END, REDIRECT } from "./marks.ts";
import { type LabelCounts, PartitionLabels, type SentLabels } from "./node-labels.ts";
import { isOlder } from "./split-graph.ts";
import { type TitleList, titleSections } from "./title-list.ts";

/** The titles that one split sends to one partition. */
export interface PartitionInput {
  titles: TitleList;
  /**
   * `marks` and `mentions` have an entry for each title. `stamps` has a time and a revision for each title that is
   * marked PAGE. All are absent for a format in which every label is a page.
   */
  details?: { marks: Uint8Array; mentions: Uint32Array; stamps: Float64Array };
  labels?: SentLabels;
}

/** A partition's distinct titles, with the marks and the mentions of each. */
export interface MergedTitles {
  titles: TitleList;
  marks: Uint8Array;
  mentions: Uint32Array;
}

/** Collects one partition's titles, split by split. */
export class Partition {
  private readonly dictionary: Dictionary;
  /** For each split so far, the ids and marks of the titles that it sent. */
  private readonly splits: { ids: Uint32Array; marks?: Uint8Array }[] = [];
  private marks = new Uint8Array(0);
  private mentions = new Uint32Array(0);
  /** For each id, the split that has the title's newest record. */
  private newestSplit = new Uint32Array(0);
  /** For each id, the time and the revision of that record. */
  private stamps = new Float64Array(0);
  private labels: PartitionLabels | undefined;

  constructor(expected: number) {
    this.dictionary = new Dictionary(expected);
  }

  /** The number of distinct titles. */
  get size(): number {
    return this.dictionary.size;
  }

  get merged(): MergedTitles {
    const { size, titles } = this.dictionary;
    return { titles, marks: this.marks.subarray(0, size), mentions: this.mentions.subarray(0, size) };
  }

  /** It is undefined if no split has labels. */
  get labelCounts(): LabelCounts | undefined {
    return this.labels?.counts(this.dictionary.titles);
  }

  /** Adds the next split's titles. Splits must be added in the input's order. */
  add({ titles, details, labels }: PartitionInput): void {
    const ids = this.dictionary.addAll(titles);
    if (details) this.addDetails(ids, details);
    this.splits.push({ ids, marks: details?.marks });
    if (!labels) return;
    this.labels ??= new PartitionLabels();
    this.labels.add(this.dictionary.addAll(labels.labelledIds), labels, this.size);
  }

  /** Yields the sections that are listed at the top of this file. Call it after the last split has been added. */
  *sections(): Iterable<Section> {
    yield* titleSections("titles", this.dictionary.titles);
    yield* this.labels?.sections(this.size) ?? [];
    yield ["marks", this.marks.subarray(0, this.size)];
    yield ["mentions", this.mentions.subarray(0, this.size)];
    for (const [split, { ids, marks }] of this.splits.entries()) {
      if (marks) yield [`pointerEnds/${split}`, this.flagSupersededRecords(split, ids, marks)];
    }
    for (const [split, { ids }] of this.splits.entries()) yield [`ids/${split}`, ids];
  }

  /** Merges a split's marks and mentions into the totals. The newest record alone decides the REDIRECT mark. */
  private addDetails(ids: Uint32Array, sent: NonNullable<PartitionInput["details"]>): void {
    if (this.size > this.marks.length) {
      this.marks = growArray(this.marks, this.size);
      this.mentions = growArray(this.mentions, this.size);
      this.newestSplit = growArray(this.newestSplit, this.size);
      this.stamps = growArray(this.stamps, 2 * this.marks.length);
    }
    const { marks, mentions, stamps } = this;
    for (let i = 0, record = 0; i < ids.length; i++) {
      const id = ids[i];
      const earlierMarks = marks[id];
      mentions[id] += sent.mentions[i];
      marks[id] |= sent.marks[i] & ~(POINTER_END | REDIRECT);
      if (!(sent.marks[i] & PAGE)) continue;
      const time = sent.stamps[record++];
      const revision = sent.stamps[record++];
      if (earlierMarks & PAGE && isOlder(time, revision, stamps[2 * id], stamps[2 * id + 1])) continue;
      marks[id] = (marks[id] & ~REDIRECT) | (sent.marks[i] & REDIRECT);
      this.newestSplit[id] = this.splits.length;
      stamps[2 * id] = time;
      stamps[2 * id + 1] = revision;
    }
  }

  /**
   * Sets IGNORE_LINKS, in place, on the ids of titles whose record in this split is not the newest. Returns the ids of
   * the split's pointer ends.
   */
  private flagSupersededRecords(split: number, ids: Uint32Array, marks: Uint8Array): Uint32Array {
    const pointerEnds = new Uint32List();
    for (let i = 0; i < ids.length; i++) {
      if (marks[i] & PAGE && this.newestSplit[ids[i]] !== split) ids[i] |= IGNORE_LINKS;
      if (marks[i] & POINTER_END) pointerEnds.push(ids[i]);
    }
    return pointerEnds.values;
  }
}
