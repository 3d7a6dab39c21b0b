// Decodes a block's literals, which are stored as they are, as one repeated byte, or in Huffman codes (RFC 8878, sections
// 3.1.1.3.1 and 4.2).
import { bitsAt, bitsLeft, expect, highestBit, lengthInBits, openBits } from "./bits";
import { firstState, nextState, readTable, symbolOf, TABLE_BYTES } from "./fse";

export const MAX_BLOCK_BYTES = 1 << 17;
const MAX_CODE_BITS = 11;
const RAW = 0;
const REPEATED = 1;
const WITH_TREE = 2;

/** It has a margin, because literals are copied 16 bytes at a time. */
export const LITERALS = memory.data(MAX_BLOCK_BYTES + 16);
export let literalCount = 0;

const WEIGHTS = memory.data(260);
const WEIGHT_TABLE = memory.data(TABLE_BYTES);
/** For each value of the next `codeBits` bits, a byte and the length of its code. */
const CODES = memory.data(2 << MAX_CODE_BITS);
/** The length of the longest code, or 0 before the frame's first tree. */
let codeBits = 0;

export function forgetTree(): void {
  codeBits = 0;
}

/** Decodes the section at `at` into `LITERALS`, and returns where it ends. */
export function readLiterals(at: usize, end: usize): usize {
  const kind = bitsAt(at, 0, 2);
  const sizeFormat = bitsAt(at, 2, 2);
  if (kind === RAW || kind === REPEATED) {
    const headerBytes = sizeFormat === 1 ? 2 : sizeFormat === 3 ? 3 : 1;
    literalCount = headerBytes === 1 ? bitsAt(at, 3, 5) : bitsAt(at, 4, 8 * headerBytes - 4);
    const data = at + headerBytes;
    const dataEnd = data + (kind === RAW ? literalCount : 1);
    expect(literalCount <= MAX_BLOCK_BYTES && dataEnd <= end);
    if (kind === RAW) memory.copy(LITERALS, data, literalCount);
    else memory.fill(LITERALS, load<u8>(data), literalCount);
    return dataEnd;
  }
  const width = sizeFormat < 2 ? 10 : 6 + 4 * sizeFormat;
  literalCount = bitsAt(at, 4, width);
  let streams = at + ((4 + 2 * width) >> 3);
  const streamsEnd = streams + bitsAt(at, 4 + width, width);
  expect(literalCount <= MAX_BLOCK_BYTES && streamsEnd <= end);
  if (kind === WITH_TREE) streams = readTree(streams);
  expect(codeBits > 0);
  if (sizeFormat === 0) decodeStream(streams, streamsEnd, LITERALS, literalCount);
  else decodeFourStreams(streams, streamsEnd);
  return streamsEnd;
}

/** The sizes of the first three streams come first. */
function decodeFourStreams(sizes: usize, end: usize): void {
  const quarter = (literalCount + 3) >> 2;
  expect(3 * quarter <= literalCount);
  let from = sizes + 6;
  for (let stream = 0; stream < 3; stream++) {
    const to = from + <usize>load<u16>(sizes + 2 * stream);
    expect(to <= end);
    decodeStream(from, to, LITERALS + stream * quarter, quarter);
    from = to;
  }
  decodeStream(from, end, LITERALS + 3 * quarter, literalCount - 3 * quarter);
}

function decodeStream(from: usize, end: usize, to: usize, count: i32): void {
  const width = codeBits;
  let left = lengthInBits(from, end);
  for (let n = 0; n < count; n++) {
    expect(left > 0);
    const code = CODES + 2 * bitsAt(from, left - width, width);
    store<u8>(to + n, load<u8>(code));
    left -= <i32>load<u8>(code, 1);
  }
  expect(left === 0);
}

/** Reads the weights of a Huffman tree, and returns where they end. */
function readTree(at: usize): usize {
  const header: i32 = load<u8>(at);
  if (header < 128) {
    buildCodes(readCodedWeights(at + 1, at + 1 + header));
    return at + 1 + header;
  }
  const count = header - 127;
  for (let n = 0; n < count; n++) store<u8>(WEIGHTS + n, bitsAt(at + 1, 4 * (n ^ 1), 4));
  buildCodes(count);
  return at + 1 + ((count + 1) >> 1);
}

/** Two states take turns, until the bits run out. Returns the number of weights. */
function readCodedWeights(at: usize, end: usize): i32 {
  openBits(readTable(WEIGHT_TABLE, at, MAX_CODE_BITS + 1, 6), end);
  let state = firstState(WEIGHT_TABLE);
  let other = firstState(WEIGHT_TABLE);
  let count = 0;
  do {
    expect(count < 254);
    store<u8>(WEIGHTS + count++, symbolOf(WEIGHT_TABLE, state));
    const next = nextState(WEIGHT_TABLE, state);
    state = other;
    other = next;
  } while (bitsLeft >= 0);
  store<u8>(WEIGHTS + count, symbolOf(WEIGHT_TABLE, state));
  return count + 1;
}

/** The last byte's weight is not stored: it is the one that brings the total to a power of two. */
function buildCodes(count: i32): void {
  let total = 0;
  for (let byte = 0; byte < count; byte++) total += (1 << (<i32>load<u8>(WEIGHTS + byte))) >> 1;
  codeBits = highestBit(total) + 1;
  const rest = (1 << codeBits) - total;
  expect(total > 0 && codeBits <= MAX_CODE_BITS && popcnt(rest) === 1);
  store<u8>(WEIGHTS + count, highestBit(rest) + 1);
  let code = CODES;
  for (let weight = 1; weight <= codeBits; weight++) {
    for (let byte = 0; byte <= count; byte++) {
      if (<i32>load<u8>(WEIGHTS + byte) !== weight) continue;
      for (let n = 1 << (weight - 1); n > 0; n--, code += 2) store<u16>(code, byte | ((codeBits + 1 - weight) << 8));
    }
  }
}
