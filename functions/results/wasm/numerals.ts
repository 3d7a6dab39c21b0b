// Writes numbers as JavaScript's `String` does. Each function takes an address, and returns the address after the
// number. Digits are stored eight at a time, so a function may overwrite up to 40 bytes from the address that it takes.
import { decimalExponent, shortestDecimal } from "./shortest";

const ZERO: u32 = 0x30;
const POINT: u8 = 0x2e;
const LETTER_E: u8 = 0x65;
const PLUS: u8 = 0x2b;
const MINUS: u8 = 0x2d;
const ZEROS: u64 = (u64.MAX_VALUE / 255) * ZERO;
const E8: u32 = 100_000_000;
const E16: u64 = <u64>E8 * E8;
/** A number whose first digit has an exponent in this range is written without the exponent. */
const MIN_PLAIN_EXPONENT = -6;
const MAX_PLAIN_EXPONENT = 20;

/**
 * Returns the eight digits of a number below 10^8, one in each byte, with the first in the lowest. The number is split
 * into halves, quarters and eighths, and each multiplication divides all the parts at once.
 */
function eightDigits(number: u32): u64 {
  const upper = number / 10_000;
  const halves = <u64>upper | ((<u64>(number - 10_000 * upper)) << 32);
  const hundreds = ((halves * 5243) >> 19) & (((<u64>0x7f) << 32) | 0x7f);
  const quarters = hundreds | ((halves - 100 * hundreds) << 16);
  const tens = ((quarters * 103) >> 10) & ((u64.MAX_VALUE / 0xffff) * 15);
  return tens | ((quarters - 10 * tens) << 8);
}

export function writeInteger(at: usize, number: u32): usize {
  if (number >= E8) {
    const end = writeInteger(at, number / E8);
    store<u64>(end, eightDigits(number % E8) | ZEROS);
    return end + 8;
  }
  const digits = inline.always(eightDigits(number));
  const leadingZeros = <u32>ctz(digits | ((<u64>1) << 56)) >> 3;
  store<u64>(at, (digits | ZEROS) >> (8 * leadingZeros));
  return at + 8 - leadingZeros;
}

/** Writes the 17 digits of a number, and returns how many are left without the zeros at their end. */
function writeSignificand(at: usize, number: u64): i32 {
  const upper = <u32>(number / E8);
  const middle = inline.always(eightDigits(upper % E8));
  const last = inline.always(eightDigits(<u32>number - E8 * upper));
  store<u8>(at, ZERO + upper / E8);
  store<u64>(at, middle | ZEROS, 1);
  store<u64>(at, last | ZEROS, 9);
  return last === 0 ? 9 - (<i32>clz(middle) >> 3) : 17 - (<i32>clz(last) >> 3);
}

/** Takes the bits of a finite double that is not negative. */
export function writeDouble(at: usize, bits: u64): usize {
  if (bits << 1 === 0) return writeInteger(at, 0);
  let significand = shortestDecimal(bits);
  let exponent = decimalExponent + 16;
  for (; significand < E16; significand *= 10) exponent--;

  if (exponent < MIN_PLAIN_EXPONENT || exponent > MAX_PLAIN_EXPONENT) {
    const digits = inline.always(writeSignificand(at + 1, significand));
    store<u8>(at, load<u8>(at + 1));
    store<u8>(at + 1, POINT);
    const end = at + digits + <u32>(digits > 1);
    store<u8>(end, LETTER_E);
    store<u8>(end + 1, exponent < 0 ? MINUS : PLUS);
    return writeInteger(end + 2, abs(exponent));
  }
  if (exponent < 0) {
    store<u64>(at, ZEROS);
    store<u8>(at + 1, POINT);
    const first = at + 1 - exponent;
    return first + inline.always(writeSignificand(first, significand));
  }
  const digits = writeSignificand(at, significand);
  store<u64>(at + 17, ZEROS);
  const point = at + exponent + 1;
  if (digits <= exponent + 1) return point;
  v128.store(point + 1, v128.load(point));
  store<u8>(point, POINT);
  return at + digits + 1;
}
