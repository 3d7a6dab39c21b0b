// Puts local inputs where a stack can read them: uploads/DIGEST/DAY/NAME. The digest is of the files' paths, sizes and
// times, so what is already there is not sent again.
import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { basename } from "node:path";
import pMap from "p-map";
import { FOLDERS } from "../../functions/base/deployment.ts";
import type { Options } from "../../functions/base/options.ts";
import { type FolderFile, openFolder, visibleFiles } from "../../functions/inputs/folder.ts";
import { readWhole, resolveAddress, streamSource } from "../../functions/inputs/source.ts";
import { type Input, survey } from "../../functions/inputs/survey.ts";
import type { Source } from "../../functions/inputs/text.ts";
import { unpackPipe } from "../../functions/inputs/unpack.ts";
import { isOverLimit } from "../../functions/pipeline/stream-limit.ts";
import { readManifest } from "../../functions/results/manifest.ts";
import type { Store } from "../../functions/store/store.ts";
import { digestOf, isFresh, today } from "./reuse.ts";

const SMALL_FILE = 2 ** 23;

type Chunks = AsyncIterable<Uint8Array>;

export class Uploader {
  private sent = 0;

  /** `tell` hears how many bytes have been sent in all. */
  constructor(
    private readonly store: Store,
    private readonly options: Options,
    private readonly tell: (bytes: number) => void,
  ) {}

  /** What stands in the execution for a local file or folder. A stream that no Lambda could unpack is unpacked here. */
  async input(input: Input): Promise<Input[]> {
    if (await readManifest(input.address, input.name, this.store)) {
      return [{ name: input.name, address: await this.path(input.address) }];
    }
    // This also refuses much bad input before any of it is sent.
    const { streams, texts } = await survey([input], this.options, this.store);
    const long = streams.flatMap((stream) =>
      "source" in stream.from && isOverLimit(stream) ? [{ name: stream.name, source: stream.from.source }] : [],
    );
    const inputs: Input[] = [];
    if (long.length === 0 || long.length < streams.length + texts.length) {
      const except = new Set(long.map(({ source }) => source.address));
      inputs.push({ name: input.name, address: await this.path(input.address, except) });
    }
    for (const { name, source } of long) inputs.push({ name, address: await this.unpacked(name, source) });
    return inputs;
  }

  /** What comes through a pipe has no identity to find it by again. */
  async pipe(name: string, chunks: Chunks): Promise<Input> {
    const key = `${FOLDERS.uploads}${randomUUID()}/unpacked`;
    await unpackPipe(this.counted(chunks), name, this.options, this.store, key);
    return { name, address: `store:${key}` };
  }

  /** The address of a copy of a file that is no input, and that fits in memory. */
  async smallFile(path: string): Promise<string> {
    const content = await readWhole(path, this.store);
    const key = `${(await this.placeFor(content.toString("base64"))).place}${basename(path)}`;
    await this.store.write(key, content);
    return `store:${key}`;
  }

  /** The address of a copy of a file, or of a folder without its hidden files. */
  private async path(path: string, except = new Set<string>()): Promise<string> {
    const { store: disk, key } = await resolveAddress(path, this.store);
    const entry = await disk.stat(key);
    const folder = entry ? undefined : await openFolder(path, this.store);
    const files: FolderFile[] = entry ? [{ path: "", source: { ...entry, address: path } }] : [];
    for await (const file of folder ? visibleFiles(folder, this.store) : []) {
      if (!except.has(file.source.address)) files.push(file);
    }
    const { place, present } = await this.placeFor(files);
    const root = `${place}${basename(path) || "root"}${folder ? "/" : ""}`;
    const absent = files.filter((file) => !present.has(root + file.path));
    const send = (file: FolderFile): Promise<void> =>
      this.store.write(root + file.path, this.counted(streamSource(file.source, this.store)));
    // A large file is sent in several parts at once.
    await pMap(
      absent.filter(({ source }) => source.size < SMALL_FILE),
      send,
      { concurrency: 32 },
    );
    await pMap(
      absent.filter(({ source }) => source.size >= SMALL_FILE),
      send,
      { concurrency: 2 },
    );
    return `store:${root}`;
  }

  private async unpacked(name: string, source: Source): Promise<string> {
    const { place, present } = await this.placeFor([source, name, this.options.format, this.options.encoding]);
    const key = `${place}unpacked`;
    if (!present.has(key)) {
      await unpackPipe(this.counted(streamSource(source, this.store)), name, this.options, this.store, key);
    }
    return `store:${key}`;
  }

  private async placeFor(identity: unknown): Promise<{ place: string; present: Set<string> }> {
    const folder = `${FOLDERS.uploads}${digestOf([hostname(), identity])}/`;
    const present = new Set<string>();
    let day = today();
    for await (const { key } of this.store.list(folder)) {
      const [uploaded] = key.slice(folder.length).split("/");
      if (isFresh(uploaded)) day = uploaded;
      present.add(key);
    }
    return { place: `${folder}${day}/`, present };
  }

  private async *counted(chunks: Chunks): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      yield chunk;
      this.sent += chunk.length;
      this.tell(this.sent);
    }
  }
}
