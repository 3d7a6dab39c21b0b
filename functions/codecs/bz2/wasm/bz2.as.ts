// Decodes one bzip2 block, in AssemblyScript. ../decoder.ts calls the stages in this order:
// - `readRows` undoes the Huffman and move-to-front coding (header.ts, huffman.ts, symbols.ts).
// - `unsortRows` inverts the Burrows-Wheeler transform (unsort.ts).
// - `expandRuns` undoes the run-length coding (runs.ts).
// - `updateCrc` computes the checksum (crc.ts).
// A row is one row of the Burrows-Wheeler matrix, which is the block's rotations in sorted order.
import { prepareCrc } from "./crc";
import { groups, origin, position, readHeader } from "./header";
import { MEMORY_BYTES } from "./memory";
import { prepareVectors, reached, readSymbols, rows } from "./symbols";
import { invertBwt } from "./unsort";

export { updateCrc } from "./crc";
export { INPUT, INPUT_BYTES, OUTPUT } from "./memory";
export { expanded, expandRuns } from "./runs";
// These are exported only to keep them from being inlined: V8 switches to a function's optimised code at its next call.
export { readMirrored } from "./symbols";
export { walkSegments } from "./unsort";

memory.grow((MEMORY_BYTES >> 16) + 1 - memory.size());
prepareVectors();
prepareCrc();

/** The bit where `readRows` stopped. If it is past the input's end, the result of `readRows` is meaningless. */
export let stopped: u32 = 0;
/** The number of rows that `readRows` wrote, even if the block was invalid. */
export let filled: u32 = 0;

/**
 * Decodes a block into `ROWS` from the input's bits `start` to `end`, where `start` is the block's origin pointer.
 * Returns the number of rows, or 0 if the block is invalid.
 */
export function readRows(start: u32, end: u32): u32 {
  const hasHeader = readHeader(start, end);
  stopped = position;
  filled = 0;
  if (!hasHeader) return 0;
  const whole = readSymbols(position, end, groups);
  stopped = reached;
  filled = rows;
  return whole && origin < rows ? rows : 0;
}

/** Inverts the Burrows-Wheeler transform of the block that `readRows` decoded, into `TEXT`. */
export function unsortRows(): void {
  invertBwt(rows, origin);
}
