// Maps the ids of a SQL table to 32-bit numbers. MediaWiki's ids count up from 1 with few gaps, so they index arrays
// directly. Ids that are too large for that go into a hash table. An id that has no value gives 0.
import { growArray, Uint32List } from "../../base/arrays.ts";
import { Dictionary } from "../../titles/dictionary.ts";

const CHUNK_BITS = 16;
const CHUNK_LENGTH = 2 ** CHUNK_BITS;
/** An id indexes the arrays if it is below this allowance plus `MAX_SPREAD` times the number of ids so far. */
const DENSE_ALLOWANCE = 2 ** 23;
const MAX_SPREAD = 32;

function isDense(id: number, count: number): boolean {
  return id < Math.min(2 ** 31, DENSE_ALLOWANCE + MAX_SPREAD * count);
}

/** The hash table. Its keys are the eight bytes of each id. */
class SparseIds {
  private readonly ids = new Dictionary();
  readonly values = new Uint32List();
  private readonly key = new Float64Array(1);
  private readonly keyBytes = new Uint8Array(this.key.buffer);

  get byteLength(): number {
    return this.ids.byteLength;
  }

  get(id: number): number {
    this.key[0] = id;
    const index = this.ids.find(this.keyBytes, 0, 8);
    return index < 0 ? 0 : this.values.values[index] | 0;
  }

  add(id: number, value: number): void {
    this.key[0] = id;
    if (this.ids.add(this.keyBytes, 0, 8) === this.values.length) this.values.push(value);
  }
}

/** A map that is being filled. Its array comes in chunks, which lets it grow without being copied. */
export class IdMap {
  private readonly chunks: Int32Array[] = [];
  private size = 0;
  private sparse: SparseIds | undefined;

  get byteLength(): number {
    return 4 * CHUNK_LENGTH * this.chunks.length + (this.sparse?.byteLength ?? 0);
  }

  get(id: number): number {
    const value = id < CHUNK_LENGTH * this.chunks.length ? this.chunks[id >>> CHUNK_BITS][id & (CHUNK_LENGTH - 1)] : 0;
    return this.sparse === undefined || value !== 0 ? value : this.sparse.get(id);
  }

  /** Of two values for one id, the first counts. */
  add(id: number, value: number): void {
    if (value === 0 || this.get(id) !== 0) return;
    if (isDense(id, ++this.size)) {
      while (id >>> CHUNK_BITS >= this.chunks.length) this.chunks.push(new Int32Array(CHUNK_LENGTH));
      this.chunks[id >>> CHUNK_BITS][id & (CHUNK_LENGTH - 1)] = value;
    } else {
      this.sparse ??= new SparseIds();
      this.sparse.add(id, value);
    }
  }

  /** Returns the map from each id to `table[value]`, where `table[0]` is 0. This map must not be used afterwards. */
  compact(table: Int32Array): CompactIdMap {
    const words = new Int32Array((2 * CHUNK_LENGTH * this.chunks.length) / 32);
    const values = new Uint32List();
    for (const [index, chunk] of this.chunks.splice(0).entries()) {
      for (let i = 0, id = index * CHUNK_LENGTH; i < CHUNK_LENGTH; i++, id++) {
        if ((id & 31) === 0) words[2 * (id >>> 5) + 1] = values.length;
        if (table[chunk[i]] === 0) continue;
        words[2 * (id >>> 5)] |= 1 << (id & 31);
        values.push(table[chunk[i]]);
      }
    }
    const sparseValues = this.sparse?.values.values;
    sparseValues?.set(sparseValues.map((value) => table[value]));
    const countsUp = values.values.every((value, index) => value === index + 1);
    return new CompactIdMap(words, countsUp ? undefined : new Int32Array(values.values), this.sparse);
  }
}

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * A finished map, as a bitmap with ranks. Only a tenth of English Wikipedia's page ids are articles, so this form is
 * several times smaller than the array, and far more of it stays in the processor's cache.
 */
export class CompactIdMap {
  /** `words` has two numbers for every 32 ids: a bit for each id that has a value, and the index of the first's value. */
  constructor(
    private readonly words: Int32Array,
    /** The values in the order of their ids. It is undefined if they are 1, 2, 3 and so on, as they are for most wikis. */
    private readonly values: Int32Array | undefined,
    private readonly sparse: SparseIds | undefined,
  ) {}

  get byteLength(): number {
    return this.words.byteLength + (this.values?.byteLength ?? 0) + (this.sparse?.byteLength ?? 0);
  }

  get(id: number): number {
    const { words } = this;
    const bits = id < 16 * words.length ? words[2 * (id >>> 5)] << (31 - (id & 31)) : 0;
    // The id's own bit is now the sign, and the bits of the lower ids follow it.
    if (bits >= 0) return this.sparse === undefined ? 0 : this.sparse.get(id);
    const rank = words[2 * (id >>> 5) + 1] + countBits(bits);
    return this.values === undefined ? rank : this.values[rank - 1];
  }
}

/**
 * A map that has the form of a `CompactIdMap` while it is being filled, for ids that come in ascending order. The ids of
 * a large wiki's `linktarget` reach several times its number of rows, so an array for them would outweigh the titles.
 */
export class AscendingIdMap {
  private words = new Int32Array(2 ** 10);
  /** The values in the order of their ids, in chunks. */
  private readonly values: Int32Array[] = [];
  private size = 0;
  private lastId = -1;
  /** The ids that came out of order, or far beyond the others. */
  private others: IdMap | undefined;

  get byteLength(): number {
    return this.words.byteLength + 4 * this.size + (this.others?.byteLength ?? 0);
  }

  get(id: number): number {
    const { words } = this;
    const bits = id <= this.lastId ? words[2 * (id >>> 5)] << (31 - (id & 31)) : 0;
    if (bits >= 0) return this.others === undefined ? 0 : this.others.get(id);
    const index = words[2 * (id >>> 5) + 1] + countBits(bits) - 1;
    return this.values[index >>> CHUNK_BITS][index & (CHUNK_LENGTH - 1)];
  }

  /** Of two values for one id, the first counts. */
  add(id: number, value: number): void {
    if (value === 0 || this.get(id) !== 0) return;
    if (id > this.lastId && isDense(id, this.size)) this.append(id, value);
    else {
      this.others ??= new IdMap();
      this.others.add(id, value);
    }
  }

  private append(id: number, value: number): void {
    const at = 2 * (id >>> 5);
    if (at >= this.words.length) this.words = growArray(this.words, at + 2);
    if (this.words[at] === 0) this.words[at + 1] = this.size;
    this.words[at] |= 1 << (id & 31);
    const index = this.size++;
    if (index % CHUNK_LENGTH === 0) this.values.push(new Int32Array(CHUNK_LENGTH));
    this.values[index >>> CHUNK_BITS][index & (CHUNK_LENGTH - 1)] = value;
    this.lastId = id;
  }
}
