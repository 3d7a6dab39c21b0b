// The fast path for the tables that hold titles. A scanner in WebAssembly (plain-rows.as.ts) finds the values of many
// rows at once, which is faster than `Row.parse` is with one at a time.
import { instantiate, type WasmExports } from "../../base/wasm.ts";
import { FIELDS, type Row } from "./row.ts";
import type { RowHandler } from "./row-handlers.ts";

/** What plain-rows.as.ts exports. */
interface Scanner extends WasmExports {
  firstFreeByte(): number;
  scanRows(start: number, width: number, values: number, starts: number): number;
}

/** The bytes are copied to the scanner in windows. These start small, in case the first row is already unusual. */
const MIN_WINDOW_BYTES = 2 ** 9;
const MAX_WINDOW_BYTES = 2 ** 14;
/** Line breaks follow the window, to end whatever value it cuts. The scanner reads 16 bytes at a time. */
const MARGIN_BYTES = 32;
/** A value takes at least two bytes, with its separator. The scanner also writes those of the row that it gives up on. */
const MAX_VALUES = MAX_WINDOW_BYTES / 2 + 1;
const LF = 0x0a;

/** A thread has one scanner. */
let shared: { wasm: Scanner; memory: Buffer; values: Int32Array; starts: Int32Array; window: number } | undefined;

function createScanner(): NonNullable<typeof shared> {
  const wasm = instantiate<Scanner>("plain-rows");
  // The memory holds the values, the rows' starts and the window, in that order.
  const valuesAt = 16 * Math.ceil(wasm.firstFreeByte() / 16);
  const startsAt = valuesAt + 4 * FIELDS * MAX_VALUES;
  const window = startsAt + 4 * MAX_VALUES;
  const { buffer } = wasm.memory;
  const values = new Int32Array(buffer, valuesAt, FIELDS * MAX_VALUES);
  return { wasm, memory: Buffer.from(buffer), values, starts: new Int32Array(buffer, startsAt, MAX_VALUES), window };
}

/**
 * Passes the rows from `start` to `addRow`, and returns the start of the first row that it did not take. It leaves to
 * `Row.parse` any row that is unusual, that `addRow` refuses, or that no other row follows before `end`.
 */
export function scanPlainRows(bytes: Uint8Array, start: number, end: number, row: Row, addRow: RowHandler): number {
  shared ??= createScanner();
  const { wasm, memory, values, starts, window } = shared;
  let at = start;
  for (let size = MIN_WINDOW_BYTES; at < end; ) {
    const length = Math.min(size, end - at);
    memory.set(bytes.subarray(at, at + length), window);
    memory.fill(LF, window + length, window + length + MARGIN_BYTES);
    const count = wasm.scanRows(window, row.width, values.byteOffset, starts.byteOffset);
    let taken = 0;
    while (taken < count && addRow(row.view(memory, values, taken))) taken++;
    const used = taken === 0 ? 0 : starts[taken - 1] - window;
    at += used;
    if (taken === 0 || taken < count) break;
    size = Math.min(MAX_WINDOW_BYTES, MIN_WINDOW_BYTES + 4 * used);
  }
  return at;
}
