import { DONE, type Reader } from "../format.ts";

/**
 * Reads a text whose records are separated by a byte that never occurs inside them. A record belongs to the split that
 * holds the separator before it.
 */
export class RecordReader implements Reader {
  lines = 0;
  /** True if the next call's bytes start with a record of this split. */
  private atRecord: boolean;

  constructor(
    private readonly separator: number,
    aligned: boolean,
    /** Receives each record. `line` counts from 1 in the split. `unended` is true if no separator ends the text. */
    private readonly onRecord: (record: Buffer, line: number, unended: boolean) => void,
  ) {
    this.atRecord = aligned;
  }

  read(bytes: Buffer, splitEnd: number, last: boolean): number {
    for (let at = 0; ; ) {
      const end = bytes.indexOf(this.separator, at);
      if (end < 0) {
        if (!this.atRecord) return splitEnd <= bytes.length ? DONE : bytes.length;
        if (last && at < bytes.length) this.onRecord(bytes.subarray(at), ++this.lines, true);
        return at;
      }
      if (this.atRecord) this.onRecord(bytes.subarray(at, end), ++this.lines, false);
      if (end >= splitEnd) return DONE;
      this.atRecord = true;
      at = end + 1;
    }
  }

  gap(): void {
    this.atRecord = false;
  }
}
