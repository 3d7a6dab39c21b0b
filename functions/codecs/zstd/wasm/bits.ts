// Reads zstd's bit streams, which are written forwards and read backwards from a final 1 bit.

let start: usize = 0;
/** The number of unread bits. It is negative once more have been read than the stream has. */
export let bitsLeft: i32 = 0;

/** Traps unless the data is sound. The caller of the module reports a trap as corrupt data. */
export function expect(sound: bool): void {
  if (!sound) unreachable();
}

export function highestBit(value: i32): i32 {
  return 31 - clz(value);
}

/** Returns the `count` bits, at most 31, that start `position` bits after `base`. */
export function bitsAt(base: usize, position: i32, count: i32): i32 {
  return <i32>(load<u64>(base + <usize>(position >> 3)) >> <u64>(position & 7)) & ((1 << count) - 1);
}

/** Returns the number of bits before the stream's final 1. */
export function lengthInBits(from: usize, end: usize): i32 {
  expect(end > from && load<u8>(end - 1) !== 0);
  return 8 * <i32>(end - from - 1) + highestBit(load<u8>(end - 1));
}

export function openBits(from: usize, end: usize): void {
  start = from;
  bitsLeft = lengthInBits(from, end);
}

export function readBits(count: i32): i32 {
  bitsLeft -= count;
  return bitsAt(start, bitsLeft, count);
}
