import { Fault } from "../base/fault.ts";
import { LIMITS } from "../base/limits.ts";
import type { Piece } from "../codecs/piece.ts";
import { DONE, type Reader } from "../formats/format.ts";

const BYTE_ORDER_MARK = Buffer.from([0xef, 0xbb, 0xbf]);

export interface FeedOptions {
  /** The split starts the text. */
  first: boolean;
  /** The text is cut off, so what follows its last line break is no record. */
  truncated?: boolean;
  /** Bytes at the split's start that belong to its predecessor. */
  skip?: number;
  /** As `Reading.damage`. */
  damage(fault: Fault): void;
}

/** Offers a split's pieces to a reader, keeping what the reader is not done with in front of what comes next. */
export class Feeder {
  private buffer = Buffer.allocUnsafeSlow(2 ** 16);
  private length = 0;
  /** Where the own bytes end, as an index into the buffer. */
  private own = Infinity;
  /** Offering a long record again for every piece would take quadratic time, so the bytes must double first. */
  private wanted = 0;
  /** For each piece in the buffer: its index there, and its place in the stored text. */
  private places: { index: number; byte: number }[] = [];
  /** What is left of `skip` if the own bytes end first. */
  unskipped = 0;

  constructor(
    private readonly reader: Reader,
    private readonly feeding: FeedOptions,
    /** The text is stored as it is, so each byte has a place of its own. */
    private readonly plain = true,
  ) {}

  async feed(pieces: AsyncIterable<Piece> | Iterable<Piece>): Promise<void> {
    let skip = this.feeding.skip ?? 0;
    let atStart = this.feeding.first;
    for await (const piece of pieces) {
      if (!piece.own && skip > 0) break;
      if (!piece.own && this.own === Infinity) this.own = this.length;
      if ("damage" in piece) {
        if (this.offer(false)) return;
        if (piece.own) this.feeding.damage(piece.damage);
        // What follows the damage belongs to another split, which starts by finding a record.
        if (!piece.own) return;
        this.reader.gap();
        this.drop(this.length);
        atStart = false;
        continue;
      }
      const marked = atStart && BYTE_ORDER_MARK.equals(piece.bytes.subarray(0, 3));
      const skipped = marked ? 3 : Math.min(skip, piece.bytes.length);
      if (!marked) skip -= skipped;
      atStart = false;
      this.append(piece.bytes.subarray(skipped), piece.byte + (this.plain ? skipped : 0));
      if (this.length >= this.wanted && this.offer(false)) return;
    }
    this.unskipped = skip;
    if (skip > 0) return;
    if (!this.feeding.truncated) this.offer(true);
    else if (!this.offer(false)) this.reader.gap();
  }

  /** The fault, with an index into the offered bytes turned into a place in the stored text. */
  placed(fault: Fault): Fault {
    const { index, ...record } = fault.record;
    if (index === undefined) return fault;
    const piece = this.places.findLast((place) => place.index <= index) ?? this.places[0];
    return new Fault({ ...record, byte: piece && piece.byte + (this.plain ? index - piece.index : 0) });
  }

  private append(bytes: Uint8Array, byte: number): void {
    if (this.length + bytes.length > this.buffer.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (this.length + bytes.length));
      larger.set(this.buffer.subarray(0, this.length));
      this.buffer = larger;
    }
    this.buffer.set(bytes, this.length);
    this.places.push({ index: this.length, byte });
    this.length += bytes.length;
  }

  /** Returns true once the split is complete. */
  private offer(last: boolean): boolean {
    const own = last ? Math.min(this.own, this.length) : this.own;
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
    this.wanted = Math.min(2 * this.length, LIMITS.recordBytes + 1);
    return false;
  }

  private drop(count: number): void {
    this.buffer.copyWithin(0, count, this.length);
    this.length -= count;
    this.own -= count;
    for (const place of this.places) place.index -= count;
    this.places = this.places.slice(
      Math.max(
        0,
        this.places.findLastIndex((place) => place.index <= 0),
      ),
    );
  }
}
