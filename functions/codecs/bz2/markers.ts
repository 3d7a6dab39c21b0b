// Finds the markers that give a bzip2 file its structure.
//
// A file is one or more bzip2 streams. A stream consists of a header ("BZh" and a digit), blocks, an end marker and a
// checksum of the blocks' checksums, padded to a whole byte. Blocks and the end marker can start at any bit.

export const BLOCK_MARKER = 0x314159265359;
export const END_MARKER = 0x177245385090;
export const MARKER_BITS = 48;
export const HEADER_BYTES = 4;
/** The length of the end marker together with the stream's checksum. */
export const END_BITS = MARKER_BITS + 32;

/** Reads up to 48 bits as a number, most significant bit first. Bits past the end are read as zeros. */
export function bitsAt(bytes: Uint8Array, bit: number, count: number): number {
  if (count > 24) return bitsAt(bytes, bit, count - 24) * 2 ** 24 + bitsAt(bytes, bit + count - 24, 24);
  const at = bit >> 3;
  const word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
  return (word << (bit & 7)) >>> (32 - count);
}

/** Whether the bytes start with a stream's header, or are a prefix of one. */
export function startsLikeHeader(bytes: Uint8Array): boolean {
  return /^(B(Z(h[1-9]?)?)?)?$/.test(String.fromCharCode(...bytes.subarray(0, HEADER_BYTES)));
}

/**
 * Whether a file is bzip2. A text may start with "BZh1" too, so as much of the first marker as `head` holds must also
 * match.
 */
export function isBz2(head: Uint8Array): boolean {
  if (head.length < HEADER_BYTES || !startsLikeHeader(head)) return false;
  const bits = Math.min(MARKER_BITS, 8 * (head.length - HEADER_BYTES));
  if (bits === 0) return true;
  const found = bitsAt(head, 8 * HEADER_BYTES, bits);
  return [BLOCK_MARKER, END_MARKER].some((marker) => found === Math.floor(marker / 2 ** (MARKER_BITS - bits)));
}

/**
 * Builds a search function for a marker. The function returns the first bit, at or after `from`, where the whole marker
 * occurs, or -1 if there is none.
 */
function buildMarkerSearch(marker: number): (bytes: Uint8Array, from: number) => number {
  // These tables map the second and third byte of a candidate to a mask of the bit offsets at which the marker could
  // start in the first byte. They rule out most bytes with two look-ups.
  const second = new Uint8Array(256);
  const third = new Uint8Array(256);
  for (let offset = 0; offset < 8; offset++) {
    second[Math.floor(marker / 2 ** (32 + offset)) % 256] |= 1 << offset;
    third[Math.floor(marker / 2 ** (24 + offset)) % 256] |= 1 << offset;
  }
  return (bytes, from) => {
    const last = 8 * bytes.length - MARKER_BITS;
    for (let at = from >> 3; 8 * at <= last; at++) {
      const offsets = second[bytes[at + 1]] & third[bytes[at + 2]];
      for (let offset = 0; offsets >> offset; offset++) {
        const bit = 8 * at + offset;
        if (bit >= from && bit <= last && bitsAt(bytes, bit, MARKER_BITS) === marker) return bit;
      }
    }
    return -1;
  };
}

export const findBlockMarker = buildMarkerSearch(BLOCK_MARKER);
export const findEndMarker = buildMarkerSearch(END_MARKER);
