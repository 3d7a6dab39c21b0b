// Memory for a task's large arrays that the next task on the same thread uses again. The first touch of each page of a
// new array costs a page fault, which takes longer than all that a step such as `route` then does with that page.

import type { ArrayType } from "./arrays.ts";
import { MAX_WASM_BYTES, WASM_PAGE_BYTES } from "./wasm.ts";

/** The start of the memory is left to a WebAssembly module's own data. */
const RESERVED_BYTES = WASM_PAGE_BYTES;
/** The arrays can take this much together, since WebAssembly addresses 4 GiB. */
export const MAX_SCRATCH_BYTES = MAX_WASM_BYTES - 2 * RESERVED_BYTES;

/** The memory that no task is using. The reference is weak, so an idle thread does not hold on to it. */
let spare: WeakRef<WebAssembly.Memory> | undefined;

export class Scratch {
  /** WebAssembly can work on the arrays in place. An array's `byteOffset` is its address. */
  readonly memory: WebAssembly.Memory;
  private used = RESERVED_BYTES;

  /** `bytes` is what the arrays are expected to take together. */
  constructor(bytes: number) {
    const kept = spare?.deref();
    spare = undefined;
    // The margin lets a slightly larger task follow. Pages that are never touched take no memory.
    const initial = Math.ceil((RESERVED_BYTES + Math.min(1.25 * bytes, MAX_SCRATCH_BYTES)) / WASM_PAGE_BYTES);
    this.memory =
      kept && kept.buffer.byteLength >= RESERVED_BYTES + bytes
        ? kept
        : new WebAssembly.Memory({ initial, maximum: initial });
  }

  /** Returns an array whose content is arbitrary. If it does not fit, it gets memory of its own. */
  arrayOrNew<T>(Type: ArrayType<T>, length: number): T {
    const bytes = length * Type.BYTES_PER_ELEMENT;
    const fits = this.used + bytes <= this.memory.buffer.byteLength;
    return fits ? this.array(Type, length) : new Type(new ArrayBuffer(bytes), 0, length);
  }

  /** Returns an array in `memory`, whose content is arbitrary. It throws if the array does not fit. */
  array<T>(Type: ArrayType<T>, length: number): T {
    const bytes = 8 * Math.ceil((length * Type.BYTES_PER_ELEMENT) / 8);
    const { buffer } = this.memory;
    this.used += bytes;
    return new Type(buffer, this.used - bytes, length);
  }

  /** Passes the memory on. None of its arrays may be used after that. */
  release(): void {
    spare = new WeakRef(this.memory);
  }

  /** Yields a task's output, and then releases the memory. */
  *releaseAfter<T>(output: Iterable<T>): Iterable<T> {
    yield* output;
    this.release();
  }
}
