// Stores an array of counts as LEB128 varints, with seven bits in each byte. Most pages' degrees then take one byte.

import { growArray } from "../base/arrays.ts";
import type { Scratch } from "../base/scratch.ts";

/** Short calls let V8 optimise a loop's whole function, and early. */
const COUNTS_PER_CALL = 2 ** 12;
const MAX_VARINT_BYTES = 5;

/** Writes a range of counts at offset `from`, and returns the offset after them. */
function encodeRange(counts: Uint32Array, start: number, end: number, view: DataView, from: number): number {
  let at = from;
  for (let i = start; i < end; ) {
    if (i + 4 <= end) {
      const a = counts[i] | 0;
      const b = counts[i + 1] | 0;
      const c = counts[i + 2] | 0;
      const d = counts[i + 3] | 0;
      if (((a | b | c | d) & ~127) === 0) {
        view.setInt32(at, a | (b << 8) | (c << 16) | (d << 24), true);
        at += 4;
        i += 4;
        continue;
      }
    }
    let count = counts[i++];
    for (; count > 127; count >>>= 7) view.setUint8(at++, count | 128);
    view.setUint8(at++, count);
  }
  return at;
}

/** Encodes the counts as consecutive varints. */
export function encodeCounts(counts: Uint32Array, scratch?: Scratch): Uint8Array {
  const margin = MAX_VARINT_BYTES * Math.min(counts.length, COUNTS_PER_CALL);
  const capacity = counts.length + (counts.length >>> 3) + margin;
  let bytes = scratch?.array(Uint8Array, capacity) ?? new Uint8Array(capacity);
  let at = 0;
  for (let start = 0; start < counts.length; start += COUNTS_PER_CALL) {
    if (at + margin > bytes.length) bytes = growArray(bytes, 0);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    at = encodeRange(counts, start, Math.min(counts.length, start + COUNTS_PER_CALL), view, at);
  }
  return bytes.subarray(0, at);
}

/** Adds the counts at offset `from` to a range of `totals`, and returns the offset after them. */
function addRange(view: DataView, from: number, totals: Uint32Array, start: number, end: number): number {
  const length = view.byteLength;
  let at = from;
  for (let i = start; i < end && at < length; ) {
    const four = i + 4 <= end && at + 4 <= length ? view.getInt32(at, true) : -1;
    if ((four & 0x80808080) === 0) {
      totals[i] += four & 127;
      totals[i + 1] += (four >> 8) & 127;
      totals[i + 2] += (four >> 16) & 127;
      totals[i + 3] += four >> 24;
      at += 4;
      i += 4;
      continue;
    }
    let count = 0;
    for (let shift = 0, byte = 128; byte > 127; shift += 7) {
      byte = view.getUint8(at++);
      count |= (byte & 127) << shift;
    }
    totals[i++] += count;
  }
  return at;
}

/** Decodes the counts, adds each to its entry in `totals`, and returns `totals`. */
export function addEncodedCounts(bytes: Uint8Array, totals: Uint32Array): Uint32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let start = 0, at = 0; at < bytes.length; start += COUNTS_PER_CALL)
    at = addRange(view, at, totals, start, start + COUNTS_PER_CALL);
  return totals;
}
