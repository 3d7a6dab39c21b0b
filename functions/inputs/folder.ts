// Lists the files of a folder that is given as an input, and divides a site's folder into parts that tasks unpack in
// parallel.
import { createHash } from "node:crypto";
import { BadInput } from "../base/errors.ts";
import { bufferOf } from "../codecs/cursor.ts";
import type { Store } from "../store/store.ts";
import { resolveAddress } from "./address.ts";
import { SNIFF_BYTES } from "./content.ts";
import { hiddenPart, isDumpName, RESULTS, resultsFolderOf } from "./file-names.ts";
import { explainReadError } from "./read-error.ts";
import { readSource } from "./source.ts";
import type { Source } from "./text.ts";
import { extraPart, WIKITEAM_EXTRA, wikiTeamFolderOf } from "./wikiteam.ts";

export interface Folder {
  /** The folder's address. It ends in a slash, unless it is `store:`, the root of the run's store. */
  address: string;
  /** The paths of subfolders that hold dumprank's results, which are skipped. */
  results: string[];
  /** The paths of the subfolders that hold a WikiTeam dump. The folder's own is "". */
  wikiTeam: string[];
  /** Whether it holds a file that is named as Wikimedia or WikiTeam names its dumps. */
  hasDump: boolean;
}

/** The files of a folder whose paths sort after `after`, up to and including `last`. */
export interface FolderPart extends Folder {
  after: string;
  last: string;
  /** A hash of the files' paths, sizes and versions. */
  version: string;
}

export interface FolderFile {
  /** The path relative to the folder. */
  path: string;
  source: Source;
}

const MAX_PARTS = 32;
const MIN_PART_BYTES = 2 ** 26;
/** Opening a file takes about as long as copying this many bytes. */
const FILE_COST_BYTES = 2 ** 14;

async function* listFolder(address: string, runStore: Store, after = ""): AsyncGenerator<FolderFile> {
  const { store, key } = await resolveAddress(address, runStore);
  const root = key === "" || key.endsWith("/") ? key : `${key}/`;
  try {
    for await (const { key: file, size, version } of store.list(root, after && root + after)) {
      const path = file.slice(root.length);
      yield { path, source: { address: address + path, size, version } };
    }
  } catch (error) {
    throw explainReadError(error, address);
  }
}

/** Reads as much of a file's start as is needed to classify it. */
export async function sniff(source: Source, store: Store): Promise<Buffer> {
  return bufferOf(await readSource(source, store, 0, SNIFF_BYTES));
}

/**
 * Lists a folder once to find its dumps and results folders. Returns undefined if there is no file below the address.
 */
export async function openFolder(address: string, store: Store): Promise<Folder | undefined> {
  const folder: Folder = {
    address: /(\/|^store:)$/.test(address) ? address : `${address}/`,
    results: [],
    wikiTeam: [],
    hasDump: false,
  };
  let found = false;
  for await (const { path, source } of listFolder(folder.address, store)) {
    found = true;
    folder.hasDump ||= isDumpName(path) && !hiddenPart(path);
    const wikiTeam = wikiTeamFolderOf(path);
    if (wikiTeam !== undefined && !folder.wikiTeam.includes(wikiTeam)) folder.wikiTeam.push(wikiTeam);
    const results =
      path.endsWith("/summary.json") && !hiddenPart(path) && resultsFolderOf(path, await sniff(source, store));
    if (results) folder.results.push(results);
  }
  return found ? folder : undefined;
}

/** Yields the files that are not hidden, in a results folder or mere company of a dump, and calls `onSkip` for the others. */
export async function* visibleFiles(
  folder: Folder,
  store: Store,
  onSkip?: (path: string, why: string) => void,
  after = "",
): AsyncGenerator<FolderFile> {
  for await (const file of listFolder(folder.address, store, after)) {
    const results = folder.results.find((path) => file.path.startsWith(path));
    const part = results ?? hiddenPart(file.path);
    const extra = folder.wikiTeam.length > 0 ? extraPart(file.path, folder.wikiTeam) : undefined;
    if (part) onSkip?.(part, results ? RESULTS : "hidden");
    else if (extra) onSkip?.(extra, WIKITEAM_EXTRA);
    else yield file;
  }
}

function hashOf({ path, source }: FolderFile): bigint {
  return createHash("sha256").update(`${path}\0${source.size}\0${source.version}`).digest().readBigUInt64LE();
}

/**
 * Consecutive files of a listing. `sum` is the XOR of their hashes, so that two ranges can be merged. `work` is their
 * size plus the cost of opening them.
 */
interface FileRange {
  last: string;
  size: number;
  work: number;
  sum: bigint;
}

function mergeRanges(a: FileRange, b: FileRange): FileRange {
  return { last: b.last, size: a.size + b.size, work: a.work + b.work, sum: a.sum ^ b.sum };
}

/**
 * Divides a site's files into parts of about equal work, in one listing and in bounded memory. Whenever the parts would
 * exceed `MAX_PARTS`, neighbours are merged in pairs and the target size doubles.
 */
export async function divideIntoParts(
  folder: Folder,
  files: AsyncIterable<FolderFile>,
): Promise<{ part: FolderPart; size: number }[]> {
  let ranges: FileRange[] = [];
  let target = MIN_PART_BYTES;
  for await (const file of files) {
    const { size } = file.source;
    const range = { last: file.path, size, work: size + FILE_COST_BYTES, sum: hashOf(file) };
    const open = ranges.at(-1);
    if (open && open.work < target) ranges[ranges.length - 1] = mergeRanges(open, range);
    else if (ranges.length < MAX_PARTS) ranges.push(range);
    else {
      ranges = [...ranges.flatMap((first, i) => (i % 2 ? [] : [mergeRanges(first, ranges[i + 1])])), range];
      target *= 2;
    }
  }
  return ranges.map(({ last, size, sum }, i) => ({
    part: { ...folder, after: ranges[i - 1]?.last ?? "", last, version: sum.toString(16) },
    size,
  }));
}

/** Yields the files of a part. Throws `BadInput` at the end if they have changed since the survey. */
export async function* filesOfPart(part: FolderPart, store: Store): AsyncGenerator<FolderFile> {
  let sum = 0n;
  for await (const file of visibleFiles(part, store, undefined, part.after)) {
    sum ^= hashOf(file);
    yield file;
    if (file.path === part.last) break;
  }
  if (sum.toString(16) !== part.version) {
    throw new BadInput(`${part.address} changed while it was being read.\nRun again once it is complete.`);
  }
}
