// Loads the WebAssembly modules that the build compiles from AssemblyScript.
import { readFileSync } from "node:fs";
import { assetPath } from "./assets.ts";

export const WASM_PAGE_BYTES = 2 ** 16;
export const MAX_WASM_BYTES = 2 ** 32;

/** What every module exports. */
export interface WasmExports {
  memory: WebAssembly.Memory;
}

const compiled = new Map<string, WebAssembly.Module>();

/** Returns a new instance of the module that was compiled from `NAME.as.ts`. Few modules take a `memory`. */
export function instantiate<Exports extends WasmExports>(name: string, memory?: WebAssembly.Memory): Exports {
  const module = compiled.get(name) ?? new WebAssembly.Module(readFileSync(assetPath(`${name}.wasm`)));
  compiled.set(name, module);
  return new WebAssembly.Instance(module, memory && { env: { memory } }).exports as unknown as Exports;
}

/**
 * Makes an instance's memory at least so large, and returns its buffer. Growing detaches the old buffer, and from then
 * on V8 checks for that in every loop over a typed array in the thread, which slows such loops by a third. So the build
 * gives each module enough memory for the usual cases. Pages that are never touched take no memory.
 */
export function reserve({ memory }: WasmExports, bytes: number): ArrayBuffer {
  const shortfall = bytes - memory.buffer.byteLength;
  if (shortfall > 0) memory.grow(Math.ceil(shortfall / WASM_PAGE_BYTES));
  return memory.buffer;
}
