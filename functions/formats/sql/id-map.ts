// Maps the ids of a SQL table to 32-bit numbers. MediaWiki's ids count up from 1 with few gaps, so they index arrays
// directly. The arrays come in chunks, which lets the map grow without copying.
import { Uint32List } from "../../base/arrays.ts";
import { Dictionary } from "../../titles/dictionary.ts";

const CHUNK_BITS = 16;
const CHUNK_LENGTH = 2 ** CHUNK_BITS;
/** So many chunks are always allowed. Beyond them, a new chunk needs `MIN_IDS_PER_CHUNK` ids for each that exists. */
const FREE_CHUNKS = 64;
const MIN_IDS_PER_CHUNK = CHUNK_LENGTH / 64;
/** Stands in for every chunk that has no id. It is never written. */
const EMPTY = new Int32Array(CHUNK_LENGTH);

/** An id that was never set has the value 0. */
export class IdMap {
  private readonly chunks: Int32Array[] = Array.from({ length: 2 ** (31 - CHUNK_BITS) }, () => EMPTY);
  private chunkCount = 0;
  private size = 0;
  /** The hash table for ids that are too large or too sparse for the chunks. Its keys are the ids' eight bytes. */
  private sparseIds: Dictionary | undefined;
  private readonly sparseValues = new Uint32List();
  private readonly key = new Float64Array(1);
  private readonly keyBytes = new Uint8Array(this.key.buffer);

  get byteLength(): number {
    return 4 * CHUNK_LENGTH * this.chunkCount + (this.sparseIds?.byteLength ?? 0);
  }

  get(id: number): number {
    const value = id < 2 ** 31 ? this.chunks[id >>> CHUNK_BITS][id & (CHUNK_LENGTH - 1)] : 0;
    return this.sparseIds === undefined || value !== 0 ? value : this.getSparse(this.sparseIds, id);
  }

  /** Of two values for one id, the first counts. */
  add(id: number, value: number): void {
    if (this.get(id) !== 0) return;
    this.size++;
    const chunk = id < 2 ** 31 ? this.chunkFor(id >>> CHUNK_BITS) : EMPTY;
    if (chunk !== EMPTY) {
      chunk[id & (CHUNK_LENGTH - 1)] = value;
      return;
    }
    this.sparseIds ??= new Dictionary();
    this.key[0] = id;
    if (this.sparseIds.add(this.keyBytes, 0, 8) === this.sparseValues.length) this.sparseValues.push(value);
  }

  /** Replaces each value other than 0 by `table[value]`. */
  translate(table: Int32Array): void {
    for (const values of [...this.chunks.filter((chunk) => chunk !== EMPTY), this.sparseValues.values]) {
      for (let i = 0; i < values.length; i++) if (values[i] !== 0) values[i] = table[values[i]];
    }
  }

  private chunkFor(index: number): Int32Array {
    if (this.chunks[index] === EMPTY && this.chunkCount < FREE_CHUNKS + this.size / MIN_IDS_PER_CHUNK) {
      this.chunks[index] = new Int32Array(CHUNK_LENGTH);
      this.chunkCount++;
    }
    return this.chunks[index];
  }

  private getSparse(ids: Dictionary, id: number): number {
    this.key[0] = id;
    const index = ids.find(this.keyBytes, 0, 8);
    return index < 0 ? 0 : this.sparseValues.values[index] | 0;
  }
}
