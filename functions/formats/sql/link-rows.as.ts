// AssemblyScript: scans rows of three small integers, such as "(12,0,3456),(12,0,789)". link-rows.ts runs it.
import { MAX_DIGITS, nonDigits, numberBefore } from "../wasm/digits";

const LF: u8 = 0x0a;
const OPEN: u8 = 0x28;
const CLOSE: u8 = 0x29;
const COMMA: u8 = 0x2c;

/** Where the last scan stopped writing pairs. */
let pairsEnd: usize = 0;

export function firstFreeByte(): usize {
  return __heap_base;
}

export function lastPairsEnd(): usize {
  return pairsEnd;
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
