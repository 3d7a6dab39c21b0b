// The fast path for `pagelinks` since MediaWiki 1.43, whose rows are three integers and nearly all of a dump. The scanner
// is WebAssembly (link-rows.as.ts), and several times as fast as the same loop in JavaScript.

import type { Options } from "../../base/options.ts";
import { instantiate, type WasmExports } from "../../base/wasm.ts";

/** What link-rows.as.ts exports. */
interface Scanner extends WasmExports {
  firstFreeByte(): number;
  lastPairsEnd(): number;
  scanRows(
    start: number,
    last: number,
    pairs: number,
    counted: number,
    namespaces: number,
    fromAt: number,
    namespaceAt: number,
    targetAt: number,
  ): number;
}

/** The size of the table that says which namespaces count. A row with a higher namespace is left to `Row.parse`. */
const NAMESPACES = 2 ** 14;
/** The scanner looks this far from a row's start, which is more than the longest row that it takes. */
const ROW_BYTES = 36;
/** The bytes are copied to the scanner in windows. These start small, in case the first row is already unusual. */
const MIN_WINDOW_BYTES = 2 ** 7;
const MAX_WINDOW_BYTES = 2 ** 15;
/** A pair takes 8 bytes, as does the shortest row, "(1,0,1),". */
const PAIRS_BYTES = MAX_WINDOW_BYTES + 8;
/** The scanner reads some bytes before a number. */
const MARGIN_BYTES = 16;

/** A thread has one scanner. `owner` is the object whose namespaces are in its table. */
let shared: { wasm: Scanner; memory: Uint8Array; pairs: Int32Array; window: number; owner?: LinkRows } | undefined;

function createScanner(): NonNullable<typeof shared> {
  const wasm = instantiate<Scanner>("link-rows");
  // The memory holds the pairs, the table of namespaces and the window, in that order.
  const pairsAt = 8 * Math.ceil(wasm.firstFreeByte() / 8);
  const window = pairsAt + PAIRS_BYTES + NAMESPACES + MARGIN_BYTES;
  const { buffer } = wasm.memory;
  return { wasm, memory: new Uint8Array(buffer), pairs: new Int32Array(buffer, pairsAt, PAIRS_BYTES / 4), window };
}

export class LinkRows {
  /** `columns` are the indexes of `pl_from`, `pl_from_namespace` and `pl_target_id`. Namespace 0 always counts. */
  constructor(
    private readonly columns: readonly number[],
    private readonly namespaces: Options["namespaces"],
    /** Takes the first `count` pairs of a source and a target. They are overwritten after the call. */
    private readonly onLinks: (pairs: Int32Array, count: number) => void,
  ) {}

  /**
   * Scans rows from `start`, and returns the start of the first row that it did not take. It leaves to `Row.parse` any
   * row that is unusual, that is close to `end`, or that no other row follows.
   */
  scan(bytes: Uint8Array, start: number, end: number): number {
    shared ??= createScanner();
    const { wasm, memory, pairs, window } = shared;
    const table = pairs.byteOffset + PAIRS_BYTES;
    if (shared.owner !== this) this.writeTable(memory.subarray(table, table + NAMESPACES));
    shared.owner = this;
    const [fromAt, namespaceAt, targetAt] = this.columns;
    let at = start;
    for (let size = MIN_WINDOW_BYTES; end - at > ROW_BYTES; size = Math.min(MAX_WINDOW_BYTES, 4 * size)) {
      const length = Math.min(size, end - at);
      memory.set(bytes.subarray(at, at + length), window);
      const last = window + length - ROW_BYTES;
      const stop = wasm.scanRows(window, last, pairs.byteOffset, table, NAMESPACES, fromAt, namespaceAt, targetAt);
      const count = (wasm.lastPairsEnd() - pairs.byteOffset) / 8;
      if (count > 0) this.onLinks(pairs, count);
      at += stop - window;
      if (stop < last) break;
    }
    return at;
  }

  private writeTable(table: Uint8Array): void {
    table.fill(this.namespaces === "all" ? 1 : 0);
    if (this.namespaces !== "all") for (const namespace of [0, ...this.namespaces]) table[namespace] = 1;
  }
}
