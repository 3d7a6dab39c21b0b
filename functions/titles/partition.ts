// One partition's titles from all splits. Each distinct title gets a slot. The stored form:
//
//   titles/…, marks, mentions    by slot
//   slots/S                      the slot of each title that split S sent, MUTED where its record is not the newest
//   pointed/S                    the same for those that are ends of pointers

import { grown, Uint32List } from "../base/arrays.ts";
import { IGNORE_LINKS } from "../graph/page-numbers.ts";
import type { Section } from "../store/pack.ts";
import { Dictionary } from "./dictionary.ts";
import { PAGE, POINTED, REDIRECT } from "./flags.ts";
import { isOlder } from "./split-graph.ts";
import { type TitleList, titleSections } from "./title-list.ts";

/** What a split sends. Where every label is a page, that is the titles alone. */
export interface PartitionInput {
  titles: TitleList;
  details?: { marks: Uint8Array; mentions: Uint32Array; stamps: Float64Array };
}

export class Partition {
  private readonly dictionary: Dictionary;
  private readonly splits: { slots: Uint32Array; marks?: Uint8Array }[] = [];
  private marks = new Uint8Array(0);
  private mentions = new Uint32Array(0);
  /** For each slot, its newest record: the split, and the time and revision. */
  private newest = new Uint32Array(0);
  private stamps = new Float64Array(0);

  constructor(expected: number) {
    this.dictionary = new Dictionary(expected);
  }

  get size(): number {
    return this.dictionary.size;
  }

  /** Splits come in the input's order. */
  add({ titles, details }: PartitionInput): void {
    const slots = this.dictionary.addAll(titles);
    if (details) this.addDetails(slots, details);
    this.splits.push({ slots, marks: details?.marks });
  }

  *sections(): Iterable<Section> {
    yield* titleSections("titles", this.dictionary.titles);
    yield ["marks", this.marks.subarray(0, this.size)];
    yield ["mentions", this.mentions.subarray(0, this.size)];
    for (const [split, { slots, marks }] of this.splits.entries()) {
      if (marks) yield [`pointed/${split}`, this.muteOlder(split, slots, marks)];
    }
    for (const [split, { slots }] of this.splits.entries()) yield [`slots/${split}`, slots];
  }

  private addDetails(slots: Uint32Array, sent: NonNullable<PartitionInput["details"]>): void {
    if (this.size > this.marks.length) {
      this.marks = grown(this.marks, this.size);
      this.mentions = grown(this.mentions, this.size);
      this.newest = grown(this.newest, this.size);
      this.stamps = grown(this.stamps, 2 * this.marks.length);
    }
    const { marks, mentions, stamps } = this;
    for (let i = 0, record = 0; i < slots.length; i++) {
      const slot = slots[i];
      const known = marks[slot];
      mentions[slot] += sent.mentions[i];
      marks[slot] |= sent.marks[i] & ~(POINTED | REDIRECT);
      if (!(sent.marks[i] & PAGE)) continue;
      const time = sent.stamps[record++];
      const revision = sent.stamps[record++];
      if (known & PAGE && isOlder(time, revision, stamps[2 * slot], stamps[2 * slot + 1])) continue;
      marks[slot] = (marks[slot] & ~REDIRECT) | (sent.marks[i] & REDIRECT);
      this.newest[slot] = this.splits.length;
      stamps[2 * slot] = time;
      stamps[2 * slot + 1] = revision;
    }
  }

  /** Returns the slots of the pointed titles. */
  private muteOlder(split: number, slots: Uint32Array, marks: Uint8Array): Uint32Array {
    const pointed = new Uint32List();
    for (let i = 0; i < slots.length; i++) {
      if (marks[i] & PAGE && this.newest[slots[i]] !== split) slots[i] |= IGNORE_LINKS;
      if (marks[i] & POINTED) pointed.push(slots[i]);
    }
    return pointed.values;
  }
}
