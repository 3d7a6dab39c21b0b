// Stores an array of counts as LEB128 varints, with seven bits in each byte. Most pages' degrees then take one byte.

import { growArray } from "../base/arrays.ts";

/** Encodes the counts as consecutive varints. */
export function encodeCounts(counts: Uint32Array): Uint8Array {
  let bytes = new Uint8Array(counts.length + 1024);
  let at = 0;
  for (let i = 0; i < counts.length; i++) {
    if (at + 5 > bytes.length) bytes = growArray(bytes, 0);
    let count = counts[i];
    for (; count > 127; count >>>= 7) bytes[at++] = count | 128;
    bytes[at++] = count;
  }
  return bytes.subarray(0, at);
}

/** Decodes the counts, adds each to its entry in `totals`, and returns `totals`. */
export function addEncodedCounts(bytes: Uint8Array, totals: Uint32Array): Uint32Array {
  for (let at = 0, i = 0; at < bytes.length; i++) {
    let byte = bytes[at++];
    let count = byte & 127;
    for (let shift = 7; byte > 127; shift += 7) {
      byte = bytes[at++];
      count |= (byte & 127) << shift;
    }
    totals[i] += count;
  }
  return totals;
}
