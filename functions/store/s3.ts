// The store of a run on AWS, which also reads s3:// inputs. The SDK retries a request only until its response begins,
// so this file resumes a body that breaks off after that.

import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import {
  CopyObjectCommand,
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  type S3Client,
} from "@aws-sdk/client-s3";
import pMap from "p-map";
import { DamagedFile, messageOf, NotFound } from "../base/errors.ts";
import { httpStatusOf, newS3Client, translateS3Error } from "./s3-client.ts";
import { copiedParts, planConcatenation, type Stretch } from "./s3-concatenation.ts";
import { assembleObject, type PartSource, putObject } from "./s3-multipart.ts";
import type { Body, Change, ConcatenateOptions, Entry, Range, ReadOptions, Sized, Store } from "./store.ts";

const STREAM_CHUNK_BYTES = 2 ** 20;
const MAX_KEYS_PER_DELETE = 1000;
const CONCURRENT_STRETCHES = 8;
const MAX_SINGLE_COPY_BYTES = 5e9;
/** The limit on consecutive tries that read no byte, and on tries to delete one batch of keys. */
const MAX_FAILED_TRIES = 6;
/** The limit on tries of an `update` that keeps losing to other writers. */
const MAX_UPDATE_TRIES = 30;

/** A response whose body has not been read yet. It holds `length` bytes of the object, from offset `start`. */
interface GetResponse {
  body: Readable | Uint8Array[];
  start: number;
  length: number;
  version: string | undefined;
}

const clients = new Map<string, S3Client>();

function clientOf(bucket: string): S3Client {
  const client = clients.get(bucket) ?? newS3Client();
  clients.set(bucket, client);
  return client;
}

function rangeHeader(range: Range): string {
  if ("last" in range) return `bytes=-${range.last}`;
  return `bytes=${range.start}-${range.end > Number.MAX_SAFE_INTEGER ? "" : range.end - 1}`;
}

function backOff(tries: number): Promise<void> {
  return sleep(Math.random() * 50 * 2 ** tries);
}

/** A `Store` whose keys are objects in one bucket. */
export class S3Store implements Store {
  /** `prefix` is prepended to every key unchanged, so a prefix that names a folder must end in `/`. */
  constructor(
    readonly bucket: string,
    readonly prefix = "",
    private readonly client = clientOf(bucket),
  ) {}

  async read(key: string, range?: Range, options: ReadOptions = {}): Promise<Uint8Array> {
    const response = await this.get(key, range, options.version);
    const bytes = options.into?.subarray(0, response.length) ?? Buffer.allocUnsafeSlow(response.length);
    let filled = 0;
    for await (const piece of this.readBody(key, response)) {
      bytes.set(piece, filled);
      filled += piece.length;
    }
    return bytes;
  }

  async *stream(key: string, range?: { start: number; end: number }, version?: string): AsyncIterable<Uint8Array> {
    const response = await this.get(key, range, version);
    let left = response.length;
    let chunk = Buffer.allocUnsafeSlow(Math.min(STREAM_CHUNK_BYTES, left));
    let filled = 0;
    for await (const piece of this.readBody(key, response)) {
      for (let at = 0; at < piece.length; ) {
        const taken = piece.subarray(at, at + chunk.length - filled);
        chunk.set(taken, filled);
        filled += taken.length;
        at += taken.length;
        if (filled < chunk.length) continue;
        left -= filled;
        yield chunk;
        chunk = Buffer.allocUnsafeSlow(Math.min(STREAM_CHUNK_BYTES, left));
        filled = 0;
      }
    }
  }

  write(key: string, body: Body): Promise<void> {
    return this.translateErrors(key, putObject(this.client, this.target(key), body));
  }

  /** Uses a conditional PUT, and starts again if another writer has changed the object since it was read. */
  async update(key: string, change: Change): Promise<void> {
    for (let tries = 1; ; tries++) {
      const response = await this.get(key, undefined, undefined).catch((error: unknown) => {
        if (!(error instanceof NotFound)) throw error;
      });
      const Body = change(response ? await buffer(this.readBody(key, response)) : undefined);
      if (!Body) return;
      const condition = response ? { IfMatch: response.version } : { IfNoneMatch: "*" };
      try {
        await this.client.send(new PutObjectCommand({ ...this.target(key), Body, ...condition }));
        return;
      } catch (error) {
        // Another writer came first (412), is writing now (409), or has deleted the key (404).
        if (![404, 409, 412].includes(httpStatusOf(error) ?? 0)) throw translateS3Error(error, this.address(key));
        if (tries === MAX_UPDATE_TRIES) throw new Error(`${this.address(key)} keeps being changed by others`);
      }
      await backOff(Math.min(tries, 4));
    }
  }

  async copy(from: string, to: string): Promise<void> {
    const entry = await this.stat(from);
    if (!entry) throw new NotFound(`${this.address(from)} does not exist`);
    if (entry.size > MAX_SINGLE_COPY_BYTES) {
      // The version keeps a source that is replaced meanwhile from giving a mixture.
      const sources = copiedParts({ key: from, start: 0, end: entry.size }).map((part) => ({
        CopySource: this.copySource(from),
        CopySourceRange: rangeHeader(part),
        CopySourceIfMatch: entry.version,
      }));
      await this.translateErrors(from, assembleObject(this.client, this.target(to), sources));
    } else {
      const command = new CopyObjectCommand({ ...this.target(to), CopySource: this.copySource(from) });
      await this.translateErrors(from, this.client.send(command));
    }
  }

  async concatenate(
    files: readonly Sized[],
    to: string,
    options: ConcatenateOptions = {},
  ): Promise<string | undefined> {
    const { tail = new Uint8Array(0) } = options;
    const { parts, rest } = planConcatenation(files);
    const last = async (): Promise<Uint8Array> => Buffer.concat([await this.readStretches(rest), tail]);
    if (parts.length === 0) return void (await this.write(to, await last()));
    const sources = parts.map(
      (part): PartSource =>
        Array.isArray(part)
          ? () => this.readStretches(part)
          : { CopySource: this.copySource(part.key), CopySourceRange: rangeHeader(part) },
    );
    if (rest.length > 0 || tail.length > 0) sources.push(last);
    return this.translateErrors(to, assembleObject(this.client, this.target(to), sources, options));
  }

  async stat(key: string): Promise<Entry | undefined> {
    if (/(^|\/)$/.test(this.prefix + key)) return undefined;
    try {
      const { ContentLength = 0, ETag = "" } = await this.client.send(new HeadObjectCommand(this.target(key)));
      return { key, size: ContentLength, version: ETag };
    } catch (error) {
      if (httpStatusOf(error) === 404) return undefined;
      throw translateS3Error(error, this.address(key));
    }
  }

  async *list(folder: string, after = ""): AsyncIterable<Entry> {
    // `EncodingType: "url"` is not set, because LocalStack then compares encoded keys and omits some from later pages.
    const request = {
      Bucket: this.bucket,
      Prefix: this.prefix + folder,
      StartAfter: after ? this.prefix + after : undefined,
    };
    try {
      for await (const { Contents = [] } of paginateListObjectsV2({ client: this.client }, request)) {
        for (const { Key: key = "", Size = 0, ETag = "" } of Contents) {
          // The AWS console represents a folder as an empty object whose key ends in a slash.
          if (!key.endsWith("/")) yield { key: key.slice(this.prefix.length), size: Size, version: ETag };
        }
      }
    } catch (error) {
      throw translateS3Error(error, this.address(folder));
    }
  }

  async delete(keys: readonly string[]): Promise<void> {
    for (let at = 0; at < keys.length; at += MAX_KEYS_PER_DELETE) {
      let Objects = keys.slice(at, at + MAX_KEYS_PER_DELETE).map((key) => ({ Key: this.prefix + key }));
      for (let tries = 1; ; tries++) {
        const command = new DeleteObjectsCommand({ Bucket: this.bucket, Delete: { Objects, Quiet: true } });
        // S3 answers 200 even if some keys could not be deleted.
        const { Errors = [] } = await this.translateErrors(keys[at], this.client.send(command));
        if (Errors.length === 0) break;
        const [{ Key, Code, Message }] = Errors;
        if (Code === "AccessDenied" || tries === MAX_FAILED_TRIES) {
          throw new Error(`s3://${this.bucket}/${Key} could not be deleted: ${Code}: ${Message}`);
        }
        Objects = Errors.map(({ Key = "" }) => ({ Key }));
        await backOff(tries);
      }
    }
  }

  private async get(key: string, range: Range | undefined, version: string | undefined): Promise<GetResponse> {
    const empty: GetResponse = { body: [], start: 0, length: 0, version };
    const request = { ...this.target(key), IfMatch: version };
    try {
      // HTTP cannot express an empty range, and S3 would send the whole object. HEAD still checks key and version.
      if (range && ("last" in range ? range.last <= 0 : range.end <= range.start)) {
        await this.client.send(new HeadObjectCommand(request));
        return empty;
      }
      const response = await this.client.send(new GetObjectCommand({ ...request, Range: range && rangeHeader(range) }));
      const start = Number(/^bytes (\d+)-/.exec(response.ContentRange ?? "")?.[1] ?? 0);
      if (response.ContentLength === undefined) throw new Error(`${this.address(key)} came without a length`);
      return { body: response.Body as Readable, start, length: response.ContentLength, version: response.ETag };
    } catch (error) {
      if (httpStatusOf(error) === 416) return empty;
      throw translateS3Error(error, this.address(key));
    }
  }

  /** Yields a response's whole body. If the connection breaks, it requests the rest of the same version. */
  private async *readBody(key: string, first: GetResponse): AsyncIterable<Uint8Array> {
    const end = first.start + first.length;
    let at = first.start;
    for (let response = first, tries = 1; ; tries++) {
      let failure: unknown = "the connection closed";
      try {
        for await (const piece of response.body as AsyncIterable<Uint8Array>) {
          at += piece.length;
          tries = 0;
          yield piece;
        }
      } catch (error) {
        failure = error;
      }
      if (at >= end) return;
      if (tries === MAX_FAILED_TRIES) {
        throw new Error(`${this.address(key)} keeps breaking off at byte ${at}: ${messageOf(failure)}`);
      }
      await backOff(tries);
      response = await this.get(key, { start: at, end }, first.version);
    }
  }

  private async readStretches(stretches: readonly Stretch[]): Promise<Uint8Array> {
    const read = async ({ key, start, end }: Stretch): Promise<Uint8Array> => {
      const bytes = await this.read(key, { start, end });
      if (bytes.length < end - start) throw new DamagedFile(key, "is cut off");
      return bytes;
    };
    return Buffer.concat(await pMap(stretches, read, { concurrency: CONCURRENT_STRETCHES }));
  }

  private async translateErrors<T>(key: string, request: Promise<T>): Promise<T> {
    try {
      return await request;
    } catch (error) {
      throw translateS3Error(error, this.address(key));
    }
  }

  private target(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.bucket, Key: this.prefix + key };
  }

  private copySource(key: string): string {
    return `${this.bucket}/${this.prefix}${key}`.split("/").map(encodeURIComponent).join("/");
  }

  private address(key: string): string {
    return `s3://${this.bucket}/${this.prefix}${key}`;
  }
}
