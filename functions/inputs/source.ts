// Reads the bytes of an input, whether it is a local file, an S3 object or a web address.
import type { Chunks } from "../codecs/cursor.ts";
import type { Store } from "../store/store.ts";
import { isWebAddress, resolveAddress } from "./address.ts";
import { explainReadError } from "./read-error.ts";
import type { Source } from "./text.ts";

/**
 * Reads bytes `start` up to `end` of a file or object, clamped to its size. Throws `BadInput` if the source has
 * changed.
 */
export async function readSource(
  source: Source,
  runStore: Store,
  start: number,
  end: number,
  into?: Uint8Array,
): Promise<Uint8Array> {
  const range = { start, end: Math.min(end, source.size) };
  if (range.end <= start) return new Uint8Array(0);
  const { store, key } = await resolveAddress(source.address, runStore);
  try {
    return await store.read(key, range, { version: source.version, into });
  } catch (error) {
    throw explainReadError(error, source.address);
  }
}

/**
 * Streams a range of a source in chunks that the caller may keep. A web address is read to its end, ignoring `end`.
 */
export async function* streamSource(source: Source, runStore: Store, start = 0, end = source.size): Chunks {
  if (isWebAddress(source.address)) {
    const { address, version, contact } = source;
    return yield* (await import("./http.ts")).download(address, { start, version, contact });
  }
  if (end <= start) return;
  const { store, key } = await resolveAddress(source.address, runStore);
  try {
    yield* store.stream(key, { start, end }, source.version);
  } catch (error) {
    throw explainReadError(error, source.address);
  }
}

/** Reads all of a small file, without unpacking it. `contact` is for the User-Agent, if it is on the web. */
export async function readWholeFile(address: string, runStore: Store, contact?: string): Promise<Buffer> {
  if (isWebAddress(address)) {
    const chunks: Uint8Array[] = [];
    for await (const chunk of (await import("./http.ts")).download(address, { contact })) chunks.push(chunk);
    return Buffer.concat(chunks);
  }
  const { store, key } = await resolveAddress(address, runStore);
  try {
    return Buffer.from(await store.read(key));
  } catch (error) {
    throw explainReadError(error, address);
  }
}
