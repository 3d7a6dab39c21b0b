// AssemblyScript: scans rows that start with two whole numbers, such as "12 3456". number-pairs.ts runs it.
import { MAX_DIGITS, nonDigits, numberBefore } from "../wasm/digits";

const LF: u32 = 0x0a;
const CR: u32 = 0x0d;
const QUOTE: u32 = 0x22;
const ZERO: u32 = 0x30;

/** A window and its pairs stay in the L1 cache. */
export const WINDOW_BYTES: u32 = 1 << 14;
/** The scanner reads some bytes before and after a row. */
const MARGIN_BYTES: u32 = 32;
export const WINDOW = memory.data(WINDOW_BYTES + 2 * MARGIN_BYTES) + MARGIN_BYTES;
/** These have 8 bytes for each row. The shortest row is "1 2" and a line break. */
export const PAIRS = memory.data(2 * WINDOW_BYTES, 8);
export const PLACES = memory.data(2 * WINDOW_BYTES, 8);

/** For 0 to 8 digits, what to subtract from the 8 bytes that end with them. It clears the bytes before the digits. */
const SUBTRAHENDS = memory.data(9 * 8, 8);
for (let at: u32 = 0; at < 9 * 8; at++) store<u8>(at, (at & 7) + (at >> 3) < 8 ? 0xff : ZERO, SUBTRAHENDS);

/** What the last scan found besides the pairs. */
export let rows: u32 = 0;
export let ascending: u32 = 0;
/** No number is above this. */
export let max: u32 = 0;

/**
 * Skips what follows the second number. Returns the next row's start, or 0 if the row needs the general parser. A zero
 * byte marks the end of the window.
 */
function skipRest(from: usize, separator: u32, altSeparator: u32, allowed: i32): usize {
  let at = from;
  let byte = <u32>load<u8>(at);
  if (byte !== CR && byte !== separator && byte !== altSeparator) return 0;
  for (let extras = 0; byte !== CR && byte !== LF; byte = <u32>load<u8>(++at)) {
    if (byte === QUOTE || byte === 0) return 0;
    if ((byte === separator || byte === altSeparator) && ++extras > allowed) return 0;
  }
  if (byte === LF) return at + 1;
  const next = <u32>load<u8>(at + 1);
  return next === 0 ? 0 : next === LF ? at + 2 : at + 1;
}

/** Converts two numbers of up to 8 digits at once, each given by its end and its length. The first is the low half. */
function twoNumbers(firstEnd: usize, firstDigits: u32, secondEnd: usize, secondDigits: u32): u64 {
  const text = v128.load64_lane(secondEnd - 8, v128.load64_zero(firstEnd - 8), 1);
  const subtrahend = v128.load64_lane(
    SUBTRAHENDS + 8 * secondDigits,
    v128.load64_zero(SUBTRAHENDS + 8 * firstDigits),
    1,
  );
  const twos = i16x8.shr_u(i16x8.mul(i8x16.sub_sat_u(text, subtrahend), i16x8.splat(1 + (10 << 8))), 8);
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat(100 + (1 << 16)));
  return i64x2.extract_lane(i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(fours, fours), i32x4.splat(10000 + (1 << 16))), 0);
}

/** Sets `ascending` and `max`, and swaps each pair's numbers if asked to. */
function finishPairs(start: usize, end: usize, swap: bool): void {
  let rising: u32 = 0;
  let largest: u32 = 0;
  for (let at = start; at < end; at += 8) {
    const first = load<u32>(at);
    const second = load<u32>(at, 4);
    rising += <u32>(first < second);
    largest |= first | second;
    if (swap) store<u64>(at, rotl<u64>(load<u64>(at), 32));
  }
  ascending = rising;
  max = largest;
}

/**
 * Scans the rows that start at `start` or later and before `last`, and returns the start of the first that it did not
 * take. It writes each row's numbers to PAIRS, the second one first if `swap` is 1. It writes the row's start and the
 * end of its second number to PLACES. A row may have `extras` further cells.
 */
export function scanRows(start: usize, last: usize, separator: u32, altSeparator: u32, extras: i32, swap: u32): usize {
  let row = start;
  let offset: usize = 0;
  while (row < last) {
    let ends = inline.always(nonDigits(row));
    // Two numbers rarely fill 16 bytes.
    if ((ends & (ends - 1)) === 0) ends |= inline.always(nonDigits(row + 16)) << 16;
    const firstEnd = ctz<u32>(ends);
    const secondEnd = ctz<u32>(ends & (ends - 1));
    const secondDigits = secondEnd - firstEnd - 1;
    // A length of 0 wraps around, and so fails the same test as one that is too long.
    if (firstEnd - 1 >= MAX_DIGITS || secondDigits - 1 >= MAX_DIGITS) break;
    const between = <u32>load<u8>(row + firstEnd);
    if (between !== separator && between !== altSeparator) break;
    // 007 is not 7, and is left to be read as text.
    if (<u32>load<u8>(row) === ZERO && firstEnd > 1) break;
    if (<u32>load<u8>(row + firstEnd + 1) === ZERO && secondDigits > 1) break;
    let next = row + secondEnd + 1;
    if (<u32>load<u8>(row + secondEnd) !== LF) {
      next = inline.always(skipRest(row + secondEnd, separator, altSeparator, extras));
      if (next === 0) break;
    }

    if (firstEnd < MAX_DIGITS && secondDigits < MAX_DIGITS) {
      store<u64>(offset, inline.always(twoNumbers(row + firstEnd, firstEnd, row + secondEnd, secondDigits)), PAIRS);
    } else {
      store<u32>(offset, inline.always(numberBefore(row + firstEnd, firstEnd)), PAIRS);
      store<u32>(offset, inline.always(numberBefore(row + secondEnd, secondDigits)), PAIRS + 4);
    }
    store<u32>(offset, row, PLACES);
    store<u32>(offset, row + secondEnd, PLACES + 4);
    offset += 8;
    row = next;
  }
  rows = <u32>(offset >> 3);
  finishPairs(PAIRS, PAIRS + offset, swap === 1);
  return row;
}
