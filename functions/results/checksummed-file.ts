// A result file is plain, so its checksum is kept beside it, in its task's receipt, until it is published.
import { crc32 } from "node:zlib";
import { DamagedFile, NotFound } from "../base/errors.ts";
import type { Store } from "../store/store.ts";

export interface ResultFile {
  /** Its name among the results. */
  name: string;
  /** Where it waits. */
  key: string;
  checksum: number;
}

export async function writeChecksummed(
  store: Store,
  key: string,
  name: string,
  content: AsyncIterable<Uint8Array>,
): Promise<ResultFile> {
  let checksum = 0;
  async function* summed(): AsyncIterable<Uint8Array> {
    for await (const chunk of content) {
      if (chunk.length > 0) checksum = crc32(chunk, checksum);
      yield chunk;
    }
  }
  await store.write(key, summed());
  return { name, key, checksum };
}

export async function verifyChecksum(store: Store, { key, checksum }: ResultFile): Promise<void> {
  let found = 0;
  try {
    for await (const chunk of store.stream(key)) if (chunk.length > 0) found = crc32(chunk, found);
  } catch (error) {
    throw error instanceof NotFound ? new DamagedFile(key, "is missing") : error;
  }
  if (found !== checksum) throw new DamagedFile(key, "fails its checksum");
}
