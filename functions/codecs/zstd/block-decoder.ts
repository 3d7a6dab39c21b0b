// Runs the decoder of zstd blocks, which is compiled to WebAssembly from wasm/zstd.as.ts.
import { instantiate, reserve, type WasmExports } from "../../base/wasm.ts";

/** What wasm/zstd.as.ts exports. An address of 2 GiB or more arrives as a negative number. */
interface Zstd extends WasmExports {
  input(): number;
  outputEnd(): number;
  startFrame(windowBytes: number): void;
  prepareBlock(): number;
  decodeBlock(kind: number, size: number): number;
  checksum(): number;
}

/** Decodes the blocks of one frame after another. Its memory grows with the output, up to the frame's window. */
export class BlockDecoder {
  private readonly wasm: Zstd;

  constructor() {
    this.wasm = instantiate<Zstd>("zstd");
  }

  get memoryBytes(): number {
    return this.wasm.memory.buffer.byteLength;
  }

  /** The checksum of the frame's output so far, as a signed number. */
  get checksum(): number {
    return this.wasm.checksum();
  }

  startFrame(windowBytes: number): void {
    this.wasm.startFrame(windowBytes);
  }

  /** Returns a copy of a block's output, or undefined if it is corrupt. `kind` and `size` are those of its header. */
  decode(kind: number, size: number, content: Uint8Array): Uint8Array | undefined {
    const { wasm } = this;
    const shortfall = (wasm.prepareBlock() >>> 0) - this.memoryBytes;
    // Each growth makes V8 collect garbage, so the memory grows by an eighth at a time.
    if (shortfall > 0) reserve(wasm, 1.125 * this.memoryBytes + shortfall);
    new Uint8Array(wasm.memory.buffer, wasm.input(), content.length).set(content);
    try {
      const start = wasm.decodeBlock(kind, size) >>> 0;
      return new Uint8Array(wasm.memory.buffer, start, (wasm.outputEnd() >>> 0) - start).slice();
    } catch (error) {
      if (error instanceof WebAssembly.RuntimeError) return undefined;
      throw error;
    }
  }
}
