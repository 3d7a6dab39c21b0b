// Writes and verifies result files such as `ranks.tsv`. Unlike a pack, such a file has no place for a checksum, so its
// CRC-32 is kept in the receipt of the task that wrote it, until the file is published.
import { crc32 } from "node:zlib";
import { DamagedFile, NotFound } from "../base/errors.ts";
import type { Store } from "../store/store.ts";

/** A result file that has been written to the work folder and is not yet published. */
export interface ResultFile {
  /** The name that the file will have in the results folder. */
  name: string;
  /** The file's key in the work folder. */
  key: string;
  checksum: number;
}

/** Writes `content` to `key`, and computes its checksum on the way. */
export async function writeChecksummed(
  store: Store,
  key: string,
  name: string,
  content: AsyncIterable<Uint8Array>,
): Promise<ResultFile> {
  let checksum = 0;
  async function* withChecksum(): AsyncIterable<Uint8Array> {
    for await (const chunk of content) {
      if (chunk.length > 0) checksum = crc32(chunk, checksum);
      yield chunk;
    }
  }
  await store.write(key, withChecksum());
  return { name, key, checksum };
}

/** Reads the whole file, and throws `DamagedFile` if it is missing or its checksum differs. */
export async function verifyChecksum(store: Store, { key, checksum }: ResultFile): Promise<void> {
  let actual = 0;
  try {
    for await (const chunk of store.stream(key)) if (chunk.length > 0) actual = crc32(chunk, actual);
  } catch (error) {
    throw error instanceof NotFound ? new DamagedFile(key, "is missing") : error;
  }
  if (actual !== checksum) throw new DamagedFile(key, "fails its checksum");
}
