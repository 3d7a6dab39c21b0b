// AssemblyScript: sorts the cells of one tile, with their weights, by a radix sort. The sort is stable, so the weights of
// duplicates are always added in the same order.

/** A 32-bit cell is taken as three digits of up to this many bits. */
const DIGIT_BITS: u32 = 11;
const DIGITS: u32 = 1 << DIGIT_BITS;
/** Fewer cells are sorted by insertion, which is faster than clearing the radix sort's counts. */
const MIN_CELLS_FOR_RADIX_SORT: u32 = 96;

/** The histograms of the three digits, one after another. They count bytes, at four to a cell. */
const COUNTS = memory.data(3 * 4 * DIGITS, 16);

/** Copies the weight of the cell at one byte offset to that of the cell at another. A weight has `width` bytes. */
export function copyWeight(width: u32, from: usize, fromOffset: u32, to: usize, toOffset: u32): void {
  if (width === 8) store<u64>(to + 2 * toOffset, load<u64>(from + 2 * fromOffset));
  else if (width === 2) store<u16>(to + (toOffset >> 1), load<u16>(from + (fromOffset >> 1)));
}

function insertionSort(bytes: u32, from: usize, to: usize, width: u32, fromWeights: usize, toWeights: usize): void {
  for (let link: u32 = 0; link < bytes; link += 4) {
    const cell = load<u32>(from + link);
    let at = link;
    for (; at > 0 && load<u32>(to + at - 4) > cell; at -= 4) {
      store<u32>(to + at, load<u32>(to + at - 4));
      inline.always(copyWeight(width, toWeights, at - 4, toWeights, at));
    }
    store<u32>(to + at, cell);
    inline.always(copyWeight(width, fromWeights, link, toWeights, at));
  }
}

/** Returns the offset in COUNTS of a cell's digit. */
function slotOf(cell: u32, digit: u32): u32 {
  return 4 * (digit * DIGITS + ((cell >> (digit * DIGIT_BITS)) & (DIGITS - 1)));
}

/** Advances a count by one cell, and returns its value before that. */
function advance(slot: u32): u32 {
  const before = load<u32>(slot, COUNTS);
  store<u32>(slot, before + 4, COUNTS);
  return before;
}

/** Sets each entry of COUNTS to the offset of the first cell that has its digit. */
function findStarts(bytes: u32, cells: usize): void {
  memory.fill(COUNTS, 0, 3 * 4 * DIGITS);
  for (let at = cells; at < cells + bytes; at += 4) {
    const cell = load<u32>(at);
    inline.always(advance(inline.always(slotOf(cell, 0))));
    inline.always(advance(inline.always(slotOf(cell, 1))));
    inline.always(advance(inline.always(slotOf(cell, 2))));
  }
  for (let digit: u32 = 0; digit < 3; digit++) {
    for (let slot = 4 * digit * DIGITS, start: u32 = 0; slot < 4 * (digit + 1) * DIGITS; slot += 4) {
      const count = load<u32>(slot, COUNTS);
      store<u32>(slot, start, COUNTS);
      start += count;
    }
  }
}

function sortByDigit(
  digit: u32,
  bytes: u32,
  from: usize,
  to: usize,
  width: u32,
  fromWeights: usize,
  toWeights: usize,
): void {
  for (let link: u32 = 0; link < bytes; link += 4) {
    const cell = load<u32>(from + link);
    const at = inline.always(advance(inline.always(slotOf(cell, digit))));
    store<u32>(to + at, cell);
    inline.always(copyWeight(width, fromWeights, link, toWeights, at));
  }
}

function radixSort(bytes: u32, from: usize, to: usize, width: u32, fromWeights: usize, toWeights: usize): void {
  inline.always(sortByDigit(0, bytes, from, to, width, fromWeights, toWeights));
  inline.always(sortByDigit(1, bytes, to, from, width, toWeights, fromWeights));
  inline.always(sortByDigit(2, bytes, from, to, width, fromWeights, toWeights));
}

/** Sorts `count` cells into `to`, and overwrites `from`. Their weights have `width` bytes each: 0, 2 or 8. */
export function sortCells(count: u32, from: usize, to: usize, width: u32, fromWeights: usize, toWeights: usize): void {
  const bytes = 4 * count;
  if (count < MIN_CELLS_FOR_RADIX_SORT) {
    insertionSort(bytes, from, to, width, fromWeights, toWeights);
    return;
  }
  findStarts(bytes, from);
  // Inlining with a constant width gives the usual case a loop without branches.
  if (width === 0) inline.always(radixSort(bytes, from, to, 0, 0, 0));
  else inline.always(radixSort(bytes, from, to, width, fromWeights, toWeights));
}
