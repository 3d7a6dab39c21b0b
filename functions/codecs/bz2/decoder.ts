import { readFileSync } from "node:fs";
import { assetPath } from "../../base/assets.ts";
import { bitsAt, MARKER_BITS } from "./markers.ts";

/** What wasm/bz2.as.ts exports. */
interface Stages {
  memory: WebAssembly.Memory;
  INPUT: WebAssembly.Global;
  INPUT_BYTES: WebAssembly.Global;
  OUTPUT: WebAssembly.Global;
  stopped: WebAssembly.Global;
  filled: WebAssembly.Global;
  expanded: WebAssembly.Global;
  readRows(start: number, end: number): number;
  unsortRows(): void;
  expandRuns(start: number, end: number): number;
  updateCrc(crc: number, length: number): number;
}

/** Why there is no block. "short": the input ended first. */
export type Failure = "short" | "structure" | "checksum" | "randomised";

/** `bits` is how many were read, from the marker on; `work` counts the bits read and bytes made on the way to a failure. */
export type Decoded = { bits: number; crc: number } | { failure: Failure; work: number };

/** A code that fails this close to the input's end may have failed for what lies beyond it. */
const LONGEST_CODE = 20;
const SPARE_DECODERS = 2;

let compiled: WebAssembly.Module | undefined;
const spare: BlockDecoder[] = [];

/** Decodes one block at a time, in 8 MB of its own. */
export class BlockDecoder {
  /** Where the compressed bytes go. */
  readonly input: Uint8Array;
  private readonly output: Uint8Array;
  private readonly stages: Stages;
  private rows = 0;
  /** The block's length, if the output holds all of it. */
  private held: number | undefined;

  private constructor() {
    compiled ??= new WebAssembly.Module(readFileSync(assetPath("bz2.wasm")));
    this.stages = new WebAssembly.Instance(compiled).exports as unknown as Stages;
    const { memory, INPUT, INPUT_BYTES, OUTPUT } = this.stages;
    this.input = new Uint8Array(memory.buffer, INPUT.value, INPUT_BYTES.value);
    this.output = new Uint8Array(memory.buffer, OUTPUT.value);
  }

  static borrow(): BlockDecoder {
    return spare.pop() ?? new BlockDecoder();
  }

  giveBack(): void {
    if (spare.length < SPARE_DECODERS) spare.push(this);
  }

  /** Decodes and checks the block whose marker is at bit `start` of the input's first `length` bytes. */
  decode(start: number, length: number): Decoded {
    const { stages } = this;
    const end = 8 * length;
    const flag = start + MARKER_BITS + 32;
    if (flag >= end) return { failure: "short", work: 0 };
    if (bitsAt(this.input, flag, 1)) return { failure: "randomised", work: 0 };
    this.rows = stages.readRows(flag + 1, end);
    const bits = stages.stopped.value - start;
    let work = bits + stages.filled.value;
    if (start + bits + (this.rows ? 0 : LONGEST_CODE) > end) return { failure: "short", work };
    if (!this.rows) return { failure: "structure", work };
    stages.unsortRows();

    let register = -1;
    for (let from = 0; from < this.rows; from = stages.expanded.value) {
      const written = stages.expandRuns(from, this.rows);
      if (written < 0) return { failure: "structure", work };
      register = stages.updateCrc(register, written);
      this.held = from === 0 ? written : undefined;
      work += written;
    }
    const crc = bitsAt(this.input, start + MARKER_BITS, 32);
    return ~register >>> 0 === crc ? { bits, crc } : { failure: "checksum", work };
  }

  /** The last block's bytes, each part valid until the next. Runs can make 45 MB, which are expanded again in parts. */
  *parts(): Generator<Uint8Array> {
    if (this.held !== undefined) {
      yield this.output.subarray(0, this.held);
      return;
    }
    for (let from = 0; from < this.rows; from = this.stages.expanded.value) {
      yield this.output.subarray(0, this.stages.expandRuns(from, this.rows));
    }
  }
}
