// Undoes the Huffman coding, the coding of runs and the move-to-front transform in one loop that fills `ROWS`.
//
// The processor cannot predict whether a symbol is a run or a move, so both take the same path without a branch: a run
// is treated as a move from index 0, and a move as a run of length one.
import { BASES, CODE_BYTES, END, FAR, LIMITS, LONG, LOOKUP_BITS, MAX_CODE_BITS, NEAR, SORTED } from "./header";
import {
  BLOCK_BYTES,
  CODES,
  COUNT_SHIFT,
  COUNTS,
  INPUT,
  MASKS,
  MIRROR,
  MTF_LIST,
  RAMP,
  ROWS,
  SELECTORS,
  SHUFFLES,
} from "./memory";

const GROUP_SYMBOLS = 50;
const MIRROR_BYTES: u32 = 2048;
/** An upper bound on the bits of one group of symbols, including the word that is read ahead. */
const GROUP_BITS: u32 = 1152;
/** A count of one, in a row's word. */
const ONE: u32 = 1 << COUNT_SHIFT;

const MORE = 0;
const ENDED = 1;
const BROKEN = 2;

let group: u32 = 0;
/** How many digits of the current run's length have been read. The least significant digit comes first. */
let digits: u32 = 0;
/** The bit after the last symbol read. */
export let reached: u32 = 0;
export let rows: u32 = 0;

/** Fills the constant tables `RAMP`, `MASKS` and `SHUFFLES`. */
export function prepareVectors(): void {
  v128.store(RAMP, i32x4(0, ONE, 2 * ONE, 3 * ONE));
  v128.store(RAMP + 16, i32x4.splat(4 * ONE));
  v128.store(MASKS, i32x4.splat(-1));
  // For each near index, four shuffles compute the list's two new vectors from its two old ones.
  for (let mtfIndex: u32 = 0; mtfIndex < NEAR; mtfIndex++) {
    for (let to: u32 = 0; to < NEAR; to++) {
      const from = to === 0 ? mtfIndex : to <= mtfIndex ? to - 1 : to;
      const at = SHUFFLES + 64 * mtfIndex + 32 * (to >> 4) + (to & 15);
      store<u8>(at, from < 16 ? from : 0x80);
      store<u8>(at + 16, from < 16 ? 0x80 : from - 16);
    }
  }
}

/**
 * Copies the input from `byte` on into `MIRROR` in reverse order. WebAssembly has no byte swap, and a little-endian
 * load from the reversed copy gives the bits in big-endian order.
 */
function mirror(byte: u32): void {
  for (let done: u32 = 0; done < MIRROR_BYTES; done += 16) {
    const bytes = v128.load(byte + done, INPUT);
    const reversed = i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
    v128.store(MIRROR_BYTES - 16 - done, reversed, MIRROR);
  }
}

/**
 * Returns the next 57 bits or more, at the top of the word. `left` is how many bits of the mirror follow the first of
 * them.
 */
function peek(left: u32): u64 {
  return load<u64>(left >> 3, MIRROR - 7) << (<u64>(~left & 7));
}

/**
 * Decodes the symbols in bits `start` to `end`. Returns false unless they end with the end-of-block symbol and fit a
 * block.
 */
export function readSymbols(start: u32, end: u32, groups: u32): bool {
  for (let byte: u32 = 0; byte < 256; byte++) store<u32>(4 * byte, byte, COUNTS);
  reached = start;
  rows = 0;
  group = 0;
  digits = 0;
  let state = MORE;
  while (state === MORE && reached <= end) {
    mirror(reached >> 3);
    state = readMirrored(groups);
  }
  return state === ENDED && rows <= BLOCK_BYTES;
}

/**
 * Decodes whole groups until the mirror is nearly used up, and returns `MORE`, `ENDED` or `BROKEN`. A call would spill
 * the vector registers, so the rare paths are inline too.
 */
export function readMirrored(groups: u32): i32 {
  const lastBit = (reached & ~7) + 8 * MIRROR_BYTES - 1;
  let left = lastBit - reached;
  let bits = inline.always(peek(left));
  let out = 4 * rows;
  let shift = digits;
  let front = v128.load(MTF_LIST);
  let second = v128.load(MTF_LIST + 16);
  const ramp = v128.load(RAMP);
  const four = v128.load(RAMP + 16);
  let state = MORE;
  while (state === MORE && left > GROUP_BITS) {
    if (group === groups || out > 4 * BLOCK_BYTES) {
      state = BROKEN;
      break;
    }
    const tables = CODES + CODE_BYTES * <u32>load<u8>(group++, SELECTORS);
    let symbols = GROUP_SYMBOLS;
    do {
      let entry = load<u32>(tables + 4 * <u32>(bits >> (64 - LOOKUP_BITS)));
      if (entry & (FAR | LONG | END)) {
        if (entry & LONG) {
          const code = <u32>(bits >> (64 - MAX_CODE_BITS));
          let length = LOOKUP_BITS + 1;
          while (length <= MAX_CODE_BITS && code >= load<u32>(tables + 4 * length, LIMITS)) length++;
          if (length > MAX_CODE_BITS) {
            state = BROKEN;
            break;
          }
          const index = (code >> (MAX_CODE_BITS - length)) + load<u32>(tables + 4 * length, BASES);
          entry = load<u32>(tables + 4 * index, SORTED);
        }
        if (entry & END) {
          left -= entry & 63;
          state = ENDED;
          break;
        }
        if (entry & FAR) {
          // The byte is moved to the last near index, and the common path moves it from there to the front.
          const mtfIndex = entry >> 22;
          const byte = v128.load8_splat(mtfIndex, MTF_LIST);
          let before = second;
          let at = NEAR;
          for (; at + 16 <= mtfIndex; at += 16) {
            const here = v128.load(at, MTF_LIST);
            v128.store(at, inline.always(shiftIn(before, here)), MTF_LIST);
            before = here;
          }
          const here = v128.load(at, MTF_LIST);
          const moves = v128.load(15 - (mtfIndex & 15), MASKS);
          v128.store(at, v128.bitselect(inline.always(shiftIn(before, here)), here, moves), MTF_LIST);
          second = i8x16.shuffle(second, byte, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 31);
          entry = (entry & 63) | ((NEAR - 1) << 22);
        }
      }
      // The load uses the position before this symbol, so it does not have to wait for the table look-up.
      bits = inline.always(peek(left)) << (<u64>entry);
      left -= entry & 63;

      const shuffles = (entry >> 16) & 0x7fff;
      const moved = v128.or(
        i8x16.swizzle(front, v128.load(shuffles, SHUFFLES)),
        i8x16.swizzle(second, v128.load(shuffles, SHUFFLES + 16)),
      );
      second = v128.or(
        i8x16.swizzle(front, v128.load(shuffles, SHUFFLES + 32)),
        i8x16.swizzle(second, v128.load(shuffles, SHUFFLES + 48)),
      );
      front = moved;

      // Eight rows are written whatever the run's length. The next symbol overwrites the surplus ones.
      const isRun = <u32>(<i32>entry >> 31);
      const size: u32 = (4 + ((entry >> 6) & 4)) << (shift & isRun);
      shift = (shift + 1) & isRun;
      const counter = 4 * <u32>i8x16.extract_lane_u(front, 0);
      const row = load<u32>(counter, COUNTS);
      store<u32>(counter, row + (size << (COUNT_SHIFT - 2)), COUNTS);
      let run = i32x4.add(i32x4.splat(row), ramp);
      v128.store(out, run, ROWS);
      run = i32x4.add(run, four);
      v128.store(out, run, ROWS + 16);
      if (size > 32) {
        if (out + size > 4 * BLOCK_BYTES) {
          state = BROKEN;
          break;
        }
        for (let done: u32 = 32; done < size; done += 32) {
          run = i32x4.add(run, four);
          v128.store(out + done, run, ROWS);
          run = i32x4.add(run, four);
          v128.store(out + done, run, ROWS + 16);
        }
      }
      out += size;
    } while (--symbols);
  }
  v128.store(MTF_LIST, front);
  v128.store(MTF_LIST + 16, second);
  reached = lastBit - left;
  rows = out >> 2;
  digits = shift;
  return state;
}

/** Returns `here` moved up by one byte, with the last byte of `before` in front. */
function shiftIn(before: v128, here: v128): v128 {
  return i8x16.shuffle(before, here, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
}
