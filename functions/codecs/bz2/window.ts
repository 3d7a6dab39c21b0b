// Buffers compressed bytes for the block decoder: a supply fetches them, and a sliding window holds them.
import type { ReadRange } from "../piece.ts";

/** Supplies a file's bytes in order. */
export interface Supply {
  /** Returns the next bytes, or undefined at the end of the file. */
  next(): Promise<Uint8Array | undefined>;
  /** True if the next bytes will be read in any case, so that taking them early wastes nothing. */
  readonly prefetched: boolean;
}

const MAX_READ_BYTES = 4 * 2 ** 20;
const MIN_READ_BYTES = 2 ** 15;
/** How far a split prefetches past its end. This covers its last block and the next one, where its last record ends. */
const OVERHANG_BYTES = 2 ** 19;

/**
 * Supplies a split's bytes with one read always in flight. Bytes beyond the overhang are read only on demand, in reads
 * that double in size.
 */
export class RangeSupply implements Supply {
  private at: number;
  private readonly prefetchEnd: number;
  private onDemandBytes = MIN_READ_BYTES;
  private inFlight: Promise<Uint8Array> | undefined;

  constructor(
    private readonly read: ReadRange,
    private readonly size: number,
    start: number,
    end: number,
  ) {
    this.at = start;
    this.prefetchEnd = Math.min(size, end + Math.min(OVERHANG_BYTES, Math.max(end - start, 16)));
  }

  get prefetched(): boolean {
    return this.inFlight !== undefined;
  }

  async next(): Promise<Uint8Array | undefined> {
    if (!this.inFlight && this.at >= this.size) return undefined;
    const bytes = await (this.inFlight ?? this.request());
    this.inFlight = this.at < this.prefetchEnd ? this.request() : undefined;
    // A failed prefetch throws when its bytes are requested. It must not be an unhandled rejection if they never are.
    this.inFlight?.catch(() => {});
    return bytes;
  }

  private async request(): Promise<Uint8Array> {
    const start = this.at;
    if (start >= this.prefetchEnd) this.onDemandBytes *= 2;
    const wanted = start < this.prefetchEnd ? this.prefetchEnd - start : this.onDemandBytes;
    const end = Math.min(this.size, start + Math.min(wanted, MAX_READ_BYTES));
    this.at = end;
    const bytes = await this.read(start, end);
    if (bytes.length !== end - start) throw new Error(`a read of bytes ${start} to ${end} gave ${bytes.length} bytes`);
    return bytes;
  }
}

/** The range of a file that is in a decoder's input buffer. It only moves forward. */
export class Window {
  private length = 0;
  /** Bytes that have been taken from the supply but are not yet in the buffer. */
  private pending: Uint8Array = new Uint8Array(0);
  /** True once the window reaches the end of the file. */
  atFileEnd = false;

  constructor(
    private readonly buffer: Uint8Array,
    private readonly supply: Supply,
    /** The file offset of the buffer's first byte. */
    public start: number,
  ) {}

  get end(): number {
    return this.start + this.length;
  }

  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  /**
   * Fills the window until it has `needed` bytes from `byte` on, or `preferred` bytes if that costs no extra read. It
   * stops early if the file ends or the buffer cannot hold more. Bytes before `byte` may be dropped.
   */
  async fill(byte: number, needed: number, preferred = needed): Promise<void> {
    while (!this.atFileEnd) {
      const cheap = this.pending.length > 0 || this.supply.prefetched;
      if (this.end - byte >= Math.min(cheap ? Math.max(needed, preferred) : needed, this.buffer.length)) return;
      if (this.pending.length === 0) {
        const bytes = await this.supply.next();
        if (bytes) this.pending = bytes;
        else this.atFileEnd = true;
      }
      if (this.length === this.buffer.length) {
        const dropped = Math.min(byte - this.start, this.length);
        this.buffer.copyWithin(0, dropped);
        this.start += dropped;
        this.length -= dropped;
      }
      const taken = this.pending.subarray(0, this.buffer.length - this.length);
      this.buffer.set(taken, this.length);
      this.length += taken.length;
      this.pending = this.pending.subarray(taken.length);
    }
  }
}
