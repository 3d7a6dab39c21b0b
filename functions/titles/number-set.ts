// A set of whole numbers, and the numbering of its members from 0 up. This is all that a graph of numbered pages needs
// in place of dictionaries and partitions.

import { growArray } from "../base/arrays.ts";
import type { TitleList } from "./title-list.ts";

/**
 * The words of a bitmap that are not zero, as pairs of a word's index and its 32 bits. The members are in the order of
 * these pairs, and ascend within a word.
 */
export type NumberSet = Int32Array;

/**
 * The words are dealt out like cards to this many hands, which are then joined in steps of `HAND_STEP`. In many graphs the
 * lowest numbers have most of the links, and in ascending order they would overfill the first shard. The two are
 * consecutive Fibonacci numbers, which spreads any run of words evenly.
 */
const HANDS = 1597;
const HAND_STEP = 987;

const MAX_DIGITS = 9;

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function countMembers(set: NumberSet): number {
  let count = 0;
  for (let at = 1; at < set.length; at += 2) count += countBits(set[at]);
  return count;
}

/** Lists every `step`-th word from `first` on at `set[from]`, and returns the index after them. */
function listWords(bitmap: Int32Array, first: number, step: number, set: NumberSet, from: number): number {
  let at = from;
  for (let index = first; index < bitmap.length; index += step) {
    if (bitmap[index] === 0) continue;
    set[at++] = index;
    set[at++] = bitmap[index];
  }
  return at;
}

/** Lists a bitmap's words. They are in ascending order unless they are dealt to several hands. */
export function numberSetOf(bitmap: Int32Array, hands = 1): NumberSet {
  const set = new Int32Array(2 * bitmap.length);
  let length = 0;
  for (let hand = 0; hand < hands; hand++) length = listWords(bitmap, (hand * HAND_STEP) % hands, hands, set, length);
  return set.subarray(0, length);
}

/** Unites sets that are in ascending order. */
export class NumberUnion {
  private bitmap = new Int32Array(0);

  add(set: NumberSet): void {
    const lastIndex = set.at(-2) ?? -1;
    if (lastIndex >= this.bitmap.length) this.bitmap = growArray(this.bitmap, lastIndex + 1);
    const { bitmap } = this;
    for (let at = 0; at < set.length; at += 2) bitmap[set[at]] |= set[at + 1];
  }

  /** The union, in the order that pages are numbered in. */
  get dealt(): NumberSet {
    return numberSetOf(this.bitmap, HANDS);
  }
}

/** Returns the range of a set's array that one of `parts` equal parts takes. */
export function partOf(length: number, part: number, parts: number): [start: number, end: number] {
  const startOf = (index: number): number => 2 * Math.floor(((length / 2) * index) / parts);
  return [startOf(part), startOf(part + 1)];
}

function lastIndexOf(set: NumberSet): number {
  let last = 0;
  for (let at = 0; at < set.length; at += 2) last = Math.max(last, set[at]);
  return last;
}

function fillTable(set: NumberSet, table: Int32Array): Int32Array {
  for (let at = 0, position = 0; at < set.length; at += 2) {
    table[2 * set[at]] = set[at + 1];
    table[2 * set[at] + 1] = position;
    position += countBits(set[at + 1]);
  }
  return table;
}

/** Finds each member's position in a set. */
export class Numbering {
  /** For each word of the bitmap, its bits and the position of its first member. */
  readonly table: Int32Array;

  constructor(set: NumberSet) {
    this.table = fillTable(set, new Int32Array(2 * (lastIndexOf(set) + 1)));
  }

  positionOf(member: number): number {
    const at = (member >>> 5) << 1;
    const bits = this.table[at];
    return this.table[at + 1] + (bits === -1 ? member & 31 : countBits(bits & ~(-1 << (member & 31))));
  }
}

/** Writes the members of one word from title number `first` on, and returns the number of the next title. */
function spellWord(index: number, word: number, { bounds, bytes }: TitleList, first: number): number {
  let title = first;
  for (let bits = word; bits !== 0; bits &= bits - 1) {
    const member = 32 * index + 31 - Math.clz32(bits & -bits);
    let end = bounds[title] + 1;
    for (let power = 10; power <= member; power *= 10) end++;
    for (let at = end, rest = member; at > bounds[title]; rest = (rest / 10) | 0) bytes[--at] = 0x30 + (rest % 10);
    bounds[++title] = end;
  }
  return title;
}

/** Returns the members as decimal text, in the set's order. */
export function spellNumbers(set: NumberSet): TitleList {
  const bounds = new Uint32Array(countMembers(set) + 1);
  const titles = { bounds, bytes: new Uint8Array(MAX_DIGITS * bounds.length) };
  for (let at = 0, title = 0; at < set.length; at += 2) title = spellWord(set[at], set[at + 1], titles, title);
  return { bounds, bytes: titles.bytes.subarray(0, bounds[bounds.length - 1]) };
}
