// An array of counts is stored as LEB128 varints, with seven bits in each byte. Most pages' degrees then take one byte.
// wasm/counts.ts writes them, and has a faster way to add up many long arrays.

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
