// The entry point of the decoder of zstd blocks, which is compiled to WebAssembly. ../block-decoder.ts runs it.
import { forgetTree, MAX_BLOCK_BYTES, readLiterals } from "./literals";
import { resetSequences, runSequences } from "./sequences";
import { append, fill, position, resetWindow } from "./window";
import { addToHash, resetHash } from "./xxhash";

export { prepareBlock } from "./window";
export { checksum } from "./xxhash";

const RAW = 0;
const REPEATED = 1;
/** Bits are loaded eight bytes at a time, and a damaged block may be read a little beyond either of its ends. */
const MARGIN = 1024;
const INPUT = memory.data(MAX_BLOCK_BYTES + 2 * MARGIN) + MARGIN;

/** Returns where a block's content is to be put. */
export function input(): usize {
  return INPUT;
}

export function outputEnd(): usize {
  return position;
}

export function startFrame(windowBytes: usize): void {
  resetWindow(windowBytes);
  resetSequences();
  forgetTree();
  resetHash();
}

/** Decodes the block at `input()`, and returns where its output starts. `kind` and `size` are those of its header. */
export function decodeBlock(kind: i32, size: usize): usize {
  const start = position;
  if (kind === RAW) append(INPUT, size);
  else if (kind === REPEATED) fill(load<u8>(INPUT), size);
  else runSequences(readLiterals(INPUT, INPUT + size), INPUT + size);
  addToHash(start, position);
  return start;
}
