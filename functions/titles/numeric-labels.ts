// Titles that are small whole numbers, as in most large lists of links. Such a title's number in a split follows from
// its value, so a link costs one bit in a set that fits the cache, and no look-up. It is spelt out once, at the end.
import { grown, Uint32List } from "../base/arrays.ts";
import type { Dictionary } from "./dictionary.ts";
import { writeDigits } from "./title-list.ts";

/** Negative, so that it is no other title's number; -1 means none. */
function titleOf(value: number): number {
  return -2 - value;
}

export class NumericLabels {
  private seen = new Int32Array(128);
  /** The numbers of those that have been spelt out, in order. */
  readonly spelt = new Uint32List();
  private readonly digits = new Uint8Array(10);

  add(value: number): number {
    if (value >>> 5 >= this.seen.length) this.seen = grown(this.seen, (value >>> 5) + 1);
    this.seen[value >>> 5] |= 1 << (value & 31);
    return titleOf(value);
  }

  /** Appends all to the dictionary, once the split has been read. */
  spellOut(dictionary: Dictionary): void {
    for (let word = 0; word < this.seen.length; word++) if (this.seen[word] !== 0) this.spellWord(word, dictionary);
  }

  private spellWord(word: number, dictionary: Dictionary): void {
    const { digits } = this;
    for (let bits = this.seen[word]; bits !== 0; bits &= bits - 1) {
      const value = 32 * word + 31 - Math.clz32(bits & -bits);
      dictionary.append(digits, writeDigits(value, digits), digits.length);
      this.spelt.push(titleOf(value));
    }
    this.seen[word] = 0;
  }
}
