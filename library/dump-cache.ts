// An embedded run's `wiki:` inputs. Their downloads are kept outside the results' folder, for later runs.
import { readdirSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { codeOf, messageOf, NotFound, RunFailed } from "../functions/base/errors.ts";
import { copyDump, inputsOf } from "../functions/dumps/copy.ts";
import { findDump } from "../functions/dumps/find.ts";
import { Mirror } from "../functions/dumps/mirror.ts";
import { parseWikiInput } from "../functions/dumps/name.ts";
import type { Input } from "../functions/inputs/survey.ts";
import { FolderStore } from "../functions/store/folder.ts";
import type { CheckedRequest } from "./rank.ts";

/** How far the download of a `wiki:` input has come, in bytes. */
export interface DownloadEvent {
  /** With its date, as in `wiki:simplewiki@20260101`. */
  dump: string;
  /** Where it is kept. */
  folder: string;
  copied: number;
  total?: number;
}

function cacheFolder(): string {
  const { DUMPRANK_CACHE, XDG_CACHE_HOME } = process.env;
  return resolve(DUMPRANK_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "dumprank"));
}

/** The folder of a file's pieces, and what a run that was killed had joined of them. */
function removeLeftovers({ address, name }: Input): void {
  const beside = readdirSync(dirname(address)).filter((other) => other.startsWith(`${name}.`));
  for (const other of beside) rmSync(join(dirname(address), other), { recursive: true, force: true });
}

/** @internal */
export async function cachedDump(address: string, order: CheckedRequest): Promise<Input[]> {
  const mirror = new Mirror(order, { signal: order.signal });
  const dump = await findDump(mirror, parseWikiInput(address), order.options.format);
  const cache = cacheFolder();
  const news = { dump: `wiki:${dump.wiki}@${dump.date}`, folder: join(cache, dump.wiki, dump.date) };
  const onBytes = (copied: number, total?: number): void => order.onDownload?.({ ...news, copied, total });
  const copy = (): Promise<boolean> =>
    copyDump(dump, { mirror, store: new FolderStore(cache), folder: "", distrust: true, onBytes });
  try {
    await copy().catch((error: unknown) => {
      // Another run has joined the same pieces and removed them, so the file is whole now.
      if (error instanceof NotFound || codeOf(error) === "ENOENT") return copy();
      throw error;
    });
  } catch (error) {
    if (!codeOf(error) || order.signal?.aborted) throw error;
    throw new RunFailed(
      `${news.dump} cannot be kept in ${cache}: ${messageOf(error)}.\nMake room there, or name another folder in DUMPRANK_CACHE.`,
    );
  }
  const inputs = inputsOf(dump, "", (key) => join(cache, key));
  inputs.forEach(removeLeftovers);
  return inputs;
}
