// Numbers distinct titles in the order in which they first come. V8's Map stops at 16.7 million entries and needs a
// string for each look-up, so this is an open-addressing table over one array of bytes.
import { grown } from "../base/arrays.ts";
import { copyBytes, type TitleList, viewOf } from "./title-list.ts";

/** Titles whose slots are fetched together. */
const BATCH = 64;

const views = new WeakMap<Uint8Array, DataView>();

function keptViewOf(bytes: Uint8Array): DataView {
  let view = views.get(bytes);
  if (!view) {
    view = viewOf(bytes);
    views.set(bytes, view);
  }
  return view;
}

/** Four bytes at a time, mixed as in MurmurHash3's finaliser. */
function hashOf(view: DataView, start: number, end: number): number {
  let hash = end - start;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    hash = Math.imul(hash ^ view.getInt32(at, true), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  let rest = 0;
  for (; at < end; at++) rest = (rest << 8) | view.getUint8(at);
  hash = Math.imul(hash ^ rest, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export class Dictionary {
  size = 0;
  /** Pairs of a hash and a title's number plus one, so that a probe seldom touches the titles. */
  private table: Int32Array;
  private entered = 0;
  private readonly batch = new Int32Array(BATCH);
  private hashes: Int32Array;
  private bounds: Uint32Array;
  private bytes: Uint8Array;
  private view: DataView;
  /** Callers pass the same array many times over, so its view is kept. */
  private given: Uint8Array = new Uint8Array(0);
  private givenView = viewOf(this.given);
  private scratch = Buffer.allocUnsafeSlow(1024);

  constructor(expected = 0) {
    const room = Math.max(256, expected);
    this.table = new Int32Array(4 * 2 ** Math.ceil(Math.log2(room)));
    this.hashes = new Int32Array(room + 1);
    this.bounds = new Uint32Array(room + 1);
    this.bytes = new Uint8Array(16 * room);
    this.view = viewOf(this.bytes);
  }

  /** The title's number; a new title gets the next one. */
  add(bytes: Uint8Array, start: number, end: number): number {
    return this.probe(this.hash(bytes, start, end), start, end, true);
  }

  /** The next number, for a title that is never looked up. It costs no cache miss. */
  append(bytes: Uint8Array, start: number, end: number): number {
    return this.store(this.hash(bytes, start, end), start, end);
  }

  /** The title's number, or -1. */
  find(bytes: Uint8Array, start: number, end: number): number {
    return this.probe(this.hash(bytes, start, end), start, end, false);
  }

  addText(text: string): number {
    if (3 * text.length > this.scratch.length) this.scratch = Buffer.allocUnsafeSlow(6 * text.length);
    return this.add(this.scratch, 0, this.scratch.write(text));
  }

  /** Adds each title of a list, and returns their numbers. */
  addAll({ bounds, bytes }: TitleList): Uint32Array {
    const numbers = new Uint32Array(bounds.length - 1);
    const hashes = this.batch;
    for (let first = 0; first < numbers.length; first += BATCH) {
      const count = Math.min(BATCH, numbers.length - first);
      for (let i = 0; i < count; i++) hashes[i] = this.hash(bytes, bounds[first + i], bounds[first + i + 1]);
      // Stored only so that the loads are not optimised away.
      numbers[first] = this.fetch(hashes);
      for (let i = 0; i < count; i++)
        numbers[first + i] = this.probe(hashes[i], bounds[first + i], bounds[first + i + 1], true);
    }
    return numbers;
  }

  get titles(): TitleList {
    return { bounds: this.bounds.subarray(0, this.size + 1), bytes: this.bytes.subarray(0, this.bounds[this.size]) };
  }

  /** Each title's partition. It goes by the hash's high bits, which leaves the low ones to the partition's own table. */
  partitions(count: number): Uint16Array {
    const { hashes } = this;
    const partitions = new Uint16Array(this.size);
    for (let title = 0; title < partitions.length; title++) partitions[title] = ((hashes[title] >>> 14) * count) >>> 18;
    return partitions;
  }

  /** Also makes `bytes` the array that `probe` and `store` read. */
  private hash(bytes: Uint8Array, start: number, end: number): number {
    if (bytes !== this.given) {
      this.given = bytes;
      this.givenView = keptViewOf(bytes);
    }
    return hashOf(this.givenView, start, end);
  }

  /** Loads what probing for these hashes will. In so short a loop the cache misses overlap; in `probe` each waits. */
  private fetch(hashes: Int32Array): number {
    const { table, bounds, bytes } = this;
    const mask = table.length - 1;
    let any = 0;
    for (let i = 0; i < hashes.length; i++) {
      const end = bounds[table[((hashes[i] << 1) & mask) + 1]];
      any |= bytes[end - +(end > 0)];
    }
    return any;
  }

  private probe(hash: number, start: number, end: number, adding: boolean): number {
    const { table } = this;
    const mask = table.length - 1;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const title = table[slot + 1] - 1;
      if (title < 0) return adding ? this.insert(slot, hash, start, end) : -1;
      if (table[slot] === hash && this.equals(title, start, end)) return title;
    }
  }

  private equals(title: number, start: number, end: number): boolean {
    const { view, givenView } = this;
    let own = this.bounds[title];
    if (this.bounds[title + 1] - own !== end - start) return false;
    let at = start;
    for (; at + 4 <= end; at += 4, own += 4)
      if (givenView.getInt32(at, true) !== view.getInt32(own, true)) return false;
    for (; at < end; at++, own++) if (givenView.getUint8(at) !== view.getUint8(own)) return false;
    return true;
  }

  private insert(slot: number, hash: number, start: number, end: number): number {
    const title = this.store(hash, start, end);
    this.table[slot] = hash;
    this.table[slot + 1] = title + 1;
    if (4 * ++this.entered > this.table.length) this.table = rehashed(this.table);
    return title;
  }

  private store(hash: number, start: number, end: number): number {
    const title = this.size++;
    const own = this.bounds[title];
    if (title + 1 >= this.bounds.length) {
      this.bounds = grown(this.bounds, 0);
      this.hashes = grown(this.hashes, 0);
    }
    if (own + end - start > this.bytes.length) {
      this.bytes = grown(this.bytes, own + end - start);
      this.view = viewOf(this.bytes);
    }
    this.bounds[title + 1] = copyBytes(this.givenView, start, end, this.view, own);
    this.hashes[title] = hash;
    return title;
  }
}

function rehashed(old: Int32Array): Int32Array {
  // Small tables grow fourfold: rehashing costs more than the room does.
  const table = new Int32Array(old.length * (old.length < 2 ** 20 ? 4 : 2));
  const mask = table.length - 1;
  for (let from = 0; from < old.length; from += 2) {
    if (old[from + 1] === 0) continue;
    let slot = (old[from] << 1) & mask;
    while (table[slot + 1] !== 0) slot = (slot + 2) & mask;
    table[slot] = old[from];
    table[slot + 1] = old[from + 1];
  }
  return table;
}
