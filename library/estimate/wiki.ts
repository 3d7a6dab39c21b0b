// Lets the sampler read ranges of a `wiki:` input straight from the dump server, as a stack would read its copy in S3.
import { posix } from "node:path";
import type { Chunks } from "../../functions/codecs/cursor.ts";
import { findDump } from "../../functions/dumps/find.ts";
import { Mirror, type MirrorSettings } from "../../functions/dumps/mirror.ts";
import { parseWikiInput } from "../../functions/dumps/wiki-input.ts";
import type { Input } from "../../functions/inputs/survey.ts";
import type { SamplingStore } from "./sampling-store.ts";

async function* readRange(mirror: Mirror, path: string, start: number, end: number): Chunks {
  let left = end - start;
  for await (const chunk of left > 0 ? mirror.bytes(path, { start }) : []) {
    yield chunk.subarray(0, left);
    left -= chunk.length;
    if (left <= 0) return;
  }
}

/** Finds a file's size by starting a download and abandoning it after the first chunk. */
async function fetchSize(mirror: Mirror, path: string): Promise<number> {
  let size: number | undefined;
  const onReply = (reply: { size: number | undefined }): void => {
    size = reply.size;
  };
  for await (const _ of mirror.bytes(path, { onReply })) break;
  if (size === undefined) throw mirror.unexpectedReplyError(path, "it comes without a size");
  return size;
}

/** Finds the dump that `address` names, and registers its files with `store` as inputs. */
export async function wikiInputs(
  address: string,
  format: string,
  settings: MirrorSettings,
  store: SamplingStore,
): Promise<Input[]> {
  const mirror = new Mirror(settings);
  const inputs: Input[] = [];
  for (const { path, size } of (await findDump(mirror, parseWikiInput(address), format)).files) {
    const chunks = (start: number, end: number): Chunks => readRange(mirror, path, start, end);
    inputs.push({
      name: posix.basename(path),
      address: store.add({ size: size ?? (await fetchSize(mirror, path)), chunks }),
    });
  }
  return inputs;
}
