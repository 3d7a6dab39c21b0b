// Reads gzip: the framing of RFC 1952 around zlib's raw inflate.
//
// zlib's gunzip does not serve. It mistakes a member whose first byte is damaged for trailing garbage and stops
// silently, and it does not report which members have passed their checksums.

import { constants, crc32, createInflateRaw, gunzipSync } from "node:zlib";
import { codeOf } from "../base/errors.ts";
import { Fault } from "../base/fault.ts";
import type { Cursor } from "./cursor.ts";
import { CorruptData, corruptFault, truncatedFault } from "./errors.ts";

const FLAG = { headerCrc: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 };
const LARGE_CHUNK = 2 ** 20;
const SMALL_CHUNK = 2 ** 16;
/** A member that inflates to at most this size is yielded only after it has passed its checksum. */
const MAX_HELD_BYTES = 4 * 2 ** 20;

/**
 * Inflates until the deflate stream or the input ends, and leaves the cursor there. `size` is an estimate of the
 * output's size, from which the chunk size is chosen.
 */
export async function* inflate(input: Cursor, size: number): AsyncGenerator<Buffer> {
  const inflater = createInflateRaw({ chunkSize: Math.max(1024, Math.min(size + 1, LARGE_CHUNK)) });
  let failure: Error | undefined;
  let wake = (): void => {};
  inflater.on("readable", () => wake());
  inflater.on("error", (error) => {
    failure = error;
    wake();
  });
  try {
    for (let bytes = await input.available(); bytes.length > 0; bytes = await input.available()) {
      const before = inflater.bytesWritten;
      let busy = true;
      inflater.write(bytes, () => {
        busy = false;
        wake();
      });
      for (;;) {
        if (failure) {
          throw new CorruptData(
            corruptFault("has data that cannot be unpacked", input.position + inflater.bytesWritten - before),
          );
        }
        const chunk: Buffer | null = inflater.read();
        if (chunk) yield chunk;
        else if (busy) await new Promise<void>((resolve) => (wake = resolve));
        else break;
      }
      const used = inflater.bytesWritten - before;
      input.advance(used);
      if (used < bytes.length) return;
    }
  } finally {
    inflater.destroy();
  }
}

async function takeExactly(input: Cursor, count: number): Promise<Buffer> {
  const bytes = await input.take(count);
  if (bytes.length < count) throw new Fault(truncatedFault("ends inside its gzip data", input.position));
  return bytes;
}

async function skipHeader(input: Cursor): Promise<void> {
  const start = input.position;
  const damaged = (): Fault => new Fault(corruptFault("has something else where a gzip header should be", start));
  if ((await input.peek(1))[0] !== 0x1f) throw damaged();
  const fixed = await takeExactly(input, 10);
  const flags = fixed[3];
  if (fixed[1] !== 0x8b || fixed[2] !== 8 || flags & FLAG.reserved) throw damaged();
  let checksum = crc32(fixed);
  const take = async (count: number): Promise<Buffer> => {
    const bytes = await takeExactly(input, count);
    if (count > 0) checksum = crc32(bytes, checksum);
    return bytes;
  };
  if (flags & FLAG.extra) await take((await take(2)).readUInt16LE());
  for (const flag of [FLAG.name, FLAG.comment]) {
    for (let ended = !(flags & flag); !ended; ) {
      const bytes = await input.available();
      ended = (await take(bytes.indexOf(0) + 1 || bytes.length || 1)).at(-1) === 0;
    }
  }
  if (flags & FLAG.headerCrc && (await takeExactly(input, 2)).readUInt16LE() !== (checksum & 0xffff)) throw damaged();
}

/**
 * Decodes every member of a gzip file. `onVerified` is called whenever all bytes yielded so far have passed a checksum.
 */
export async function* decodeGzip(input: Cursor, onVerified: () => void): AsyncGenerator<Uint8Array> {
  let size = Infinity;
  do {
    await skipHeader(input);
    // The previous member's size is the estimate: members tend to be alike, and bgzip writes many small ones.
    const guess = Math.max(size, SMALL_CHUNK);
    const held: Buffer[] = [];
    let checksum = 0;
    size = 0;
    try {
      for await (const chunk of inflate(input, guess)) {
        checksum = crc32(chunk, checksum);
        size += chunk.length;
        held.push(chunk);
        if (size > MAX_HELD_BYTES) yield* held.splice(0);
      }
      const trailer = await takeExactly(input, 8);
      if (trailer.readUInt32LE(0) !== checksum || trailer.readUInt32LE(4) !== size % 2 ** 32) {
        throw new CorruptData(corruptFault("fails its gzip checksum", input.position - 8));
      }
    } catch (error) {
      if (error instanceof CorruptData) throw size > MAX_HELD_BYTES ? error : new Fault(error.record);
      yield* held;
      throw error;
    }
    yield* held;
    onVerified();
    // Tapes and some transfer tools pad with zeros.
  } while (await input.skipZeros());
}

/**
 * Inflates the first bytes of a gzip file, to see what it holds. No checksum vouches for the result. It is empty if
 * those bytes are damaged, which `decodeGzip` then reports with the place.
 */
export function inflateStart(head: Uint8Array): Buffer {
  try {
    return gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch (error) {
    if (codeOf(error)?.startsWith("Z_")) return Buffer.alloc(0);
    throw error;
  }
}
