// Numbers the distinct titles of a split or a partition 0, 1, 2… in the order in which they first appear. It does the
// job of `Dictionary` for the two steps that look up every link's target. The table is WebAssembly (title-table.as.ts),
// which suits titles that come in bulk, and its memory can serve one task after another.
import type { ArrayType } from "../base/arrays.ts";
import { instantiate, WASM_PAGE_BYTES, type WasmExports } from "../base/wasm.ts";
import type { PackedTitles } from "./packed-titles.ts";
import { copyBytes, type TitleList, ViewCache } from "./title-list.ts";

/** What title-table.as.ts exports. An address comes back signed, so it needs `>>> 0`. */
interface Exports extends WasmExports {
  size(): number;
  titleBytes(): number;
  bucketsStart(): number;
  entriesStart(): number;
  entriesLength(): number;
  clear(): void;
  reserve(count: number, bytes: number): number;
  reserveOutput(bytes: number): number;
  add(start: number, length: number): number;
  append(start: number, length: number): number;
  addAll(packed: number, count: number, ids: number): void;
  partitionOf(start: number, length: number, partitions: number): number;
  countByPartition(first: number, count: number, partitions: number, partitionsOf: number, totals: number): number;
  scatter(first: number, count: number, positions: number, cursors: number): number;
  unpack(first: number, count: number, bounds: number, bytes: number): number;
}

/** A table's titles, sorted by partition. The arrays are views of the table's memory. */
export interface GroupedTitles {
  /** The position of each partition's first title, followed by the total. */
  starts: number[];
  /** Each title's position, by id. */
  positions: Uint32Array;
  /** Each partition's titles, packed. */
  packed: Uint8Array[];
  /** Returns an array of zeros, in the memory that the table no longer needs for as long as that lasts. */
  array<T>(Type: ArrayType<T>, length: number): T;
}

/** The bounds of the memory that a table starts with. */
const MIN_INITIAL_BYTES = 2 ** 24;
const MAX_INITIAL_BYTES = 2 ** 29;
/** How far the copy of a title may overshoot its end. */
const BLOCK_BYTES = 32;
const ENTRIES_PER_CALL = 4096;

function roundUpToWords(bytes: number): number {
  return 8 * Math.ceil(bytes / 8);
}

export class TitleTable {
  private readonly wasm: Exports;
  private memory: Uint8Array;
  private view: DataView;
  private readonly inputs = new ViewCache();
  private encoded = Buffer.allocUnsafeSlow(1024);

  /** `expectedBytes` should be generous. Untouched memory costs nothing, and growing does (see ../base/wasm.ts). */
  constructor(expectedBytes = 0) {
    const initial = Math.ceil(Math.min(MIN_INITIAL_BYTES + expectedBytes, MAX_INITIAL_BYTES) / WASM_PAGE_BYTES);
    this.wasm = instantiate<Exports>("title-table", new WebAssembly.Memory({ initial }));
    this.memory = new Uint8Array(this.wasm.memory.buffer);
    this.view = new DataView(this.memory.buffer);
    this.clear();
  }

  get size(): number {
    return this.wasm.size();
  }

  /** The total length of the titles. */
  get titleBytes(): number {
    return this.wasm.titleBytes() >>> 0;
  }

  clear(): void {
    this.wasm.clear();
  }

  /** Returns the title's id. A new title gets the next id. */
  add(bytes: Uint8Array, start: number, end: number): number {
    return this.wasm.add(this.stage(bytes, start, end), end - start);
  }

  /** Gives a title the next id without entering it in the table. That saves a cache miss, but no look-up finds it. */
  append(bytes: Uint8Array, start: number, end: number): number {
    return this.wasm.append(this.stage(bytes, start, end), end - start);
  }

  /** Like `add`, for a string. */
  addText(text: string): number {
    if (3 * text.length > this.encoded.length) this.encoded = Buffer.allocUnsafeSlow(6 * text.length);
    return this.add(this.encoded, 0, this.encoded.write(text));
  }

  /** Adds many titles, far faster than `add` would. The ids are valid until the table is next used. */
  addAll({ count, bytes }: PackedTitles): Uint32Array {
    const start = this.reserved(this.wasm.reserve(count, bytes.length + 8 + 4 * count));
    const ids = roundUpToWords(start + bytes.length);
    this.memory.set(bytes, start);
    this.wasm.addAll(start, count, ids);
    return new Uint32Array(this.memory.buffer, ids, count);
  }

  /** Returns the partition that `group` would put each of these titles in. They are not added. */
  partitionsOf({ bounds, bytes }: TitleList, partitions: number): Uint16Array {
    return new Uint16Array(bounds.length - 1).map((_, i) =>
      this.wasm.partitionOf(this.stage(bytes, bounds[i], bounds[i + 1]), bounds[i + 1] - bounds[i], partitions),
    );
  }

  /** Returns all titles in the order of their ids. They are valid until the table is next used. */
  list(): TitleList {
    const { wasm, size, titleBytes } = this;
    const boundsAt = this.reserved(wasm.reserveOutput(4 * (size + 1) + titleBytes));
    const bounds = new Uint32Array(this.memory.buffer, boundsAt, size + 1);
    const bytesAt = boundsAt + bounds.byteLength;
    bounds[0] = 0;
    this.walkEntries((first, count) => wasm.unpack(first, count, boundsAt, bytesAt));
    return { bounds, bytes: this.memory.subarray(bytesAt, bytesAt + titleBytes) };
  }

  /** Sorts the titles by partition, with a counting sort. That uses the table up, until it is cleared. */
  group(partitions: number): GroupedTitles {
    const { wasm, size } = this;
    const entriesEnd = (wasm.entriesStart() >>> 0) + (wasm.entriesLength() >>> 0);
    // An entry is four bytes longer than its packed title, which leaves room for the title's position.
    const cursorsAt = this.reserved(wasm.reserveOutput((wasm.entriesLength() >>> 0) + (8 + BLOCK_BYTES) * partitions));
    const { memory } = this;
    const cursors = new Uint32Array(memory.buffer, cursorsAt, 2 * partitions).fill(0);
    const positions = new Uint32Array(memory.buffer, cursorsAt + cursors.byteLength, size);
    this.walkEntries((first, count) =>
      wasm.countByPartition(first, count, partitions, positions.byteOffset, cursorsAt),
    );
    const starts = [0];
    const packed: Uint8Array[] = [];
    for (let partition = 0, at = positions.byteOffset + 4 * size; partition < partitions; partition++) {
      const [count, length] = cursors.subarray(2 * partition);
      cursors.set([starts[partition], at], 2 * partition);
      starts.push(starts[partition] + count);
      packed.push(memory.subarray(at, at + length));
      at += length + BLOCK_BYTES;
    }
    this.walkEntries((first, count) => wasm.scatter(first, count, positions.byteOffset, cursorsAt));

    let free = wasm.bucketsStart();
    function array<T>(Type: ArrayType<T>, length: number): T {
      const bytes = roundUpToWords(length * Type.BYTES_PER_ELEMENT);
      if (free + bytes > entriesEnd) return new Type(new ArrayBuffer(bytes), 0, length);
      free += bytes;
      return new Type(memory.fill(0, free - bytes, free).buffer, free - bytes, length);
    }
    return { starts, positions, packed, array };
  }

  private walkEntries(walk: (first: number, count: number) => number): void {
    for (let left = this.size, at = this.wasm.entriesStart(); left > 0; left -= ENTRIES_PER_CALL)
      at = walk(at, Math.min(left, ENTRIES_PER_CALL));
  }

  /** Copies a title into the table's memory, and returns its address. */
  private stage(bytes: Uint8Array, start: number, end: number): number {
    const at = this.reserved(this.wasm.reserve(1, end - start));
    copyBytes(this.inputs.of(bytes), start, end, this.view, at);
    return at;
  }

  /** Returns the address that a reservation gave. If the memory has grown for it, the views are made again. */
  private reserved(address: number): number {
    if (address === 0) throw new RangeError(`Out of memory for a table of ${this.size} titles`);
    if (this.memory.length === 0) {
      this.memory = new Uint8Array(this.wasm.memory.buffer);
      this.view = new DataView(this.memory.buffer);
    }
    return address >>> 0;
  }
}
