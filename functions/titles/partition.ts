// Merges one partition's titles from all splits, and gives each distinct title its global id (see README.md). The ids
// here count from 0 within the partition. Later steps add the number of titles in the earlier partitions.
//
// The partition's pack has these sections:
//
//   titles/…, marks, mentions   each title's text, marks and count of linking pages, by id
//   ids/S                       the id of each title that split S sent, in the order sent. IGNORE_LINKS is set
//                               where the title's newest record is in another split.
//   pointerEnds/S               the same, for only those titles that are marked POINTER_END
//   labels/…                    each title's label, if they all have one (see node-labels.ts)
//
// On a wiki with several scripts, it also has the sections that ../wiki/scripts/keys.ts lists.

import { growArray, Uint32List, upTo } from "../base/arrays.ts";
import { IGNORE_LINKS } from "../graph/page-numbers.ts";
import type { Section } from "../store/pack.ts";
import { PAGE, POINTER_END, REDIRECT } from "./marks.ts";
import { type LabelCounts, PartitionLabels, type SentLabels } from "./node-labels.ts";
import type { SentTitles, TitleDetails } from "./sent-titles.ts";
import { isOlder } from "./split-graph.ts";
import { type TitleList, titleSections } from "./title-list.ts";
import { TitleTable } from "./title-table.ts";

/** What one split sends to one partition. */
export interface PartitionInput extends SentTitles {
  labels?: SentLabels;
}

/** A partition's distinct titles, with the marks and the mentions of each. */
export interface MergedTitles {
  titles: TitleList;
  marks: Uint8Array;
  mentions: Uint32Array;
}

/** The table's memory for a title of the usual length. */
const TABLE_BYTES_PER_TITLE = 64;

/** The partition that this thread last finished. The next one takes over its memory, because fresh memory is slow. */
let finished: WeakRef<Partition> | undefined;

/** Collects one partition's titles, split by split. */
export class Partition {
  private readonly table: TitleTable;
  /** The id of each title that the splits have sent, and the marks that it came with. */
  private sentIds: Uint32Array;
  private sentMarks: Uint8Array;
  /** Where each split's titles start in those arrays, followed by their total. */
  private readonly splitStarts = [0];
  private hasDetails = false;
  private marks: Uint8Array;
  private mentions: Uint32Array;
  /** For each id that is marked PAGE, the split that has the title's newest record. */
  private newestSplit: Uint32Array;
  /** For each such id, the time and the revision of that record. */
  private stamps: Float64Array;
  private labels: PartitionLabels | undefined;

  /** `expected` is about how many titles the splits send in all. */
  constructor(expected: number) {
    const earlier = finished?.deref();
    finished = undefined;
    earlier?.table.clear();
    this.table = earlier?.table ?? new TitleTable(TABLE_BYTES_PER_TITLE * expected);
    this.sentIds = earlier?.sentIds ?? new Uint32Array(expected);
    this.sentMarks = earlier?.sentMarks ?? new Uint8Array(expected);
    this.marks = earlier?.marks.fill(0) ?? new Uint8Array(0);
    this.mentions = earlier?.mentions.fill(0) ?? new Uint32Array(0);
    this.newestSplit = earlier?.newestSplit ?? new Uint32Array(0);
    this.stamps = earlier?.stamps ?? new Float64Array(0);
  }

  /** Adds the next split's titles. Splits must be added in the input's order. The input's arrays are not kept. */
  add({ titles, details, labels }: PartitionInput): void {
    const split = this.splitStarts.length - 1;
    const start = this.splitStarts[split];
    const end = start + titles.count;
    this.splitStarts.push(end);
    if (end > this.sentIds.length) {
      this.sentIds = growArray(this.sentIds, end);
      this.sentMarks = growArray(this.sentMarks, end);
    }
    const ids = this.table.addAll(titles);
    this.sentIds.set(ids, start);
    if (details) {
      this.hasDetails = true;
      this.sentMarks.set(details.marks, start);
      this.addDetails(split, ids, details);
    }
    if (labels) this.addLabels(labels);
  }

  /** Returns the distinct titles. Call it after the last split has been added. */
  merge(): MergedTitles {
    const size = this.hasDetails ? this.table.size : 0;
    return {
      titles: this.table.list(),
      marks: this.marks.subarray(0, size),
      mentions: this.mentions.subarray(0, size),
    };
  }

  /** Returns undefined if no split has labels. */
  labelCounts({ titles }: MergedTitles): LabelCounts | undefined {
    return this.labels?.counts(titles);
  }

  /** Yields the sections that are listed at the top of this file. After that, `merged` is no longer valid. */
  *sections(merged: MergedTitles): Iterable<Section> {
    const { splitStarts } = this;
    const splits = upTo(splitStarts.length - 1);
    const idsOf = (split: number): Uint32Array => this.sentIds.subarray(splitStarts[split], splitStarts[split + 1]);
    yield* titleSections("titles", merged.titles);
    yield* this.labels?.sections(this.table.size) ?? [];
    yield ["marks", merged.marks];
    yield ["mentions", merged.mentions];
    for (const split of this.hasDetails ? splits : []) {
      const marks = this.sentMarks.subarray(splitStarts[split]);
      yield [`pointerEnds/${split}`, this.flagSupersededRecords(split, idsOf(split), marks)];
    }
    for (const split of splits) yield [`ids/${split}`, idsOf(split)];
    finished = new WeakRef(this);
  }

  private addLabels(sent: SentLabels): void {
    const { bounds, bytes } = sent.labelledIds;
    const ids = bounds.subarray(1).map((end, i) => this.table.add(bytes, bounds[i], end));
    this.labels ??= new PartitionLabels();
    this.labels.add(ids, sent, this.table.size);
  }

  /** Merges a split's marks and mentions into the totals. The newest record alone decides the REDIRECT mark. */
  private addDetails(split: number, ids: Uint32Array, sent: TitleDetails): void {
    const { size } = this.table;
    if (size > this.marks.length) {
      this.marks = growArray(this.marks, size);
      this.mentions = growArray(this.mentions, size);
      this.newestSplit = growArray(this.newestSplit, size);
      this.stamps = growArray(this.stamps, 2 * this.marks.length);
    }
    const { marks, mentions, stamps } = this;
    const { marks: sentMarks, mentions: sentMentions } = sent;
    for (let i = 0; i < ids.length; i++) mentions[ids[i]] += sentMentions[i];
    for (let i = 0, record = 0; i < ids.length; i++) {
      if (sentMarks[i] === 0) continue;
      const id = ids[i];
      const earlierMarks = marks[id];
      marks[id] |= sentMarks[i] & ~(POINTER_END | REDIRECT);
      if (!(sentMarks[i] & PAGE)) continue;
      const time = sent.stamps[record++];
      const revision = sent.stamps[record++];
      if (earlierMarks & PAGE && isOlder(time, revision, stamps[2 * id], stamps[2 * id + 1])) continue;
      marks[id] = (marks[id] & ~REDIRECT) | (sentMarks[i] & REDIRECT);
      this.newestSplit[id] = split;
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
