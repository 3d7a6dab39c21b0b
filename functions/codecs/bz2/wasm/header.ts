// Reads a block's header: the byte values in use, the selectors that choose a Huffman code for each group of 50
// symbols, and the codes themselves.
import { buildCode, CODE_BYTES, MAX_CODE_BITS } from "./huffman";
import { CODES, INPUT, LENGTHS, MTF_LIST, SELECTORS } from "./memory";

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
