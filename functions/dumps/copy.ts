// Copies a dump into a store. A file arrives in pieces, each a key of its own, so that a later call goes on after the
// last whole piece. The pieces are then joined, and the file appears only if it has the published checksum.
import { createHash } from "node:crypto";
import { posix } from "node:path";
import pMap from "p-map";
import { RunFailed } from "../base/errors.ts";
import type { Chunks } from "../codecs/cursor.ts";
import type { Input } from "../inputs/survey.ts";
import type { Entry, Store } from "../store/store.ts";
import type { Dump } from "./find.ts";
import type { DumpFile } from "./layouts.ts";
import type { Mirror } from "./mirror.ts";

/** Wikimedia allows three, and one is left for looking for new dumps. */
const CONNECTIONS = 2;
const FIRST_PIECE = 2 ** 14;
const LARGEST_PIECE = 2 ** 25;
/** What joining takes for each byte, at half of a Lambda's network speed. */
const JOIN_MS_A_BYTE = 1000 / 40e6;
/** Even the largest file is joined by a call that has only just begun. */
const LONGEST_JOIN_MS = 600_000;

export interface CopyOptions {
  mirror: Mirror;
  store: Store;
  /** Where in the store the dumps go: empty, or ending in `/`. */
  folder: string;
  /** Whether work that takes `nextMs` more should wait for the next call. */
  mustPause?(nextMs: number): boolean;
  /** Check a file that is already there again, as others can reach it. */
  distrust?: boolean;
  /** `total` is known once every file's size is. */
  onBytes?(copied: number, total: number | undefined): void;
}

/** The checksum is in the key, so a file that the server has made anew is never mixed with the old one. */
function keyOf(folder: string, { wiki, date }: Dump, file: DumpFile): string {
  return `${folder}${wiki}/${date}/${file.checksum.slice(0, 12)}/${posix.basename(file.path)}`;
}

/** File by file, so that one that has gone is missed. */
export function inputsOf(dump: Dump, folder: string, addressOf: (key: string) => string): Input[] {
  return dump.files.map((file) => ({ name: posix.basename(file.path), address: addressOf(keyOf(folder, dump, file)) }));
}

/** Pieces double, so that an early stop loses little and a large file has few. */
function pieceAt(start: number): number {
  return Math.min(LARGEST_PIECE, Math.max(FIRST_PIECE, start));
}

/** Cuts what arrives from byte `start` on. */
async function* piecesOf(chunks: Chunks, start: number): AsyncGenerator<Buffer> {
  let held: Uint8Array[] = [];
  let length = 0;
  let at = start;
  for await (const chunk of chunks) {
    held.push(chunk);
    length += chunk.length;
    for (let size = pieceAt(at); length >= size; size = pieceAt(at)) {
      const bytes = Buffer.concat(held);
      yield bytes.subarray(0, size);
      [held, length, at] = [[bytes.subarray(size)], length - size, at + size];
    }
  }
  if (length > 0) yield Buffer.concat(held);
}

class FileCopy {
  copied = 0;
  size: number | undefined;
  done = false;
  private readonly pieces: string[] = [];
  /** With those that follow a gap, and so are of no use. */
  private readonly stored: Entry[] = [];

  constructor(
    private readonly file: DumpFile,
    private readonly key: string,
    private readonly copying: CopyOptions,
  ) {
    this.size = file.size;
  }

  /** Finds out how far earlier calls came. */
  async look(): Promise<void> {
    const { store, distrust } = this.copying;
    for await (const entry of store.list(`${this.key}.pieces/`)) this.stored.push(entry);
    const whole = await store.stat(this.key);
    if (whole && (!distrust || (await this.checksumOf(store.stream(this.key))) === this.file.checksum)) {
      [this.copied, this.size, this.done] = [whole.size, whole.size, true];
      return this.discard();
    }
    for (const { key, size } of this.stored) {
      if (key !== this.nextKey()) continue;
      if (size === 0) this.size = this.copied;
      else this.add(size);
    }
  }

  async advance(mustPause: (nextMs: number) => boolean, tell: () => void): Promise<void> {
    const { mirror, store } = this.copying;
    if (this.done || mustPause(0)) return;
    if (this.copied !== this.size) {
      const onReply = ({ size }: { size: number | undefined }): void => {
        this.size = size ?? this.size;
      };
      for await (const piece of piecesOf(mirror.bytes(this.file.path, { start: this.copied, onReply }), this.copied)) {
        await store.write(this.nextKey(), piece);
        this.add(piece.length);
        tell();
        if (this.copied !== this.size && mustPause(0)) return;
      }
    }
    // An empty piece tells the next call that the file ends here.
    if (mustPause(Math.min(LONGEST_JOIN_MS, this.copied * JOIN_MS_A_BYTE))) return store.write(this.nextKey(), []);
    await store.write(this.key, this.joined());
    this.done = true;
    await this.discard();
  }

  private nextKey(): string {
    return `${this.key}.pieces/${String(this.copied).padStart(13, "0")}`;
  }

  private add(size: number): void {
    this.pieces.push(this.nextKey());
    this.copied += size;
  }

  private async checksumOf(chunks: AsyncIterable<Uint8Array>): Promise<string> {
    const hash = createHash(this.file.algorithm);
    for await (const chunk of chunks) hash.update(chunk);
    return hash.digest("hex");
  }

  /** Throws after the last byte if the checksum is wrong, and the store then keeps nothing. */
  private async *joined(): Chunks {
    const { path, algorithm, checksum } = this.file;
    const hash = createHash(algorithm);
    for (const key of this.pieces) {
      const piece = await this.copying.store.read(key);
      hash.update(piece);
      yield piece;
    }
    const found = hash.digest("hex");
    if (found === checksum) return;
    await this.discard();
    throw new RunFailed(
      `${this.copying.mirror.address}/${path} fails its checksum: its ${algorithm} is ${found}, and the server publishes ${checksum}.\n` +
        "The download was discarded. Run again, or try another --mirror.",
    );
  }

  private discard(): Promise<void> {
    return this.copying.store.delete([...new Set([...this.pieces, ...this.stored.map(({ key }) => key)])]);
  }
}

/** Returns whether the dump is now whole. Every connection is closed by then, also after a failure. */
export async function copyDump(dump: Dump, copying: CopyOptions): Promise<boolean> {
  const copies = dump.files.map((file) => new FileCopy(file, keyOf(copying.folder, dump, file), copying));
  await pMap(copies, (copy) => copy.look(), { concurrency: 8 });
  const tell = (): void => {
    const total = copies.reduce((bytes, { size }) => bytes + (size ?? Number.NaN), 0);
    copying.onBytes?.(
      copies.reduce((bytes, { copied }) => bytes + copied, 0),
      total || undefined,
    );
  };
  tell();
  const failures: unknown[] = [];
  const mustPause = (nextMs: number): boolean => failures.length > 0 || (copying.mustPause?.(nextMs) ?? false);
  await pMap(copies, (copy) => copy.advance(mustPause, tell).catch((error: unknown) => failures.push(error)), {
    concurrency: CONNECTIONS,
  });
  if (failures.length > 0) throw failures[0];
  return copies.every(({ done }) => done);
}
