// The cache that holds an embedded run's dumps. It lies outside the results folder, so that later runs find them.
import { readdirSync, rmdirSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { codeOf, messageOf, NotFound, RunFailed } from "../../functions/base/errors.ts";
import { CONNECTIONS, copyDump, inputsOf } from "../../functions/dumps/copy.ts";
import type { Dump } from "../../functions/dumps/find.ts";
import { Mirror, type MirrorSettings } from "../../functions/dumps/mirror.ts";
import type { Input } from "../../functions/inputs/survey.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { bytesBelow } from "./disk.ts";

/** The cache cannot be written. That is no fault of one wiki, so `--allow-partial` does not let it pass. */
export class CacheFailure extends RunFailed {}

export function nameOf({ wiki, date }: Dump): string {
  return `wiki:${wiki}@${date}`;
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

export class DumpCache {
  readonly folder = cacheFolder();
  /** All of the run's requests go through this client, so that they share its connections and any `Retry-After`. */
  readonly mirror: Mirror;

  constructor(
    settings: MirrorSettings,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.mirror = new Mirror(settings, { signal, connections: CONNECTIONS });
  }

  folderOf({ wiki, date }: Dump): string {
    return join(this.folder, wiki, date);
  }

  inputsOf(dump: Dump): Input[] {
    return inputsOf(dump, "", (key) => join(this.folder, key));
  }

  /** Returns how many bytes of each of the dump's files are here, whole or in pieces. */
  cachedSizesOf(dump: Dump): number[] {
    return this.inputsOf(dump).map(({ address }) => bytesBelow(dirname(address)));
  }

  /** Downloads what the cache lacks of a dump, and verifies what it has. */
  async download(dump: Dump, onBytes: (copied: number, total?: number) => void): Promise<void> {
    const { mirror } = this;
    const store = new FolderStore(this.folder);
    const copy = (): Promise<boolean> => copyDump(dump, { mirror, store, folder: "", verifyExisting: true, onBytes });
    try {
      await copy().catch((error: unknown) => {
        // A concurrent run has joined the same pieces and deleted them, so a second attempt finds the complete file.
        if (error instanceof NotFound || codeOf(error) === "ENOENT") return copy();
        throw error;
      });
    } catch (error) {
      if (!codeOf(error) || this.signal?.aborted) throw error;
      throw new CacheFailure(
        `${nameOf(dump)} cannot be kept in ${this.folder}: ${messageOf(error)}.\nMake room there, or name another folder in DUMPRANK_CACHE.`,
      );
    }
    this.inputsOf(dump).forEach(removeLeftovers);
  }

  /** Deletes a dump's files and their pieces. The wiki's other dumps stay. */
  delete(dump: Dump): void {
    for (const { address } of this.inputsOf(dump)) rmSync(dirname(address), { recursive: true, force: true });
    try {
      rmdirSync(this.folderOf(dump));
      rmdirSync(dirname(this.folderOf(dump)));
    } catch (error) {
      if (!["ENOTEMPTY", "EEXIST", "ENOENT"].includes(codeOf(error) ?? "")) throw error;
    }
  }
}
