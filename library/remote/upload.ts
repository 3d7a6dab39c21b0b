// Uploads local inputs to the stack's bucket, as uploads/DIGEST/DAY/NAME. The digest covers the files' paths, sizes and
// modification times, so unchanged files are not uploaded again.
import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { basename } from "node:path";
import pMap from "p-map";
import { FOLDERS, WORK_VERSION } from "../../functions/base/deployment.ts";
import type { Options } from "../../functions/base/options.ts";
import { resolveAddress } from "../../functions/inputs/address.ts";
import { type FolderFile, openFolder, visibleFiles } from "../../functions/inputs/folder.ts";
import { readWholeFile, streamSource } from "../../functions/inputs/source.ts";
import { type Input, survey } from "../../functions/inputs/survey.ts";
import type { Source } from "../../functions/inputs/text.ts";
import { unpackPipe } from "../../functions/inputs/unpack.ts";
import { isOverLimit } from "../../functions/pipeline/stream-limit.ts";
import { readManifest } from "../../functions/results/manifest.ts";
import type { Store } from "../../functions/store/store.ts";
import { digestOf, isFresh, today } from "./reuse.ts";

const SMALL_FILE_BYTES = 2 ** 23;

type Chunks = AsyncIterable<Uint8Array>;

export class Uploader {
  private sent = 0;

  /** `onBytes` is called with the total number of bytes sent so far. */
  constructor(
    private readonly store: Store,
    private readonly options: Options,
    private readonly onBytes: (bytes: number) => void,
  ) {}

  /**
   * Uploads a local file or folder, and returns the inputs that replace it in the request. A stream that is too large
   * for a Lambda function to unpack is unpacked on this machine.
   */
  async uploadInput(input: Input): Promise<Input[]> {
    if (await readManifest(input.address, input.name, this.store)) {
      return [{ name: input.name, address: await this.uploadPath(input.address) }];
    }
    // The survey also rejects much bad input before any of it is sent.
    const { streams, texts } = await survey([input], this.options, this.store);
    const oversized = streams.flatMap((stream) =>
      "source" in stream.from && isOverLimit(stream) ? [{ name: stream.name, source: stream.from.source }] : [],
    );
    const inputs: Input[] = [];
    if (oversized.length === 0 || oversized.length < streams.length + texts.length) {
      const except = new Set(oversized.map(({ source }) => source.address));
      inputs.push({ name: input.name, address: await this.uploadPath(input.address, except) });
    }
    for (const { name, source } of oversized) inputs.push({ name, address: await this.uploadUnpacked(name, source) });
    return inputs;
  }

  /** Unpacks a pipe into the bucket. Its content cannot be recognised later, so the key is random. */
  async uploadPipe(name: string, chunks: Chunks): Promise<Input> {
    const key = `${FOLDERS.uploads}${randomUUID()}/unpacked`;
    await unpackPipe(this.countBytes(chunks), name, this.options, this.store, key);
    return { name, address: `store:${key}` };
  }

  /** Uploads a file that fits in memory and is not an input, such as that of `--personalize`. Returns its address. */
  async uploadSmallFile(path: string): Promise<string> {
    const content = await readWholeFile(path, this.store);
    const key = `${(await this.findPrefix(content.toString("base64"))).prefix}${basename(path)}`;
    await this.store.write(key, content);
    return `store:${key}`;
  }

  /** Uploads a file, or a folder without its hidden files and those in `except`. Returns the copy's address. */
  private async uploadPath(path: string, except = new Set<string>()): Promise<string> {
    const { store: disk, key } = await resolveAddress(path, this.store);
    const entry = await disk.stat(key);
    const folder = entry ? undefined : await openFolder(path, this.store);
    const files: FolderFile[] = entry ? [{ path: "", source: { ...entry, address: path } }] : [];
    for await (const file of folder ? visibleFiles(folder, this.store) : []) {
      if (!except.has(file.source.address)) files.push(file);
    }
    const { prefix, present } = await this.findPrefix(files);
    const root = `${prefix}${basename(path) || "root"}${folder ? "/" : ""}`;
    const absent = files.filter((file) => !present.has(root + file.path));
    const send = (file: FolderFile): Promise<void> =>
      this.store.write(root + file.path, this.countBytes(streamSource(file.source, this.store)));
    // Few large files are sent at a time, because each is itself sent as several parallel parts.
    await pMap(
      absent.filter(({ source }) => source.size < SMALL_FILE_BYTES),
      send,
      { concurrency: 32 },
    );
    await pMap(
      absent.filter(({ source }) => source.size >= SMALL_FILE_BYTES),
      send,
      { concurrency: 2 },
    );
    return `store:${root}`;
  }

  /** Unpacks a stream into the bucket, unless an earlier command did. Returns the address of the result. */
  private async uploadUnpacked(name: string, source: Source): Promise<string> {
    const { prefix, present } = await this.findPrefix([
      WORK_VERSION,
      source,
      name,
      this.options.format,
      this.options.encoding,
    ]);
    const key = `${prefix}unpacked`;
    if (!present.has(key)) {
      await unpackPipe(this.countBytes(streamSource(source, this.store)), name, this.options, this.store, key);
    }
    return `store:${key}`;
  }

  /** Returns the key prefix for an upload, and the keys that exist already. A recent upload's prefix is reused. */
  private async findPrefix(identity: unknown): Promise<{ prefix: string; present: Set<string> }> {
    const folder = `${FOLDERS.uploads}${digestOf([hostname(), identity])}/`;
    const present = new Set<string>();
    let day = today();
    for await (const { key } of this.store.list(folder)) {
      const [uploaded] = key.slice(folder.length).split("/");
      if (isFresh(uploaded)) day = uploaded;
      present.add(key);
    }
    return { prefix: `${folder}${day}/`, present };
  }

  private async *countBytes(chunks: Chunks): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      yield chunk;
      this.sent += chunk.length;
      this.onBytes(this.sent);
    }
  }
}
