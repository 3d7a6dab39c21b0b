// Turns addresses into bytes.
import { resolve } from "node:path";
import { BadInput, codeOf, NotFound } from "../base/errors.ts";
import { heartbeat } from "../base/heartbeat.ts";
import type { Chunks } from "../codecs/cursor.ts";
import { FolderStore } from "../store/folder.ts";
import type { Store } from "../store/store.ts";
import type { Source } from "./text.ts";

const buckets = new Map<string, Store>();

export function isWebAddress(address: string): boolean {
  return /^https?:\/\//i.test(address);
}

/** The store and the key that an address other than a web address stands for. */
export async function resolveAddress(address: string, own: Store): Promise<{ store: Store; key: string }> {
  heartbeat();
  if (address.startsWith("store:")) return { store: own, key: address.slice("store:".length) };
  const s3 = /^s3:\/\/([^/]*)\/?(.*)$/s.exec(address);
  if (!s3) return { store: new FolderStore(""), key: resolve(address) };
  const [, bucket, key] = s3;
  const store = buckets.get(bucket) ?? new (await import("../store/s3.ts")).S3Store(bucket);
  buckets.set(bucket, store);
  return { store, key };
}

/** A failure to read an input as `BadInput`, if it is one that the user can mend. */
export function explainReadError(error: unknown, name: string): unknown {
  if (error instanceof NotFound) return new BadInput(`${name} does not exist.\nCheck the name.`);
  const place = error instanceof Error && "path" in error ? error.path : name;
  switch (codeOf(error)) {
    case "EACCES":
    case "EPERM":
      return new BadInput(`${place} cannot be read: permission is denied.\nCheck its owner and permissions.`);
    case "ELOOP":
      return new BadInput(`${place} is a symbolic link that leads back to itself.\nMend or remove it.`);
    case "ENAMETOOLONG":
      return new BadInput(`${name} does not exist: its name is too long.\nCheck the name.`);
    case "EISDIR":
      return new BadInput(`${name} is a folder.\nGive a file.`);
    default:
      return error;
  }
}

/** Bytes `start` up to `end` of a file or object, cut to its size. Throws `BadInput` if it has changed. */
export async function readSource(
  source: Source,
  own: Store,
  start: number,
  end: number,
  into?: Uint8Array,
): Promise<Uint8Array> {
  const range = { start, end: Math.min(end, source.size) };
  if (range.end <= start) return new Uint8Array(0);
  const { store, key } = await resolveAddress(source.address, own);
  try {
    return await store.read(key, range, { version: source.version, into });
  } catch (error) {
    throw explainReadError(error, source.address);
  }
}

/** As `readSource`, but as a stream of chunks that are the caller's to keep. A web address is read to its end. */
export async function* streamSource(source: Source, own: Store, start = 0, end = source.size): Chunks {
  if (isWebAddress(source.address)) {
    return yield* (await import("./http.ts")).download(source.address, { start, version: source.version });
  }
  if (end <= start) return;
  const { store, key } = await resolveAddress(source.address, own);
  try {
    yield* store.stream(key, { start, end }, source.version);
  } catch (error) {
    throw explainReadError(error, source.address);
  }
}

/** All of a small file, as it is stored. */
export async function readWhole(address: string, own: Store): Promise<Buffer> {
  if (isWebAddress(address)) {
    const chunks: Uint8Array[] = [];
    for await (const chunk of (await import("./http.ts")).download(address)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }
  const { store, key } = await resolveAddress(address, own);
  try {
    return Buffer.from(await store.read(key));
  } catch (error) {
    throw explainReadError(error, address);
  }
}
