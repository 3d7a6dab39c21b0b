// Lets the sampler read ranges of a `wiki:` input straight from the dump server, as a stack would read its copy in S3.
import { posix } from "node:path";
import { sum } from "../../functions/base/arrays.ts";
import type { Options } from "../../functions/base/options.ts";
import type { Chunks } from "../../functions/codecs/cursor.ts";
import { bytesOf, type Dump, dumpFormatOf, findDump } from "../../functions/dumps/find.ts";
import { notesOnGaps, withWholeDump } from "../../functions/dumps/gaps.ts";
import type { DumpFile } from "../../functions/dumps/layouts.ts";
import { isMissingFile, Mirror, type MirrorSettings } from "../../functions/dumps/mirror.ts";
import { isAllWikipedias, parseWikiInput } from "../../functions/dumps/wiki-input.ts";
import { refuseWikidataXml } from "../../functions/dumps/wikidata.ts";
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

/**
 * Returns a file's size, or undefined for an optional file that the server lists but lacks. A run leaves that out too.
 * A file that may be sampled is asked for even if its size is published, so that a missing one shows before the sampling.
 */
async function sizeIfPresent(
  mirror: Mirror,
  { path, size, optional }: DumpFile,
  isSampled: boolean,
): Promise<number | undefined> {
  if (!optional && !isSampled && size !== undefined) return size;
  try {
    return await fetchSize(mirror, path, size);
  } catch (error) {
    if (optional && isMissingFile(error)) return undefined;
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

async function register(dump: Dump, mirror: Mirror, store: SamplingStore, isSampled: boolean): Promise<RemoteWiki> {
  const files: RemoteWiki["files"] = [];
  for (const file of dump.files) {
    const size = await sizeIfPresent(mirror, file, isSampled);
    if (size === undefined) continue;
    const chunks = (start: number, end: number): Chunks => readRange(mirror, file.path, start, end);
    files.push({ name: posix.basename(file.path), address: store.add({ size, chunks }), size });
  }
  return { name: dump.wiki, date: dump.date, bytes: sum(files.map(({ size }) => size)), files };
}

/** Finds the dump that a `wiki:` input names in a ranking of pages. It adds to `warnings` if that is not the newest. */
export async function remoteWiki(
  address: string,
  options: Options,
  settings: MirrorSettings,
  store: SamplingStore,
  warnings: string[],
): Promise<RemoteWiki> {
  const [input, format] = [parseWikiInput(address), dumpFormatOf(options)];
  refuseWikidataXml(input.wiki, options);
  const mirror = new Mirror(settings);
  const wanted = { format, isPinned: input.date !== undefined };
  return withWholeDump(mirror, await findDump(mirror, input, format), wanted, async (dump) => {
    const wiki = await register(dump, mirror, store, true);
    warnings.push(...notesOnGaps([dump]));
    return wiki;
  });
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
  const found: { first: Dump; isPinned: boolean }[] = [];
  for (const { wiki, isPinned, find } of wanted) {
    try {
      found.push({ first: await find(), isPinned });
    } catch (error) {
      warnings.push(leaveOut(wiki, error, options));
    }
  }
  // Only the largest wiki is sampled, and none of `wiki:all`.
  const sampledBytes = addresses.some(isAllWikipedias)
    ? Infinity
    : Math.max(...found.map(({ first }) => bytesOf(first)));
  const wikis: RemoteWiki[] = [];
  const dumps: Dump[] = [];
  for (const { first, isPinned } of found) {
    try {
      await withWholeDump(mirror, first, { format: dumpFormatOf(options), isPinned }, async (dump) => {
        wikis.push(await register(dump, mirror, store, bytesOf(first) >= sampledBytes));
        dumps.push(dump);
      });
    } catch (error) {
      warnings.push(leaveOut(first.wiki, error, options));
    }
  }
  warnings.push(...notesOnGaps(dumps));
  return wikis;
}
