// Makes one attempt at an HTTP GET: it follows redirects, and sorts error statuses into retryable and final ones.
import type { IncomingMessage } from "node:http";
import { BadInput, codeOf } from "../base/errors.ts";
import { type ProxySetting, proxyFor } from "../base/proxy-settings.ts";
import { quoteInput } from "../base/wording.ts";

const MAX_REDIRECTS = 10;
/** A connection that is idle for this long counts as dropped. */
const IDLE_TIMEOUT_MS = 60_000;
const PROXY_TIMEOUT_MS = 30_000;

/** An HTTP error status that is not worth retrying, such as 404. */
export class HttpStatusError extends BadInput {
  constructor(
    message: string,
    readonly status: number,
    /** The address that was asked for, before any redirect. */
    readonly address: string,
  ) {
    super(message);
  }
}

/** A failure that is worth another attempt. `waitMs` is the server's `Retry-After`, or 0. */
export class RetryableError extends Error {
  constructor(
    message: string,
    readonly waitMs = 0,
  ) {
    super(message);
  }
}

/** Names who is at the other end. For a plain http address, a proxy's answer cannot be told from the server's. */
function peerOf(proxy: ProxySetting | undefined): string {
  return proxy ? `the server, or ${proxy.name},` : "the server";
}

async function send(
  url: URL,
  proxy: ProxySetting | undefined,
  headers: Record<string, string>,
  signal?: AbortSignal,
): Promise<IncomingMessage> {
  const { get } = url.protocol === "https:" ? await import("node:https") : await import("node:http");
  const limits = { timeoutMs: PROXY_TIMEOUT_MS, signal };
  const agent = proxy ? (await import("../base/proxy-agents.ts")).agentThrough(proxy, url.protocol, limits) : false;
  return new Promise((resolve, reject) => {
    const request = get(url, { headers, agent, timeout: IDLE_TIMEOUT_MS, signal }, resolve);
    request.on("error", (error) => {
      // A dropped connection may be the proxy's doing as well as the server's.
      if (proxy && /^(ECONNRESET|EPIPE|HPE_)/.test(codeOf(error) ?? "")) error.message += ` (through ${proxy.name})`;
      reject(error);
    });
    request.on("timeout", () => request.destroy(new RetryableError(`${peerOf(proxy)} fell silent`)));
  });
}

/** Parses an address, or the target of a redirect from `base`. Throws `BadInput` unless it is http or https. */
function parseWebAddress(address: string, base?: URL): URL {
  const url = URL.canParse(address, base?.href) ? new URL(address, base) : undefined;
  if (url && /^https?:$/.test(url.protocol)) return url;
  const subject = base ? `${base.href} redirects to ${quoteInput(address)}, which` : quoteInput(address);
  throw new BadInput(`${subject} is not a web address.\nCheck the address.`);
}

/** Reads `Retry-After`, which is a number of seconds or a date. Returns 0 if it is absent or invalid. */
function retryAfterMs(reply: IncomingMessage): number {
  const value = reply.headers["retry-after"] ?? "";
  return (/^\d+$/.test(value) ? 1000 * Number(value) : Date.parse(value) - Date.now()) || 0;
}

/**
 * Sends a GET request and follows redirects. Returns a response with the status 200, or for a range 206 or 416, and
 * throws for any other.
 */
export async function request(
  address: string,
  headers: Record<string, string>,
  signal?: AbortSignal,
): Promise<IncomingMessage> {
  let url = parseWebAddress(address);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const proxy = proxyFor(url);
    const reply = await send(url, proxy, headers, signal);
    const status = reply.statusCode ?? 0;
    if (status === 200 || (headers.range && (status === 206 || status === 416))) return reply;
    reply.destroy();
    const peer = peerOf(url.protocol === "http:" ? proxy : undefined);
    const answer = `${peer} answers ${status} ${(reply.statusMessage ?? "").replace(/[^ -~]/g, "")}`.trim();
    if (status === 408 || status === 429 || status >= 500) throw new RetryableError(answer, retryAfterMs(reply));
    if (status < 300 || status >= 400 || !reply.headers.location) {
      const remedy =
        status === 401 || status === 403 ? "Download it by other means, and rank the file." : "Check the address.";
      throw new HttpStatusError(`${address} cannot be downloaded: ${answer}.\n${remedy}`, status, address);
    }
    url = parseWebAddress(reply.headers.location, url);
  }
  throw new BadInput(`${address} redirects more than ${MAX_REDIRECTS} times.\nCheck the address.`);
}
