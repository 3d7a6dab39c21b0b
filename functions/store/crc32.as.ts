// Shortens a message without changing its CRC-32, for crc32.ts. The method is that of Sam Russell's paper "Chorba: A
// novel CRC32 implementation" (2024).
//
// x^300 + x^155 + x^117 + x^89 + 1 is a multiple of CRC-32's polynomial. Squaring doubles each exponent, so it is still
// one when the exponents count 128-bit words. A word can therefore be removed from the front of a message, if it is
// added to the words that lie 145, 183, 211 and 300 words later. That takes only XOR, where a table takes a look-up for
// each byte, and WebAssembly has no carry-less multiplication.

const WORD: usize = 16;
const REACH: usize = 300 * WORD;
const BLOCK_BYTES: usize = 1 << 16;

/** The last words that were removed, and right after them the block into which the caller copies the message. */
const REMOVED: usize = memory.data(i32(REACH + BLOCK_BYTES), 16);
const BLOCK: usize = REMOVED + REACH;

export function block(): usize {
  return BLOCK;
}

/** Starts a message. The CRC of what came before it enters as a change to the message's first four bytes. */
export function start(crc: u32): void {
  memory.fill(REMOVED, 0, REACH);
  // This place is added to the first word, and to no other.
  store<u32>(REMOVED, ~crc);
}

function removeWord(reachBack: usize): void {
  const near = v128.xor(v128.load(reachBack, 155 * WORD), v128.load(reachBack, 117 * WORD));
  const far = v128.xor(v128.load(reachBack, 89 * WORD), v128.load(reachBack));
  v128.store(reachBack, v128.xor(v128.xor(near, far), v128.load(reachBack, REACH)), REACH);
}

/** Removes the block's first `length` bytes from the message. `length` is a multiple of four words. */
export function remove(length: usize): void {
  for (let at = REMOVED; at < REMOVED + length; at += 4 * WORD) {
    inline.always(removeWord(at));
    inline.always(removeWord(at + WORD));
    inline.always(removeWord(at + 2 * WORD));
    inline.always(removeWord(at + 3 * WORD));
  }
  memory.copy(REMOVED, REMOVED + length, REACH);
}

function addRemoved(distance: usize): void {
  for (let at = BLOCK; at < BLOCK + distance; at += WORD)
    v128.store(at, v128.xor(v128.load(at), v128.load(at - distance)));
}

/** Adds the removed words to the rest of the message, which is in the block and has at least 300 words. */
export function finish(): void {
  addRemoved(145 * WORD);
  addRemoved(183 * WORD);
  addRemoved(211 * WORD);
  addRemoved(300 * WORD);
}
