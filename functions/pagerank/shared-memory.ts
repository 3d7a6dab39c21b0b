// The memory that the solver's threads share. The links and the vectors that they are summed from and into lie in one
// WebAssembly memory, so that the inner loop can run there. Where they exceed its 4 GiB, the loop in kernel.ts runs.
import { addressSpaceLimit } from "../base/address-space.ts";
import type { Allocate } from "../base/arrays.ts";
import { instantiate, MAX_WASM_BYTES, WASM_PAGE_BYTES, type WasmExports } from "../base/wasm.ts";
import type { SumTile } from "./kernel.ts";

/** What sum-tile.as.ts exports. */
interface Kernel extends WasmExports {
  sumTile(start: number, end: number, bits: number, contributions: number, inflow: number): void;
}

/** Gives each array a shared buffer of its own. */
export const inSharedBuffer: Allocate = (Type, length) =>
  new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT), 0, length);

/** Makes room for so many arrays with so many bytes in all. The arrays are filled with zeros. */
export function sharedMemoryFor(arrays: number, bytes: number): { memory?: WebAssembly.Memory; allocate: Allocate } {
  const pages = Math.ceil((bytes + 8 * arrays) / WASM_PAGE_BYTES);
  // Under a limit on addresses, WebAssembly's memories may be smaller (see scripts/launch/address-space.ts).
  if (pages * WASM_PAGE_BYTES >= MAX_WASM_BYTES || addressSpaceLimit() < Infinity) return { allocate: inSharedBuffer };
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  let used = 0;
  return {
    memory,
    allocate(Type, length) {
      const array = new Type(memory.buffer, used, length);
      used += 8 * Math.ceil((length * Type.BYTES_PER_ELEMENT) / 8);
      return array;
    },
  };
}

/** Returns the inner loop for links without weights. All arrays that it is given must lie in `memory`. */
export function sumTileIn(memory: WebAssembly.Memory): SumTile {
  const { sumTile } = instantiate<Kernel>("sum-tile", memory);
  return ({ cells, bits }, start, end, contributions, inflow) =>
    sumTile(
      cells.byteOffset + 4 * start,
      cells.byteOffset + 4 * end,
      bits,
      contributions.byteOffset,
      inflow.byteOffset,
    );
}
