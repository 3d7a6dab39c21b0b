// The fast path for rows that start with two small integers, as in nearly every large edge list.
import { CR, LF, QUOTE, SPACE, TAB } from "./row.ts";
import { plainWeight } from "./weights.ts";

/** The maximum number of rows in one call. Short calls make V8 optimise early, and keep the pairs in the L1 cache. */
const BATCH_ROWS = 512;

export class NumberPairs {
  /** The first and second number of each row that the last call scanned. */
  readonly numbers = new Int32Array(2 * BATCH_ROWS);
  readonly weights: Float64Array | undefined;
  /** The number of entries in `numbers`, which is twice the number of rows. */
  count = 0;
  /** A tab if spaces separate the cells, since a tab then does so too. Otherwise it equals `separator`. */
  private readonly altSeparator: number;

  constructor(
    private readonly separator: number,
    /** How many further cells a row may have. */
    private readonly extras: number,
    /** The byte of the decimal mark if the third cell is a weight, and otherwise 0. */
    private readonly point = 0,
  ) {
    this.weights = point ? new Float64Array(BATCH_ROWS) : undefined;
    this.altSeparator = separator === SPACE ? TAB : separator;
  }

  /** Scans a batch of rows under the contract of `RowReader.readSimpleRows`, and stops at the first unusual row. */
  scan(bytes: Uint8Array, from: number, before: number): number {
    const { numbers, weights, separator, altSeparator } = this;
    let at = from;
    let count = 0;
    while (at < before && count < 2 * BATCH_ROWS) {
      let i = at;
      let first = bytes[i++] - 0x30;
      if (first >>> 0 > 9) break;
      let digit = bytes[i++] - 0x30;
      // A number that starts with 0 ends there, so that 007 is left to be read as text.
      if (first !== 0) for (; digit >>> 0 <= 9; digit = bytes[i++] - 0x30) first = (Math.imul(first, 10) + digit) | 0;
      if (i - at > 10 || (digit + 0x30 !== separator && digit + 0x30 !== altSeparator)) break;

      const start = i;
      let second = bytes[i++] - 0x30;
      if (second >>> 0 > 9) break;
      digit = bytes[i++] - 0x30;
      if (second !== 0)
        for (; digit >>> 0 <= 9; digit = bytes[i++] - 0x30) second = (Math.imul(second, 10) + digit) | 0;
      if (i - start > 10) break;
      if (weights !== undefined && !this.readWeight(bytes, i - 1, weights, count >> 1)) break;
      if (digit + 0x30 !== LF) i = this.skipRest(bytes, i - 1);
      if (i < 0) break;

      numbers[count++] = first;
      numbers[count++] = second;
      at = i;
    }
    this.count = count;
    return at;
  }

  private readWeight(bytes: Uint8Array, from: number, weights: Float64Array, row: number): boolean {
    const { separator, altSeparator } = this;
    if (bytes[from] !== separator && bytes[from] !== altSeparator) return false;
    let end = from + 1;
    for (let byte = bytes[end]; byte !== LF && byte !== CR && byte !== separator && byte !== altSeparator; )
      byte = bytes[++end];
    weights[row] = plainWeight(bytes, from + 1, end, this.point);
    return end > from + 1 && weights[row] >= 0;
  }

  /** Skips what follows the second number. Returns the next row's start, or -1 if the row needs the general parser. */
  private skipRest(bytes: Uint8Array, from: number): number {
    let i = from;
    let byte = bytes[i];
    if (byte !== CR && byte !== this.separator && byte !== this.altSeparator) return -1;
    for (let extras = 0; byte !== CR && byte !== LF; byte = bytes[++i]) {
      if (byte === QUOTE) return -1;
      if ((byte === this.separator || byte === this.altSeparator) && ++extras > this.extras) return -1;
    }
    return byte === CR && bytes[i + 1] === LF ? i + 2 : i + 1;
  }
}
