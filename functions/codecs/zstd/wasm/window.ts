// Holds the output that matches may refer to. It lies at the end of the memory, so it takes only as much as has been
// written. Once it is longer than the frame's window, writing starts again at its beginning.
import { expect } from "./bits";
import { MAX_BLOCK_BYTES } from "./literals";

const START: usize = (__heap_base + 15) & ~15;
/** Short copies move 16 bytes at a time, and so overshoot. */
const SPARE_BYTES: usize = 32;

/** Where the next byte goes. */
export let position: usize = 0;
let windowBytes: usize = 0;
/** Where the output had got to when writing last started again, or `START` if it has not. */
let previousEnd: usize = 0;

export function resetWindow(size: usize): void {
  windowBytes = size;
  position = START;
  previousEnd = START;
}

/** Makes way for a block, and returns the size that the memory must have for it. */
export function prepareBlock(): usize {
  if (position - START >= windowBytes + SPARE_BYTES) {
    previousEnd = position;
    position = START;
  }
  return position + MAX_BLOCK_BYTES + SPARE_BYTES;
}

export function fill(byte: u8, count: usize): void {
  memory.fill(position, byte, count);
  position += count;
}

/** The bytes must not overlap the place that they go to. */
export function append(from: usize, count: usize): void {
  if (count <= 16) v128.store(position, v128.load(from));
  else memory.copy(position, from, count);
  position += count;
}

export function appendMatch(offset: usize, length: usize): void {
  expect(offset > 0 && offset <= windowBytes);
  let left = length;
  if (offset > position - START) {
    expect(previousEnd > START);
    const back = offset - (position - START);
    const count = min(back, left);
    append(previousEnd - back, count);
    left -= count;
  }
  // A match that is longer than its offset repeats itself, so each copy can be twice as long as the one before.
  for (const from = position - offset; left > 0; ) {
    const count = min(position - from, left);
    append(from, count);
    left -= count;
  }
}
