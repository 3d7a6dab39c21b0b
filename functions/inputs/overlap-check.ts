import { crc32 } from "node:zlib";

/** How many bytes a resumed download requests again in order to compare them. */
const OVERLAP = 256;

/**
 * Detects that a file has changed between two responses of a resumed download, where the server sends no usable ETag
 * or Last-Modified. It remembers the bytes that have been yielded, by their tail and their checksum. A later response
 * must repeat some of them, and they must match.
 */
export class OverlapCheck {
  /** The last `OVERLAP` bytes that were yielded. */
  tail: Buffer = Buffer.alloc(0);
  private start = 0;
  private end = 0;
  private checksum = 0;

  add(bytes: Buffer, position: number): void {
    if (this.tail.length === 0) this.start = position;
    this.tail = Buffer.concat([this.tail, bytes.subarray(-OVERLAP)]).subarray(-OVERLAP);
    this.end = position + bytes.length;
    this.checksum = crc32(bytes, this.checksum);
  }

  /**
   * Returns a function to call with the repeated bytes of a response that starts at offset `at`. The function returns
   * false once they prove to differ. It compares all yielded bytes if the response repeats them all, and otherwise the
   * tail.
   */
  matcher(at: number): (bytes: Buffer) => boolean {
    const whole = at <= this.start;
    const from = whole ? this.start : this.end - this.tail.length;
    const expected = whole ? this.checksum : crc32(this.tail);
    let position = at;
    let checksum = 0;
    return (bytes) => {
      if (position + bytes.length > from) checksum = crc32(bytes.subarray(Math.max(0, from - position)), checksum);
      position += bytes.length;
      return position !== this.end || checksum === expected;
    };
  }
}
