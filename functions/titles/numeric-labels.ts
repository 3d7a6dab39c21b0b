// Labels that are whole numbers, as in most large edge lists, need no dictionary. Such a label's local id is computed
// from its value, so a link's end costs only one bit in a set that fits the cache. README.md says what becomes of them.

import { growArray } from "../base/arrays.ts";
import { Numbering, type NumberSet, numberSetOf, spellNumbers } from "./number-set.ts";
import type { TitleTable } from "./title-table.ts";

/** Returns the local id of a numeric label. It is below -1, to differ from the dictionary's ids and `NO_TARGET`. */
function localIdOf(value: number): number {
  return -2 - value;
}

/** Replaces the local ids of numeric labels, in place, by `first` plus their positions in `numbering`. */
function renumberLabels(ends: Int32Array, numbering: Numbering, first: number): void {
  for (let at = 0; at < ends.length; at++) if (ends[at] < 0) ends[at] = first + numbering.positionOf(-2 - ends[at]);
}

/** The numeric labels of one split. */
export class NumericLabels {
  /** One bit for each value. */
  private bitmap = new Int32Array(128);
  private hasLabels = false;

  get isEmpty(): boolean {
    return !this.hasLabels;
  }

  get values(): NumberSet {
    return numberSetOf(this.bitmap);
  }

  /** Adds a label, and returns its local id. */
  add(value: number): number {
    this.reserve(value);
    this.bitmap[value >>> 5] |= 1 << (value & 31);
    return localIdOf(value);
  }

  /** Adds labels of which none is above `max`, and writes their local ids to `ids` from index `start` on. */
  addAll(values: Int32Array, max: number, ids: Uint32Array, start: number): void {
    this.reserve(max);
    const { bitmap } = this;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      bitmap[value >>> 5] |= 1 << (value & 31);
      ids[start + i] = localIdOf(value);
    }
  }

  /** Moves the labels to the table as decimal text, and gives the links in `pairs` their new local ids. */
  moveTo(table: TitleTable, pairs: Uint32Array): void {
    if (this.isEmpty) return;
    const { values } = this;
    renumberLabels(new Int32Array(pairs.buffer, pairs.byteOffset, pairs.length), new Numbering(values), table.size);
    const { bounds, bytes } = spellNumbers(values);
    for (let i = 0; i + 1 < bounds.length; i++) table.append(bytes, bounds[i], bounds[i + 1]);
    this.bitmap = new Int32Array(128);
    this.hasLabels = false;
  }

  private reserve(value: number): void {
    if (value >>> 5 >= this.bitmap.length) this.bitmap = growArray(this.bitmap, (value >>> 5) + 1);
    this.hasLabels = true;
  }
}
