// Reads a text from any byte.
import { type Bz2Trace, newBz2Trace, readBz2Split } from "../codecs/bz2/index.ts";
import type { Chunks } from "../codecs/cursor.ts";
import type { Piece, ReadRange } from "../codecs/piece.ts";
import type { Head } from "../formats/format.ts";
import { FolderStore } from "../store/folder.ts";
import { PACK_CHUNK, Pack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import { readSource, resolveAddress, streamSource } from "./source.ts";
import type { Text } from "./text.ts";

/** The section of a pack that holds unpacked texts. */
export const TEXTS = "texts";

const PIECE = 2 ** 20;
/** MiB in one read of a pack: on S3, a request takes as long as several. */
const PACK_CHUNKS_A_READ = 8;
/** The record that crosses a split's end is most often short. */
const FIRST_PIECE_BEYOND = 2 ** 14;
const HEAD_BYTES = 2 ** 18;

/** `key` is a key of the run's store, or the address of a pack that was given as an input. */
export async function openPack<Meta>(key: string, store: Store): Promise<Pack<Meta>> {
  const place = /^(store:|s3:\/\/|\/|[a-z]:\\)/i.test(key) ? await resolveAddress(key, store) : { store, key };
  return Pack.open<Meta>(place.store, place.key);
}

export function rangeReader({ where, size }: Text, store: Store): ReadRange {
  if ("source" in where) return (start, end) => readSource(where.source, store, start, end);
  let opening: Promise<Pack> | undefined;
  // A pack is read in whole chunks, so short reads that follow each other share one.
  let kept: { start: number; bytes: Uint8Array } = { start: 0, bytes: new Uint8Array(0) };
  return async (start, end) => {
    const from = where.offset + start;
    const to = where.offset + Math.min(end, size);
    if (to <= from) return new Uint8Array(0);
    if (from < kept.start || to > kept.start + kept.bytes.length) {
      opening ??= openPack(where.pack, store);
      const first = from - (from % PACK_CHUNK);
      kept = { start: first, bytes: await (await opening).read(TEXTS, first, Math.ceil(to / PACK_CHUNK) * PACK_CHUNK) };
    }
    return kept.bytes.subarray(from - kept.start, to - kept.start);
  };
}

/** Each chunk may be overwritten by the next. */
async function* readOwn({ where }: Text, store: Store, start: number, end: number): Chunks {
  if ("pack" in where) {
    const pack = await openPack(where.pack, store);
    return yield* pack.stream(TEXTS, where.offset + start, where.offset + end, PACK_CHUNKS_A_READ);
  }
  const { source } = where;
  if (!((await resolveAddress(source.address, store)).store instanceof FolderStore)) {
    return yield* streamSource(source, store, start, end);
  }
  const buffer = Buffer.allocUnsafeSlow(Math.min(PIECE, end - start));
  for (let at = start; at < end; at += PIECE)
    yield await readSource(source, store, at, Math.min(at + PIECE, end), buffer);
}

/** The split's own pieces, and then, for as long as they are asked for, those up to the text's end. */
export async function* readText(
  text: Text,
  store: Store,
  start: number,
  end: number,
  trace: Bz2Trace,
): AsyncGenerator<Piece> {
  const read = rangeReader(text, store);
  if (text.codec === "bz2") return yield* readBz2Split(read, text.size, start, end, trace);
  let byte = start;
  if (start < Math.min(end, text.size)) {
    // A short split shares its read with the bytes beyond it.
    const own = end - start < PIECE ? [await read(start, end)] : readOwn(text, store, start, Math.min(end, text.size));
    for await (const chunk of own) {
      for (let at = 0; at < chunk.length; at += PIECE) {
        yield { bytes: chunk.subarray(at, at + PIECE), own: true, byte: byte + at };
      }
      byte += chunk.length;
    }
  }
  for (let step = FIRST_PIECE_BEYOND; byte < text.size; step = Math.min(4 * step, 4 * PIECE)) {
    yield { bytes: await read(byte, byte + step), own: false, byte };
    byte += step;
  }
}

/** Throws a `Fault` if the text's very start is damaged. */
export async function readHead(text: Text, store: Store): Promise<Head> {
  const parts: Buffer[] = [];
  let length = 0;
  let whole = !text.truncated;
  for await (const piece of readText(text, store, 0, Math.min(text.size, HEAD_BYTES + 4), newBz2Trace())) {
    if ("damage" in piece && length === 0) throw piece.damage;
    if ("bytes" in piece) length += parts[parts.push(Buffer.from(piece.bytes)) - 1].length;
    if ("damage" in piece || length > HEAD_BYTES + 3) {
      whole = false;
      break;
    }
  }
  const bytes = Buffer.concat(parts);
  return { name: text.name, bytes: bytes.subarray(bytes.toString("hex", 0, 3) === "efbbbf" ? 3 : 0), whole };
}
