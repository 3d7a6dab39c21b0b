// zlib's CRC-32, with the same values and about twice the speed on long arrays. Every byte of a work file is summed
// when it is written and again when it is read, and Node.js builds zlib without its SIMD code for that.
import { crc32 as zlibCrc32 } from "node:zlib";
import { instantiate, type WasmExports } from "../base/wasm.ts";

/** The exports of crc32.as.ts. */
interface Shortener extends WasmExports {
  block(): number;
  start(crc: number): void;
  remove(length: number): void;
  finish(): void;
}

const BLOCK_BYTES = 2 ** 16;
/** A message is shortened to at least this length, in steps of `STEP_BYTES`. zlib sums what is left. */
const REST_BYTES = 300 * 16;
const STEP_BYTES = 4 * 16;
const MIN_BYTES_TO_SHORTEN = 2 ** 15;

let loaded: { shortener: Shortener; block: Uint8Array } | undefined;

function load(): NonNullable<typeof loaded> {
  const shortener = instantiate<Shortener>("crc32");
  return { shortener, block: new Uint8Array(shortener.memory.buffer, shortener.block(), BLOCK_BYTES) };
}

/** Returns the CRC-32 of `bytes`, continuing from `crc`, which is that of the bytes before them. */
export function crc32(bytes: Uint8Array, crc = 0): number {
  if (bytes.length < MIN_BYTES_TO_SHORTEN) return zlibCrc32(bytes, crc);
  loaded ??= load();
  const { shortener, block } = loaded;
  const end = Math.floor((bytes.length - REST_BYTES) / STEP_BYTES) * STEP_BYTES;
  shortener.start(crc);
  for (let at = 0; at < end; at += BLOCK_BYTES) {
    const part = bytes.subarray(at, Math.min(at + BLOCK_BYTES, end));
    block.set(part);
    shortener.remove(part.length);
  }
  block.set(bytes.subarray(end));
  shortener.finish();
  // zlib inverts the value that it continues from, so this one starts it at zero.
  return zlibCrc32(block.subarray(0, bytes.length - end), 0xffffffff);
}
