// A client for Wikimedia's dump server or a mirror of it. It adds what the server asks of clients to the retries of
// inputs/http.ts: a limit on connections, and a `Retry-After` that holds back all of them, not only the one that
// received it.
import { setTimeout as sleep } from "node:timers/promises";
import { BadInput } from "../base/errors.ts";
import { quoteInput } from "../base/wording.ts";
import type { Chunks } from "../codecs/cursor.ts";
import { type DownloadOptions, download } from "../inputs/http.ts";
import { HttpStatusError } from "../inputs/http-request.ts";
import { checkContact } from "../inputs/user-agent.ts";
import { Allowance } from "./allowance.ts";

const WIKIMEDIA = "https://dumps.wikimedia.org";
/** The limit for an index page or a list of files. English Wikipedia's `dumpstatus.json` is under 1 MB. */
const MAX_TEXT_BYTES = 32 * 2 ** 20;

/** The values of `--mirror` and `--contact`. */
export interface MirrorSettings {
  mirror?: string;
  contact?: string;
}

/** What a `Mirror` waits for and how long, and the signal that aborts it. */
export interface WaitOptions extends Pick<DownloadOptions, "signal" | "firstWaitMs"> {
  /** The longest `Retry-After` to sleep through. A longer one throws `AskedToWait`. */
  maxWaitMs?: number;
  /** How many downloads may be open at once. Further ones wait, in the order in which they were started. */
  connections?: number;
}

/**
 * Thrown when the server's `Retry-After` exceeds `maxWaitMs`, for a caller that has a cheaper way to wait than
 * sleeping.
 */
export class AskedToWait extends Error {
  override readonly name = "AskedToWait";

  constructor(readonly until: number) {
    super(`the dump server asks for no request before ${new Date(until).toISOString()}.`);
  }
}

/** Tells whether a download failed because the server does not have the file. */
export function isMissingFile(error: unknown): error is HttpStatusError {
  return error instanceof HttpStatusError && (error.status === 404 || error.status === 410);
}

/** Throws `BadInput` unless the mirror is a web address and the contact can be put in a User-Agent. */
export function checkMirrorSettings({ mirror = WIKIMEDIA, contact }: MirrorSettings): void {
  if (typeof mirror !== "string" || !/^https?:\/\/[^?#\s]+$/i.test(mirror) || !URL.canParse(mirror)) {
    throw new BadInput(
      `the mirror ${quoteInput(String(mirror))} is not a web address.\nGive one such as ${WIKIMEDIA}.`,
    );
  }
  checkContact(contact);
}

/** Reads the size in a row of an index page. nginx and Apache write it after the time, as in "1234567" or "1.2M". */
function sizeInRow(row: string): number | undefined {
  const [, digits, unit] = /\d\d:\d\d\s+(\d+(?:\.\d+)?)([KMGT]?)/.exec(row.replace(/<[^<>]*>/g, " ")) ?? [];
  return digits ? Math.round(Number(digits) * 1024 ** (unit ? "KMGT".indexOf(unit) + 1 : 0)) : undefined;
}

export class Mirror {
  /** The server's address, without a trailing slash. */
  readonly address: string;
  private readonly contact: string | undefined;
  private readonly connections: Allowance;
  /**
   * The time, in milliseconds since 1970, before which no connection may send a request. Any `Retry-After` moves it on.
   */
  notBefore = 0;

  constructor(
    settings: MirrorSettings,
    private readonly waitOptions: WaitOptions = {},
  ) {
    checkMirrorSettings(settings);
    this.address = (settings.mirror ?? WIKIMEDIA).replace(/\/+$/, "");
    this.contact = settings.contact;
    this.connections = new Allowance(waitOptions.connections ?? Infinity);
  }

  /** Downloads the file at `path`, which is relative to the mirror's address. */
  async *bytes(path: string, options: Pick<DownloadOptions, "start" | "onReply"> = {}): Chunks {
    const { signal, firstWaitMs, maxWaitMs = Infinity } = this.waitOptions;
    const throwIfWaitTooLong = (): void => {
      if (this.notBefore - Date.now() > maxWaitMs) throw new AskedToWait(this.notBefore);
    };
    await this.connections.take(1);
    try {
      signal?.throwIfAborted();
      yield* download(`${this.address}/${path}`, {
        ...options,
        signal,
        firstWaitMs,
        contact: this.contact,
        beforeAttempt: async () => {
          while (Date.now() < this.notBefore) {
            throwIfWaitTooLong();
            await sleep(this.notBefore - Date.now(), undefined, { signal });
          }
        },
        onRetryAfter: (waitMs) => {
          this.notBefore = Math.max(this.notBefore, Date.now() + waitMs);
          throwIfWaitTooLong();
        },
      });
    } catch (error) {
      if (!(error instanceof HttpStatusError && error.status === 403)) throw error;
      const remedy = this.contact ? "Try another --mirror." : "Wikimedia wants to know who is asking: pass --contact.";
      throw new BadInput(`${error.message.split("\n")[0]}\n${remedy}`);
    } finally {
      this.connections.giveBack(1);
    }
  }

  /** Downloads a file into memory. Returns undefined if the server does not have it. */
  async read(path: string, maxBytes = MAX_TEXT_BYTES): Promise<Buffer | undefined> {
    const chunks: Uint8Array[] = [];
    let length = 0;
    try {
      for await (const chunk of this.bytes(path)) {
        chunks.push(chunk);
        length += chunk.length;
        if (length > maxBytes) throw this.unexpectedReplyError(path, "it is far too long");
      }
    } catch (error) {
      if (isMissingFile(error)) return undefined;
      throw error;
    }
    return Buffer.concat(chunks);
  }

  /** Tells whether the server has a file, by starting its download and abandoning it. */
  async has(path: string): Promise<boolean> {
    try {
      for await (const _ of this.bytes(path)) break;
      return true;
    } catch (error) {
      if (isMissingFile(error)) return false;
      throw error;
    }
  }

  /** Downloads a small text file. Returns undefined if the server does not have it. */
  async text(path: string): Promise<string | undefined> {
    return (await this.read(path))?.toString();
  }

  /** Returns the names that a folder's index page links to, or undefined if there is no such page. */
  async index(folder: string): Promise<string[] | undefined> {
    return (await this.listing(folder))?.map(({ name }) => name);
  }

  /** Like `index`, with the size that the page shows beside each name, if any. Some servers round it. */
  async listing(folder: string): Promise<{ name: string; size?: number }[] | undefined> {
    const page = await this.text(folder);
    if (page === undefined) return undefined;
    const links = [...page.matchAll(/href=["']?(?:[^"'\s>?]*\/)?([^"'\s>?/]+)\/?["'\s>]/gi)];
    return links.map((link, i) => ({ name: link[1], size: sizeInRow(page.slice(link.index, links[i + 1]?.index)) }));
  }

  /** Builds the error for a response that a dump server would not send. */
  unexpectedReplyError(path: string, problem: string): BadInput {
    return new BadInput(
      `${this.address}/${path} is not what a dump server sends: ${problem}.\nCheck the mirror's address.`,
    );
  }
}
