// Sorts pages by 64-bit keys, highest first, in AssemblyScript. ../sort-by-rank.ts supplies the keys.
//
// This is a most-significant-digit radix sort. A range's digit is taken from the span between its lowest and highest
// key, so that no pass is spent on bits that all its keys share.

/** A range of up to this many pages is finished by insertion sort. */
const MAX_INSERTION_SORT: u32 = 24;
const MAX_DIGIT_BITS: u32 = 11;
/** Each level of the recursion has a table of counts. The levels' digits add up to at most 64 bits. */
const COUNTS = memory.data((64 / MAX_DIGIT_BITS + 1) * (4 << MAX_DIGIT_BITS), 16);
/** A key and a page, in the arrays and in their spare copies. */
const BYTES_PER_PAGE: u64 = 24;

/** The addresses of the arrays that the caller fills. */
export let keys: usize = 0;
export let pages: usize = 0;
let spareKeys: usize = 0;
let sparePages: usize = 0;

/** Lays out the arrays for `count` pages, and returns the size in bytes that the memory must have. */
export function layOut(count: u32): f64 {
  keys = (__heap_base + 15) & ~15;
  spareKeys = keys + 8 * count;
  pages = spareKeys + 8 * count;
  sparePages = pages + 4 * count;
  return <f64>(<u64>keys + BYTES_PER_PAGE * count);
}

function keyAt(index: u32): u64 {
  return load<u64>(keys + 8 * index);
}

/** Sorts the keys from `start` up to `end`, and their pages with them. */
export function sort(start: u32, end: u32): void {
  if (end - start > MAX_INSERTION_SORT) distribute(start, end, COUNTS);
  insertionSort(start, end);
}

/** Orders a range so far that each key is in a bucket that is small, or whose keys are all equal. */
function distribute(start: u32, end: u32, counts: usize): void {
  let lowest = u64.MAX_VALUE;
  let highest: u64 = 0;
  for (let i = start; i < end; i++) {
    lowest = min(lowest, keyAt(i));
    highest = max(highest, keyAt(i));
  }
  if (lowest === highest) return;
  const spanBits = 64 - <u32>clz(highest - lowest);
  const digitBits = min(spanBits, min(MAX_DIGIT_BITS, 32 - clz(end - start)));
  const countsEnd = counts + (4 << digitBits);
  scatter(start, end, highest, spanBits - digitBits, counts, countsEnd);
  for (let count = counts, first = start; count < countsEnd; count += 4) {
    const next = load<u32>(count);
    if (next - first > MAX_INSERTION_SORT) distribute(first, next, countsEnd);
    first = next;
  }
}

/** Sorts a range by one digit, and leaves the end of each digit's bucket in the table at `counts`. */
function scatter(start: u32, end: u32, highest: u64, shift: u64, counts: usize, countsEnd: usize): void {
  const from = keys;
  const fromPages = pages;
  const to = spareKeys;
  const toPages = sparePages;
  memory.fill(counts, 0, countsEnd - counts);
  for (let i = start; i < end; i++) {
    const count = counts + 4 * <u32>((highest - load<u64>(from + 8 * i)) >> shift);
    store<u32>(count, load<u32>(count) + 1);
  }
  for (let count = counts, first = start; count < countsEnd; count += 4) {
    const size = load<u32>(count);
    store<u32>(count, first);
    first += size;
  }
  for (let i = start; i < end; i++) {
    const key = load<u64>(from + 8 * i);
    const count = counts + 4 * <u32>((highest - key) >> shift);
    const place = load<u32>(count);
    store<u32>(count, place + 1);
    store<u64>(to + 8 * place, key);
    store<u32>(toPages + 4 * place, load<u32>(fromPages + 4 * i));
  }
  memory.copy(from + 8 * start, to + 8 * start, 8 * (end - start));
  memory.copy(fromPages + 4 * start, toPages + 4 * start, 4 * (end - start));
}

function insertionSort(start: u32, end: u32): void {
  for (let i = start + 1; i < end; i++) {
    const key = keyAt(i);
    if (keyAt(i - 1) >= key) continue;
    const page = load<u32>(pages + 4 * i);
    let at = i;
    do {
      store<u64>(keys + 8 * at, keyAt(at - 1));
      store<u32>(pages + 4 * at, load<u32>(pages + 4 * (at - 1)));
      at--;
    } while (at > start && keyAt(at - 1) < key);
    store<u64>(keys + 8 * at, key);
    store<u32>(pages + 4 * at, page);
  }
}

/** Returns the first index from `start` on whose key equals the next one, or `end` if there is none. */
export function startOfTie(start: u32, end: u32): u32 {
  for (let i = start; i + 1 < end; i++) if (keyAt(i) === keyAt(i + 1)) return i;
  return end;
}

/** Returns the first index after `start` that has another key, or `end` if there is none. */
export function endOfTie(start: u32, end: u32): u32 {
  let i = start + 1;
  while (i < end && keyAt(i) === keyAt(start)) i++;
  return i;
}
