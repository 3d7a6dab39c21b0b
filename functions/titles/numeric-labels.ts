// A fast path for labels that are small whole numbers, as in most large edge lists. Such a label's local id is computed
// from its value, so a link's end costs no dictionary look-up, only one bit in a set that fits the cache. Each label is
// converted to text once, after the split has been read.

import { growArray, Uint32List } from "../base/arrays.ts";
import type { Dictionary } from "./dictionary.ts";
import { writeDigits } from "./title-list.ts";

/** Returns the local id of a numeric label. It is below -1, to differ from the dictionary's ids and `NO_TARGET`. */
function localIdOf(value: number): number {
  return -2 - value;
}

/** The set of numeric labels in one split. */
export class NumericLabels {
  /** A bitmap of the values that have been added and not yet appended to the dictionary. */
  private seen = new Int32Array(128);
  /** The local ids of the labels that have been appended to the dictionary, in that order. */
  readonly appendedIds = new Uint32List();
  private readonly digits = new Uint8Array(10);

  /** Adds a label to the set, and returns its local id. */
  add(value: number): number {
    if (value >>> 5 >= this.seen.length) this.seen = growArray(this.seen, (value >>> 5) + 1);
    this.seen[value >>> 5] |= 1 << (value & 31);
    return localIdOf(value);
  }

  /** Appends each label to the dictionary as decimal text. Call it after the split has been read. */
  appendTo(dictionary: Dictionary): void {
    for (let word = 0; word < this.seen.length; word++) if (this.seen[word] !== 0) this.appendWord(word, dictionary);
  }

  /** Appends the labels of one 32-bit word of the bitmap. */
  private appendWord(word: number, dictionary: Dictionary): void {
    const { digits } = this;
    for (let bits = this.seen[word]; bits !== 0; bits &= bits - 1) {
      const value = 32 * word + 31 - Math.clz32(bits & -bits);
      dictionary.append(digits, writeDigits(value, digits), digits.length);
      this.appendedIds.push(localIdOf(value));
    }
    this.seen[word] = 0;
  }
}
