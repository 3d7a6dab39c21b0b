// Downloads a file over one connection at a time, and resumes after failures without mixing two versions of the file.
//
// The retries are written here because none of these libraries does that job. The versions named run on Node 20;
// got 16, undici 8 and p-retry 9 need Node 22.
// - undici 7.30's RetryAgent resumes by Range, but fails if the server then answers 200. It pins only a strong ETag, so
//   it can splice two versions of a file that has just a Last-Modified. Its count of retries is not reset when bytes
//   arrive, so a long download can use them all up.
// - got 14.6 obeys Retry-After, but has no handling of Range. A retried stream starts again from its first byte, and
//   resuming it is left to the caller.
// - p-retry 7.1 repeats a function that returns a promise, whereas a download yields bytes between its failures. It
//   knows nothing of HTTP, so it would replace only the back-off.
import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { BadInput, codeOf, messageOf, RunFailed } from "../base/errors.ts";
import { ProxyError } from "../base/proxy-error.ts";
import { type Chunks, readStart } from "../codecs/cursor.ts";
import { RetryableError, request } from "./http-request.ts";
import { OverlapCheck } from "./overlap-check.ts";
import { userAgentOf } from "./user-agent.ts";

/** The limit for consecutive attempts that bring no new byte. */
const MAX_ATTEMPTS = 6;
/** A longer `Retry-After` fails the download. */
const MAX_RETRY_AFTER_MS = 300_000;
/** The prefix of the made-up version of a file whose server sends no usable ETag or Last-Modified. */
const UNVERSIONED = "unversioned ";

export interface DownloadOptions {
  /** The value of `--contact`, for the User-Agent. */
  contact?: string;
  /** Headers to add to each request. They may replace the `user-agent`. */
  headers?: Record<string, string>;
  /** The offset of the first byte to download. */
  start?: number;
  /** A version from `probe` or `onReply`. The download throws `BadInput` if the file no longer has it. */
  version?: string;
  /** The wait after the first failed attempt. It doubles with each further failure. */
  firstWaitMs?: number;
  /** Called with the file's size and version at each response. `size` is undefined if the server does not give it. */
  onReply?(file: { size: number | undefined; version: string }): void;
  /** Awaited before each attempt. */
  beforeAttempt?(): Promise<void>;
  /** Called for each `Retry-After`, before the wait. It may throw, so that the caller can do the waiting elsewhere. */
  onRetryAfter?(waitMs: number): void;
  signal?: AbortSignal;
}

/** Returns the offset in the file at which a response's body starts, and the file's size and version. */
function describeReply({ headers, statusCode }: IncomingMessage): { start: number; size?: number; version: string } {
  const range = /^bytes (?:(\d+)-\d+|\*)\/(\d+|\*)$/.exec(headers["content-range"] ?? "");
  if (statusCode !== 200 && !range) throw new RetryableError("the server sends part of the file without saying which");
  const size = Number(statusCode === 200 ? headers["content-length"] : range?.[2]);
  // Neither a weak ETag nor a Last-Modified within a second of the response's Date guarantees the same bytes
  // (RFC 9110, section 8.8).
  const modified = headers["last-modified"];
  const justModified = Date.parse(headers.date ?? "") - Date.parse(modified ?? "") <= 1000;
  const validator =
    (headers.etag?.startsWith("W/") ? undefined : headers.etag) ?? (justModified ? undefined : modified);
  return {
    start: statusCode === 200 ? 0 : Number(range?.[1] ?? size),
    size: Number.isNaN(size) ? undefined : size,
    version: validator ?? UNVERSIONED + randomUUID(),
  };
}

/** Throws unless another attempt may help. `reached` says whether the server has answered before. */
function throwUnlessRetryable(error: unknown, address: string, reached: boolean): void {
  const code = codeOf(error);
  if (error instanceof RetryableError || (error instanceof ProxyError && error.isTransient)) return;
  if (!code) throw error;
  if (/CERT|TLS|SSL|SIGNATURE|EPROTO/.test(code) || (!reached && (code === "ENOTFOUND" || code === "ECONNREFUSED"))) {
    throw new BadInput(
      `${address} cannot be reached: ${messageOf(error) || code}.\nCheck the address and the network.`,
    );
  }
}

/**
 * Yields a file's bytes. After a dropped connection it resumes at the same byte. If the server ignores Range, the bytes
 * that it sends again are skipped.
 */
export async function* download(address: string, options: DownloadOptions = {}): Chunks {
  const extra = Object.entries(options.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]);
  let version = options.version?.startsWith(UNVERSIONED) ? undefined : options.version;
  let position = options.start ?? 0;
  let size: number | undefined;
  let reached = false;
  const overlap = new OverlapCheck();
  const changed = (): BadInput =>
    new BadInput(`${address} changed while it was being read.\nRun again once it is complete.`);

  for (let attempts = 1; ; attempts++) {
    const headers: Record<string, string> = {
      "user-agent": userAgentOf(options.contact),
      "accept-encoding": "identity",
      ...Object.fromEntries(extra),
    };
    const from = position - overlap.tail.length;
    if (from > 0) headers.range = `bytes=${from}-`;
    if (headers.range && version) headers["if-range"] = version;
    await options.beforeAttempt?.();
    let reply: IncomingMessage | undefined;
    try {
      reply = await request(address, headers, options.signal);
      reached = true;
      const file = describeReply(reply);
      if (reply.statusCode === 416 && file.size === position) return;
      if ((version && file.version !== version) || (size && file.size && file.size !== size)) throw changed();
      if (reply.statusCode === 416 || (file.size ?? Infinity) < position) throw changed();
      if (file.start > from) throw new RetryableError("the server sends another part than was asked for");
      if (!file.version.startsWith(UNVERSIONED) && overlap.tail.length === 0) version = file.version;
      size ??= file.size;
      options.onReply?.({ size, version: file.version });
      let at = file.start;
      const stillMatches = overlap.matcher(file.start);
      for await (const chunk of reply as AsyncIterable<Buffer>) {
        const repeated = Math.min(chunk.length, position - at);
        if (repeated > 0 && !stillMatches(chunk.subarray(0, repeated))) throw changed();
        at += chunk.length;
        if (repeated === chunk.length) continue;
        if (!version) overlap.add(chunk.subarray(repeated), position);
        position = at;
        attempts = 0;
        yield chunk.subarray(repeated);
      }
      if (at >= (size ?? position)) return;
      throw new RetryableError("the server ends the file early");
    } catch (error) {
      options.signal?.throwIfAborted();
      throwUnlessRetryable(error, address, reached);
      const askedWaitMs = error instanceof RetryableError ? error.waitMs : 0;
      if (askedWaitMs > 0) options.onRetryAfter?.(askedWaitMs);
      if (attempts >= MAX_ATTEMPTS || askedWaitMs > MAX_RETRY_AFTER_MS) {
        if (error instanceof ProxyError) throw error;
        throw new RunFailed(`${address} cannot be downloaded: ${messageOf(error)}.\nRun again later.`);
      }
      const backOff = attempts === 0 ? 0 : (options.firstWaitMs ?? 500) * 2 ** (attempts - 1) * (1 + Math.random() / 2);
      await sleep(Math.max(askedWaitMs, backOff), undefined, { signal: options.signal });
    } finally {
      reply?.destroy();
    }
  }
}

/** Returns a file's first `count` bytes, its version and its size. The size is 0 if the server does not give it. */
export async function probe(
  address: string,
  count: number,
  options: DownloadOptions = {},
): Promise<{ head: Buffer; size: number; version: string }> {
  let file = { size: 0, version: "" };
  const onReply: DownloadOptions["onReply"] = ({ size, version }) => {
    file = { size: size ?? 0, version };
  };
  const head = await readStart(download(address, { ...options, onReply }), count);
  return { head, ...file };
}
