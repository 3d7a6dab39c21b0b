// A pack is the file format for bulk data in the store. It holds named sections of bytes, each of which can be read in
// part:
//
//   "DRPK" version:u32 | sections, each padded to 8 bytes | index:JSON | indexBytes:u32 indexCrc:u32 version:u32 "DRPK"
//
// The index gives each section's offset, its length, and a CRC-32 for each chunk (one MiB) of it. The index also holds
// the writer's `meta`. It comes last so that a pack can be written as a stream. Numbers are little-endian.

import type { ArrayType } from "../base/arrays.ts";
import { BadInput, DamagedFile, NotFound } from "../base/errors.ts";
import { BufferPool } from "./buffer-pool.ts";
import { crc32 } from "./crc32.ts";
import type { Store } from "./store.ts";

/** "DRPK" as a little-endian number. */
const MAGIC = 0x4b505244;
const VERSION = 1;
const HEADER_BYTES = 8;
const TRAILER_BYTES = 16;
const PADDING = new Uint8Array(8);
/** The bytes that one checksum covers. A read fetches whole chunks, so one that is aligned to them wastes nothing. */
export const PACK_CHUNK_BYTES = 2 ** 20;
/**
 * Opening a pack reads this many bytes from its end. They usually hold the index, and they hold all of a small pack.
 */
export const PACK_TAIL_BYTES = 2 ** 16;

/** A section to be written: its name, and its content as an array or a stream. */
export type Section = [name: string, content: ArrayBufferView | AsyncIterable<Uint8Array>];
type SectionEntry = [offset: number, length: number, ...checksums: number[]];

interface Index<Meta> {
  /** The offset at which the sections end and the index starts. */
  end: number;
  sections: Record<string, SectionEntry>;
  meta: Meta;
}

/** Returns a view of an array's bytes, without copying them. */
export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Returns the bytes as an array of numbers. It copies them only if they are not aligned. */
export function viewAs<T>(Type: ArrayType<T>, bytes: Uint8Array): T {
  const aligned = bytes.byteOffset % Type.BYTES_PER_ELEMENT === 0 ? bytes : new Uint8Array(bytes);
  return new Type(aligned.buffer, aligned.byteOffset, aligned.length / Type.BYTES_PER_ELEMENT);
}

/** Whether a file that starts with these bytes is a pack. */
export function isPack(head: Uint8Array): boolean {
  return (
    head.length >= HEADER_BYTES && viewAs(Uint32Array, head.subarray(0, HEADER_BYTES))[0] === MAGIC && head[7] === 0
  );
}

const tailBuffers = new BufferPool(PACK_TAIL_BYTES, 32);
const chunkBuffers = new BufferPool(4 * PACK_CHUNK_BYTES, 1);

/**
 * Writes a pack, streaming the sections as they are produced. `meta` is called after the last section, so it can
 * describe what they held.
 */
export function writePack(
  store: Store,
  key: string,
  sections: Iterable<Section> | AsyncIterable<Section>,
  meta: () => unknown = () => null,
): Promise<void> {
  async function* encode(buffer: Uint8Array): AsyncIterable<Uint8Array> {
    let filled = 0;
    /** Collects small pieces in the buffer, as each chunk costs a system call. Returns the chunks that are now due. */
    function collect(bytes: Uint8Array): Uint8Array[] {
      if (filled + bytes.length <= buffer.length) {
        buffer.set(bytes, filled);
        filled += bytes.length;
        return [];
      }
      const due = filled > 0 ? [buffer.subarray(0, filled), bytes] : [bytes];
      filled = 0;
      return due;
    }
    const entries: Record<string, SectionEntry> = {};
    let end = HEADER_BYTES;
    collect(bytesOf(Uint32Array.of(MAGIC, VERSION)));
    for await (const [name, content] of sections) {
      const entry: SectionEntry = [end, 0];
      for await (const bytes of ArrayBuffer.isView(content) ? [bytesOf(content)] : content) {
        extendEntry(entry, bytes);
        for (const chunk of collect(bytes)) yield chunk;
      }
      entries[name] = entry;
      const padding = PADDING.subarray(0, (8 - (entry[1] % 8)) % 8);
      for (const chunk of collect(padding)) yield chunk;
      end += entry[1] + padding.length;
    }
    // `meta` may count the bytes that the store has been given.
    if (filled > 0) yield buffer.subarray(0, filled);
    const index = Buffer.from(JSON.stringify({ end, sections: entries, meta: meta() }));
    const trailer = bytesOf(Uint32Array.of(index.length, crc32(index), VERSION, MAGIC));
    yield Buffer.concat([index, trailer]);
  }
  return tailBuffers.lend((buffer) => store.write(key, encode(buffer)));
}

/** Adds bytes to a section's length and checksums. */
function extendEntry(entry: SectionEntry, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; ) {
    const field = 2 + Math.floor(entry[1] / PACK_CHUNK_BYTES);
    const part = bytes.subarray(at, at + PACK_CHUNK_BYTES - (entry[1] % PACK_CHUNK_BYTES));
    entry[field] = crc32(part, entry[field] ?? 0);
    at += part.length;
    entry[1] += part.length;
  }
}

/** Awaits a read, and reports an absent key as a damaged file. */
export async function requirePresent<T>(key: string, reading: Promise<T>): Promise<T> {
  try {
    return await reading;
  } catch (error) {
    throw error instanceof NotFound ? new DamagedFile(key, "is missing") : error;
  }
}

/**
 * A cache of parsed indexes with many sections, by checksum. Each split's task opens packs that have a section for
 * every split, so parsing their indexes each time would take quadratic time.
 */
const indexCache = new Map<number, { text: Buffer; index: Index<unknown> }>();
const MIN_SECTIONS_TO_CACHE = 200;
const MAX_CACHED_INDEX_BYTES = 2 ** 23;

/** Parses an index or takes it from the cache. Each caller gets a separate copy of `meta`, which it may change. */
function parseIndex(text: Uint8Array, checksum: number): Index<unknown> {
  const cached = indexCache.get(checksum);
  if (cached?.text.equals(text)) return { ...cached.index, meta: structuredClone(cached.index.meta) };
  const index = JSON.parse(Buffer.from(text).toString()) as Index<unknown>;
  if (Object.keys(index.sections).length < MIN_SECTIONS_TO_CACHE) return index;
  let cachedBytes = text.length;
  for (const other of indexCache.values()) cachedBytes += other.text.length;
  if (cachedBytes > MAX_CACHED_INDEX_BYTES) indexCache.clear();
  indexCache.set(checksum, { text: Buffer.from(text), index: { ...index, meta: structuredClone(index.meta) } });
  return index;
}

/** Reads a pack. Every byte that it returns has passed its checksum, and a mismatch throws `DamagedFile`. */
export class Pack<Meta = null> {
  readonly meta: Meta;

  private constructor(
    private readonly store: Store,
    readonly key: string,
    private readonly index: Index<Meta>,
    /** All sections, if the file was small enough to arrive with the index. */
    private readonly whole: Uint8Array | undefined,
  ) {
    this.meta = index.meta;
  }

  /** Reads and checks a pack's index. Throws `DamagedFile` if the pack is missing, truncated or corrupt. */
  static open<Meta = null>(store: Store, key: string): Promise<Pack<Meta>> {
    return tailBuffers.lend((buffer) => Pack.openWith<Meta>(store, key, buffer));
  }

  private static async openWith<Meta>(store: Store, key: string, into: Uint8Array): Promise<Pack<Meta>> {
    let tail = await requirePresent(key, store.read(key, { last: PACK_TAIL_BYTES }, { into }));
    if (tail.length < HEADER_BYTES + TRAILER_BYTES) throw new DamagedFile(key, "is cut off");
    const [length, checksum, version, magic] = viewAs(Uint32Array, tail.subarray(-TRAILER_BYTES));
    if (magic !== MAGIC) throw new DamagedFile(key, "is cut off");
    if (length + TRAILER_BYTES > tail.length)
      tail = await requirePresent(key, store.read(key, { last: length + TRAILER_BYTES }));
    const text = tail.subarray(-TRAILER_BYTES - length, -TRAILER_BYTES);
    if (crc32(text) !== checksum) throw new DamagedFile(key, "has a damaged index");
    if (version !== VERSION) {
      // No checksum covers the version, so the header must confirm it before it is taken for another format.
      const [, headerVersion] = viewAs(Uint32Array, await store.read(key, { start: 0, end: HEADER_BYTES }));
      if (headerVersion !== version) throw new DamagedFile(key, "has a damaged index");
      throw new BadInput(`${key} has pack format ${version}, and this dumprank reads ${VERSION}.\nUpgrade dumprank.`);
    }
    const index = parseIndex(text, checksum) as Index<Meta>;
    const isWhole = tail.length === index.end + length + TRAILER_BYTES;
    return new Pack(store, key, index, isWhole ? new Uint8Array(tail.subarray(0, index.end)) : undefined);
  }

  has(name: string): boolean {
    return name in this.index.sections;
  }

  /** Returns a section's length in bytes. */
  size(name: string): number {
    return this.entry(name)[1];
  }

  /**
   * Reads bytes `start` up to `end` of a section. If `into` is given, the bytes are read into it, and the range must be
   * aligned to chunks.
   */
  async read(name: string, start = 0, end = Infinity, into?: Uint8Array): Promise<Uint8Array> {
    const [offset, length] = this.entry(name);
    const stop = Math.min(end, length);
    if (stop <= start) return new Uint8Array(0);
    const from = start - (start % PACK_CHUNK_BYTES);
    const to = Math.min(length, Math.ceil(stop / PACK_CHUNK_BYTES) * PACK_CHUNK_BYTES);
    const readInto = async (buffer?: Uint8Array): Promise<Uint8Array> => {
      const bytes = await this.fetch(offset + from, offset + to, buffer);
      this.verify(name, bytes, from);
      return bytes.subarray(start - from, stop - from);
    };
    // A small part of its chunks is copied out of them, so that only that part takes fresh memory.
    const isSmallPart = !into && 2 * (stop - start) < to - from && to - from <= chunkBuffers.bytes;
    return isSmallPart ? chunkBuffers.lend(async (buffer) => new Uint8Array(await readInto(buffer))) : readInto(into);
  }

  /** Reads elements `start` up to `end` of a section that holds an array of numbers. */
  async array<T>(Type: ArrayType<T>, name: string, start = 0, end = Infinity): Promise<T> {
    const width = Type.BYTES_PER_ELEMENT;
    return viewAs(Type, await this.read(name, start * width, end * width));
  }

  /** Reads several whole sections in one request. They should be adjacent, since all between them is fetched too. */
  async readTogether(names: readonly string[]): Promise<Uint8Array[]> {
    const entries = names.map((name) => this.entry(name));
    const from = Math.min(...entries.map(([offset]) => offset));
    const bytes = await this.fetch(from, Math.max(...entries.map(([offset, length]) => offset + length)));
    return entries.map(([offset, length], i) => {
      const section = bytes.subarray(offset - from, offset - from + length);
      this.verify(names[i], section, 0);
      return section;
    });
  }

  /** Yields bytes `start` up to `end` of a section, `chunks` MiB at a time. A piece is valid until the next is asked for. */
  async *stream(name: string, start = 0, end = Infinity, chunks = 4): AsyncIterable<Uint8Array> {
    const stop = Math.min(end, this.size(name));
    const step = chunks * PACK_CHUNK_BYTES;
    const bufferBytes = Math.min(step, this.size(name));
    const isPooled = bufferBytes <= chunkBuffers.bytes;
    const buffer = isPooled ? chunkBuffers.take() : Buffer.allocUnsafeSlow(bufferBytes);
    for (let at = start - (start % PACK_CHUNK_BYTES); at < stop; at += step) {
      const bytes = await this.read(name, at, Math.min(at + step, stop), buffer);
      yield bytes.subarray(Math.max(0, start - at));
    }
    if (isPooled) chunkBuffers.giveBack(buffer);
  }

  /** Reads every section, and throws `DamagedFile` if one fails its checksum. */
  async verifyAll(): Promise<void> {
    for (const name of Object.keys(this.index.sections)) for await (const _ of this.stream(name));
  }

  private entry(name: string): SectionEntry {
    if (!this.has(name)) throw new DamagedFile(this.key, `has no section ${name}`);
    return this.index.sections[name];
  }

  /** Reads a range of the file, without verifying it. */
  private async fetch(start: number, end: number, into?: Uint8Array): Promise<Uint8Array> {
    if (this.whole || end === start) {
      const bytes = this.whole?.subarray(start, end) ?? new Uint8Array(0);
      into?.set(bytes);
      // The bytes are copied, because callers may change what they read.
      return into?.subarray(0, bytes.length) ?? new Uint8Array(bytes);
    }
    const bytes = await requirePresent(this.key, this.store.read(this.key, { start, end }, { into }));
    if (bytes.length !== end - start) throw new DamagedFile(this.key, "is cut off");
    return bytes;
  }

  /** Checks `bytes`, which start at the chunk-aligned offset `from` of the section, against their checksums. */
  private verify(name: string, bytes: Uint8Array, from: number): void {
    const entry = this.entry(name);
    for (let at = 0; at < bytes.length; at += PACK_CHUNK_BYTES) {
      if (crc32(bytes.subarray(at, at + PACK_CHUNK_BYTES)) !== entry[2 + (from + at) / PACK_CHUNK_BYTES]) {
        throw new DamagedFile(this.key, `fails its checksum in section ${name}`);
      }
    }
  }
}
