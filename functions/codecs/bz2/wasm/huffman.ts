// Builds the decoding tables of a Huffman code.
//
// A symbol is a move-to-front index, a digit of a run's length (RUNA or RUNB), or the end of the block. One look-up
// gives a token: a symbol together with the digits that follow it, as far as their codes fit in `LOOKUP_BITS`. A byte
// and its repeats are thus mostly decoded in one step.
import { LENGTHS, SYMBOL_CODES } from "./memory";

export const LOOKUP_BITS: u32 = 10;
export const MAX_CODE_BITS: u32 = 20;
/** The first this many items of the move-to-front list are kept in two vector registers. */
export const NEAR: u32 = 32;

// The next constants are the offsets of one Huffman code's tables. The look-up table is at offset 0.
/** For each length, the first 20-bit value that starts no code of that length or less. */
export const LIMITS: u32 = 8 << LOOKUP_BITS;
/** For each length, the number to add to a code to get its index in `SORTED`. */
export const BASES: u32 = LIMITS + 128;
/** The tokens of the single symbols, in the order of their codes. */
export const SORTED: u32 = BASES + 128;
export const CODE_BYTES: u32 = SORTED + 2112;

// A token has eight bytes, and the next constants are the offsets of its fields.
/** The length of its codes. */
export const BITS: u32 = 0;
/** The number of its symbols, or `RARE` or `END`. */
export const SYMBOLS: u32 = 1;
/** The size in bytes of the rows that it stands for, if no digits of the same run come before it. */
export const SIZE: u32 = 2;
/** The number of its digits. */
export const DIGITS: u32 = 3;
/** Two bytes: the offset in `SHUFFLES` for its move-to-front index. A far index has that of the last near one. */
export const SHUFFLE: u32 = 4;
/** All ones if it starts with a digit, and so may continue a run. */
export const RUN_MASK: u32 = 6;
/** Its move-to-front index if that is `NEAR` or more, and otherwise 0. */
export const FAR_INDEX: u32 = 7;

/** The index is far, or the code is too long for the look-up table. This is more symbols than any group has. */
export const RARE: u32 = 254;
/** The symbol ends the block. */
export const END: u32 = 255;

/** `SIZE` has room for a byte and a run of this many digits. */
const MAX_DIGITS: u32 = 5;
/** The code of a symbol for which the lengths leave none. */
const NO_CODE: u32 = u32.MAX_VALUE;

function field(offset: u32, value: u32): u64 {
  return (<u64>value) << (8 * offset);
}

/** Returns the token of one symbol, without its `BITS`. */
function tokenOf(symbol: u32, symbols: u32): u64 {
  if (symbol < 2) return field(SYMBOLS, 1) | field(SIZE, 4 << symbol) | field(DIGITS, 1) | field(RUN_MASK, 255);
  if (symbol === symbols - 1) return field(SYMBOLS, END);
  const index = symbol - 1;
  const move = field(SIZE, 4) | field(SHUFFLE, 64 * min(index, NEAR - 1));
  return move | (index < NEAR ? field(SYMBOLS, 1) : field(SYMBOLS, RARE) | field(FAR_INDEX, index));
}

/**
 * Builds a Huffman code's tables from `LENGTHS`. Like bzip2, it accepts lengths that leave codes unused or need too
 * many codes. Only reading an unused code is a fault.
 */
export function buildCode(tables: u32, symbols: u32): void {
  memory.fill(SYMBOL_CODES, 255, 4 * symbols);
  let next: u32 = 0;
  let index: u32 = 0;
  for (let length: u32 = 1; length <= MAX_CODE_BITS; length++) {
    store<u32>(tables + 4 * length, index - next, BASES);
    for (let symbol: u32 = 0; symbol < symbols; symbol++) {
      if (<u32>load<u8>(symbol, LENGTHS) !== length || next >> length) continue;
      store<u64>(tables + 8 * index++, tokenOf(symbol, symbols) | field(BITS, length), SORTED);
      store<u32>(4 * symbol, next++, SYMBOL_CODES);
    }
    store<u32>(tables + 4 * length, next << (MAX_CODE_BITS - length), LIMITS);
    next <<= 1;
  }
  fillSlots(tables, LOOKUP_BITS, field(SYMBOLS, RARE) | field(BITS, LOOKUP_BITS + 1));
  for (let symbol: u32 = 0; symbol < symbols; symbol++)
    addSymbol(tables, LOOKUP_BITS, symbol, tokenOf(symbol, symbols));
}

function fillSlots(slots: u32, bits: u32, token: u64): void {
  for (let at = slots; at < slots + (8 << bits); at += 8) store<u64>(at, token);
}

/**
 * Takes the 2^`bits` slots from `slots` on, which share the codes before `symbol`, and fills those that go on with its
 * code. `partial` is their token, less that code's length. Slots that then go on with a digit get a longer token.
 */
function addSymbol(slots: u32, bits: u32, symbol: u32, partial: u64): void {
  const length = <u32>load<u8>(symbol, LENGTHS);
  const code = load<u32>(4 * symbol, SYMBOL_CODES);
  if (length > bits || code === NO_CODE) return;
  const rest = bits - length;
  const own = slots + ((8 * code) << rest);
  const token = partial + field(BITS, length);
  fillSlots(own, rest, token);
  const digits = <u32>(<u8>(token >> (8 * DIGITS)));
  if (<u32>(<u8>(token >> (8 * SYMBOLS))) >= RARE || digits === MAX_DIGITS) return;
  const longer = token + field(SYMBOLS, 1) + field(DIGITS, 1);
  for (let digit: u32 = 0; digit < 2; digit++) addSymbol(own, rest, digit, longer + field(SIZE, 4 << (digits + digit)));
}
