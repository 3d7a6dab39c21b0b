import type { ReadRange } from "../piece.ts";

/** A file's bytes in order. */
export interface Supply {
  /** Undefined at the end. */
  next(): Promise<Uint8Array | undefined>;
  /** The next bytes will be needed in any case, so taking them early wastes nothing. */
  readonly due: boolean;
}

const LARGEST_READ = 4 * 2 ** 20;
const SMALLEST_READ = 2 ** 15;
/** What a split reads past its end unasked: its last block, and the next one, where its last record ends. */
const OVERHANG = 2 ** 19;

/** Supplies a split with the next read in flight, and what follows it only on demand, in growing reads. */
export class RangeSupply implements Supply {
  private at: number;
  private readonly planned: number;
  private extra = SMALLEST_READ;
  private inFlight: Promise<Uint8Array> | undefined;

  constructor(
    private readonly read: ReadRange,
    private readonly size: number,
    start: number,
    end: number,
  ) {
    this.at = start;
    this.planned = Math.min(size, end + Math.min(OVERHANG, Math.max(end - start, 16)));
  }

  get due(): boolean {
    return this.inFlight !== undefined;
  }

  async next(): Promise<Uint8Array | undefined> {
    if (!this.inFlight && this.at >= this.size) return undefined;
    const bytes = await (this.inFlight ?? this.request());
    this.inFlight = this.at < this.planned ? this.request() : undefined;
    // A failure is thrown when these bytes are asked for, and does not matter if they never are.
    this.inFlight?.catch(() => {});
    return bytes;
  }

  private async request(): Promise<Uint8Array> {
    const start = this.at;
    if (start >= this.planned) this.extra *= 2;
    const wanted = start < this.planned ? this.planned - start : this.extra;
    const end = Math.min(this.size, start + Math.min(wanted, LARGEST_READ));
    this.at = end;
    const bytes = await this.read(start, end);
    if (bytes.length !== end - start) throw new Error(`a read of bytes ${start} to ${end} gave ${bytes.length} bytes`);
    return bytes;
  }
}

/** The stretch of a file that a decoder's input holds. It only moves forward. */
export class Window {
  private length = 0;
  private waiting: Uint8Array = new Uint8Array(0);
  /** The file ends where the window does. */
  last = false;

  constructor(
    private readonly room: Uint8Array,
    private readonly supply: Supply,
    /** The file's byte that comes first in the room. */
    public start: number,
  ) {}

  get end(): number {
    return this.start + this.length;
  }

  get bytes(): Uint8Array {
    return this.room.subarray(0, this.length);
  }

  /** Holds `needed` bytes from `byte` on, as far as the file and the room go, and `wished` if that costs no extra read. */
  async hold(byte: number, needed: number, wished = needed): Promise<void> {
    while (!this.last) {
      const due = this.waiting.length > 0 || this.supply.due;
      if (this.end - byte >= Math.min(due ? Math.max(needed, wished) : needed, this.room.length)) return;
      if (this.waiting.length === 0) {
        const bytes = await this.supply.next();
        if (bytes) this.waiting = bytes;
        else this.last = true;
      }
      if (this.length === this.room.length) {
        const dropped = Math.min(byte - this.start, this.length);
        this.room.copyWithin(0, dropped);
        this.start += dropped;
        this.length -= dropped;
      }
      const taken = this.waiting.subarray(0, this.room.length - this.length);
      this.room.set(taken, this.length);
      this.length += taken.length;
      this.waiting = this.waiting.subarray(taken.length);
    }
  }
}
