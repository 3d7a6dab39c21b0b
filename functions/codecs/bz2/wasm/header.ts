// Reads a block's header: the byte values in use, the selectors that choose a Huffman code for each group of 50
// symbols, and the codes themselves. It builds each code's decoding tables.
import { CODES, INPUT, LENGTHS, MTF_LIST, SELECTORS } from "./memory";

/** A code of up to this many bits is decoded with one table look-up. */
export const LOOKUP_BITS: u32 = 10;
export const MAX_CODE_BITS: u32 = 20;
/** The first this many items of the move-to-front list are kept in two vector registers. */
export const NEAR: u32 = 32;

// The next constants are the offsets of one Huffman code's tables. The look-up table is at offset 0.
/** For each length, the first 20-bit value that starts no code of that length or less. */
export const LIMITS: u32 = 4 << LOOKUP_BITS;
/** For each length, the number to add to a code to get its index in `SORTED`. */
export const BASES: u32 = LIMITS + 128;
/** The symbols' entries, in the order of their codes. */
export const SORTED: u32 = BASES + 128;
export const CODE_BYTES: u32 = SORTED + 1088;

// A table entry holds the code's length in its low byte, the flags below, and from bit 16 up 64 times the symbol's
// move-to-front index, which is its offset in `SHUFFLES`.
/** The symbol is a digit of a run's length (RUNA or RUNB). This is the sign bit, so a shift turns it into a mask. */
const RUN: u32 = 0x80000000;
/** The digit is worth 2 (RUNB), not 1 (RUNA). */
export const DOUBLE: u32 = 0x100;
/** The move-to-front index is `NEAR` or more. */
export const FAR: u32 = 0x200;
/** The code is longer than `LOOKUP_BITS`, or unused, so the look-up table does not have it. */
export const LONG: u32 = 0x400;
/** The symbol ends the block. */
export const END: u32 = 0x800;

/** The next bit of the input. */
export let position: u32 = 0;
/** The origin pointer: the row that holds the unrotated text. */
export let origin: u32 = 0;
/** The number of selectors, one for each group of symbols. */
export let groups: u32 = 0;
let limit: u32 = 0;

/** Reads 1 to 24 bits. Past the input's end it returns zeros. */
function readBits(count: u32): u32 {
  const at = position;
  position += count;
  return at >= limit ? 0 : (bswap<u32>(load<u32>(at >> 3, INPUT)) << (at & 7)) >> (32 - count);
}

/**
 * Reads the header from `start`, the bit after the checksum and the "randomised" flag. Returns false if it is invalid.
 */
export function readHeader(start: u32, end: u32): bool {
  position = start;
  limit = end;
  origin = readBits(24);
  const used = readBytesInUse();
  const codes = readBits(3);
  groups = readBits(15);
  if (used === 0 || codes < 2 || codes > 6 || groups === 0 || !readSelectors(codes)) return false;
  for (let code: u32 = 0; code < codes; code++) {
    if (!readLengths(used + 2)) return false;
    buildCode(CODES + code * CODE_BYTES, used + 2);
  }
  return true;
}

/** Fills the move-to-front list with the byte values that the block uses, and returns their number. */
function readBytesInUse(): u32 {
  const ranges = readBits(16);
  let used: u32 = 0;
  for (let range: u32 = 0; range < 16; range++) {
    if (!(ranges & (0x8000 >> range))) continue;
    const bytes = readBits(16);
    for (let low: u32 = 0; low < 16; low++) if (bytes & (0x8000 >> low)) store<u8>(used++, 16 * range + low, MTF_LIST);
  }
  return used;
}

/** Reads the selectors, which are move-to-front indexes in unary. Their list fits in one word, at four bits an item. */
function readSelectors(codes: u32): bool {
  let list: u32 = 0x543210;
  for (let group: u32 = 0; group < groups; group++) {
    const index = clz<u32>(~(readBits(8) << 24));
    position -= 7 - index;
    if (index >= codes || position > limit) return false;
    const code = (list >> (4 * index)) & 15;
    const before = ((<u32>1) << (4 * index)) - 1;
    list = (list & ~((before << 4) | 15)) | ((list & before) << 4) | code;
    store<u8>(group, code, SELECTORS);
  }
  return true;
}

/** Reads one Huffman code's delta-coded lengths into `LENGTHS`. Returns false if one is out of range. */
function readLengths(symbols: u32): bool {
  let length = readBits(5);
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    while (true) {
      if (length < 1 || length > MAX_CODE_BITS) return false;
      if (!readBits(1)) break;
      length += 1 - 2 * readBits(1);
    }
    store<u8>(symbol, length, LENGTHS);
  }
  return true;
}

function entryOf(symbol: u32, symbols: u32): u32 {
  if (symbol < 2) return RUN | (symbol * DOUBLE);
  if (symbol === symbols - 1) return END;
  return ((symbol - 1) << 22) | (symbol > NEAR ? FAR : 0);
}

/**
 * Builds a Huffman code's tables from `LENGTHS`. Like bzip2, it accepts lengths that leave codes unused or need too
 * many codes. Only reading an unused code is a fault.
 */
function buildCode(tables: u32, symbols: u32): void {
  let next: u32 = 0;
  let index: u32 = 0;
  let filled: u32 = 0;
  for (let length: u32 = 1; length <= MAX_CODE_BITS; length++) {
    store<u32>(tables + 4 * length, index - next, BASES);
    for (let symbol: u32 = 0; symbol < symbols; symbol++) {
      if (<u32>load<u8>(symbol, LENGTHS) !== length || next >> length) continue;
      const entry = entryOf(symbol, symbols) | length;
      store<u32>(tables + 4 * index++, entry, SORTED);
      next++;
      if (length > LOOKUP_BITS) continue;
      for (; filled < next << (LOOKUP_BITS - length); filled++) store<u32>(tables + 4 * filled, entry);
    }
    store<u32>(tables + 4 * length, next << (MAX_CODE_BITS - length), LIMITS);
    next <<= 1;
  }
  for (; filled < 1 << LOOKUP_BITS; filled++) store<u32>(tables + 4 * filled, LONG);
}
