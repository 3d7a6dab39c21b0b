// A folder as an input: which of its files count, and whether they are a site's pages or data files.
import { createHash } from "node:crypto";
import { BadInput } from "../base/errors.ts";
import { bufferOf } from "../codecs/cursor.ts";
import type { Store } from "../store/store.ts";
import { SNIFF_BYTES } from "./content.ts";
import { hiddenPart, isDumpName, RESULTS, resultsFolderOf } from "./names.ts";
import { explainReadError, readSource, resolveAddress } from "./source.ts";
import type { Source } from "./text.ts";

export interface Folder {
  /** Ends in a slash, unless it is all of the run's store. */
  address: string;
  /** Folders within it that hold dumprank's results. */
  results: string[];
  /** It holds a file that is named as Wikimedia names its dumps. */
  hasDump: boolean;
}

/** The files of a folder that come after the path `after`, up to the path `last`. */
export interface FolderPart extends Folder {
  after: string;
  last: string;
  /** A hash of their paths, sizes and versions. */
  version: string;
}

export interface FolderFile {
  path: string;
  source: Source;
}

const MOST_PARTS = 32;
const LEAST_PART_BYTES = 2 ** 26;
/** Opening a file takes about as long as copying this much. */
const FILE_COST_BYTES = 2 ** 14;

async function* listFolder(address: string, own: Store, after = ""): AsyncGenerator<FolderFile> {
  const { store, key } = await resolveAddress(address, own);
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

export async function sniff(source: Source, store: Store): Promise<Buffer> {
  return bufferOf(await readSource(source, store, 0, SNIFF_BYTES));
}

/** Undefined if there is no file below the address. */
export async function openFolder(address: string, store: Store): Promise<Folder | undefined> {
  const folder: Folder = {
    address: /(\/|^store:)$/.test(address) ? address : `${address}/`,
    results: [],
    hasDump: false,
  };
  let found = false;
  for await (const { path, source } of listFolder(folder.address, store)) {
    found = true;
    folder.hasDump ||= isDumpName(path) && !hiddenPart(path);
    const results =
      path.endsWith("/summary.json") && !hiddenPart(path) && resultsFolderOf(path, await sniff(source, store));
    if (results) folder.results.push(results);
  }
  return found ? folder : undefined;
}

/** The files that are neither hidden nor results. `skip` is told of the others. */
export async function* visibleFiles(
  folder: Folder,
  store: Store,
  skip?: (path: string, why: string) => void,
  after = "",
): AsyncGenerator<FolderFile> {
  for await (const file of listFolder(folder.address, store, after)) {
    const results = folder.results.find((path) => file.path.startsWith(path));
    const part = results ?? hiddenPart(file.path);
    if (part) skip?.(part, results ? RESULTS : "hidden");
    else yield file;
  }
}

function hashOf({ path, source }: FolderFile): bigint {
  return createHash("sha256").update(`${path}\0${source.size}\0${source.version}`).digest().readBigUInt64LE();
}

/** A run of files. `sum` is the XOR of their hashes, so that two runs can be joined. */
interface Run {
  last: string;
  size: number;
  work: number;
  sum: bigint;
}

function joined(a: Run, b: Run): Run {
  return { last: b.last, size: a.size + b.size, work: a.work + b.work, sum: a.sum ^ b.sum };
}

/** Cuts a site into parts of about equal work, in one listing and in bounded memory. */
export async function divideIntoParts(
  folder: Folder,
  files: AsyncIterable<FolderFile>,
): Promise<{ part: FolderPart; size: number }[]> {
  let runs: Run[] = [];
  let target = LEAST_PART_BYTES;
  for await (const file of files) {
    const { size } = file.source;
    const run = { last: file.path, size, work: size + FILE_COST_BYTES, sum: hashOf(file) };
    const open = runs.at(-1);
    if (open && open.work < target) runs[runs.length - 1] = joined(open, run);
    else if (runs.length < MOST_PARTS) runs.push(run);
    else {
      runs = [...runs.flatMap((first, i) => (i % 2 ? [] : [joined(first, runs[i + 1])])), run];
      target *= 2;
    }
  }
  return runs.map(({ last, size, sum }, i) => ({
    part: { ...folder, after: runs[i - 1]?.last ?? "", last, version: sum.toString(16) },
    size,
  }));
}

/** Throws `BadInput` at the end if the files are not those that were surveyed. */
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
