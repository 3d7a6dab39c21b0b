// Writes, verifies and reads the parts of result files such as `ranks.tsv`. Each task of `merge` or `export` writes one
// part, and `publish` concatenates them. Unlike a pack, a part has no place for a checksum, so its CRC-32 is kept in the
// task's receipt.

import { DamagedFile, NotFound } from "../base/errors.ts";
import type { RanksFile } from "../results/scan.ts";
import { crc32 } from "../store/crc32.ts";
import { hasStamp, type Stamp, stampOf } from "./stamps.ts";
import type { Task } from "./task.ts";

export interface ResultPart {
  key: string;
  size: number;
  checksum: number;
  stamp?: Stamp;
}

/** Writes the task's part, and computes its checksum on the way. */
export async function writePart(
  task: Task,
  extension: string,
  content: AsyncIterable<Uint8Array>,
): Promise<ResultPart> {
  const key = task.ownKey(extension);
  let [size, checksum] = [0, 0];
  async function* withChecksum(): AsyncIterable<Uint8Array> {
    for await (const chunk of content) {
      if (chunk.length > 0) checksum = crc32(chunk, checksum);
      size += chunk.length;
      yield chunk;
    }
  }
  await task.store.write(key, withChecksum());
  const stamp = await stampOf(task, task.store, key);
  return { key, size, checksum, stamp: stamp?.size === size ? stamp : undefined };
}

/** Throws `DamagedFile` if the part is missing or its checksum differs. A part that still has its stamp is not read. */
export async function verifyPart(task: Task, { key, checksum, stamp }: ResultPart): Promise<void> {
  if (await hasStamp(task, task.store, key, stamp)) return;
  let actual = 0;
  try {
    for await (const chunk of task.store.stream(key)) if (chunk.length > 0) actual = crc32(chunk, actual);
  } catch (error) {
    throw error instanceof NotFound ? new DamagedFile(key, "is missing") : error;
  }
  if (actual !== checksum) throw new DamagedFile(key, "fails its checksum");
}

/** Presents parts of `ranks.tsv` as one file. Only the first part has the header, so any others need it given. */
export function ranksFileOf({ store }: Task, parts: readonly ResultPart[], header = ""): RanksFile {
  async function* stream(): AsyncIterable<Uint8Array> {
    if (header) yield Buffer.from(header);
    for (const { key } of parts) yield* store.stream(key);
  }
  return { store: { stream }, key: "ranks.tsv" };
}
