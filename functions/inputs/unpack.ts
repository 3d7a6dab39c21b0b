// Reads a stream once, and writes its contents into one pack, from which they can be read in splits.
import { createHash, randomUUID } from "node:crypto";
import { pMapIterable } from "p-map";
import { heartbeat } from "../base/heartbeat.ts";
import type { Options } from "../base/options.ts";
import { type Chunks, Cursor } from "../codecs/cursor.ts";
import { parseEncodingOption } from "../codecs/encoding.ts";
import type { Seekable } from "../codecs/member.ts";
import { writePack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import { isWebAddress } from "./address.ts";
import { noDataError } from "./content.ts";
import { isUnfinished, UNFINISHED } from "./file-names.ts";
import type { Findings } from "./findings.ts";
import { type FolderFile, type FolderPart, filesOfPart } from "./folder.ts";
import { TEXTS } from "./read-text.ts";
import { readSource, streamSource } from "./source.ts";
import type { PipedFindings, Stream } from "./survey.ts";
import { UnpackWriter } from "./unpack-writer.ts";
import { type UnpackContext, Unwrapper } from "./unwrap.ts";

export type Unpacked = Findings;

/** A site's files up to this size are prefetched, because they are many and S3 has a high latency for each. */
const SMALL_FILE = 2 ** 20;
const FILES_AHEAD = 32;

/** The state of unpacking one stream into a pack. */
class Unpacking implements UnpackContext {
  readonly writer: UnpackWriter;
  readonly encoding: string | undefined;
  readonly unwrapper: Unwrapper;
  bytesRead = 0;
  maxBytes = Infinity;

  constructor(
    readonly name: string,
    options: Options,
    readonly store: Store,
    private readonly key: string,
  ) {
    this.writer = new UnpackWriter(name, key, options.format);
    this.encoding = parseEncodingOption(options.encoding);
    this.unwrapper = new Unwrapper(this);
  }

  packedBytes(): number {
    return this.bytesRead;
  }

  /** Passes the input's chunks through, counting their bytes and sending heartbeats. */
  async *countBytes(chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      heartbeat();
      this.bytesRead += chunk.length;
      yield chunk;
    }
  }

  async spool(chunks: Chunks): Promise<Seekable & { remove(): Promise<void> }> {
    // The key is unique, because a task may run at the same time as its retry.
    const key = `${this.key}.spool-${randomUUID()}`;
    const cursor = new Cursor(chunks);
    await this.store.write(key, cursor);
    return {
      size: cursor.position,
      read: (start, end) => this.store.read(key, { start, end }),
      remove: () => this.store.delete([key]),
    };
  }

  /**
   * Writes the pack, and returns its findings. `named` says that the user named this input, so it is an error if it
   * holds no data. `extraMeta` returns further fields for the pack's metadata.
   */
  async write(bytes: Chunks, named: boolean, extraMeta: () => object = () => ({})): Promise<Unpacked> {
    const { writer, name } = this;
    let remaining = this.maxBytes;
    async function* section(): Chunks {
      for await (const chunk of bytes) {
        remaining -= chunk.length;
        yield chunk;
        if (remaining <= 0) break;
      }
      yield* writer.close();
      const { texts, damage, skipped } = writer.findings();
      if (named && texts.length + damage.length === 0) throw noDataError(name, skipped);
    }
    await writePack(this.store, this.key, [[TEXTS, section()]], () => ({ ...writer.findings(), ...extraMeta() }));
    return writer.findings();
  }
}

/** Yields the pack's bytes for one part of a site's folder. */
async function* pagesOf(part: FolderPart, { name, store, writer, unwrapper }: Unpacking): Chunks {
  const fetch = async ({ path, source }: FolderFile): Promise<{ path: string; content: Chunks }> => ({
    path,
    content:
      source.size > SMALL_FILE
        ? streamSource(source, store)
        : new Cursor([await readSource(source, store, 0, source.size)]),
  });
  writer.isSite = true;
  for await (const member of pMapIterable(filesOfPart(part, store), fetch, { concurrency: FILES_AHEAD })) {
    yield* unwrapper.unwrapMember({ name, depth: -1 }, { hasPages: true }, member);
  }
}

/**
 * Unpacks a stream into the pack at `key`, and returns what it found. To take a sample, pass `maxBytes`: unpacking then
 * stops after about that many bytes of output.
 */
export function unpack(
  stream: Stream,
  options: Options,
  store: Store,
  key: string,
  maxBytes = Infinity,
): Promise<Unpacked> {
  const { name, from, size, compression } = stream;
  const unpacking = new Unpacking(name, options, store, key);
  unpacking.maxBytes = maxBytes;
  if ("pages" in from) {
    unpacking.bytesRead = size;
    return unpacking.write(pagesOf(from.pages, unpacking), false);
  }
  const { source, path } = from;
  if (path !== undefined && isUnfinished(path)) unpacking.writer.reportDamage(name, UNFINISHED);
  const seeks = (compression === "zip" || compression === "7z") && !isWebAddress(source.address);
  const seekable = seeks
    ? { size, read: (start: number, end: number) => readSource(source, store, start, end) }
    : undefined;
  if (seeks) unpacking.bytesRead = size;
  const open = (): Chunks => (seeks ? streamSource(source, store) : unpacking.countBytes(streamSource(source, store)));
  return unpacking.write(unpacking.unwrapper.unwrapFile({ name, path, depth: 0, seekable }, open), path === undefined);
}

/**
 * Unpacks bytes that can be read only once, such as standard input. The pack is then given to `survey` as the input.
 */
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
    for await (const chunk of unpacking.countBytes(chunks)) {
      hash.update(chunk);
      yield chunk;
    }
  }
  const piped = (): Pick<PipedFindings, "piped"> => ({
    piped: { bytes: unpacking.bytesRead, sha256: hash.digest("hex") },
  });
  await unpacking.write(unpacking.unwrapper.unwrapFile({ name, depth: 0 }, hashed), true, piped);
}
