import { type GraphSink, MARK, type TitleId } from "../../titles/sink.ts";

/** The keys that stand for one table's ids. A split meets an id many times, and spells out its key once. */
export class IdKeys {
  /** Open addressing, in pairs: an id plus 1, and its key. */
  private slots = new Int32Array(2 * 1024);
  private shift = 32 - 10;
  private count = 0;
  private lastId = -1;
  private lastKey = 0;
  /** Kept only so that the loads of `expect` are not optimised away. */
  private loaded = 0;
  private readonly spelling = Buffer.alloc(24);

  /** `tag` is a control byte, which no title holds. */
  constructor(
    private readonly graph: GraphSink,
    private readonly tag: number,
  ) {}

  /** For an id that is met again and again. */
  cached(id: number): TitleId {
    // A dump is sorted by source or by target, so one of the two mostly repeats.
    if (id !== this.lastId) {
      this.lastKey = this.lookUp(id);
      this.lastId = id;
    }
    return this.lastKey;
  }

  /** Loads the slots of a column's ids. In so short a loop the cache misses overlap; in `cached` each would wait. */
  expect(values: Int32Array, column: number, width: number, rows: number): void {
    const { slots } = this;
    for (let row = 0; row < rows; row++) this.loaded |= slots[this.homeOf(values[row * width + column] + 1)];
  }

  private lookUp(id: number): TitleId {
    if (id >= 0x7fffffff) return this.of(id, false);
    const stored = (id + 1) | 0;
    const slot = this.slotOf(stored);
    if (this.slots[slot] === stored) return this.slots[slot + 1];
    const key = this.of(id);
    this.slots[slot] = stored;
    this.slots[slot + 1] = key;
    if (++this.count * 4 > this.slots.length) this.grow();
    return key;
  }

  /** For an id that a table has once. */
  of(id: number, rare = true): TitleId {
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

  private homeOf(stored: number): number {
    return (Math.imul(stored, 0x9e3779b1) >>> this.shift) << 1;
  }

  private slotOf(stored: number): number {
    const { slots } = this;
    let slot = this.homeOf(stored);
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
