// The store of an embedded run. Its calls block: a step has a thread to itself, and a blocking call saves the two
// hand-overs to libuv's pool that dominate small reads.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { BadInput, codeOf, NotFound } from "../base/errors.ts";
import { heartbeat } from "../base/heartbeat.ts";
import type { Body, Change, Entry, Range, ReadOptions, Store } from "./store.ts";

const STREAM_CHUNK = 2 ** 20;
const MOST_BYTES_A_CALL = 2 ** 30;
const UNFINISHED = ".dumprank-unfinished";

/**
 * `cp -p` and `touch` can give new bytes the old time, but not the old ctime, so no run resumes into such a change.
 * The ctime also moves with a new owner, link or attribute, so it is not reason enough to fail a read.
 */
function versionOf(stats: fs.Stats): string {
  return `${stats.size}-${stats.mtimeMs}-${stats.ino} ${stats.ctimeMs}`;
}

function withoutCtime(version: string): string {
  return version.split(" ")[0];
}

function isAbsent(error: unknown): boolean {
  return codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR";
}

/** Compares as the key's UTF-8 bytes do. */
function orderOf(key: string): string {
  return Buffer.from(key).toString("latin1");
}

/** A listed name that cannot be opened is left out only if it has just been deleted. */
function requireGone(path: string): void {
  if (path.includes("\ufffd")) throw new BadInput(`${path} has a name that is not UTF-8.\nRename it.`);
  if (fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
    throw new BadInput(`${path} is a symbolic link to a file that does not exist.\nMend or remove it.`);
  }
}

function fill(file: number, target: Uint8Array, position: number): Uint8Array {
  heartbeat();
  let filled = 0;
  while (filled < target.length) {
    const got = fs.readSync(
      file,
      target,
      filled,
      Math.min(target.length - filled, MOST_BYTES_A_CALL),
      position + filled,
    );
    if (got === 0) break;
    filled += got;
  }
  return target.subarray(0, filled);
}

function append(file: number, bytes: Uint8Array, path: string): void {
  heartbeat();
  try {
    for (let at = 0; at < bytes.length; ) {
      at += fs.writeSync(file, bytes, at, Math.min(bytes.length - at, MOST_BYTES_A_CALL));
    }
  } catch (error) {
    // Node names the file only in the errors of calls that are given its name.
    if (error instanceof Error) error.message += ` '${path}'`;
    throw error;
  }
}

export class FolderStore implements Store {
  constructor(readonly root: string) {}

  async read(key: string, range?: Range, options: ReadOptions = {}): Promise<Uint8Array> {
    const file = this.open(key);
    try {
      const { size } = fs.fstatSync(file);
      const start = !range ? 0 : "last" in range ? Math.max(0, size - range.last) : range.start;
      const length = Math.max(0, (range && "end" in range ? Math.min(range.end, size) : size) - start);
      const bytes = fill(file, options.into?.subarray(0, length) ?? Buffer.allocUnsafeSlow(length), start);
      this.requireVersion(key, file, options.version);
      return bytes;
    } finally {
      fs.closeSync(file);
    }
  }

  async *stream(key: string, range?: { start: number; end: number }, version?: string): AsyncIterable<Uint8Array> {
    const file = this.open(key);
    try {
      const end = Math.min(range?.end ?? Infinity, fs.fstatSync(file).size);
      this.requireVersion(key, file, version);
      for (let at = range?.start ?? 0; at < end; at += STREAM_CHUNK) {
        const chunk = fill(file, Buffer.allocUnsafeSlow(Math.min(STREAM_CHUNK, end - at)), at);
        this.requireVersion(key, file, version);
        yield chunk;
      }
    } finally {
      fs.closeSync(file);
    }
  }

  write(key: string, body: Body): Promise<void> {
    return this.replace(key, async (unfinished) => {
      const file = fs.openSync(unfinished, "wx");
      try {
        for await (const chunk of body instanceof Uint8Array ? [body] : body) {
          append(file, chunk, this.path(key));
        }
      } finally {
        fs.closeSync(file);
      }
    });
  }

  /** Only updates from this thread are kept apart: it never yields between the read and the write. */
  async update(key: string, change: Change): Promise<void> {
    const path = this.path(key);
    const content = change(fs.existsSync(path) ? fs.readFileSync(path) : undefined);
    if (!content) return;
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path + UNFINISHED, content);
    fs.renameSync(path + UNFINISHED, path);
  }

  async copy(from: string, to: string): Promise<void> {
    if (!(await this.stat(from))) throw new NotFound(`${this.path(from)} does not exist`);
    await this.replace(to, async (unfinished) => {
      try {
        // Files are replaced and never changed in place, so two names can share one.
        fs.linkSync(this.path(from), unfinished);
      } catch {
        // FAT, exFAT and some network drives have no links. Any other cause fails the copy too.
        fs.copyFileSync(this.path(from), unfinished);
      }
    });
  }

  async stat(key: string): Promise<Entry | undefined> {
    try {
      const stats = fs.statSync(this.path(key), { throwIfNoEntry: false });
      return stats?.isFile() ? { key, size: stats.size, version: versionOf(stats) } : undefined;
    } catch (error) {
      if (isAbsent(error)) return undefined;
      throw error;
    }
  }

  async *list(folder: string, after = ""): AsyncIterable<Entry> {
    yield* this.walk(folder, [], orderOf(after));
  }

  async delete(keys: readonly string[]): Promise<void> {
    for (const key of keys) fs.rmSync(this.path(key), { force: true });
  }

  /** Removes what the writes of a killed process left behind. No write may be under way. */
  removeUnfinished(): void {
    for (const name of fs.readdirSync(this.root, { recursive: true, encoding: "utf8" })) {
      if (name.endsWith(UNFINISHED)) fs.rmSync(this.path(name), { force: true });
    }
  }

  /** Follows symbolic links, except one that leads back to a folder in `above`. */
  private *walk(folder: string, above: string[], after: string): Iterable<Entry> {
    let names: string[];
    let real: string;
    try {
      real = fs.realpathSync(this.path(folder));
      names = above.includes(real) ? [] : fs.readdirSync(real);
    } catch (error) {
      if (isAbsent(error)) return;
      throw error;
    }
    const children = names.flatMap((name) => {
      const order = orderOf(folder + name);
      if (name.endsWith(UNFINISHED) || (order < after && !after.startsWith(order))) return [];
      const stats = fs.statSync(join(real, name), { throwIfNoEntry: false });
      // Editors and tools leave dangling links in hidden places, where no input is looked for.
      const hidden =
        !stats &&
        `${folder}${name}`
          .split("/")
          .slice(-1 - above.length)
          .some((part) => part.startsWith("."));
      if (!stats && !hidden) requireGone(this.path(folder + name));
      if (!stats?.isFile() && !stats?.isDirectory()) return [];
      const slash = stats.isDirectory() ? "/" : "";
      return [{ order: order + slash, key: folder + name + slash, size: stats.size, version: versionOf(stats) }];
    });
    for (const { order, key, size, version } of children.sort((a, b) => (a.order < b.order ? -1 : 1))) {
      if (key.endsWith("/")) yield* this.walk(key, [...above, real], after);
      else if (order > after) yield { key, size, version };
    }
  }

  private path(key: string): string {
    return join(this.root, key);
  }

  private open(key: string): number {
    try {
      return fs.openSync(this.path(key), "r");
    } catch (error) {
      throw isAbsent(error) ? new NotFound(`${this.path(key)} does not exist`) : error;
    }
  }

  private requireVersion(key: string, file: number, version: string | undefined): void {
    if (version === undefined || withoutCtime(version) === withoutCtime(versionOf(fs.fstatSync(file)))) return;
    throw new BadInput(`${this.path(key)} changed while it was being read.\nRun again once it is complete.`);
  }

  private async replace(key: string, make: (unfinished: string) => Promise<void>): Promise<void> {
    const path = this.path(key);
    const unfinished = `${path}.${Math.random().toString(36).slice(2)}${UNFINISHED}`;
    fs.mkdirSync(dirname(path), { recursive: true });
    try {
      await make(unfinished);
      fs.renameSync(unfinished, path);
    } finally {
      fs.rmSync(unfinished, { force: true });
    }
  }
}
