// Copies a dump from a mirror into a store. Each file is downloaded in pieces, each stored under a separate key, so
// that a later call resumes after the last complete piece. The pieces are then joined, and the joined file appears only
// if it has the published checksum.
import { createHash, type Hash } from "node:crypto";
import { posix } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import pMap from "p-map";
import { RunFailed } from "../base/errors.ts";
import type { Chunks } from "../codecs/cursor.ts";
import type { Input } from "../inputs/survey.ts";
import type { Entry, Store } from "../store/store.ts";
import type { Dump } from "./find.ts";
import type { DumpFile } from "./layouts.ts";
import { isMissingFile, type Mirror } from "./mirror.ts";

/** Wikimedia allows three connections. The third is left for the check for new dumps. */
export const CONNECTIONS = 2;
const MIN_PIECE_BYTES = 2 ** 14;
const MAX_PIECE_BYTES = 2 ** 25;
/** The estimated time to join one byte, at half of a Lambda's network speed. */
const JOIN_MS_PER_BYTE = 1000 / 40e6;
/** Caps the estimate, so that a Lambda call that has just begun always attempts the join, however large the file. */
const MAX_JOIN_MS = 600_000;

interface CopyOptions {
  mirror: Mirror;
  store: Store;
  /** The key prefix for the dumps: empty, or ending in `/`. */
  folder: string;
  /** Whether work that takes `nextMs` more should wait for the next call. */
  mustPause?(nextMs: number): boolean;
  /**
   * Verifies the checksum of a file that is already in the store. This is for a cache that other programs can write to.
   */
  verifyExisting?: boolean;
  /** Reports progress in bytes. `total` is undefined until every file's size is known. */
  onBytes?(copied: number, total: number | undefined): void;
}

/**
 * Returns a file's key. It includes the checksum, so a file that the server has regenerated is never mixed with the old
 * one.
 */
function keyOf(folder: string, { wiki, date }: Dump, file: DumpFile): string {
  return `${folder}${wiki}/${date}/${file.checksum.slice(0, 12)}/${posix.basename(file.path)}`;
}

/** Returns the copied files as inputs. Naming each file, and not their folder, makes a missing one an error. */
export function inputsOf(dump: Dump, folder: string, addressOf: (key: string) => string): Input[] {
  return dump.files.map((file) => ({ name: posix.basename(file.path), address: addressOf(keyOf(folder, dump, file)) }));
}

/**
 * Returns the size of the piece at byte `start`. Sizes double, so that an early stop loses little and a large file has
 * few pieces.
 */
function pieceSizeAt(start: number): number {
  return Math.min(MAX_PIECE_BYTES, Math.max(MIN_PIECE_BYTES, start));
}

/** Regroups a download that begins at byte `start` into pieces. */
async function* piecesOf(chunks: Chunks, start: number): AsyncGenerator<Buffer> {
  let held: Uint8Array[] = [];
  let length = 0;
  let at = start;
  for await (const chunk of chunks) {
    held.push(chunk);
    length += chunk.length;
    for (let size = pieceSizeAt(at); length >= size; size = pieceSizeAt(at)) {
      const bytes = Buffer.concat(held);
      yield bytes.subarray(0, size);
      [held, length, at] = [[bytes.subarray(size)], length - size, at + size];
    }
  }
  if (length > 0) yield Buffer.concat(held);
}

/**
 * Hashes a chunk, and gives the event loop a turn. A folder's reads never do, so hashing a large file would otherwise
 * leave the other downloads unread until they time out.
 */
async function addToHash(hash: Hash, chunk: Uint8Array): Promise<void> {
  hash.update(chunk);
  await nextTurn();
}

/** The state of copying one file of a dump. */
class FileCopy {
  copied = 0;
  size: number | undefined;
  done = false;
  /** The keys of the pieces that cover the file from byte 0 without a gap. */
  private readonly pieces: string[] = [];
  /** All pieces that earlier calls left in the store, including unusable ones after a gap. */
  private readonly stored: Entry[] = [];

  constructor(
    readonly file: DumpFile,
    private readonly key: string,
    private readonly options: CopyOptions,
  ) {
    this.size = file.size;
  }

  /** Finds out from the store how much earlier calls have copied. */
  async loadProgress(): Promise<void> {
    const { store, verifyExisting } = this.options;
    for await (const entry of store.list(`${this.key}.pieces/`)) this.stored.push(entry);
    const whole = await store.stat(this.key);
    if (whole && (!verifyExisting || (await this.checksumOf(store.stream(this.key))) === this.file.checksum)) {
      [this.copied, this.size, this.done] = [whole.size, whole.size, true];
      return this.deletePieces();
    }
    for (const { key, size } of this.stored) {
      if (key !== this.nextKey()) continue;
      if (size === 0) this.size = this.copied;
      else this.addPiece(size);
    }
  }

  /** Downloads the rest of the file and joins its pieces, unless `mustPause` stops it first. */
  async advance(mustPause: (nextMs: number) => boolean, onProgress: () => void): Promise<void> {
    const { store } = this.options;
    if (this.done || mustPause(0)) return;
    if (this.copied !== this.size && !(await this.download(mustPause, onProgress))) return;
    // If the join must wait, an empty piece records for the next call that the file ends here.
    if (mustPause(Math.min(MAX_JOIN_MS, this.copied * JOIN_MS_PER_BYTE))) return store.write(this.nextKey(), []);
    await store.write(this.key, this.joinPieces());
    this.done = true;
    await this.deletePieces();
  }

  /** Returns whether the download has reached the end of the file. */
  private async download(mustPause: (nextMs: number) => boolean, onProgress: () => void): Promise<boolean> {
    const { mirror, store } = this.options;
    const onReply = ({ size }: { size: number | undefined }): void => {
      this.size = size ?? this.size;
    };
    for await (const piece of piecesOf(mirror.bytes(this.file.path, { start: this.copied, onReply }), this.copied)) {
      await store.write(this.nextKey(), piece);
      this.addPiece(piece.length);
      onProgress();
      if (this.copied !== this.size && mustPause(0)) return false;
    }
    return true;
  }

  private nextKey(): string {
    return `${this.key}.pieces/${String(this.copied).padStart(13, "0")}`;
  }

  private addPiece(size: number): void {
    this.pieces.push(this.nextKey());
    this.copied += size;
  }

  private async checksumOf(chunks: AsyncIterable<Uint8Array>): Promise<string> {
    const hash = createHash(this.file.algorithm);
    for await (const chunk of chunks) await addToHash(hash, chunk);
    return hash.digest("hex");
  }

  /**
   * Yields the pieces in order. If the checksum is wrong it throws after the last byte, so that the store keeps
   * nothing.
   */
  private async *joinPieces(): Chunks {
    const { path, algorithm, checksum } = this.file;
    const hash = createHash(algorithm);
    for (const key of this.pieces) {
      const piece = await this.options.store.read(key);
      await addToHash(hash, piece);
      yield piece;
    }
    const found = hash.digest("hex");
    if (found === checksum) return;
    await this.deletePieces();
    throw new RunFailed(
      `${this.options.mirror.address}/${path} fails its checksum: its ${algorithm} is ${found}, and the server publishes ${checksum}.\n` +
        "The download was discarded. Run again, or try another --mirror.",
    );
  }

  private deletePieces(): Promise<void> {
    return this.options.store.delete([...new Set([...this.pieces, ...this.stored.map(({ key }) => key)])]);
  }
}

/**
 * Copies as much of a dump as `mustPause` allows, and returns whether the copy is complete. Every connection is closed
 * before it returns or throws. An optional file that the server turns out to lack is removed from `dump.files`.
 */
export async function copyDump(dump: Dump, options: CopyOptions): Promise<boolean> {
  let copies = dump.files.map((file) => new FileCopy(file, keyOf(options.folder, dump, file), options));
  await pMap(copies, (copy) => copy.loadProgress(), { concurrency: 8 });
  const onProgress = (): void => {
    const total = copies.reduce((bytes, { size }) => bytes + (size ?? Number.NaN), 0);
    options.onBytes?.(
      copies.reduce((bytes, { copied }) => bytes + copied, 0),
      total || undefined,
    );
  };
  onProgress();
  const failures: unknown[] = [];
  const mustPause = (nextMs: number): boolean => failures.length > 0 || (options.mustPause?.(nextMs) ?? false);
  const advance = async (copy: FileCopy): Promise<void> => {
    try {
      await copy.advance(mustPause, onProgress);
    } catch (error) {
      if (!copy.file.optional || !isMissingFile(error)) return void failures.push(error);
      copies = copies.filter((other) => other !== copy);
      dump.files = copies.map(({ file }) => file);
      onProgress();
    }
  };
  await pMap(copies, advance, { concurrency: CONNECTIONS });
  if (failures.length > 0) throw failures[0];
  return copies.every(({ done }) => done);
}
