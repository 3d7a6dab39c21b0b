// Reads a text from any byte, whether it lies in the input itself or has been unpacked into a pack.

import { type Bz2Trace, newBz2Trace, readBz2Split } from "../codecs/bz2/index.ts";
import type { Chunks } from "../codecs/cursor.ts";
import { withoutByteOrderMark } from "../codecs/encoding.ts";
import { inflateStart } from "../codecs/gzip.ts";
import type { Seekable } from "../codecs/member.ts";
import type { Piece, ReadRange } from "../codecs/piece.ts";
import type { Head } from "../formats/format.ts";
import { FolderStore } from "../store/folder.ts";
import { PACK_CHUNK_BYTES, Pack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import { resolveAddress } from "./address.ts";
import { inflatePieces } from "./read-gzip.ts";
import { readSource, streamSource } from "./source.ts";
import type { Text } from "./text.ts";

/** The section of a pack that holds unpacked texts. */
export const TEXTS = "texts";

const PIECE_BYTES = 2 ** 20;
/**
 * How many 1 MiB chunks of a pack are read at once. On S3, starting a request takes as long as transferring several.
 */
const PACK_CHUNKS_PER_READ = 8;
/**
 * The size of the first read past a split's end. It is small, because the record that crosses the end is usually short.
 */
const FIRST_OVERHANG_BYTES = 2 ** 14;
/** How much of a text's start is usually read to detect its format. */
export const HEAD_BYTES = 2 ** 18;

/** So many bytes of gzip inflate to about a head. */
const GZIP_HEAD_BYTES = 2 ** 16;
const GZIP_CHUNK_BYTES = 2 ** 23;

/** Opens a pack. `key` is a key in the run's store, or the address of a pack that was given as an input. */
export async function openPack<Meta>(key: string, store: Store): Promise<Pack<Meta>> {
  const location = /^(store:|s3:\/\/|\/|[a-z]:\\)/i.test(key) ? await resolveAddress(key, store) : { store, key };
  return Pack.open<Meta>(location.store, location.key);
}

/** Returns a function that reads ranges of a text's stored bytes, which for bzip2 are the compressed ones. */
export function rangeReader({ where, size }: Text, store: Store): ReadRange {
  if ("source" in where) return (start, end) => readSource(where.source, store, start, end);
  let opening: Promise<Pack> | undefined;
  // A pack is read in whole chunks. The last read is cached, so that consecutive short reads share it.
  let cached: { start: number; bytes: Uint8Array } = { start: 0, bytes: new Uint8Array(0) };
  return async (start, end) => {
    const from = where.offset + start;
    const to = where.offset + Math.min(end, size);
    if (to <= from) return new Uint8Array(0);
    if (from < cached.start || to > cached.start + cached.bytes.length) {
      opening ??= openPack(where.pack, store);
      const first = from - (from % PACK_CHUNK_BYTES);
      cached = {
        start: first,
        bytes: await (await opening).read(TEXTS, first, Math.ceil(to / PACK_CHUNK_BYTES) * PACK_CHUNK_BYTES),
      };
    }
    return cached.bytes.subarray(from - cached.start, to - cached.start);
  };
}

/** Gives random access to a text's stored bytes. */
export function seekableOf(text: Text, store: Store): Seekable {
  return { size: text.size, read: rangeReader(text, store) };
}

/** Streams a range of a plain text. Each chunk may be overwritten by the next. */
async function* streamRange({ where }: Text, store: Store, start: number, end: number): Chunks {
  if ("pack" in where) {
    const pack = await openPack(where.pack, store);
    return yield* pack.stream(TEXTS, where.offset + start, where.offset + end, PACK_CHUNKS_PER_READ);
  }
  const { source } = where;
  if (!((await resolveAddress(source.address, store)).store instanceof FolderStore)) {
    return yield* streamSource(source, store, start, end);
  }
  const buffer = Buffer.allocUnsafeSlow(Math.min(PIECE_BYTES, end - start));
  for (let at = start; at < end; at += PIECE_BYTES)
    yield await readSource(source, store, at, Math.min(at + PIECE_BYTES, end), buffer);
}

/** Streams a gzip text's stored bytes. zlib's thread waits at the end of each chunk, so a file's are made large. */
async function* readInLargeChunks(text: Text, store: Store): Chunks {
  const { where, size } = text;
  const isFile = "source" in where && (await resolveAddress(where.source.address, store)).store instanceof FolderStore;
  if (!isFile) return yield* streamRange(text, store, 0, size);
  for (let at = 0; at < size; at += GZIP_CHUNK_BYTES)
    yield await readSource(where.source, store, at, at + GZIP_CHUNK_BYTES);
}

/**
 * Yields the pieces of the split from byte `start` up to `end`. The pieces after it follow for as long as the caller
 * reads on, up to the text's end. For bzip2, `trace` is filled in. A gzip text is always read whole.
 */
export async function* readText(
  text: Text,
  store: Store,
  start: number,
  end: number,
  trace: Bz2Trace,
): AsyncGenerator<Piece> {
  const read = rangeReader(text, store);
  if (text.codec === "bz2") return yield* readBz2Split(read, text.size, start, end, trace);
  if (text.codec === "gzip") return yield* inflatePieces(readInLargeChunks(text, store));
  let byte = start;
  if (start < Math.min(end, text.size)) {
    // A short split is read through `read`, whose cache then also serves the bytes after it.
    const own =
      end - start < PIECE_BYTES ? [await read(start, end)] : streamRange(text, store, start, Math.min(end, text.size));
    for await (const chunk of own) {
      for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
        yield { bytes: chunk.subarray(at, at + PIECE_BYTES), own: true, byte: byte + at };
      }
      byte += chunk.length;
    }
  }
  for (let step = FIRST_OVERHANG_BYTES; byte < text.size; step = Math.min(4 * step, 4 * PIECE_BYTES)) {
    yield { bytes: await read(byte, byte + step), own: false, byte };
    byte += step;
  }
}

/**
 * Reads the start of a text, from which its format is detected. Throws a `Fault` if the very first bytes are damaged.
 */
export async function readHead(text: Text, store: Store, headBytes = HEAD_BYTES): Promise<Head> {
  // `decodeGzip` would inflate megabytes before it yields anything, which adds up over the files of hundreds of wikis.
  const isLongGzip = text.codec === "gzip" && text.size > GZIP_HEAD_BYTES && headBytes === HEAD_BYTES;
  const start = isLongGzip ? inflateStart(await rangeReader(text, store)(0, GZIP_HEAD_BYTES)) : undefined;
  if (start?.length) return headOf(text, start, false);
  const parts: Buffer[] = [];
  let length = 0;
  let whole = !text.truncated;
  for await (const piece of readText(text, store, 0, Math.min(text.size, headBytes + 4), newBz2Trace())) {
    if ("damage" in piece && length === 0) throw piece.damage;
    if ("bytes" in piece) length += parts[parts.push(Buffer.from(piece.bytes)) - 1].length;
    if ("damage" in piece || length > headBytes + 3) {
      whole = false;
      break;
    }
  }
  const file = text.codec === "plain" ? seekableOf(text, store) : undefined;
  return { ...headOf(text, Buffer.concat(parts), whole), file };
}

function headOf({ name, undirected }: Text, bytes: Buffer, whole: boolean): Head {
  return { name, bytes: withoutByteOrderMark(bytes), whole, undirected };
}
