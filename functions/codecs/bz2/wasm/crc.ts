// Computes bzip2's CRC-32 (most significant bit first), 16 bytes at a time.
//
// x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the CRC's polynomial, and remains one when x^128 replaces x. So a
// 16-byte vector of the message can be cleared, without changing the CRC, by XORing it into the vectors 145, 183, 211
// and 300 positions later. Only the last 300 vectors then need the byte-wise table.
import { CRC_TABLE, OUTPUT, ROWS } from "./memory";

const POLYNOMIAL: u32 = 0x04c11db7;
const SPAN: u32 = 300 * 16;
/** Holds `SPAN` zeros and then the value of each vector when it was cleared. It reuses `ROWS`, which is free by now. */
const CLEARED = ROWS;

export function prepareCrc(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let crc = byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc >> 31 ? POLYNOMIAL : 0);
    store<u32>(4 * byte, crc, CRC_TABLE);
  }
}

/** Returns the CRC register `crc` updated with the first `length` bytes of `OUTPUT`. */
export function updateCrc(crc: u32, length: u32): u32 {
  if (length < 2 * SPAN) return updateByTable(crc, OUTPUT, length);
  const cleared = (length - SPAN) & ~15;
  memory.fill(CLEARED, 0, SPAN);
  // Starting from `crc` equals XORing it into the first four bytes, and this word is folded into those bytes only.
  store<u32>(CLEARED, bswap<u32>(crc));
  for (let at: u32 = 0; at < cleared; at += 16) v128.store(at, inline.always(foldVector(at)), CLEARED + SPAN);
  memory.fill(CLEARED + SPAN + cleared, 0, SPAN + 16);
  const rest = CLEARED + 3 * SPAN + cleared;
  for (let at = cleared; at < length; at += 16) v128.store(rest + at - cleared, inline.always(foldVector(at)));
  return updateByTable(0, rest, length - cleared);
}

/** Returns the message's vector at offset `at`, XORed with the four earlier vectors that are folded into it. */
function foldVector(at: u32): v128 {
  const near = v128.xor(v128.load(at, CLEARED + 155 * 16), v128.load(at, CLEARED + 117 * 16));
  const far = v128.xor(v128.load(at, CLEARED + 89 * 16), v128.load(at, CLEARED));
  return v128.xor(v128.load(at, OUTPUT), v128.xor(near, far));
}

function updateByTable(start: u32, from: u32, length: u32): u32 {
  let crc = start;
  for (let at = from; at < from + length; at++)
    crc = (crc << 8) ^ load<u32>(4 * ((crc >> 24) ^ load<u8>(at)), CRC_TABLE);
  return crc;
}
