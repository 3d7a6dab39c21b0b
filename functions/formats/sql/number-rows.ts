// The fast path for rows of small integers, such as "(12,0,3456),(12,0,789)", which are nearly all of a current dump.

const [LF, OPEN, CLOSE, COMMA] = Buffer.from("\n(),");
/** The maximum number of rows that one call scans. */
const BATCH_ROWS = 256;
const MAX_DIGITS = 9;

export class NumberRows {
  /** The values of the rows that the last call scanned, in row-major order. */
  readonly values: Int32Array;
  /** The number of those rows. */
  count = 0;

  constructor(readonly width: number) {
    this.values = new Int32Array(BATCH_ROWS * width);
  }

  /**
   * Scans a batch of rows from `start`, and returns the start of the first row that it did not scan. It leaves to
   * `Row.parse` any row that is unusual, that is close to `end`, or that no other row follows.
   */
  scan(bytes: Uint8Array, start: number, end: number): number {
    const { values, width } = this;
    const last = end - (MAX_DIGITS + 2) * width - 4;
    let row = start;
    let count = 0;
    rows: while (row < last && count < BATCH_ROWS) {
      let at = row + 1;
      for (let column = 0; column < width; column++) {
        const from = at;
        let value = 0;
        let digit = bytes[at++] - 0x30;
        for (; digit >>> 0 <= 9; digit = bytes[at++] - 0x30) value = (Math.imul(value, 10) + digit) | 0;
        const digits = at - from - 1;
        if (digits === 0 || digits > MAX_DIGITS || digit + 0x30 !== (column < width - 1 ? COMMA : CLOSE)) break rows;
        values[count * width + column] = value;
      }
      if (bytes[at++] !== COMMA) break;
      if (bytes[at] === LF) at++;
      if (bytes[at] !== OPEN) break;
      row = at;
      count++;
    }
    this.count = count;
    return row;
  }
}
