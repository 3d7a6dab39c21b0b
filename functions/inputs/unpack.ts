// Reads a stream once, and writes what it holds into one pack, from which it can be read in splits.
import { createHash, randomUUID } from "node:crypto";
import { pMapIterable } from "p-map";
import { heartbeat } from "../base/heartbeat.ts";
import type { Options } from "../base/options.ts";
import { type Chunks, Cursor } from "../codecs/cursor.ts";
import { givenEncoding } from "../codecs/encoding.ts";
import type { Seekable } from "../codecs/member.ts";
import { writePack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import { noDataIn } from "./content.ts";
import type { Findings } from "./findings.ts";
import { type FolderFile, type FolderPart, filesOfPart } from "./folder.ts";
import { isUnfinished, UNFINISHED } from "./names.ts";
import { TEXTS } from "./read.ts";
import { isWebAddress, readSource, streamSource } from "./source.ts";
import type { PipedFindings, Stream } from "./survey.ts";
import { UnpackWriter } from "./unpack-writer.ts";
import { type UnpackContext, Unwrapper } from "./unwrap.ts";

export type Unpacked = Findings;

/** A site's files are small, and S3 is slow to start on each, so those up to this size are fetched ahead. */
const SMALL_FILE = 2 ** 20;
const FILES_AHEAD = 32;

/** One stream on its way into a pack. */
class Unpacking implements UnpackContext {
  readonly shelf: UnpackWriter;
  readonly encoding: string | undefined;
  readonly unwrapper: Unwrapper;
  bytesRead = 0;
  mostBytes = Infinity;

  constructor(
    readonly name: string,
    options: Options,
    readonly store: Store,
    private readonly key: string,
  ) {
    this.shelf = new UnpackWriter(name, key, options.format);
    this.encoding = givenEncoding(options.encoding);
    this.unwrapper = new Unwrapper(this);
  }

  packedBytes(): number {
    return this.bytesRead;
  }

  async *counted(chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      heartbeat();
      this.bytesRead += chunk.length;
      yield chunk;
    }
  }

  async spool(chunks: Chunks): Promise<Seekable & { remove(): Promise<void> }> {
    // A key of its own, because a task may run beside its retry.
    const key = `${this.key}.spool-${randomUUID()}`;
    const cursor = new Cursor(chunks);
    await this.store.write(key, cursor);
    return {
      size: cursor.position,
      read: (start, end) => this.store.read(key, { start, end }),
      remove: () => this.store.delete([key]),
    };
  }

  /** `named` says that the user named this input, so it must hold something. */
  async write(bytes: Chunks, named: boolean, more: () => object = () => ({})): Promise<Unpacked> {
    const { shelf, name } = this;
    let room = this.mostBytes;
    async function* section(): Chunks {
      for await (const chunk of bytes) {
        room -= chunk.length;
        yield chunk;
        if (room <= 0) break;
      }
      yield* shelf.close();
      const { texts, damage, skipped } = shelf.findings();
      if (named && texts.length + damage.length === 0) throw noDataIn(name, skipped);
    }
    await writePack(this.store, this.key, [[TEXTS, section()]], () => ({ ...shelf.findings(), ...more() }));
    return shelf.findings();
  }
}

async function* pagesOf(part: FolderPart, { name, store, shelf, unwrapper }: Unpacking): Chunks {
  const fetch = async ({ path, source }: FolderFile): Promise<{ path: string; content: Chunks }> => ({
    path,
    content:
      source.size > SMALL_FILE
        ? streamSource(source, store)
        : new Cursor([await readSource(source, store, 0, source.size)]),
  });
  shelf.isSite = true;
  for await (const member of pMapIterable(filesOfPart(part, store), fetch, { concurrency: FILES_AHEAD })) {
    yield* unwrapper.member({ name, depth: -1 }, { hasPages: true }, member);
  }
}

/** For a sample, it ends after about `mostBytes` have come out. */
export function unpack(
  stream: Stream,
  options: Options,
  store: Store,
  key: string,
  mostBytes = Infinity,
): Promise<Unpacked> {
  const { name, from, size, compression } = stream;
  const unpacking = new Unpacking(name, options, store, key);
  unpacking.mostBytes = mostBytes;
  if ("pages" in from) {
    unpacking.bytesRead = size;
    return unpacking.write(pagesOf(from.pages, unpacking), false);
  }
  const { source, path } = from;
  if (path !== undefined && isUnfinished(path)) unpacking.shelf.report(name, UNFINISHED);
  const seeks = (compression === "zip" || compression === "7z") && !isWebAddress(source.address);
  const seekable = seeks
    ? { size, read: (start: number, end: number) => readSource(source, store, start, end) }
    : undefined;
  if (seeks) unpacking.bytesRead = size;
  const open = (): Chunks => (seeks ? streamSource(source, store) : unpacking.counted(streamSource(source, store)));
  return unpacking.write(unpacking.unwrapper.layer({ name, path, depth: 0, seekable }, open), path === undefined);
}

/** As `unpack`, for bytes that can be read only once. `survey` takes the pack in their place. */
export async function unpackPipe(
  chunks: Chunks,
  name: string,
  options: Options,
  store: Store,
  key: string,
): Promise<void> {
  const unpacking = new Unpacking(name, options, store, key);
  const hash = createHash("sha256");
  async function* hashed(): Chunks {
    for await (const chunk of unpacking.counted(chunks)) {
      hash.update(chunk);
      yield chunk;
    }
  }
  const piped = (): Pick<PipedFindings, "piped"> => ({
    piped: { bytes: unpacking.bytesRead, sha256: hash.digest("hex") },
  });
  await unpacking.write(unpacking.unwrapper.layer({ name, depth: 0 }, hashed), true, piped);
}
