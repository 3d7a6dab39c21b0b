// The fast path for rows that start with two small integers, as in nearly every large edge list. The scanner is
// WebAssembly (number-pairs.as.ts), and sees the bytes through a window that is copied into its memory.
import { instantiate, type WasmExports } from "../../base/wasm.ts";
import { CR, LF, SPACE, TAB } from "./row.ts";
import { plainWeight } from "./weights.ts";

type Global = "WINDOW_BYTES" | "WINDOW" | "PAIRS" | "PLACES" | "rows" | "ascending" | "max";

/** What number-pairs.as.ts exports. */
interface Scanner extends WasmExports, Record<Global, { value: number }> {
  scanRows(start: number, last: number, separator: number, altSeparator: number, extras: number, swap: number): number;
}

/** A row that starts this close to the window's end is left for the next window. */
const ROW_BYTES = 256;

/** A thread has one scanner. `owner` is the object whose bytes are in its window. */
let shared:
  | { wasm: Scanner; window: Uint8Array; pairs: Int32Array; places: Int32Array; owner?: NumberPairs }
  | undefined;

function createScanner(): NonNullable<typeof shared> {
  const wasm = instantiate<Scanner>("number-pairs");
  const [{ buffer }, bytes] = [wasm.memory, wasm.WINDOW_BYTES.value];
  return {
    wasm,
    // A zero byte follows the window's text.
    window: new Uint8Array(buffer, wasm.WINDOW.value, bytes + 1),
    pairs: new Int32Array(buffer, wasm.PAIRS.value, bytes / 2),
    places: new Int32Array(buffer, wasm.PLACES.value, bytes / 2),
  };
}

/** The rows of one scan. The arrays are overwritten by the next scan. */
export interface NumberedRows {
  /** Each row's source and target. */
  pairs: Int32Array;
  weights: Float64Array | undefined;
  /** No number is above this. */
  max: number;
  /** In how many rows the first number is below the second. */
  ascending: number;
  /** The start of the next row. */
  end: number;
}

export class NumberPairs {
  private weights: Float64Array | undefined;
  /** A tab if spaces separate the cells, since a tab then does so too. Otherwise it equals `separator`. */
  private readonly altSeparator: number;
  /** The range of the reader's bytes that is in the window. */
  private windowStart = 0;
  private windowEnd = 0;
  /** How many bytes the next scan may take. It is small after an unusual weight, whose later rows were scanned in vain. */
  private reach = ROW_BYTES;

  constructor(
    private readonly separator: number,
    /** How many further cells a row may have. */
    private readonly extras: number,
    /** 0 if the source is the first cell, and 1 if it is the second. */
    private readonly sourceCell: number,
    /** The byte of the decimal mark if the third cell is a weight, and otherwise 0. */
    private readonly point = 0,
  ) {
    this.altSeparator = separator === SPACE ? TAB : separator;
  }

  /** Call it before scanning other bytes, or the same array with another content. */
  forgetWindow(): void {
    this.windowEnd = 0;
  }

  /**
   * Scans rows under the contract of `RowReader.readSimpleRows`, up to the first unusual one. Returns undefined if it
   * has taken none.
   */
  scan(bytes: Uint8Array, from: number, before: number): NumberedRows | undefined {
    if (from >= before || (bytes[from] - 0x30) >>> 0 > 9) return undefined;
    shared ??= createScanner();
    const { wasm, window, pairs, places } = shared;
    if (shared.owner !== this || from >= this.lastRowStart(bytes)) {
      shared.owner = this;
      this.windowStart = from;
      this.windowEnd = Math.min(bytes.length, from + window.length - 1);
      window.set(bytes.subarray(from, this.windowEnd));
      window[this.windowEnd - from] = 0;
    }
    const shift = window.byteOffset - this.windowStart;
    const last = Math.min(before, this.lastRowStart(bytes), from + this.reach);
    const { separator, altSeparator, extras, sourceCell } = this;
    const stop = wasm.scanRows(from + shift, last + shift, separator, altSeparator, extras, sourceCell);
    if (stop === from + shift) return undefined;
    const scanned = wasm.rows.value;
    if (this.point) this.weights ??= new Float64Array(pairs.length / 2);
    const rows = this.weights ? this.readWeights(bytes, places, shift, scanned, this.weights) : scanned;
    this.reach = rows < scanned ? 1 : Math.min(window.length, 4 * this.reach);
    if (rows === 0) return undefined;
    let ascending = wasm.ascending.value;
    for (let at = 2 * rows; at < 2 * scanned; at += 2)
      ascending -= +(pairs[at + sourceCell] < pairs[at + 1 - sourceCell]);
    return {
      pairs: pairs.subarray(0, 2 * rows),
      weights: this.weights?.subarray(0, rows),
      max: wasm.max.value,
      ascending,
      end: (rows < scanned ? places[2 * rows] : stop) - shift,
    };
  }

  private lastRowStart(bytes: Uint8Array): number {
    return this.windowEnd === bytes.length ? this.windowEnd : this.windowEnd - ROW_BYTES;
  }

  /** Reads the weights of the scanned rows, and returns how many rows come before the first unusual weight. */
  private readWeights(
    bytes: Uint8Array,
    places: Int32Array,
    shift: number,
    rows: number,
    weights: Float64Array,
  ): number {
    const { separator, altSeparator, point } = this;
    for (let row = 0; row < rows; row++) {
      const from = places[2 * row + 1] - shift;
      if (bytes[from] !== separator && bytes[from] !== altSeparator) return row;
      let end = from + 1;
      for (let byte = bytes[end]; byte !== LF && byte !== CR && byte !== separator && byte !== altSeparator; )
        byte = bytes[++end];
      weights[row] = plainWeight(bytes, from + 1, end, point);
      if (end === from + 1 || weights[row] < 0) return row;
    }
    return rows;
  }
}
