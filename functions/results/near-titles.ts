// Measures how close stored titles are to one that was asked for and not found, for "Did you mean".
import { distance } from "fastest-levenshtein";

export const MAX_SUGGESTIONS = 3;

const OPENING_BRACKET = 0x28;

/** Detects a swap of two adjacent characters, as in "Pairs" for "Paris": one typo, but a Levenshtein distance of 2. */
function isTransposition(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
}

function fold(title: string): string {
  return title.toLowerCase().replaceAll("_", " ");
}

/** Compares titles with one wanted title. Case makes no difference, and an underscore counts as a space. */
export class NearTitles {
  private readonly wanted: string;
  private readonly wantedBytes: number;
  private readonly maxEdits: number;
  private readonly maxByteDifference: number;
  /** 1 for each byte that starts a character which the wanted title lacks. Each such character costs an edit. */
  private readonly foreign: Uint8Array;

  constructor(written: string) {
    const wanted = fold(written);
    this.wanted = wanted;
    this.wantedBytes = Buffer.byteLength(wanted);
    this.maxEdits = Math.max(1, Math.min(3, Math.floor(wanted.length / 3)));
    this.maxByteDifference = this.maxEdits * Math.ceil(this.wantedBytes / Math.max(1, wanted.length));
    const isAscii = this.wantedBytes === wanted.length;
    this.foreign = Uint8Array.from({ length: 256 }, (_, byte) =>
      Number(byte < 0x80 ? !wanted.includes(fold(String.fromCharCode(byte))) : isAscii && byte >= 0xc0),
    );
  }

  /** Returns the edit distance of the title in these bytes, or Infinity if it is too far to be suggested. */
  editsTo(bytes: Uint8Array, start: number, end: number): number {
    const { wanted, wantedBytes, maxEdits } = this;
    // A qualifier in brackets counts as one edit whatever its length, so "Mercury" suggests "Mercury (planet)".
    const qualified = start + wantedBytes + 1 < end && bytes[start + wantedBytes + 1] === OPENING_BRACKET;
    if (!qualified && !this.mayBeNear(bytes, start, end)) return Infinity;
    const title = fold(Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString());
    let edits = qualified && title.startsWith(wanted) ? 1 : distance(title, wanted);
    if (edits === 2 && isTransposition(title, wanted)) edits = 1;
    return edits > maxEdits ? Infinity : edits;
  }

  /** Rules most titles out by their bytes, which is much cheaper than decoding them. */
  private mayBeNear(bytes: Uint8Array, start: number, end: number): boolean {
    if (Math.abs(end - start - this.wantedBytes) > this.maxByteDifference) return false;
    let edits = 0;
    for (let at = start; at < end && edits <= this.maxEdits; at++) edits += this.foreign[bytes[at]];
    return edits <= this.maxEdits;
  }
}
