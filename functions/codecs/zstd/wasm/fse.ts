// Builds the decoding tables of Finite State Entropy (RFC 8878, section 4.1).
//
// A table starts with its accuracy, which is the logarithm of its number of states, or -1 if it has not been built. Each
// state then takes four bytes: its symbol, the number of bits to read, and the 16-bit base of the next state.
import { bitsAt, expect, highestBit, readBits } from "./bits";

export const TABLE_BYTES = 4 + 4 * 512;
/** Each symbol's share of the states, as 16 bits. -1 stands for a probability below one state's. */
const SHARES = memory.data(2 * 256);

export function firstState(table: usize): i32 {
  return readBits(load<i32>(table));
}

export function symbolOf(table: usize, state: i32): i32 {
  return load<u8>(table + 4 * state, 4);
}

export function nextState(table: usize, state: i32): i32 {
  return <i32>load<u16>(table + 4 * state, 6) + readBits(load<u8>(table + 4 * state, 5));
}

/** Builds a table whose only state has this symbol. */
export function buildConstantTable(table: usize, symbol: i32): void {
  store<i32>(table, 0);
  store<i32>(table, symbol, 4);
}

/** Builds one of the format's predefined tables, whose shares are given as bytes. */
export function buildPredefinedTable(table: usize, shares: usize, symbols: i32, accuracy: i32): void {
  for (let symbol = 0; symbol < symbols; symbol++) store<i16>(SHARES + 2 * symbol, load<i8>(shares + symbol));
  buildTable(table, symbols, accuracy);
}

/** Builds the table that is described at `at`, and returns where the description ends. */
export function readTable(table: usize, at: usize, maxSymbol: i32, maxAccuracy: i32): usize {
  const accuracy = 5 + bitsAt(at, 0, 4);
  expect(accuracy <= maxAccuracy);
  let position = 4;
  let symbols = 0;
  for (let remaining = 1 << accuracy; remaining > 0; ) {
    expect(symbols <= maxSymbol);
    // The values go up to `remaining + 1`. The smallest ones take one bit less than the others.
    const width = highestBit(remaining + 1) + 1;
    const shortValues = (1 << width) - 2 - remaining;
    let value = bitsAt(at, position, width - 1);
    if (value < shortValues) position += width - 1;
    else {
      value = bitsAt(at, position, width);
      if (value >= 1 << (width - 1)) value -= shortValues;
      position += width;
    }
    store<i16>(SHARES + 2 * symbols++, value - 1);
    remaining -= abs(value - 1);
    // A share of 0 is followed by the number of further such shares, in pairs of bits.
    for (let zeros = value === 1 ? 3 : 0; zeros === 3; position += 2) {
      zeros = bitsAt(at, position, 2);
      expect(symbols + zeros <= maxSymbol);
      memory.fill(SHARES + 2 * symbols, 0, 2 * zeros);
      symbols += zeros;
    }
  }
  buildTable(table, symbols, accuracy);
  return at + ((position + 7) >> 3);
}

function buildTable(table: usize, symbols: i32, accuracy: i32): void {
  const size = 1 << accuracy;
  store<i32>(table, accuracy);
  let firstRare = size;
  for (let symbol = 0; symbol < symbols; symbol++) {
    if (load<i16>(SHARES + 2 * symbol) < 0) store<u8>(table + 4 * --firstRare, symbol, 4);
  }
  const step = (size >> 1) + (size >> 3) + 3;
  for (let symbol = 0, state = 0; symbol < symbols; symbol++) {
    const share: i32 = load<i16>(SHARES + 2 * symbol);
    for (let n = 0; n < share; n++) {
      store<u8>(table + 4 * state, symbol, 4);
      do state = (state + step) & (size - 1);
      while (state >= firstRare);
    }
    store<i16>(SHARES + 2 * symbol, abs(share));
  }
  for (let state = 0; state < size; state++) {
    const counter = SHARES + 2 * symbolOf(table, state);
    const rank: i32 = load<i16>(counter);
    store<i16>(counter, rank + 1);
    const bits = accuracy - highestBit(rank);
    store<u8>(table + 4 * state, bits, 5);
    store<u16>(table + 4 * state, (rank << bits) - size, 6);
  }
}
