// The store of a run on AWS, and the reader of s3:// inputs. The SDK retries a request until its answer begins; a
// body that breaks off after that is resumed here.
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
import { messageOf, NotFound } from "../base/errors.ts";
import { explainS3Error, httpStatusOf, newS3Client } from "./s3-client.ts";
import { copyInParts, put } from "./s3-multipart.ts";
import type { Body, Change, Entry, Range, ReadOptions, Store } from "./store.ts";

const STREAM_CHUNK = 2 ** 20;
const KEYS_A_DELETE = 1000;
const LARGEST_SINGLE_COPY = 5e9;
/** Tries in a row that bring no byte, or delete no key. */
const FRUITLESS_TRIES = 6;
const CONTESTED_TRIES = 30;

/** An answer that has begun: `length` bytes from `start`. */
interface Answer {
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

export class S3Store implements Store {
  /** `prefix` is put before every key as it is, so a folder's ends in `/`. */
  constructor(
    readonly bucket: string,
    readonly prefix = "",
    private readonly client = clientOf(bucket),
  ) {}

  async read(key: string, range?: Range, options: ReadOptions = {}): Promise<Uint8Array> {
    const answer = await this.get(key, range, options.version);
    const bytes = options.into?.subarray(0, answer.length) ?? Buffer.allocUnsafeSlow(answer.length);
    let filled = 0;
    for await (const piece of this.resuming(key, answer)) {
      bytes.set(piece, filled);
      filled += piece.length;
    }
    return bytes;
  }

  async *stream(key: string, range?: { start: number; end: number }, version?: string): AsyncIterable<Uint8Array> {
    const answer = await this.get(key, range, version);
    let left = answer.length;
    let chunk = Buffer.allocUnsafeSlow(Math.min(STREAM_CHUNK, left));
    let filled = 0;
    for await (const piece of this.resuming(key, answer)) {
      for (let at = 0; at < piece.length; ) {
        const taken = piece.subarray(at, at + chunk.length - filled);
        chunk.set(taken, filled);
        filled += taken.length;
        at += taken.length;
        if (filled < chunk.length) continue;
        left -= filled;
        yield chunk;
        chunk = Buffer.allocUnsafeSlow(Math.min(STREAM_CHUNK, left));
        filled = 0;
      }
    }
  }

  write(key: string, body: Body): Promise<void> {
    return this.explaining(key, put(this.client, this.target(key), body));
  }

  async update(key: string, change: Change): Promise<void> {
    for (let tries = 1; ; tries++) {
      const answer = await this.get(key, undefined, undefined).catch((error: unknown) => {
        if (!(error instanceof NotFound)) throw error;
      });
      const Body = change(answer ? await buffer(this.resuming(key, answer)) : undefined);
      if (!Body) return;
      const condition = answer ? { IfMatch: answer.version } : { IfNoneMatch: "*" };
      try {
        await this.client.send(new PutObjectCommand({ ...this.target(key), Body, ...condition }));
        return;
      } catch (error) {
        // Another writer came first (412), is writing now (409), or has deleted the key (404).
        if (![404, 409, 412].includes(httpStatusOf(error) ?? 0)) throw explainS3Error(error, this.address(key));
        if (tries === CONTESTED_TRIES) throw new Error(`${this.address(key)} keeps being changed by others`);
      }
      await backOff(Math.min(tries, 4));
    }
  }

  async copy(from: string, to: string): Promise<void> {
    const entry = await this.stat(from);
    if (!entry) throw new NotFound(`${this.address(from)} does not exist`);
    const CopySource = `${this.bucket}/${this.prefix}${from}`.split("/").map(encodeURIComponent).join("/");
    await this.explaining<unknown>(
      from,
      entry.size > LARGEST_SINGLE_COPY
        ? copyInParts(this.client, { CopySource, CopySourceIfMatch: entry.version }, entry.size, this.target(to))
        : this.client.send(new CopyObjectCommand({ ...this.target(to), CopySource })),
    );
  }

  async stat(key: string): Promise<Entry | undefined> {
    if (/(^|\/)$/.test(this.prefix + key)) return undefined;
    try {
      const { ContentLength = 0, ETag = "" } = await this.client.send(new HeadObjectCommand(this.target(key)));
      return { key, size: ContentLength, version: ETag };
    } catch (error) {
      if (httpStatusOf(error) === 404) return undefined;
      throw explainS3Error(error, this.address(key));
    }
  }

  async *list(folder: string, after = ""): AsyncIterable<Entry> {
    // No `EncodingType: "url"`: LocalStack then compares the encoded keys, and leaves some out of a later page.
    const request = {
      Bucket: this.bucket,
      Prefix: this.prefix + folder,
      StartAfter: after ? this.prefix + after : undefined,
    };
    try {
      for await (const { Contents = [] } of paginateListObjectsV2({ client: this.client }, request)) {
        for (const { Key: key = "", Size = 0, ETag = "" } of Contents) {
          // The console marks a folder with an empty object of its name.
          if (!key.endsWith("/")) yield { key: key.slice(this.prefix.length), size: Size, version: ETag };
        }
      }
    } catch (error) {
      throw explainS3Error(error, this.address(folder));
    }
  }

  async delete(keys: readonly string[]): Promise<void> {
    for (let at = 0; at < keys.length; at += KEYS_A_DELETE) {
      let Objects = keys.slice(at, at + KEYS_A_DELETE).map((key) => ({ Key: this.prefix + key }));
      for (let tries = 1; ; tries++) {
        const command = new DeleteObjectsCommand({ Bucket: this.bucket, Delete: { Objects, Quiet: true } });
        // The answer is 200 even if some keys failed.
        const { Errors = [] } = await this.explaining(keys[at], this.client.send(command));
        if (Errors.length === 0) break;
        const [{ Key, Code, Message }] = Errors;
        if (Code === "AccessDenied" || tries === FRUITLESS_TRIES) {
          throw new Error(`s3://${this.bucket}/${Key} could not be deleted: ${Code}: ${Message}`);
        }
        Objects = Errors.map(({ Key = "" }) => ({ Key }));
        await backOff(tries);
      }
    }
  }

  private async get(key: string, range: Range | undefined, version: string | undefined): Promise<Answer> {
    const nothing: Answer = { body: [], start: 0, length: 0, version };
    const request = { ...this.target(key), IfMatch: version };
    try {
      // HTTP has no empty range, and S3 would send everything.
      if (range && ("last" in range ? range.last <= 0 : range.end <= range.start)) {
        await this.client.send(new HeadObjectCommand(request));
        return nothing;
      }
      const answer = await this.client.send(new GetObjectCommand({ ...request, Range: range && rangeHeader(range) }));
      const start = Number(/^bytes (\d+)-/.exec(answer.ContentRange ?? "")?.[1] ?? 0);
      if (answer.ContentLength === undefined) throw new Error(`${this.address(key)} came without a length`);
      return { body: answer.Body as Readable, start, length: answer.ContentLength, version: answer.ETag };
    } catch (error) {
      if (httpStatusOf(error) === 416) return nothing;
      throw explainS3Error(error, this.address(key));
    }
  }

  /** The whole of an answer. What a broken connection left out is asked for again, from the same version. */
  private async *resuming(key: string, first: Answer): AsyncIterable<Uint8Array> {
    const end = first.start + first.length;
    let at = first.start;
    for (let answer = first, tries = 1; ; tries++) {
      let failure: unknown = "the connection closed";
      try {
        for await (const piece of answer.body as AsyncIterable<Uint8Array>) {
          at += piece.length;
          tries = 0;
          yield piece;
        }
      } catch (error) {
        failure = error;
      }
      if (at >= end) return;
      if (tries === FRUITLESS_TRIES) {
        throw new Error(`${this.address(key)} keeps breaking off at byte ${at}: ${messageOf(failure)}`);
      }
      await backOff(tries);
      answer = await this.get(key, { start: at, end }, first.version);
    }
  }

  private async explaining<T>(key: string, request: Promise<T>): Promise<T> {
    try {
      return await request;
    } catch (error) {
      throw explainS3Error(error, this.address(key));
    }
  }

  private target(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.bucket, Key: this.prefix + key };
  }

  private address(key: string): string {
    return `s3://${this.bucket}/${this.prefix}${key}`;
  }
}
