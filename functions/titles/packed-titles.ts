// The form in which titles travel in bulk: from the wikitext scanner to a split's table, and from there to the
// partitions. Each title's UTF-8 follows its length, which is one byte, or the byte `LONG` and then four bytes.

/** A title of so many bytes or more has a prefix of `MAX_PREFIX_BYTES`. */
const LONG = 255;
export const MAX_PREFIX_BYTES = 5;

export interface PackedTitles {
  count: number;
  bytes: Uint8Array;
}

/** Writes a title's length at `at`, and returns where its text belongs. */
export function writeLength(view: DataView, at: number, length: number): number {
  view.setUint8(at, Math.min(length, LONG));
  if (length < LONG) return at + 1;
  view.setUint32(at + 1, length, true);
  return at + MAX_PREFIX_BYTES;
}

/** Calls `onTitle` with the range of `bytes` that each title takes. */
export function forEachTitle({ bytes }: PackedTitles, onTitle: (start: number, end: number) => void): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length; ) {
    const isLong = bytes[at] === LONG;
    const start = at + (isLong ? MAX_PREFIX_BYTES : 1);
    at = start + (isLong ? view.getUint32(at + 1, true) : bytes[at]);
    onTitle(start, at);
  }
}
