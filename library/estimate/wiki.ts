// Lets the sampler read ranges of a `wiki:` input straight from the dump server, as a stack would read its copy in S3.
import { posix } from "node:path";
import { sum } from "../../functions/base/arrays.ts";
import type { Options } from "../../functions/base/options.ts";
import type { Chunks } from "../../functions/codecs/cursor.ts";
import { type Dump, dumpFormatOf, findDump } from "../../functions/dumps/find.ts";
import type { DumpFile } from "../../functions/dumps/layouts.ts";
import { isMissingFile, Mirror, type MirrorSettings } from "../../functions/dumps/mirror.ts";
import { parseWikiInput } from "../../functions/dumps/wiki-input.ts";
import type { Input } from "../../functions/inputs/survey.ts";
import { leaveOut } from "../../functions/wiki-graphs/leave-out.ts";
import { listWantedWikis } from "../download/find-wikis.ts";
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
async function fetchSize(mirror: Mirror, path: string, published?: number): Promise<number> {
  let size = published;
  const onReply = (reply: { size: number | undefined }): void => {
    size = reply.size ?? published;
  };
  for await (const _ of mirror.bytes(path, { onReply })) break;
  if (size === undefined) throw mirror.unexpectedReplyError(path, "it comes without a size");
  return size;
}

/** Returns a file's size, or undefined for an optional file that the server lists but lacks. A run leaves that out too. */
async function sizeIfPresent(mirror: Mirror, { path, size, optional }: DumpFile): Promise<number | undefined> {
  if (!optional) return size ?? fetchSize(mirror, path);
  try {
    return await fetchSize(mirror, path, size);
  } catch (error) {
    if (isMissingFile(error)) return undefined;
    throw error;
  }
}

/** A wiki's dump on the server. Its files are registered with the sampling store as inputs. */
export interface RemoteWiki {
  name: string;
  date: string;
  bytes: number;
  files: (Input & { size: number })[];
}

async function register(dump: Dump, mirror: Mirror, store: SamplingStore): Promise<RemoteWiki> {
  const files: RemoteWiki["files"] = [];
  for (const file of dump.files) {
    const size = await sizeIfPresent(mirror, file);
    if (size === undefined) continue;
    const chunks = (start: number, end: number): Chunks => readRange(mirror, file.path, start, end);
    files.push({ name: posix.basename(file.path), address: store.add({ size, chunks }), size });
  }
  return { name: dump.wiki, date: dump.date, bytes: sum(files.map(({ size }) => size)), files };
}

/** Finds the dump that a `wiki:` input names in a ranking of pages. */
export async function remoteWiki(
  address: string,
  options: Options,
  settings: MirrorSettings,
  store: SamplingStore,
): Promise<RemoteWiki> {
  const mirror = new Mirror(settings);
  return register(await findDump(mirror, parseWikiInput(address), dumpFormatOf(options)), mirror, store);
}

/**
 * Finds the dumps of a ranking by item, as a run does. It adds to `warnings` how the wikis were chosen, and which of them
 * `--allow-partial` leaves out.
 */
export async function remoteWikis(
  addresses: readonly string[],
  options: Options,
  settings: MirrorSettings,
  store: SamplingStore,
  warnings: string[],
): Promise<RemoteWiki[]> {
  if (addresses.length === 0) return [];
  const mirror = new Mirror(settings);
  const { wanted, notes } = await listWantedWikis(mirror, [...addresses], dumpFormatOf(options));
  warnings.push(...notes);
  const wikis: RemoteWiki[] = [];
  for (const { wiki, find } of wanted) {
    try {
      wikis.push(await register(await find(), mirror, store));
    } catch (error) {
      warnings.push(leaveOut(wiki, error, options));
    }
  }
  return wikis;
}
