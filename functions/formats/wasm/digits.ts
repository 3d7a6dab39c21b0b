// AssemblyScript: finds and converts the whole numbers of a row, for the scanners of links.
//
// A row's separators are found in one step with SIMD, and each number is converted with three multiplications. Neither
// takes a branch that depends on a number's length, which the processor could not predict.

export const MAX_DIGITS: u32 = 9;

/** Masks for the low half of each byte, of each pair of bytes, and of each four. */
const LOW_NIBBLES: u64 = ((<u64>0x0f0f0f0f) << 32) | 0x0f0f0f0f;
const LOW_BYTES: u64 = ((<u64>0x00ff00ff) << 32) | 0x00ff00ff;
const LOW_SHORTS: u64 = ((<u64>0x0000ffff) << 32) | 0x0000ffff;

/** Returns a bit for each of 16 bytes, set if the byte is no digit. */
export function nonDigits(at: usize): u32 {
  return i8x16.bitmask(i8x16.gt_u(i8x16.sub(v128.load(at), i8x16.splat(0x30)), i8x16.splat(9)));
}

/** Converts the 1 to 9 digits before `end`. The 9 bytes before `end` must be readable. */
export function numberBefore(end: usize, digits: u32): u32 {
  // The first character is the lowest byte, so the bytes before the number are the low ones.
  const unused = <u64>(8 * (8 - min<u32>(digits, 8)));
  let value = ((load<u64>(end - 8) & LOW_NIBBLES) >> unused) << unused;
  value = ((value * (1 + (10 << 8))) >> 8) & LOW_BYTES;
  value = ((value * (1 + (100 << 16))) >> 16) & LOW_SHORTS;
  value = (value * (1 + ((<u64>10000) << 32))) >> 32;
  return <u32>value + select<u32>(<u32>(load<u8>(end - 9) & 15) * 100000000, 0, digits > 8);
}
