// Checks before a download that the disks have room for it, and for the work files that will be made from it.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { sum } from "../../functions/base/arrays.ts";
import { BadInput, codeOf } from "../../functions/base/errors.ts";
import { formatBytes } from "../../functions/base/wording.ts";
import { CONNECTIONS } from "../../functions/dumps/copy.ts";
import { type Dump, expectedSizeOf } from "../../functions/dumps/find.ts";
import type { CheckedRequest } from "../rank.ts";
import type { DumpCache } from "./cache.ts";

/**
 * The size of the work files for each byte of a dump, as on the benchmark's inputs. XML is mostly text, which is not kept.
 * Links between items take more room than others, because they have weights.
 */
const WORK_PER_BYTE = { items: 1.6, sql: 1.3, xml: 0.6 };

export function sumOfLargest(values: readonly number[], count: number): number {
  return sum(values.toSorted((a, b) => b - a).slice(0, count));
}

/** Returns the size of all files below a folder. A folder that cannot be read counts as empty. */
export function bytesBelow(folder: string): number {
  try {
    const paths = fs.readdirSync(folder, { recursive: true, encoding: "utf8" });
    const entries = paths.map((path) => fs.statSync(join(folder, path), { throwIfNoEntry: false }));
    return sum(entries.map((entry) => (entry?.isFile() ? entry.size : 0)));
  } catch (error) {
    if (codeOf(error)) return 0;
    throw error;
  }
}

/** Describes the disk of a folder, which need not exist yet. A file system that tells no size counts as endless. */
function diskOf(folder: string): { device?: number; free: number } {
  if (!fs.existsSync(folder) && dirname(folder) !== folder) return diskOf(dirname(folder));
  try {
    const { blocks, bavail, bsize } = fs.statfsSync(folder);
    return { device: fs.statSync(folder).dev, free: blocks > 0 ? bavail * bsize : Infinity };
  } catch (error) {
    if (codeOf(error)) return { free: Infinity };
    throw error;
  }
}

interface Download {
  /** What to call the download in a message. */
  name: string;
  /** All dumps of the run, and those among them that must come into the cache. */
  dumps: Dump[];
  needed: Dump[];
  /** The most that the cache holds of them at once, if they are deleted as the run goes. */
  maxCachedBytes?: number;
  /** The run's store. */
  store: string;
}

/** Returns how many bytes remain to be downloaded. Throws `BadInput` if a disk is too small for the run. */
export function requireRoom(download: Download, cache: DumpCache, request: CheckedRequest): number {
  const { name, dumps, needed, maxCachedBytes = Infinity, store } = download;
  const files = needed.flatMap((dump) =>
    cache.cachedSizesOf(dump).map((cached, i) => ({ cached, size: expectedSizeOf(dump.files[i]) })),
  );
  const incomplete = files.filter(({ cached, size }) => cached < size);
  const lacking = sum(incomplete.map(({ cached, size }) => size - cached));
  if (lacking === 0) return 0;

  // While its pieces are being joined, a file is on the disk twice.
  const joining = sumOfLargest(
    incomplete.map(({ size }) => size),
    CONNECTIONS,
  );
  const forCache = Math.min(lacking, maxCachedBytes) + joining;
  const sqlKind = request.options.byItem ? "items" : "sql";
  const work = dumps
    .flatMap((dump) => dump.files)
    .map((file) => expectedSizeOf(file) * WORK_PER_BYTE[file.path.endsWith(".sql.gz") ? sqlKind : "xml"]);
  const forWork = Math.max(0, sum(work) - bytesBelow(store));

  const refuse = (bytes: number, where: string, free: number, remedy: string): never => {
    throw new BadInput(
      `${name} is a download of ${formatBytes(lacking)}, and needs about ${formatBytes(bytes)} of disk ${where}, where ${formatBytes(free)} are free.\nMake room, or ${remedy}.`,
    );
  };
  const [cacheDisk, workDisk] = [diskOf(cache.folder), diskOf(store)];
  const [inCache, inOut] = [`for the dumps in ${cache.folder}`, `for work files in ${request.out}`];
  const canDelete = request.options.byItem && !request.deleteDumps && needed.length > 1;
  const moveCache = `${canDelete ? "pass --delete-dumps, or " : ""}name a folder on another disk in DUMPRANK_CACHE`;
  if (forWork > workDisk.free) refuse(forWork, inOut, workDisk.free, "choose an --out on another disk");
  if (forCache > cacheDisk.free) refuse(forCache, inCache, cacheDisk.free, moveCache);
  // The work files are at their largest after the last download, when nothing is being joined.
  const together = maxCachedBytes < lacking ? Math.max(forCache, forWork) : Math.max(forCache, lacking + forWork);
  if (cacheDisk.device === workDisk.device && together > cacheDisk.free) {
    refuse(together, `${inCache} and ${inOut}`, cacheDisk.free, `${moveCache} or as --out`);
  }
  return lacking;
}
