// Connects the bytes of a split to a format's `Reader`.
import { Fault } from "../base/fault.ts";
import { LIMITS } from "../base/limits.ts";
import type { Piece } from "../codecs/piece.ts";
import { DONE, type Reader } from "../formats/format.ts";

const BYTE_ORDER_MARK = Buffer.from([0xef, 0xbb, 0xbf]);

interface FeedOptions {
  /** Whether the split is the text's first. */
  first: boolean;
  /** Whether the text is truncated. If so, what follows its last line break is not a record. */
  truncated?: boolean;
  /** How many bytes at the split's start belong to the previous split's last record. */
  skip?: number;
  /** Reports damage, as `ReaderContext.damage` does. */
  damage(fault: Fault): void;
}

/**
 * Passes a split's pieces to a reader. Bytes that the reader does not consume are offered again, followed by the next
 * piece.
 */
export class Feeder {
  private buffer = Buffer.allocUnsafeSlow(2 ** 16);
  private length = 0;
  /** The index in the buffer at which the split's own bytes end. It is Infinity until that point has been seen. */
  private ownEnd = Infinity;
  /**
   * The buffer must reach this length before it is offered again. It is twice what the reader left, because offering a
   * long record again after every piece would take quadratic time.
   */
  private nextOfferLength = 0;
  /** For each piece in the buffer, its index there and its byte offset in the stored text. */
  private pieceStarts: { index: number; byte: number }[] = [];
  /** What remains of `skip`. Some is left at the end if the split's own bytes do not reach past it. */
  remainingSkip: number;
  private atStart: boolean;

  constructor(
    private readonly reader: Reader,
    private readonly options: FeedOptions,
    /** Whether the text is uncompressed, so that a fault can be traced to its byte and not only to its bzip2 block. */
    private readonly plain = true,
  ) {
    this.remainingSkip = options.skip ?? 0;
    this.atStart = options.first;
  }

  /** Feeds pieces to the reader until its split is complete or the pieces end. */
  async feed(pieces: AsyncIterable<Piece> | Iterable<Piece>): Promise<void> {
    for await (const piece of pieces) if (this.push(piece)) return;
    this.end();
  }

  /** Feeds one piece, and returns whether the split is complete. */
  push(piece: Piece): boolean {
    if (!piece.own && this.remainingSkip > 0) return true;
    if (!piece.own && this.ownEnd === Infinity) this.ownEnd = this.length;
    const { atStart } = this;
    this.atStart = false;
    if ("damage" in piece) {
      // What follows damage in another split's bytes belongs to that split, which starts by finding a record.
      if (this.offer(false) || !piece.own) return true;
      this.options.damage(piece.damage);
      this.reader.gap();
      this.drop(this.length);
      return false;
    }
    const hasByteOrderMark = atStart && BYTE_ORDER_MARK.equals(piece.bytes.subarray(0, 3));
    const skipped = hasByteOrderMark ? 3 : Math.min(this.remainingSkip, piece.bytes.length);
    if (!hasByteOrderMark) this.remainingSkip -= skipped;
    this.append(piece.bytes.subarray(skipped), piece.byte + (this.plain ? skipped : 0));
    return this.length >= this.nextOfferLength && this.offer(false);
  }

  /** Tells the reader that the text has ended, if `push` has not completed the split. */
  end(): void {
    if (this.remainingSkip > 0) return;
    if (!this.options.truncated) this.offer(true);
    else if (!this.offer(false)) this.reader.gap();
  }

  /** Returns the fault with its index into the offered bytes converted to a byte offset in the stored text. */
  withByteOffset(fault: Fault): Fault {
    const { index, ...record } = fault.record;
    if (index === undefined) return fault;
    return new Fault({ ...record, byte: this.byteAt(index) });
  }

  /** Converts an index into the offered bytes to a byte offset in the stored text. For bzip2, that is the block's. */
  byteAt(index: number): number | undefined {
    const piece = this.pieceStarts.findLast((start) => start.index <= index) ?? this.pieceStarts[0];
    return piece && piece.byte + (this.plain ? index - piece.index : 0);
  }

  private append(bytes: Uint8Array, byte: number): void {
    if (this.length + bytes.length > this.buffer.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (this.length + bytes.length));
      larger.set(this.buffer.subarray(0, this.length));
      this.buffer = larger;
    }
    this.buffer.set(bytes, this.length);
    this.pieceStarts.push({ index: this.length, byte });
    this.length += bytes.length;
  }

  /** Offers the buffer to the reader, and drops what it consumed. Returns true once the split is complete. */
  private offer(last: boolean): boolean {
    const own = last ? Math.min(this.ownEnd, this.length) : this.ownEnd;
    const used = this.reader.read(this.buffer.subarray(0, this.length), own, last);
    if (used === DONE || last) return true;
    this.drop(used);
    if (this.length > LIMITS.recordBytes) {
      throw new Fault({
        what: `has a record of over ${LIMITS.recordBytes / 2 ** 20} MiB`,
        why: "that is the limit for one revision, row or page",
        remedy: "Check that --format fits the file, or take that record out.",
        index: 0,
      });
    }
    this.nextOfferLength = Math.min(2 * this.length, LIMITS.recordBytes + 1);
    return false;
  }

  private drop(count: number): void {
    this.buffer.copyWithin(0, count, this.length);
    this.length -= count;
    this.ownEnd -= count;
    for (const start of this.pieceStarts) start.index -= count;
    this.pieceStarts = this.pieceStarts.slice(
      Math.max(
        0,
        this.pieceStarts.findLastIndex((start) => start.index <= 0),
      ),
    );
  }
}
