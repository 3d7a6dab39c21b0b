// Downloads an embedded run's `wiki:` inputs into a cache outside the results folder, where later runs find them.
import { readdirSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { codeOf, messageOf, NotFound, RunFailed } from "../functions/base/errors.ts";
import { copyDump, inputsOf } from "../functions/dumps/copy.ts";
import { findDump } from "../functions/dumps/find.ts";
import { Mirror } from "../functions/dumps/mirror.ts";
import { parseWikiInput } from "../functions/dumps/wiki-input.ts";
import type { Input } from "../functions/inputs/survey.ts";
import { FolderStore } from "../functions/store/folder.ts";
import type { CheckedRequest } from "./rank.ts";

/** How far the download of a `wiki:` input has come, in bytes. */
export interface DownloadEvent {
  /** The dump's name with its date, as in `wiki:simplewiki@20260101`. */
  dump: string;
  /** The cache folder that it is downloaded into. */
  folder: string;
  copied: number;
  total?: number;
}

function cacheFolder(): string {
  const { DUMPRANK_CACHE, XDG_CACHE_HOME } = process.env;
  return resolve(DUMPRANK_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "dumprank"));
}

/** Removes what a download leaves beside a file: the folder of its pieces, and any partial join by a killed run. */
function removeLeftovers({ address, name }: Input): void {
  const beside = readdirSync(dirname(address)).filter((other) => other.startsWith(`${name}.`));
  for (const other of beside) rmSync(join(dirname(address), other), { recursive: true, force: true });
}

/**
 * Downloads the dump that a `wiki:` address names, unless it is cached, and returns its files as inputs.
 * @internal
 */
export async function downloadDump(address: string, request: CheckedRequest): Promise<Input[]> {
  const mirror = new Mirror(request, { signal: request.signal });
  const dump = await findDump(mirror, parseWikiInput(address), request.options.format);
  const cache = cacheFolder();
  const event = { dump: `wiki:${dump.wiki}@${dump.date}`, folder: join(cache, dump.wiki, dump.date) };
  const onBytes = (copied: number, total?: number): void => request.onDownload?.({ ...event, copied, total });
  const copy = (): Promise<boolean> =>
    copyDump(dump, { mirror, store: new FolderStore(cache), folder: "", verifyExisting: true, onBytes });
  try {
    await copy().catch((error: unknown) => {
      // A concurrent run has joined the same pieces and deleted them, so a second attempt finds the complete file.
      if (error instanceof NotFound || codeOf(error) === "ENOENT") return copy();
      throw error;
    });
  } catch (error) {
    if (!codeOf(error) || request.signal?.aborted) throw error;
    throw new RunFailed(
      `${event.dump} cannot be kept in ${cache}: ${messageOf(error)}.\nMake room there, or name another folder in DUMPRANK_CACHE.`,
    );
  }
  const inputs = inputsOf(dump, "", (key) => join(cache, key));
  inputs.forEach(removeLeftovers);
  return inputs;
}
