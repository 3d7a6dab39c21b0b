// Checks that a bzip2 file ends as it should, without decoding it.
import type { Fault } from "../../base/fault.ts";
import type { ReadRange } from "../piece.ts";
import { bz2Fault } from "./faults.ts";
import { END_BITS, findEndMarker, startsLikeHeader } from "./markers.ts";

const TAIL_BYTES = 2 ** 16;

/** Returns the offset just after the last complete end marker and checksum in `bytes`, or -1 if there is none. */
export function lastStreamEnd(bytes: Uint8Array): number {
  let end = -1;
  for (let bit = findEndMarker(bytes, 0); bit >= 0; bit = findEndMarker(bytes, bit + 1)) {
    if (bit + END_BITS <= 8 * bytes.length) end = Math.ceil((bit + END_BITS) / 8);
  }
  return end;
}

/**
 * Returns a fault if the file does not end with the end of a bzip2 stream. Only the tail is read, so a truncated
 * download is refused before any of it is parsed.
 */
export async function checkBz2End(read: ReadRange, size: number): Promise<Fault | undefined> {
  const start = Math.max(0, size - TAIL_BYTES);
  const tail = await read(start, size);
  const unpadded = tail.findLastIndex((byte) => byte !== 0) + 1;
  // Zero padding fills the tail and hides where the data ends, so the check is left to the decoding.
  if (start > 0 && unpadded <= END_BITS / 8) return undefined;
  const end = lastStreamEnd(tail);
  if (end >= unpadded) return undefined;
  if (end >= 0 && !startsLikeHeader(tail.subarray(end, unpadded))) return bz2Fault("foreign", start + end);
  return bz2Fault("short", start + unpadded);
}
