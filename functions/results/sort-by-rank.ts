// Sorts pages by score, highest first, and ties by title in code point order, which is the order of UTF-8 bytes.
// It sorts 32 bits of the key at a time with the engine's native sort, since a comparing function is ten times slower.
import type { TitleList } from "../titles/title-list.ts";

/** Shorter runs are sorted by insertion. */
const SHORT = 12;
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

/** Three bytes of a title, and how many of them there are, so that a title sorts before those that it starts. */
function titleDigit({ bounds, bytes }: TitleList, page: number, place: number): number {
  const start = bounds[page] + 3 * place;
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
  /** Pairs of a page and its key's digit, which as one 64-bit number sort by the digit. */
  private readonly keys: BigUint64Array;
  private readonly words: Int32Array;
  /** Triples of a start, an end, and the place of the digit that is to order those pages. */
  private readonly runs: number[];

  constructor(
    private readonly pages: Uint32Array,
    private readonly scores: Float64Array,
    private readonly titles: TitleList,
  ) {
    this.scoreWords = new Uint32Array(scores.buffer, scores.byteOffset, 2 * scores.length);
    this.keys = new BigUint64Array(pages.length);
    this.words = new Int32Array(this.keys.buffer);
    this.runs = [0, pages.length, 0];
  }

  sort(): void {
    while (this.runs.length > 0) {
      const [start, end, place] = this.runs.splice(-3);
      if (place < SCORE_DIGITS) this.keyByScore(start, end, place);
      else this.keyByTitle(start, end, place);
      this.keys.subarray(start, end).sort();
      for (let first = start; first < end; ) first = this.takeEquals(first, end, place);
    }
  }

  private keyByScore(start: number, end: number, place: number): void {
    const { pages, words, scoreWords } = this;
    for (let i = start; i < end; i++) {
      words[2 * i] = pages[i];
      words[2 * i + 1] = ~scoreWords[2 * pages[i] + 1 - place];
    }
  }

  private keyByTitle(start: number, end: number, place: number): void {
    const { pages, words, titles } = this;
    for (let i = start; i < end; i++) {
      words[2 * i] = pages[i];
      words[2 * i + 1] = titleDigit(titles, pages[i], place - SCORE_DIGITS);
    }
  }

  /** Takes the pages from `first` on that have one digit, and returns where they end. */
  private takeEquals(first: number, end: number, place: number): number {
    const { pages, words } = this;
    const digit = words[2 * first + 1];
    let next = first;
    for (; next < end && words[2 * next + 1] === digit; next++) pages[next] = words[2 * next];
    if (next - first <= SHORT) insertionSort(pages, first, next, this.scores, this.titles);
    else if (place < SCORE_DIGITS || (digit & 3) === 3) this.runs.push(first, next, place + 1);
    return next;
  }
}

/** Sorts `pages` in place. Scores are not negative, so their bits are in their order; titles are distinct. */
export function sortByRank(pages: Uint32Array, scores: Float64Array, titles: TitleList): void {
  new Sorter(pages, scores, titles).sort();
}
