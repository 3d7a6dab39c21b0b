// Downloads from a web server, over one connection at a time.
import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { crc32 } from "node:zlib";
import manifest from "../../package.json" with { type: "json" };
import { BadInput, codeOf, messageOf, RunFailed } from "../base/errors.ts";
import { quoted } from "../base/wording.ts";
import { type Chunks, startOf } from "../codecs/cursor.ts";

export const USER_AGENT = `dumprank/${manifest.version}`;

const MOST_REDIRECTS = 10;
/** Tries in a row that bring no new byte. */
const MOST_TRIES = 6;
const LONGEST_WAIT_MS = 300_000;
const SILENCE_MS = 60_000;
const OVERLAP = 256;
/** Starts the version of a file whose server gives no way to tell whether it has changed. */
const UNVERSIONED = "unversioned ";

export interface DownloadOptions {
  /** Added to each request. They may replace the `user-agent`. */
  headers?: Record<string, string>;
  /** The first byte wanted. */
  start?: number;
  /** Fail with `BadInput` unless the file is still this version. */
  version?: string;
  /** The wait after the first failed try. It doubles with each further one. */
  firstWaitMs?: number;
  /** Told of the file at each reply. `size` is undefined if the server does not say. */
  onReply?(file: { size: number | undefined; version: string }): void;
  /** Awaited before each try. */
  beforeTry?(): Promise<void>;
  /** Told of each `Retry-After`, before the wait. It may throw, to do the waiting elsewhere. */
  onRetryAfter?(waitMs: number): void;
  signal?: AbortSignal;
}

/** The server's final answer is an error, such as 404. */
export class Refused extends BadInput {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** A failure that another try may get past. */
class RetryableError extends Error {
  constructor(
    message: string,
    readonly waitMs = 0,
  ) {
    super(message);
  }
}

/** Of a file without a version, what has been given out. A later reply must send some of it again, and agree. */
class Seen {
  /** The last bytes. */
  tail: Buffer = Buffer.alloc(0);
  private start = 0;
  private end = 0;
  private checksum = 0;

  add(bytes: Buffer, position: number): void {
    if (this.tail.length === 0) this.start = position;
    this.tail = Buffer.concat([this.tail, bytes.subarray(-OVERLAP)]).subarray(-OVERLAP);
    this.end = position + bytes.length;
    this.checksum = crc32(bytes, this.checksum);
  }

  /** Takes the repeated bytes of a reply that starts at `at`, and says false once they prove to differ. */
  matcher(at: number): (bytes: Buffer) => boolean {
    const whole = at <= this.start;
    const from = whole ? this.start : this.end - this.tail.length;
    const expected = whole ? this.checksum : crc32(this.tail);
    let position = at;
    let checksum = 0;
    return (bytes) => {
      if (position + bytes.length > from) checksum = crc32(bytes.subarray(Math.max(0, from - position)), checksum);
      position += bytes.length;
      return position !== this.end || checksum === expected;
    };
  }
}

async function send(url: URL, headers: Record<string, string>, signal?: AbortSignal): Promise<IncomingMessage> {
  const { get } = url.protocol === "https:" ? await import("node:https") : await import("node:http");
  return new Promise((resolve, reject) => {
    const request = get(url, { headers, agent: false, timeout: SILENCE_MS, signal }, resolve);
    request.on("error", reject);
    request.on("timeout", () => request.destroy(new RetryableError("the server fell silent")));
  });
}

function parse(address: string, base?: URL): URL {
  const url = URL.canParse(address, base?.href) ? new URL(address, base) : undefined;
  if (url && /^https?:$/.test(url.protocol)) return url;
  const subject = base ? `${base.href} redirects to ${quoted(address)}, which` : quoted(address);
  throw new BadInput(`${subject} is not a web address.\nCheck the address.`);
}

function retryAfterMs(reply: IncomingMessage): number {
  const value = reply.headers["retry-after"] ?? "";
  return (/^\d+$/.test(value) ? 1000 * Number(value) : Date.parse(value) - Date.now()) || 0;
}

/** A reply with the status 200, 206 or 416. */
async function request(
  address: string,
  headers: Record<string, string>,
  signal?: AbortSignal,
): Promise<IncomingMessage> {
  let url = parse(address);
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const reply = await send(url, headers, signal);
    const status = reply.statusCode ?? 0;
    if (status === 200 || (headers.range && (status === 206 || status === 416))) return reply;
    reply.destroy();
    const answer = `the server answers ${status} ${(reply.statusMessage ?? "").replace(/[^ -~]/g, "")}`.trim();
    if (status === 408 || status === 429 || status >= 500) throw new RetryableError(answer, retryAfterMs(reply));
    if (status < 300 || status >= 400 || !reply.headers.location) {
      const remedy =
        status === 401 || status === 403 ? "Download it by other means, and rank the file." : "Check the address.";
      throw new Refused(`${address} cannot be downloaded: ${answer}.\n${remedy}`, status);
    }
    url = parse(reply.headers.location, url);
  }
  throw new BadInput(`${address} redirects more than ${MOST_REDIRECTS} times.\nCheck the address.`);
}

/** Where a reply's body starts in the file, and the file's size and version. */
function describe({ headers, statusCode }: IncomingMessage): { start: number; size?: number; version: string } {
  const range = /^bytes (?:(\d+)-\d+|\*)\/(\d+|\*)$/.exec(headers["content-range"] ?? "");
  if (statusCode !== 200 && !range) throw new RetryableError("the server sends part of the file without saying which");
  const size = Number(statusCode === 200 ? headers["content-length"] : range?.[2]);
  // Neither a weak ETag nor a time of change that is the time of the reply promises the same bytes (RFC 9110, 8.8).
  const modified = headers["last-modified"];
  const justMade = Date.parse(headers.date ?? "") - Date.parse(modified ?? "") <= 1000;
  const validator = (headers.etag?.startsWith("W/") ? undefined : headers.etag) ?? (justMade ? undefined : modified);
  return {
    start: statusCode === 200 ? 0 : Number(range?.[1] ?? size),
    size: Number.isNaN(size) ? undefined : size,
    version: validator ?? UNVERSIONED + randomUUID(),
  };
}

/** Throws unless another try may help. `reached` says whether the server has answered before. */
function requirePassing(error: unknown, address: string, reached: boolean): void {
  const code = codeOf(error);
  if (error instanceof RetryableError) return;
  if (!code) throw error;
  if (/CERT|TLS|SSL|SIGNATURE|EPROTO/.test(code) || (!reached && (code === "ENOTFOUND" || code === "ECONNREFUSED"))) {
    throw new BadInput(
      `${address} cannot be reached: ${messageOf(error) || code}.\nCheck the address and the network.`,
    );
  }
}

/** The file's bytes. A dropped connection is taken up where it broke off, also if the server knows no ranges. */
export async function* download(address: string, options: DownloadOptions = {}): Chunks {
  const extra = Object.entries(options.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]);
  let version = options.version?.startsWith(UNVERSIONED) ? undefined : options.version;
  let position = options.start ?? 0;
  let size: number | undefined;
  let reached = false;
  const seen = new Seen();
  const changed = (): BadInput =>
    new BadInput(`${address} changed while it was being read.\nRun again once it is complete.`);

  for (let tries = 1; ; tries++) {
    const headers: Record<string, string> = {
      "user-agent": USER_AGENT,
      "accept-encoding": "identity",
      ...Object.fromEntries(extra),
    };
    const from = position - seen.tail.length;
    if (from > 0) headers.range = `bytes=${from}-`;
    if (headers.range && version) headers["if-range"] = version;
    await options.beforeTry?.();
    let reply: IncomingMessage | undefined;
    try {
      reply = await request(address, headers, options.signal);
      reached = true;
      const file = describe(reply);
      if (reply.statusCode === 416 && file.size === position) return;
      if ((version && file.version !== version) || (size && file.size && file.size !== size)) throw changed();
      if (reply.statusCode === 416 || (file.size ?? Infinity) < position) throw changed();
      if (file.start > from) throw new RetryableError("the server sends another part than was asked for");
      if (!file.version.startsWith(UNVERSIONED) && seen.tail.length === 0) version = file.version;
      size ??= file.size;
      options.onReply?.({ size, version: file.version });
      let at = file.start;
      const stillMatches = seen.matcher(file.start);
      for await (const chunk of reply as AsyncIterable<Buffer>) {
        const old = Math.min(chunk.length, position - at);
        if (old > 0 && !stillMatches(chunk.subarray(0, old))) throw changed();
        at += chunk.length;
        if (old === chunk.length) continue;
        if (!version) seen.add(chunk.subarray(old), position);
        position = at;
        tries = 0;
        yield chunk.subarray(old);
      }
      if (at >= (size ?? position)) return;
      throw new RetryableError("the server ends the file early");
    } catch (error) {
      options.signal?.throwIfAborted();
      requirePassing(error, address, reached);
      const asked = error instanceof RetryableError ? error.waitMs : 0;
      if (asked > 0) options.onRetryAfter?.(asked);
      if (tries >= MOST_TRIES || asked > LONGEST_WAIT_MS) {
        throw new RunFailed(`${address} cannot be downloaded: ${messageOf(error)}.\nRun again later.`);
      }
      const backOff = tries === 0 ? 0 : (options.firstWaitMs ?? 500) * 2 ** (tries - 1) * (1 + Math.random() / 2);
      await sleep(Math.max(asked, backOff), undefined, { signal: options.signal });
    } finally {
      reply?.destroy();
    }
  }
}

/** A file's first `count` bytes, its version, and its size, which is 0 if the server does not say. */
export async function probe(
  address: string,
  count: number,
  options: DownloadOptions = {},
): Promise<{ head: Buffer; size: number; version: string }> {
  let file = { size: 0, version: "" };
  const onReply: DownloadOptions["onReply"] = ({ size, version }) => {
    file = { size: size ?? 0, version };
  };
  const head = await startOf(download(address, { ...options, onReply }), count);
  return { head, ...file };
}
