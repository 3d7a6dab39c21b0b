import { type GraphSink, MARK, type TitleId } from "../../titles/sink.ts";

/**
 * Turns the numeric ids of one table into keys. A key is a title that stands for an id: a tag byte followed by the id's
 * digits. The pipeline joins the tables through these keys. A split meets the same id many times, so a hash table
 * caches each key's local id.
 */
export class IdKeys {
  /** A hash table with open addressing. Each slot is a pair: the id plus 1 (0 if empty), and its key's local id. */
  private slots = new Int32Array(2 * 1024);
  private shift = 32 - 10;
  private count = 0;
  private lastId = -1;
  private lastKey = 0;
  /** This field exists only so that the compiler cannot remove the loads in `prefetch`. */
  private loaded = 0;
  private readonly spelling = Buffer.alloc(24);

  /** `tag` is a control byte, which no real title contains. Each table has a different one. */
  constructor(
    private readonly graph: GraphSink,
    private readonly tag: number,
  ) {}

  /** Returns the key of an id that occurs many times. */
  cachedKey(id: number): TitleId {
    // A dump is sorted by source or by target, so one of the two usually repeats the previous row's.
    if (id !== this.lastId) {
      this.lastKey = this.lookUp(id);
      this.lastId = id;
    }
    return this.lastKey;
  }

  /**
   * Brings the slots of a column's ids into the CPU cache. In a loop this short the cache misses overlap, whereas
   * `cachedKey` would wait for each in turn.
   */
  prefetch(values: Int32Array, column: number, width: number, rows: number): void {
    const { slots } = this;
    for (let row = 0; row < rows; row++) this.loaded |= slots[this.homeSlot(values[row * width + column] + 1)];
  }

  private lookUp(id: number): TitleId {
    if (id >= 0x7fffffff) return this.keyOf(id, false);
    const stored = (id + 1) | 0;
    const slot = this.slotOf(stored);
    if (this.slots[slot] === stored) return this.slots[slot + 1];
    const key = this.keyOf(id);
    this.slots[slot] = stored;
    this.slots[slot + 1] = key;
    if (++this.count * 4 > this.slots.length) this.grow();
    return key;
  }

  /** Returns the key of an id without using the cache, which suits an id that occurs once in its table. */
  keyOf(id: number, rare = true): TitleId {
    const { spelling } = this;
    let at = spelling.length;
    let rest = id;
    do {
      const tens = rest < 2 ** 31 ? ((rest | 0) / 10) | 0 : Math.floor(rest / 10);
      spelling[--at] = 48 + (rest - 10 * tens);
      rest = tens;
    } while (rest > 0);
    spelling[--at] = this.tag;
    const key = this.graph.title(spelling, at, spelling.length, rare);
    this.graph.mark(key, MARK.key);
    return key;
  }

  /** Returns the slot at which probing starts, by Fibonacci hashing. */
  private homeSlot(stored: number): number {
    return (Math.imul(stored, 0x9e3779b1) >>> this.shift) << 1;
  }

  private slotOf(stored: number): number {
    const { slots } = this;
    let slot = this.homeSlot(stored);
    while (slots[slot] !== 0 && slots[slot] !== stored) slot = (slot + 2) & (slots.length - 1);
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.shift--;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      const slot = this.slotOf(old[from]);
      this.slots[slot] = old[from];
      this.slots[slot + 1] = old[from + 1];
    }
  }
}
