// Sorts pages by score, highest first, and ties by title in code point order, which is the order of UTF-8 bytes.
//
// A radix sort in WebAssembly (wasm/radix-sort.as.ts) orders the pages by the bits of their scores. Each range of ties
// is then sorted again by the next few bytes of its titles. The titles thus stay out of the module's memory.
import { Uint32List } from "../base/arrays.ts";
import { instantiate, reserve, type WasmExports } from "../base/wasm.ts";
import type { TitleList } from "../titles/title-list.ts";

/** What wasm/radix-sort.as.ts exports. */
interface RadixSort extends WasmExports {
  keys: WebAssembly.Global;
  pages: WebAssembly.Global;
  layOut(count: number): number;
  sort(start: number, end: number): void;
  startOfTie(start: number, end: number): number;
  endOfTie(start: number, end: number): number;
}

/** A title's key has this many of its bytes. */
const KEY_BYTES = 7;
/** An instance's memory never shrinks, so one that has sorted more pages than this is not kept for the next sort. */
const MAX_KEPT_PAGES = 2 ** 19;

let kept: RadixSort | undefined;

/** Returns an instance that is laid out for `count` pages. */
function radixSortFor(count: number): RadixSort {
  const wasm = kept ?? instantiate<RadixSort>("radix-sort");
  kept = count <= MAX_KEPT_PAGES ? wasm : undefined;
  reserve(wasm, wasm.layOut(count));
  return wasm;
}

function keyByScore(keys: Float64Array, pages: Uint32Array, scores: Float64Array): void {
  for (let i = 0; i < pages.length; i++) keys[i] = scores[pages[i]];
}

/**
 * Gives each page of a range a key of two words: its title's bytes from `offset` on, and in the lowest byte their
 * count, which makes a title sort before the longer titles of which it is a prefix. The bits are inverted, because the
 * highest key comes first. Returns whether any of the titles has bytes there.
 */
function keyByTitle(
  words: Int32Array,
  pages: Uint32Array,
  start: number,
  end: number,
  { bounds, bytes }: TitleList,
  offset: number,
): boolean {
  let hasBytes = false;
  for (let i = start; i < end; i++) {
    const from = bounds[pages[i]] + offset;
    const length = Math.max(0, Math.min(KEY_BYTES, bounds[pages[i] + 1] - from));
    let high = 0;
    let low = length;
    for (let byte = 0; byte < length; byte++) {
      if (byte < 4) high |= bytes[from + byte] << (24 - 8 * byte);
      else low |= bytes[from + byte] << (56 - 8 * byte);
    }
    words[2 * i] = ~low;
    words[2 * i + 1] = ~high;
    hasBytes ||= length > 0;
  }
  return hasBytes;
}

/**
 * Sorts `pages` in place. Titles must be distinct, and scores must not be negative, because only then do the bit
 * patterns of doubles sort as their values do.
 */
export function sortByRank(pages: Uint32Array, scores: Float64Array, titles: TitleList): void {
  const wasm = radixSortFor(pages.length);
  const { buffer } = wasm.memory;
  const sorted = new Uint32Array(buffer, wasm.pages.value >>> 0, pages.length);
  const words = new Int32Array(buffer, wasm.keys.value, 2 * pages.length);
  /** A stack of the ranges that are still tied: for each its start, its end and the title bytes that it shares. */
  const ties = new Uint32List();
  const sortRange = (start: number, end: number, sharedBytes: number): void => {
    wasm.sort(start, end);
    for (let first = wasm.startOfTie(start, end); first < end; ) {
      const next = wasm.endOfTie(first, end);
      ties.push(first);
      ties.push(next);
      ties.push(sharedBytes);
      first = wasm.startOfTie(next, end);
    }
  };

  sorted.set(pages);
  keyByScore(new Float64Array(buffer, wasm.keys.value, pages.length), pages, scores);
  sortRange(0, pages.length, 0);
  while (ties.length > 0) {
    const offset = ties.pop();
    const end = ties.pop();
    const start = ties.pop();
    if (keyByTitle(words, sorted, start, end, titles, offset)) sortRange(start, end, offset + KEY_BYTES);
  }
  pages.set(sorted);
}
