// Decodes and carries out a block's sequences, each of which is some literals and then a match (RFC 8878, sections
// 3.1.1.3.2 to 3.1.1.5).
import { bitsLeft, expect, openBits, readBits } from "./bits";
import {
  buildConstantTable,
  buildPredefinedTable,
  firstState,
  nextState,
  readTable,
  symbolOf,
  TABLE_BYTES,
} from "./fse";
import { LITERALS, literalCount, MAX_BLOCK_BYTES } from "./literals";
import { append, appendMatch } from "./window";

const PREDEFINED = 0;
const CONSTANT = 1;
const DESCRIBED = 2;

const LITERAL_TABLE = memory.data(TABLE_BYTES);
const OFFSET_TABLE = memory.data(TABLE_BYTES);
const MATCH_TABLE = memory.data(TABLE_BYTES);

const LITERAL_SHARES = memory.data<i8>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);
const OFFSET_SHARES = memory.data<i8>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);
const MATCH_SHARES = memory.data<i8>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);

/** A length is its code's base plus some more bits. The codes below those listed here have no such bits. */
const FIRST_LONG_LITERAL_CODE = 16;
const LITERAL_BITS = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);
const LITERAL_BASES = memory.data<i32>([
  16, 18, 20, 22, 24, 28, 32, 40, 48, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768, 65536,
]);
const FIRST_LONG_MATCH_CODE = 32;
const MATCH_BITS = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);
const MATCH_BASES = memory.data<i32>([
  35, 37, 39, 41, 43, 47, 51, 59, 67, 83, 99, 131, 259, 515, 1027, 2051, 4099, 8195, 16387, 32771, 65539,
]);

/** The three latest offsets, which a sequence can name by their place. */
let latest: u32 = 0;
let second: u32 = 0;
let third: u32 = 0;

export function resetSequences(): void {
  latest = 1;
  second = 4;
  third = 8;
  store<i32>(LITERAL_TABLE, -1);
  store<i32>(OFFSET_TABLE, -1);
  store<i32>(MATCH_TABLE, -1);
}

/** Appends the block's output to the window. The section lies from `start` to `end`. */
export function runSequences(start: usize, end: usize): void {
  const first: i32 = load<u8>(start);
  const at = start + (first < 128 ? 1 : first < 255 ? 2 : 3);
  let count = first;
  if (first === 255) count = <i32>load<u16>(start, 1) + 0x7f00;
  else if (first >= 128) count = ((first - 128) << 8) + <i32>load<u8>(start, 1);
  if (count === 0) {
    expect(at === end);
    append(LITERALS, literalCount);
    return;
  }
  openBits(readTables(at), end);
  let literalState = firstState(LITERAL_TABLE);
  let offsetState = firstState(OFFSET_TABLE);
  let matchState = firstState(MATCH_TABLE);
  let used = 0;
  let blockBytes = literalCount;
  while (count-- > 0) {
    const offsetBits = symbolOf(OFFSET_TABLE, offsetState);
    const offsetValue = <u32>((1 << offsetBits) + readBits(offsetBits));
    const matchCode = symbolOf(MATCH_TABLE, matchState);
    const match =
      matchCode < FIRST_LONG_MATCH_CODE
        ? matchCode + 3
        : readLength(MATCH_BASES, MATCH_BITS, matchCode - FIRST_LONG_MATCH_CODE);
    const literalCode = symbolOf(LITERAL_TABLE, literalState);
    const literals =
      literalCode < FIRST_LONG_LITERAL_CODE
        ? literalCode
        : readLength(LITERAL_BASES, LITERAL_BITS, literalCode - FIRST_LONG_LITERAL_CODE);
    blockBytes += match;
    expect(bitsLeft >= 0 && used + literals <= literalCount && blockBytes <= MAX_BLOCK_BYTES);
    append(LITERALS + used, literals);
    used += literals;
    appendMatch(offsetOf(offsetValue, literals), match);
    if (count === 0) break;
    literalState = nextState(LITERAL_TABLE, literalState);
    matchState = nextState(MATCH_TABLE, matchState);
    offsetState = nextState(OFFSET_TABLE, offsetState);
  }
  expect(bitsLeft === 0);
  append(LITERALS + used, literalCount - used);
}

function readLength(bases: usize, bits: usize, index: i32): i32 {
  return load<i32>(bases + 4 * index) + readBits(load<u8>(bits + index));
}

/** The values 1 to 3 name the latest offsets. Without literals they name the second, the third and the latest less 1. */
function offsetOf(value: u32, literals: i32): u32 {
  const place: u32 = value > 3 ? 5 : literals === 0 ? value + 1 : value;
  if (place === 1) return latest;
  const offset = place === 2 ? second : place === 3 ? third : place === 4 ? latest - 1 : value - 3;
  if (place > 2) third = second;
  second = latest;
  latest = offset;
  return offset;
}

/** Reads the byte of modes and the three tables, and returns where they end. */
function readTables(start: usize): usize {
  const modes: i32 = load<u8>(start);
  expect((modes & 3) === 0);
  if (modes >> 6 === PREDEFINED) buildPredefinedTable(LITERAL_TABLE, LITERAL_SHARES, 36, 6);
  if (((modes >> 4) & 3) === PREDEFINED) buildPredefinedTable(OFFSET_TABLE, OFFSET_SHARES, 29, 5);
  if (((modes >> 2) & 3) === PREDEFINED) buildPredefinedTable(MATCH_TABLE, MATCH_SHARES, 53, 6);
  const offsets = readStoredTable(LITERAL_TABLE, modes >> 6, start + 1, 35, 9);
  const matches = readStoredTable(OFFSET_TABLE, (modes >> 4) & 3, offsets, 31, 8);
  return readStoredTable(MATCH_TABLE, (modes >> 2) & 3, matches, 52, 9);
}

/** In the modes that store nothing, the table must be there already. */
function readStoredTable(table: usize, mode: i32, at: usize, maxSymbol: i32, maxAccuracy: i32): usize {
  if (mode === DESCRIBED) return readTable(table, at, maxSymbol, maxAccuracy);
  if (mode !== CONSTANT) {
    expect(load<i32>(table) >= 0);
    return at;
  }
  expect(<i32>load<u8>(at) <= maxSymbol);
  buildConstantTable(table, load<u8>(at));
  return at + 1;
}
