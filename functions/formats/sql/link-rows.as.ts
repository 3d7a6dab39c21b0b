// AssemblyScript: scans rows of three small integers, such as "(12,0,3456),(12,0,789)". link-rows.ts runs it.
//
// A row's separators are found in one step with SIMD, and each number is converted with three multiplications. Neither
// takes a branch that depends on a number's length, which the processor could not predict.

const LF: u8 = 0x0a;
const OPEN: u8 = 0x28;
const CLOSE: u8 = 0x29;
const COMMA: u8 = 0x2c;
const MAX_DIGITS: u32 = 9;

/** Masks for the low half of each byte, of each pair of bytes, and of each four. */
const LOW_NIBBLES: u64 = ((<u64>0x0f0f0f0f) << 32) | 0x0f0f0f0f;
const LOW_BYTES: u64 = ((<u64>0x00ff00ff) << 32) | 0x00ff00ff;
const LOW_SHORTS: u64 = ((<u64>0x0000ffff) << 32) | 0x0000ffff;

/** Where the last scan stopped writing pairs. */
let pairsEnd: usize = 0;

export function firstFreeByte(): usize {
  return __heap_base;
}

export function lastPairsEnd(): usize {
  return pairsEnd;
}

/** Returns a bit for each of 16 bytes, set if the byte is no digit. */
function nonDigits(at: usize): u32 {
  return i8x16.bitmask(i8x16.gt_u(i8x16.sub(v128.load(at), i8x16.splat(0x30)), i8x16.splat(9)));
}

/** Converts the 1 to 9 digits before `end`. The 9 bytes before `end` must be readable. */
function numberBefore(end: usize, digits: u32): u32 {
  // The first character is the lowest byte, so the bytes before the number are the low ones.
  const unused = <u64>(8 * (8 - min<u32>(digits, 8)));
  let value = ((load<u64>(end - 8) & LOW_NIBBLES) >> unused) << unused;
  value = ((value * (1 + (10 << 8))) >> 8) & LOW_BYTES;
  value = ((value * (1 + (100 << 16))) >> 16) & LOW_SHORTS;
  value = (value * (1 + ((<u64>10000) << 32))) >> 32;
  return <u32>value + select<u32>(<u32>(load<u8>(end - 9) & 15) * 100000000, 0, digits > 8);
}

/** Returns the value of column 0, 1 or 2. */
function pick(column: u32, first: u32, second: u32, third: u32): u32 {
  return select<u32>(first, select<u32>(second, third, column === 1), column === 0);
}

/**
 * Scans the rows that start at `start` or later and before `last`, and returns the start of the first that it did not
 * take. For each row whose namespace has a 1 in the table at `counted`, it writes the source and the target to `pairs`.
 */
export function scanRows(
  start: usize,
  last: usize,
  pairs: usize,
  counted: usize,
  namespaces: u32,
  fromAt: u32,
  namespaceAt: u32,
  targetAt: u32,
): usize {
  let row = start;
  let out = pairs;
  while (row < last) {
    const at = row + 1;
    let separators = inline.always(nonDigits(at)) | (inline.always(nonDigits(at + 16)) << 16);
    const firstEnd = ctz<u32>(separators);
    separators &= separators - 1;
    const secondEnd = ctz<u32>(separators);
    separators &= separators - 1;
    const thirdEnd = ctz<u32>(separators);
    const secondDigits = secondEnd - firstEnd - 1;
    const thirdDigits = thirdEnd - secondEnd - 1;
    // A length of 0 wraps around, and so fails the same test as one that is too long.
    if (max<u32>(max<u32>(firstEnd - 1, secondDigits - 1), thirdDigits - 1) >= MAX_DIGITS) break;
    if (load<u8>(at + firstEnd) !== COMMA || load<u8>(at + secondEnd) !== COMMA) break;
    if (load<u8>(at + thirdEnd) !== CLOSE || load<u8>(at + thirdEnd + 1) !== COMMA) break;
    let next = at + thirdEnd + 2;
    if (load<u8>(next) === LF) next++;
    if (load<u8>(next) !== OPEN) break;

    const first = inline.always(numberBefore(at + firstEnd, firstEnd));
    const second = inline.always(numberBefore(at + secondEnd, secondDigits));
    const third = inline.always(numberBefore(at + thirdEnd, thirdDigits));
    const namespace = inline.always(pick(namespaceAt, first, second, third));
    if (namespace >= namespaces) break;
    // Every row is written, and only one that counts is kept.
    store<u32>(out, inline.always(pick(fromAt, first, second, third)));
    store<u32>(out, inline.always(pick(targetAt, first, second, third)), 4);
    out += 8 * <usize>load<u8>(counted + namespace);
    row = next;
  }
  pairsEnd = out;
  return row;
}
