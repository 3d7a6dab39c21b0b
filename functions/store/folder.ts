// The store of an embedded run, which is a folder on disk. It uses Node's synchronous calls. A step has a thread to
// itself, and a blocking call avoids the round trip to libuv's thread pool that dominates the time of a small read.

import fs from "node:fs";
import { dirname, join } from "node:path";
import { BadInput, codeOf, DamagedFile, NotFound } from "../base/errors.ts";
import { heartbeat } from "../base/heartbeat.ts";
import type { Body, Change, ConcatenateOptions, Entry, Range, ReadOptions, Sized, Store } from "./store.ts";

const STREAM_CHUNK_BYTES = 2 ** 20;
/** A buffer of this size stays in the processor's cache between its read and its write. */
const COPY_CHUNK_BYTES = 2 ** 18;
const MAX_BYTES_PER_CALL = 2 ** 30;
/** The suffix of a file that is still being written. Listings leave such files out. */
const UNFINISHED_SUFFIX = ".dumprank-unfinished";

/**
 * Returns a file's version, made of its size, mtime, inode and ctime. `cp -p` and `touch` can give new content the old
 * mtime but not the old ctime, so a run never resumes over such a change. The ctime also changes with a new owner, link
 * or attribute, so a read ignores it when it checks the version.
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

/** Returns a string that sorts as the key's UTF-8 bytes do, which is the order of S3's listings. */
function sortKeyOf(key: string): string {
  return Buffer.from(key).toString("latin1");
}

/**
 * Checks a listed name that `stat` cannot find. Throws if the cause is the name's encoding or a dangling symbolic link.
 * Otherwise the file has just been deleted, and can be left out.
 */
function requireDeleted(path: string): void {
  if (path.includes("\ufffd")) throw new BadInput(`${path} has a name that is not UTF-8.\nRename it.`);
  if (fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
    throw new BadInput(`${path} is a symbolic link to a file that does not exist.\nMend or remove it.`);
  }
}

/** Reads from `position` until `target` is full or the file ends, and returns the part that was filled. */
function readFully(file: number, target: Uint8Array, position: number): Uint8Array {
  heartbeat();
  let filled = 0;
  while (filled < target.length) {
    const bytesRead = fs.readSync(
      file,
      target,
      filled,
      Math.min(target.length - filled, MAX_BYTES_PER_CALL),
      position + filled,
    );
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return target.subarray(0, filled);
}

function writeFully(file: number, bytes: Uint8Array, path: string): void {
  heartbeat();
  try {
    for (let at = 0; at < bytes.length; ) {
      at += fs.writeSync(file, bytes, at, Math.min(bytes.length - at, MAX_BYTES_PER_CALL));
    }
  } catch (error) {
    // Node's message has no file name when the call was given a file descriptor.
    if (error instanceof Error) error.message += ` '${path}'`;
    throw error;
  }
}

/** A `Store` whose keys are paths below `root`. */
export class FolderStore implements Store {
  constructor(readonly root: string) {}

  async read(key: string, range?: Range, options: ReadOptions = {}): Promise<Uint8Array> {
    const file = this.open(key);
    try {
      const { size } = fs.fstatSync(file);
      const start = !range ? 0 : "last" in range ? Math.max(0, size - range.last) : range.start;
      const length = Math.max(0, (range && "end" in range ? Math.min(range.end, size) : size) - start);
      const bytes = readFully(file, options.into?.subarray(0, length) ?? Buffer.allocUnsafeSlow(length), start);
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
      for (let at = range?.start ?? 0; at < end; at += STREAM_CHUNK_BYTES) {
        const chunk = readFully(file, Buffer.allocUnsafeSlow(Math.min(STREAM_CHUNK_BYTES, end - at)), at);
        this.requireVersion(key, file, version);
        yield chunk;
      }
    } finally {
      fs.closeSync(file);
    }
  }

  write(key: string, body: Body): Promise<void> {
    return this.replaceAtomically(key, async (unfinished) => {
      const file = fs.openSync(unfinished, "wx");
      try {
        for await (const chunk of body instanceof Uint8Array ? [body] : body) {
          writeFully(file, chunk, this.path(key));
        }
      } finally {
        fs.closeSync(file);
      }
    });
  }

  /** This is atomic only among the updates of one thread, which never yields between the read and the write. */
  async update(key: string, change: Change): Promise<void> {
    const path = this.path(key);
    const content = change(fs.existsSync(path) ? fs.readFileSync(path) : undefined);
    if (!content) return;
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path + UNFINISHED_SUFFIX, content);
    fs.renameSync(path + UNFINISHED_SUFFIX, path);
  }

  async copy(from: string, to: string): Promise<void> {
    if (!(await this.stat(from))) throw new NotFound(`${this.path(from)} does not exist`);
    await this.replaceAtomically(to, async (unfinished) => {
      try {
        // Files are replaced and never changed in place, so a hard link is as good as a copy.
        fs.linkSync(this.path(from), unfinished);
      } catch {
        // FAT, exFAT and some network drives have no hard links. If the cause was another, the copy fails too.
        fs.copyFileSync(this.path(from), unfinished);
      }
    });
  }

  async concatenate(files: readonly Sized[], to: string, { tail }: ConcatenateOptions = {}): Promise<undefined> {
    const buffer = Buffer.allocUnsafeSlow(COPY_CHUNK_BYTES);
    await this.replaceAtomically(to, async (unfinished) => {
      const target = fs.openSync(unfinished, "wx");
      try {
        for (const file of files)
          for (const chunk of this.chunksOf(file, buffer)) writeFully(target, chunk, this.path(to));
        if (tail) writeFully(target, tail, this.path(to));
      } finally {
        fs.closeSync(target);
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
    yield* this.walk(folder, [], sortKeyOf(after));
  }

  async delete(keys: readonly string[]): Promise<void> {
    for (const key of keys) fs.rmSync(this.path(key), { force: true });
  }

  /** Removes the unfinished files that a killed process left behind. Call it only while no write is under way. */
  removeUnfinished(): void {
    for (const name of fs.readdirSync(this.root, { recursive: true, encoding: "utf8" })) {
      if (name.endsWith(UNFINISHED_SUFFIX)) fs.rmSync(this.path(name), { force: true });
    }
  }

  /**
   * Lists a folder recursively, in key order. It follows symbolic links, except one that leads back to a folder in
   * `ancestors`.
   */
  private *walk(folder: string, ancestors: string[], after: string): Iterable<Entry> {
    let names: string[];
    let realPath: string;
    try {
      realPath = fs.realpathSync(this.path(folder));
      names = ancestors.includes(realPath) ? [] : fs.readdirSync(realPath);
    } catch (error) {
      if (isAbsent(error)) return;
      throw error;
    }
    const children = names.flatMap((name) => {
      const sortKey = sortKeyOf(folder + name);
      if (name.endsWith(UNFINISHED_SUFFIX) || (sortKey < after && !after.startsWith(sortKey))) return [];
      const stats = fs.statSync(join(realPath, name), { throwIfNoEntry: false });
      // Editors and tools leave dangling links under hidden names. Those are never inputs, so they are no error.
      const hidden =
        !stats &&
        `${folder}${name}`
          .split("/")
          .slice(-1 - ancestors.length)
          .some((part) => part.startsWith("."));
      if (!stats && !hidden) requireDeleted(this.path(folder + name));
      if (!stats?.isFile() && !stats?.isDirectory()) return [];
      const slash = stats.isDirectory() ? "/" : "";
      return [{ sortKey: sortKey + slash, key: folder + name + slash, size: stats.size, version: versionOf(stats) }];
    });
    for (const { sortKey, key, size, version } of children.sort((a, b) => (a.sortKey < b.sortKey ? -1 : 1))) {
      if (key.endsWith("/")) yield* this.walk(key, [...ancestors, realPath], after);
      else if (sortKey > after) yield { key, size, version };
    }
  }

  /** Yields a file's content, each chunk in the same `buffer`. */
  private *chunksOf({ key, size }: Sized, buffer: Uint8Array): Iterable<Uint8Array> {
    const file = this.open(key);
    try {
      for (let at = 0; at < size; at += buffer.length) {
        const chunk = buffer.subarray(0, size - at);
        if (readFully(file, chunk, at).length < chunk.length) throw new DamagedFile(key, "is cut off");
        yield chunk;
      }
    } finally {
      fs.closeSync(file);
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

  /** Has `writeTo` create a temporary file, and renames that to the key, so the content appears whole or not at all. */
  private async replaceAtomically(key: string, writeTo: (unfinished: string) => Promise<void>): Promise<void> {
    const path = this.path(key);
    const unfinished = `${path}.${Math.random().toString(36).slice(2)}${UNFINISHED_SUFFIX}`;
    fs.mkdirSync(dirname(path), { recursive: true });
    try {
      await writeTo(unfinished);
      fs.renameSync(unfinished, path);
    } finally {
      // It is still there after a failure, and after a rename onto another hard link of the same file.
      if (fs.existsSync(unfinished)) fs.rmSync(unfinished, { force: true });
    }
  }
}
