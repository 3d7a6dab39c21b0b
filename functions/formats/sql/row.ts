// Parses one row of an INSERT, such as "(1,0,'Miller\'s_tale',NULL)", without creating strings for the usual values.

/** What `Row.parse` returns if the bytes end inside the row. */
export const UNFINISHED = -1;
/** What `Row.parse` returns for anything but a row on one line with the right number of values. */
export const MALFORMED = -2;

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x27;
const CLOSE = 0x29;
const COMMA = 0x2c;
const MINUS = 0x2d;
const ZERO = 0x30;
const BACKSLASH = 0x5c;

// A value is described by four numbers: its kind, the start and the end of its bytes, and for `DIGITS` the integer.
const KIND = 0;
const START = 1;
const END = 2;
const INTEGER = 3;
export const FIELDS = 4;

// The kinds of value in a row.
const DIGITS = 0;
const STRING = 1;
const HEX = 2;
const NULL = 3;
/** Any other number: a negative one, a fraction, or one of more than `MAX_DIGITS` digits. */
const OTHER = 4;
const MAX_DIGITS = 9;

/** Maps the byte after a backslash to the byte that the escape stands for. */
const ESCAPED = Uint8Array.from({ length: 256 }, (_, byte) => byte);
for (const [letter, byte] of Object.entries({ 0: 0, b: 8, t: 9, n: 10, r: 13, Z: 26 })) {
  ESCAPED[letter.charCodeAt(0)] = byte;
}

/** Holds 1 for each byte that may occur in an unquoted value. */
const IN_WORD = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[\w.+-]/.test(String.fromCharCode(byte))));

const isBlank = (byte: number): boolean => byte === SPACE || byte === TAB || byte === CR;
const isDigit = (byte: number): boolean => (byte - ZERO) >>> 0 < 10;
const hexDigit = (byte: number): number => (byte & 15) + (byte > 64 ? 9 : 0);

/** The row that was parsed last, with each of its `width` values as a byte range. One object is reused for all rows. */
export class Row {
  private bytes: Buffer = Buffer.alloc(0);
  /** The values that `parse` found. */
  private readonly parsed: Int32Array;
  /** The row's values are in this array, from `first` on. */
  private values: Int32Array;
  private first = 0;

  constructor(readonly width: number) {
    this.parsed = new Int32Array(FIELDS * width);
    this.values = this.parsed;
  }

  /** Makes this the row with the given index among those whose `values` a scanner has found in `bytes`. */
  view(bytes: Buffer, values: Int32Array, index: number): this {
    this.bytes = bytes;
    this.values = values;
    this.first = index * FIELDS * this.width;
    return this;
  }

  /** Parses the row whose "(" is at `start`. Returns the index after its ")", or `UNFINISHED`, or `MALFORMED`. */
  parse(bytes: Buffer, start: number): number {
    const { parsed, width } = this;
    const length = bytes.length;
    this.view(bytes, parsed, 0);
    let at = start + 1;
    for (let column = 0; column < width; column++) {
      const from = at;
      let number = 0;
      let byte = 0;
      for (; at < length; at++) {
        byte = bytes[at];
        if (byte < 0x30 || byte > 0x39) break;
        number = number * 10 + (byte & 15);
      }
      if (at === length) return UNFINISHED;
      if (at > from && (byte === COMMA || byte === CLOSE)) {
        this.setValue(column, at - from > MAX_DIGITS ? OTHER : DIGITS, from, at);
        parsed[FIELDS * column + INTEGER] = number;
      } else {
        at = at === from && byte === QUOTE ? this.parseString(column, at + 1, "") : this.parseValue(column, from);
        if (at < 0) return at;
        while (at < length && isBlank(bytes[at])) at++;
        if (at === length) return UNFINISHED;
        byte = bytes[at];
      }
      if (byte !== (column === width - 1 ? CLOSE : COMMA)) return MALFORMED;
      at++;
    }
    return at;
  }

  isEmpty(column: number): boolean {
    return this.size(column) === 0;
  }

  /** Returns the value as an integer, whether it is quoted or not. Returns NaN for any other value. */
  integer(column: number): number {
    return this.field(column, KIND) === DIGITS ? this.field(column, INTEGER) : this.parseInteger(column);
  }

  private parseInteger(column: number): number {
    const text =
      this.field(column, KIND) === HEX
        ? ""
        : this.bytes.toString("latin1", this.field(column, START), this.field(column, END));
    return /^-?\d+$/.test(text) ? Number(text) : Number.NaN;
  }

  /** Returns the length of the value as it is written, which is an upper bound for what `copy` writes. */
  size(column: number): number {
    return this.field(column, END) - this.field(column, START);
  }

  /** Writes the unescaped value to `out` at `start`, and returns the index after it. NULL is written as no bytes. */
  copy(column: number, out: Uint8Array, start: number): number {
    const { bytes } = this;
    const end = this.field(column, END);
    let to = start;
    let at = this.field(column, START);
    if (this.field(column, KIND) === HEX) {
      if ((end - at) % 2 === 1) out[to++] = hexDigit(bytes[at++]);
      for (; at < end; at += 2) out[to++] = hexDigit(bytes[at]) * 16 + hexDigit(bytes[at + 1]);
      return to;
    }
    for (; at < end; at++) {
      const byte = bytes[at];
      if (byte === BACKSLASH) out[to++] = ESCAPED[bytes[++at]];
      else out[to++] = byte === QUOTE ? bytes[++at] : byte;
    }
    return to;
  }

  /** Parses a value that is neither plain digits nor a plain string. Returns the index after it, or a negative code. */
  private parseValue(column: number, from: number): number {
    const { bytes } = this;
    const length = bytes.length;
    let start = from;
    while (start < length && isBlank(bytes[start])) start++;
    let at = start;
    while (at < length && IN_WORD[bytes[at]] === 1) at++;
    const end = at;
    while (at < length && isBlank(bytes[at])) at++;
    if (at === length) return UNFINISHED;
    if (bytes[at] === QUOTE)
      return this.parseString(column, at + 1, end > start ? bytes.toString("latin1", start, end) : "");
    if (end === start) return MALFORMED;
    if (this.isNull(start, end)) return this.setValue(column, NULL, end, end);
    if (end - start > 2 && bytes[start] === ZERO && bytes[start + 1] === 0x78)
      return this.parseHex(column, start + 2, end);
    return isDigit(bytes[start]) || bytes[start] === MINUS ? this.setValue(column, OTHER, start, end) : MALFORMED;
  }

  /**
   * Parses a quoted value, whose content begins at `start`. `introducer` is the word before the quote: a character set
   * such as `_binary`, `x` for hexadecimal, or `b` for bits.
   */
  private parseString(column: number, start: number, introducer: string): number {
    const { bytes } = this;
    const length = bytes.length;
    let at = start;
    for (; ; at++) {
      if (at + 1 >= length) return bytes[at] === LF ? MALFORMED : UNFINISHED;
      const byte = bytes[at];
      if (byte === QUOTE) {
        if (bytes[at + 1] !== QUOTE) break;
        at++;
      } else if (byte === LF || (byte === BACKSLASH && bytes[++at] === LF)) return MALFORMED;
    }
    if (introducer === "" || /^(?:_\w+|[bn])$/i.test(introducer)) return this.setValue(column, STRING, start, at) + 1;
    return /^x$/i.test(introducer) && this.parseHex(column, start, at) >= 0 ? at + 1 : MALFORMED;
  }

  private parseHex(column: number, start: number, end: number): number {
    return /^[\da-f]*$/i.test(this.bytes.toString("latin1", start, end))
      ? this.setValue(column, HEX, start, end)
      : MALFORMED;
  }

  /** Compares four bytes with "NULL" at once, ignoring case. */
  private isNull(start: number, end: number): boolean {
    return end - start === 4 && (this.bytes.readInt32BE(start) & ~0x20202020) === 0x4e554c4c;
  }

  private setValue(column: number, kind: number, start: number, end: number): number {
    this.parsed[FIELDS * column + KIND] = kind;
    this.parsed[FIELDS * column + START] = start;
    this.parsed[FIELDS * column + END] = end;
    return end;
  }

  private field(column: number, field: number): number {
    return this.values[this.first + FIELDS * column + field];
  }
}
