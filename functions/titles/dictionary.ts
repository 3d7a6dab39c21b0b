// A hash table that numbers distinct titles 0, 1, 2… in the order in which they first appear. V8's Map stops at 16.7
// million entries and needs a string for each look-up, so this is an open-addressing table over one array of bytes.

import { growArray } from "../base/arrays.ts";
import { copyBytes, type TitleList, ViewCache, viewOf } from "./title-list.ts";

/** The number of titles whose slots are prefetched together. */
const PREFETCH_BATCH = 64;

/** Hashes four bytes at a time, and mixes the result as MurmurHash3's finaliser does. */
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

/** Maps titles, given as ranges of UTF-8 bytes, to consecutive ids. */
export class Dictionary {
  size = 0;
  /**
   * Each slot is a pair: a hash, and the title's id plus one (0 marks an empty slot). With the hash in the slot, a
   * probe seldom has to read a title's bytes.
   */
  private table: Int32Array;
  /** The number of occupied slots. Titles from `append` occupy none. */
  private usedSlots = 0;
  private readonly batchHashes = new Int32Array(PREFETCH_BATCH);
  /** `bounds` and `bytes` hold the titles, as in a `TitleList`. */
  private bounds: Uint32Array;
  private bytes: Uint8Array;
  private view: DataView;
  private readonly inputs = new ViewCache();
  /** A view of the array that the caller last passed. */
  private inputView = viewOf(new Uint8Array(0));
  private scratch = Buffer.allocUnsafeSlow(1024);

  constructor(expected = 0) {
    const capacity = Math.max(256, expected);
    this.table = new Int32Array(4 * 2 ** Math.ceil(Math.log2(capacity)));
    this.bounds = new Uint32Array(capacity + 1);
    this.bytes = new Uint8Array(16 * capacity);
    this.view = viewOf(this.bytes);
  }

  /** Returns the title's id. A new title gets the next id. */
  add(bytes: Uint8Array, start: number, end: number): number {
    return this.probe(this.hash(bytes, start, end), start, end, true);
  }

  /** Gives a title the next id without entering it in the table. That saves a cache miss, but no look-up finds it. */
  append(bytes: Uint8Array, start: number, end: number): number {
    this.inputView = this.inputs.of(bytes);
    return this.store(start, end);
  }

  /** Returns the title's id, or -1 if it is absent. */
  find(bytes: Uint8Array, start: number, end: number): number {
    return this.probe(this.hash(bytes, start, end), start, end, false);
  }

  /** Like `add`, for a string. */
  addText(text: string): number {
    const length = this.encode(text);
    return this.add(this.scratch, 0, length);
  }

  /** Like `append`, for a string. */
  appendText(text: string): number {
    const length = this.encode(text);
    return this.append(this.scratch, 0, length);
  }

  /** Writes a string to `scratch` as UTF-8, and returns its length there. */
  private encode(text: string): number {
    if (3 * text.length > this.scratch.length) this.scratch = Buffer.allocUnsafeSlow(6 * text.length);
    return this.scratch.write(text);
  }

  /** Adds each title of a list and returns their ids. Prefetching makes this faster than calling `add` for each. */
  addAll(titles: TitleList): Uint32Array {
    return new Uint32Array(this.probeAll(titles, true).buffer);
  }

  /** Returns the id of each title of a list, or -1 for one that is absent. It prefetches as `addAll` does. */
  findAll(titles: TitleList): Int32Array {
    return this.probeAll(titles, false);
  }

  private probeAll({ bounds, bytes }: TitleList, insertIfAbsent: boolean): Int32Array {
    const ids = new Int32Array(bounds.length - 1);
    const hashes = this.batchHashes;
    for (let first = 0; first < ids.length; first += PREFETCH_BATCH) {
      const count = Math.min(PREFETCH_BATCH, ids.length - first);
      for (let i = 0; i < count; i++) hashes[i] = this.hash(bytes, bounds[first + i], bounds[first + i + 1]);
      // The result is stored only so that the loads are not optimised away. The next loop overwrites it.
      ids[first] = this.prefetch(hashes);
      for (let i = 0; i < count; i++)
        ids[first + i] = this.probe(hashes[i], bounds[first + i], bounds[first + i + 1], insertIfAbsent);
    }
    return ids;
  }

  /** The memory that the dictionary has allocated. */
  get byteLength(): number {
    return this.table.byteLength + this.bounds.byteLength + this.bytes.byteLength;
  }

  /** All titles in the order of their ids, as views of the dictionary's arrays. */
  get titles(): TitleList {
    return { bounds: this.bounds.subarray(0, this.size + 1), bytes: this.bytes.subarray(0, this.bounds[this.size]) };
  }

  /** Hashes a title. It also makes `bytes` the input that `probe` and `store` read. */
  private hash(bytes: Uint8Array, start: number, end: number): number {
    this.inputView = this.inputs.of(bytes);
    return hashOf(this.inputView, start, end);
  }

  /**
   * Loads into the cache the memory that probing for these hashes will read. In a loop this short the cache misses
   * overlap, whereas `probe` waits for each in turn.
   */
  private prefetch(hashes: Int32Array): number {
    const { table, bounds, bytes } = this;
    const mask = table.length - 1;
    let loaded = 0;
    for (let i = 0; i < hashes.length; i++) {
      const end = bounds[table[((hashes[i] << 1) & mask) + 1]];
      loaded |= bytes[end - +(end > 0)];
    }
    return loaded;
  }

  /** Finds the title by linear probing and returns its id. If it is absent, inserts it or returns -1. */
  private probe(hash: number, start: number, end: number, insertIfAbsent: boolean): number {
    const { table } = this;
    const mask = table.length - 1;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const id = table[slot + 1] - 1;
      if (id < 0) return insertIfAbsent ? this.insert(slot, hash, start, end) : -1;
      if (table[slot] === hash && this.equals(id, start, end)) return id;
    }
  }

  private equals(id: number, start: number, end: number): boolean {
    const { view, inputView } = this;
    let stored = this.bounds[id];
    if (this.bounds[id + 1] - stored !== end - start) return false;
    let at = start;
    for (; at + 4 <= end; at += 4, stored += 4)
      if (inputView.getInt32(at, true) !== view.getInt32(stored, true)) return false;
    for (; at < end; at++, stored++) if (inputView.getUint8(at) !== view.getUint8(stored)) return false;
    return true;
  }

  private insert(slot: number, hash: number, start: number, end: number): number {
    const id = this.store(start, end);
    this.table[slot] = hash;
    this.table[slot + 1] = id + 1;
    if (4 * ++this.usedSlots > this.table.length) this.table = growTable(this.table);
    return id;
  }

  /** Copies the title's bytes into the dictionary, and returns its new id. */
  private store(start: number, end: number): number {
    const id = this.size++;
    const stored = this.bounds[id];
    if (id + 1 >= this.bounds.length) this.bounds = growArray(this.bounds, 0);
    if (stored + end - start > this.bytes.length) {
      this.bytes = growArray(this.bytes, stored + end - start);
      this.view = viewOf(this.bytes);
    }
    this.bounds[id + 1] = copyBytes(this.inputView, start, end, this.view, stored);
    return id;
  }
}

/** Returns a larger table with the same entries. */
function growTable(old: Int32Array): Int32Array {
  // A small table grows fourfold, because rehashing costs more than the extra memory does.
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
