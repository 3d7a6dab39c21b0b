// Undoes the Huffman coding, the coding of runs and the move-to-front transform in one loop that fills `ROWS`.
//
// The processor cannot predict whether a token (see huffman.ts) is a move, a run or both, so all take the same path
// without a branch: a run is treated as a move from index 0, and a move as a run of length one.
import {
  BASES,
  BITS,
  CODE_BYTES,
  DIGITS,
  END,
  FAR_INDEX,
  LIMITS,
  LOOKUP_BITS,
  MAX_CODE_BITS,
  NEAR,
  RARE,
  RUN_MASK,
  SHUFFLE,
  SIZE,
  SORTED,
  SYMBOLS,
} from "./huffman";
import {
  BLOCK_BYTES,
  BYTE_SHIFT,
  CODES,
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
const ONE: u32 = 4;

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
  // The list's first vector is shuffled together from both. The mask tells which bytes of the second move up by one.
  for (let mtfIndex: u32 = 0; mtfIndex < NEAR; mtfIndex++) {
    for (let to: u32 = 0; to < 16; to++) {
      const from = to === 0 ? mtfIndex : to <= mtfIndex ? to - 1 : to;
      const at = SHUFFLES + 64 * mtfIndex + to;
      store<u8>(at, from < 16 ? from : 0x80);
      store<u8>(at + 16, from < 16 ? 0x80 : from - 16);
      store<u8>(at + 32, to + 16 <= mtfIndex ? 0xff : 0);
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
  for (let byte: u32 = 0; byte < 256; byte++) store<u32>(4 * byte, byte << BYTE_SHIFT, COUNTS);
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
  let tables: u32 = 0;
  /** How many symbols of the group are still to be read. */
  let symbols: i32 = 0;
  while (true) {
    if (symbols === 0) {
      if (left <= GROUP_BITS) break;
      if (group === groups || out > 4 * BLOCK_BYTES) {
        state = BROKEN;
        break;
      }
      tables = CODES + CODE_BYTES * <u32>load<u8>(group++, SELECTORS);
      symbols = GROUP_SYMBOLS;
    }
    let token = tables + 8 * <u32>(bits >> (64 - LOOKUP_BITS));
    if (<i32>load<u8>(token, SYMBOLS) <= symbols) symbols -= load<u8>(token, SYMBOLS);
    else {
      // The token is rare, or it reaches into the next group, which has another code. So one symbol is read alone.
      symbols--;
      if (load<u8>(token, FAR_INDEX) === 0) {
        const code = <u32>(bits >> (64 - MAX_CODE_BITS));
        let length: u32 = <u32>load<u8>(token, SYMBOLS) >= RARE ? load<u8>(token, BITS) : 1;
        while (length <= MAX_CODE_BITS && code >= load<u32>(tables + 4 * length, LIMITS)) length++;
        if (length > MAX_CODE_BITS) {
          state = BROKEN;
          break;
        }
        token = tables + SORTED + 8 * ((code >> (MAX_CODE_BITS - length)) + load<u32>(tables + 4 * length, BASES));
        if (<u32>load<u8>(token, SYMBOLS) === END) {
          left -= length;
          state = ENDED;
          break;
        }
      }
      const farIndex = <u32>load<u8>(token, FAR_INDEX);
      if (farIndex !== 0) second = inline.always(bringNear(second, farIndex));
    }

    // The load uses the position before this token, so it does not have to wait for the table look-up.
    const length = <u32>load<u8>(token, BITS);
    bits = inline.always(peek(left)) << (<u64>length);
    left -= length;

    const shuffles = <u32>load<u16>(token, SHUFFLE);
    const moved = v128.or(
      i8x16.swizzle(front, v128.load(shuffles, SHUFFLES)),
      i8x16.swizzle(second, v128.load(shuffles, SHUFFLES + 16)),
    );
    second = v128.bitselect(inline.always(shiftIn(front, second)), second, v128.load(shuffles, SHUFFLES + 32));
    front = moved;

    shift &= load<u8>(token, RUN_MASK);
    const size = (<u32>load<u8>(token, SIZE)) << shift;
    shift += load<u8>(token, DIGITS);

    // Eight rows are written whatever the run's length. The next token overwrites the surplus ones.
    const counter = 4 * <u32>i8x16.extract_lane_u(front, 0);
    let run = i32x4.add(v128.load32_splat(counter, COUNTS), ramp);
    store<u32>(counter, load<u32>(counter, COUNTS) + size, COUNTS);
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
  }
  v128.store(MTF_LIST, front);
  v128.store(MTF_LIST + 16, second);
  reached = lastBit - left;
  rows = out >> 2;
  digits = shift;
  return state;
}

/**
 * Moves a far item of the list to the last near index, from where the common path moves it to the front. Takes and
 * returns the list's second vector.
 */
function bringNear(second: v128, farIndex: u32): v128 {
  const byte = load<u8>(farIndex, MTF_LIST);
  let before = second;
  let at = NEAR;
  for (; at + 16 <= farIndex; at += 16) {
    const here = v128.load(at, MTF_LIST);
    v128.store(at, inline.always(shiftIn(before, here)), MTF_LIST);
    before = here;
  }
  const here = v128.load(at, MTF_LIST);
  const moves = v128.load(15 - (farIndex & 15), MASKS);
  v128.store(at, v128.bitselect(inline.always(shiftIn(before, here)), here, moves), MTF_LIST);
  return i8x16.replace_lane(second, 15, byte);
}

/** Returns `here` moved up by one byte, with the last byte of `before` in front. */
function shiftIn(before: v128, here: v128): v128 {
  return i8x16.shuffle(before, here, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
}
