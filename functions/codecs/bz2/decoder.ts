// Decodes and verifies one bzip2 block at a time, by calling the stages of the WebAssembly module in wasm/.
import { instantiate, type WasmExports } from "../../base/wasm.ts";
import { bitsAt, MARKER_BITS } from "./markers.ts";

/** What wasm/bz2.as.ts exports. */
interface Stages extends WasmExports {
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

/** Why a block could not be decoded. "short" means that the input ended before the block did. */
type DecodeFailure = "short" | "structure" | "checksum" | "randomised";

/**
 * The result of decoding a block. `bits` is the block's length, counted from its marker. `work` is what a failure cost:
 * the bits read plus the bytes produced.
 */
export type Decoded = { bits: number; crc: number } | { failure: DecodeFailure; work: number };

/** A Huffman code that is invalid within this many bits of the input's end may only be incomplete. */
const MAX_CODE_BITS = 20;
const MAX_POOLED_DECODERS = 2;

const pool: BlockDecoder[] = [];

/** A WebAssembly instance with 8 MB of memory. Instances are pooled: `acquire` one, and `release` it after use. */
export class BlockDecoder {
  /** The buffer that the caller fills with compressed bytes. */
  readonly input: Uint8Array;
  private readonly output: Uint8Array;
  private readonly stages: Stages;
  private rows = 0;
  /** The decoded block's length, if all of it fits in the output buffer. */
  private bufferedLength: number | undefined;

  private constructor() {
    this.stages = instantiate<Stages>("bz2");
    const { memory, INPUT, INPUT_BYTES, OUTPUT } = this.stages;
    this.input = new Uint8Array(memory.buffer, INPUT.value, INPUT_BYTES.value);
    this.output = new Uint8Array(memory.buffer, OUTPUT.value);
  }

  static acquire(): BlockDecoder {
    return pool.pop() ?? new BlockDecoder();
  }

  release(): void {
    if (pool.length < MAX_POOLED_DECODERS) pool.push(this);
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
    if (start + bits + (this.rows ? 0 : MAX_CODE_BITS) > end) return { failure: "short", work };
    if (!this.rows) return { failure: "structure", work };
    stages.unsortRows();

    let register = -1;
    for (let from = 0; from < this.rows; from = stages.expanded.value) {
      const written = stages.expandRuns(from, this.rows);
      if (written < 0) return { failure: "structure", work };
      register = stages.updateCrc(register, written);
      this.bufferedLength = from === 0 ? written : undefined;
      work += written;
    }
    const crc = bitsAt(this.input, start + MARKER_BITS, 32);
    return ~register >>> 0 === crc ? { bits, crc } : { failure: "checksum", work };
  }

  /**
   * Yields the bytes of the block that was decoded last. Each part is valid only until the next is requested.
   * Run-length expansion can make a block 45 MB long; a block that overflows the output buffer is expanded again, part
   * by part.
   */
  *parts(): Generator<Uint8Array> {
    if (this.bufferedLength !== undefined) {
      yield this.output.subarray(0, this.bufferedLength);
      return;
    }
    for (let from = 0; from < this.rows; from = this.stages.expanded.value) {
      yield this.output.subarray(0, this.stages.expandRuns(from, this.rows));
    }
  }
}
