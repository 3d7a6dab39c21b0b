// A pack is how bulk data lies in the store: named sections of bytes, each readable in part.
//
//   "DRPK" version:u32 | sections, each padded to 8 bytes | index:JSON | indexBytes:u32 indexCrc:u32 version:u32 "DRPK"
//
// The index gives each section's offset, length, and a CRC-32 for each MiB of it, and holds the writer's `meta`. It
// comes last so that a pack can be written as a stream. Numbers are little-endian.
import { crc32 } from "node:zlib";
import { BadInput, DamagedFile, NotFound } from "../base/errors.ts";
import type { Store } from "./store.ts";

const MAGIC = 0x4b505244;
const VERSION = 1;
const HEADER = 8;
const TRAILER = 16;
/** Reads that start and end on a multiple of this waste nothing. */
export const PACK_CHUNK = 2 ** 20;
/** The first read takes this much from the end: the index, and all of a small pack. */
export const PACK_TAIL = 2 ** 16;

export type Section = [name: string, content: ArrayBufferView | AsyncIterable<Uint8Array>];
type Place = [offset: number, length: number, ...checksums: number[]];

interface Index<Meta> {
  end: number;
  sections: Record<string, Place>;
  meta: Meta;
}

interface ArrayType<T> {
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** The same bytes as an array of numbers. Copies only if they are not aligned. */
export function viewAs<T>(Type: ArrayType<T>, bytes: Uint8Array): T {
  const aligned = bytes.byteOffset % Type.BYTES_PER_ELEMENT === 0 ? bytes : new Uint8Array(bytes);
  return new Type(aligned.buffer, aligned.byteOffset, aligned.length / Type.BYTES_PER_ELEMENT);
}

export function isPack(head: Uint8Array): boolean {
  return head.length >= HEADER && viewAs(Uint32Array, head.subarray(0, HEADER))[0] === MAGIC && head[7] === 0;
}

/** Writes the sections as they come. `meta` is asked for after the last, so it can say what they turned out to hold. */
export function writePack(
  store: Store,
  key: string,
  sections: Iterable<Section> | AsyncIterable<Section>,
  meta: () => unknown = () => null,
): Promise<void> {
  async function* encode(): AsyncIterable<Uint8Array> {
    const places: Record<string, Place> = {};
    let end = HEADER;
    yield bytesOf(Uint32Array.of(MAGIC, VERSION));
    for await (const [name, content] of sections) {
      const checksums: number[] = [];
      let length = 0;
      for await (const bytes of ArrayBuffer.isView(content) ? [bytesOf(content)] : content) {
        for (let at = 0; at < bytes.length; ) {
          const chunk = Math.floor(length / PACK_CHUNK);
          const part = bytes.subarray(at, at + PACK_CHUNK - (length % PACK_CHUNK));
          checksums[chunk] = crc32(part, checksums[chunk] ?? 0);
          at += part.length;
          length += part.length;
        }
        yield bytes;
      }
      places[name] = [end, length, ...checksums];
      const padding = (8 - (length % 8)) % 8;
      if (padding > 0) yield new Uint8Array(padding);
      end += length + padding;
    }
    const index = Buffer.from(JSON.stringify({ end, sections: places, meta: meta() }));
    yield Buffer.concat([index, bytesOf(Uint32Array.of(index.length, crc32(index), VERSION, MAGIC))]);
  }
  return store.write(key, encode());
}

async function present<T>(key: string, reading: Promise<T>): Promise<T> {
  try {
    return await reading;
  } catch (error) {
    throw error instanceof NotFound ? new DamagedFile(key, "is missing") : error;
  }
}

/** Each split's task opens packs that have a section for every split: parsing those anew would take quadratic time. */
const longIndexes = new Map<number, { text: Buffer; index: Index<unknown> }>();
const LONG_INDEX_SECTIONS = 200;
const LONG_INDEX_BYTES_KEPT = 2 ** 23;

function parseIndex(text: Uint8Array, checksum: number): Index<unknown> {
  const known = longIndexes.get(checksum);
  if (known?.text.equals(text)) return { ...known.index, meta: structuredClone(known.index.meta) };
  const index = JSON.parse(Buffer.from(text).toString()) as Index<unknown>;
  if (Object.keys(index.sections).length < LONG_INDEX_SECTIONS) return index;
  let kept = text.length;
  for (const other of longIndexes.values()) kept += other.text.length;
  if (kept > LONG_INDEX_BYTES_KEPT) longIndexes.clear();
  longIndexes.set(checksum, { text: Buffer.from(text), index: { ...index, meta: structuredClone(index.meta) } });
  return index;
}

/** Reads a pack. Every byte that it returns has passed its checksum; otherwise it throws `DamagedFile`. */
export class Pack<Meta = null> {
  readonly meta: Meta;

  private constructor(
    private readonly store: Store,
    readonly key: string,
    private readonly index: Index<Meta>,
    /** The whole file, if it is small. */
    private readonly whole: Uint8Array | undefined,
  ) {
    this.meta = index.meta;
  }

  static async open<Meta = null>(store: Store, key: string): Promise<Pack<Meta>> {
    let tail = await present(key, store.read(key, { last: PACK_TAIL }));
    if (tail.length < HEADER + TRAILER) throw new DamagedFile(key, "is cut off");
    const [length, checksum, version, magic] = viewAs(Uint32Array, tail.subarray(-TRAILER));
    if (magic !== MAGIC) throw new DamagedFile(key, "is cut off");
    if (length + TRAILER > tail.length) tail = await present(key, store.read(key, { last: length + TRAILER }));
    const text = tail.subarray(-TRAILER - length, -TRAILER);
    if (crc32(text) !== checksum) throw new DamagedFile(key, "has a damaged index");
    if (version !== VERSION) {
      const [, declared] = viewAs(Uint32Array, await store.read(key, { start: 0, end: HEADER }));
      if (declared !== version) throw new DamagedFile(key, "has a damaged index");
      throw new BadInput(`${key} has pack format ${version}, and this dumprank reads ${VERSION}.\nUpgrade dumprank.`);
    }
    const index = parseIndex(text, checksum) as Index<Meta>;
    return new Pack(store, key, index, tail.length === index.end + length + TRAILER ? tail : undefined);
  }

  has(name: string): boolean {
    return name in this.index.sections;
  }

  /** A section's length in bytes. */
  size(name: string): number {
    return this.place(name)[1];
  }

  /** Bytes `start` to `end` of a section. With `into`, the range must lie on chunk bounds, and the bytes go there. */
  async read(name: string, start = 0, end = Infinity, into?: Uint8Array): Promise<Uint8Array> {
    const [offset, length] = this.place(name);
    const stop = Math.min(end, length);
    if (stop <= start) return new Uint8Array(0);
    const from = start - (start % PACK_CHUNK);
    const to = Math.min(length, Math.ceil(stop / PACK_CHUNK) * PACK_CHUNK);
    const bytes = await this.fetch(offset + from, offset + to, into);
    this.verify(name, bytes, from);
    return bytes.subarray(start - from, stop - from);
  }

  /** Elements `start` to `end` of a section that holds an array of numbers. */
  async array<T>(Type: ArrayType<T>, name: string, start = 0, end = Infinity): Promise<T> {
    const width = Type.BYTES_PER_ELEMENT;
    return viewAs(Type, await this.read(name, start * width, end * width));
  }

  /** Whole sections that were written one after another, in one request. */
  async readTogether(names: readonly string[]): Promise<Uint8Array[]> {
    const places = names.map((name) => this.place(name));
    const from = Math.min(...places.map(([offset]) => offset));
    const bytes = await this.fetch(from, Math.max(...places.map(([offset, length]) => offset + length)));
    return places.map(([offset, length], i) => {
      const section = bytes.subarray(offset - from, offset - from + length);
      this.verify(names[i], section, 0);
      return section;
    });
  }

  /** Bytes `start` to `end` of a section, `chunks` MiB at a time. Each piece is overwritten by the next. */
  async *stream(name: string, start = 0, end = Infinity, chunks = 4): AsyncIterable<Uint8Array> {
    const stop = Math.min(end, this.size(name));
    const step = chunks * PACK_CHUNK;
    const buffer = Buffer.allocUnsafeSlow(Math.min(step, this.size(name)));
    for (let at = start - (start % PACK_CHUNK); at < stop; at += step) {
      const bytes = await this.read(name, at, Math.min(at + step, stop), buffer);
      yield bytes.subarray(Math.max(0, start - at));
    }
  }

  async verifyAll(): Promise<void> {
    for (const name of Object.keys(this.index.sections)) for await (const _ of this.stream(name));
  }

  private place(name: string): Place {
    if (!this.has(name)) throw new DamagedFile(this.key, `has no section ${name}`);
    return this.index.sections[name];
  }

  private async fetch(start: number, end: number, into?: Uint8Array): Promise<Uint8Array> {
    if (this.whole || end === start) {
      const bytes = this.whole?.subarray(start, end) ?? new Uint8Array(0);
      into?.set(bytes);
      // A copy, because callers may change what they read.
      return into?.subarray(0, bytes.length) ?? new Uint8Array(bytes);
    }
    const bytes = await present(this.key, this.store.read(this.key, { start, end }, { into }));
    if (bytes.length !== end - start) throw new DamagedFile(this.key, "is cut off");
    return bytes;
  }

  private verify(name: string, bytes: Uint8Array, from: number): void {
    const place = this.place(name);
    for (let at = 0; at < bytes.length; at += PACK_CHUNK) {
      if (crc32(bytes.subarray(at, at + PACK_CHUNK)) !== place[2 + (from + at) / PACK_CHUNK]) {
        throw new DamagedFile(this.key, `fails its checksum in section ${name}`);
      }
    }
  }
}
