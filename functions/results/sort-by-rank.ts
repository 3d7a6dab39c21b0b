// Sorts pages by score, highest first, and ties by title in code point order, which is the order of UTF-8 bytes.
//
// This is a most-significant-digit radix sort with 32-bit digits. Each digit is sorted by the typed array's native
// sort, because sorting with a comparison function is ten times slower.
import type { TitleList } from "../titles/title-list.ts";

/** A range of up to this many pages is finished by insertion sort. */
const MAX_INSERTION_SORT = 12;
/** The first two digits of a page's key are its score; the rest are its title. */
const SCORE_DIGITS = 2;

function compareTitles({ bounds, bytes }: TitleList, a: number, b: number): number {
  const length = Math.min(bounds[a + 1] - bounds[a], bounds[b + 1] - bounds[b]);
  for (let i = 0; i < length; i++) {
    const difference = bytes[bounds[a] + i] - bytes[bounds[b] + i];
    if (difference !== 0) return difference;
  }
  return bounds[a + 1] - bounds[a] - (bounds[b + 1] - bounds[b]);
}

/**
 * Returns one digit of a title's key: up to three bytes of the title in the high bits, and their count in the low bits.
 * The count makes a title sort before the longer titles of which it is a prefix.
 */
function titleDigit({ bounds, bytes }: TitleList, page: number, depth: number): number {
  const start = bounds[page] + 3 * depth;
  const length = Math.max(0, Math.min(3, bounds[page + 1] - start));
  let digit = length;
  for (let i = 0; i < length; i++) digit |= bytes[start + i] << (24 - 8 * i);
  return digit;
}

function insertionSort(pages: Uint32Array, start: number, end: number, scores: Float64Array, titles: TitleList): void {
  for (let i = start + 1; i < end; i++) {
    const page = pages[i];
    let at = i;
    for (; at > start; at--) {
      const other = pages[at - 1];
      if (scores[other] > scores[page] || (scores[other] === scores[page] && compareTitles(titles, other, page) <= 0))
        break;
      pages[at] = other;
    }
    pages[at] = page;
  }
}

class Sorter {
  private readonly scoreWords: Uint32Array;
  /** Each key has a page in its low 32 bits and that page's current digit in its high 32 bits. */
  private readonly keys: BigUint64Array;
  /** The memory of `keys`, as 32-bit halves. */
  private readonly words: Int32Array;
  /** A stack of the ranges that are still unsorted, as triples of start, end and the index of the digit to sort by. */
  private readonly pending: number[];

  constructor(
    private readonly pages: Uint32Array,
    private readonly scores: Float64Array,
    private readonly titles: TitleList,
  ) {
    this.scoreWords = new Uint32Array(scores.buffer, scores.byteOffset, 2 * scores.length);
    this.keys = new BigUint64Array(pages.length);
    this.words = new Int32Array(this.keys.buffer);
    this.pending = [0, pages.length, 0];
  }

  sort(): void {
    while (this.pending.length > 0) {
      const [start, end, depth] = this.pending.splice(-3);
      if (depth < SCORE_DIGITS) this.keyByScore(start, end, depth);
      else this.keyByTitle(start, end, depth);
      this.keys.subarray(start, end).sort();
      for (let first = start; first < end; ) first = this.refineGroup(first, end, depth);
    }
  }

  private keyByScore(start: number, end: number, depth: number): void {
    const { pages, words, scoreWords } = this;
    for (let i = start; i < end; i++) {
      words[2 * i] = pages[i];
      words[2 * i + 1] = ~scoreWords[2 * pages[i] + 1 - depth];
    }
  }

  private keyByTitle(start: number, end: number, depth: number): void {
    const { pages, words, titles } = this;
    for (let i = start; i < end; i++) {
      words[2 * i] = pages[i];
      words[2 * i + 1] = titleDigit(titles, pages[i], depth - SCORE_DIGITS);
    }
  }

  /**
   * Copies the group of sorted keys that share the digit at `first` back into `pages`, and returns where it ends. A
   * small group is finished at once. A large one is pushed for sorting by the next digit, unless its titles have ended.
   */
  private refineGroup(first: number, end: number, depth: number): number {
    const { pages, words } = this;
    const digit = words[2 * first + 1];
    let next = first;
    for (; next < end && words[2 * next + 1] === digit; next++) pages[next] = words[2 * next];
    if (next - first <= MAX_INSERTION_SORT) insertionSort(pages, first, next, this.scores, this.titles);
    else if (depth < SCORE_DIGITS || (digit & 3) === 3) this.pending.push(first, next, depth + 1);
    return next;
  }
}

/**
 * Sorts `pages` in place. Titles must be distinct, and scores must not be negative, because only then do the bit
 * patterns of doubles sort as their values do.
 */
export function sortByRank(pages: Uint32Array, scores: Float64Array, titles: TitleList): void {
  new Sorter(pages, scores, titles).sort();
}
