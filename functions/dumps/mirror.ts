// Wikimedia's dump server or a mirror of it, and the manners that it asks for.
import { setTimeout as sleep } from "node:timers/promises";
import { BadInput } from "../base/errors.ts";
import { quoted } from "../base/wording.ts";
import type { Chunks } from "../codecs/cursor.ts";
import { type DownloadOptions, download, Refused, USER_AGENT } from "../inputs/http.ts";

const WIKIMEDIA = "https://dumps.wikimedia.org";
/** An index or a list of files. English Wikipedia's `dumpstatus.json` has under 1 MB. */
const MOST_TEXT_BYTES = 32 * 2 ** 20;

export interface MirrorSettings {
  mirror?: string;
  contact?: string;
}

export interface Manners extends Pick<DownloadOptions, "signal" | "firstWaitMs"> {
  /** A longer `Retry-After` throws `AskedToWait`. */
  patienceMs?: number;
}

/** The server wants no request for a while, and the caller has a cheaper way to wait than sleeping. */
export class AskedToWait extends Error {
  override readonly name = "AskedToWait";

  constructor(readonly until: number) {
    super(`the dump server asks for no request before ${new Date(until).toISOString()}.`);
  }
}

export function checkMirrorSettings({ mirror = WIKIMEDIA, contact }: MirrorSettings): void {
  if (typeof mirror !== "string" || !/^https?:\/\/[^?#\s]+$/i.test(mirror) || !URL.canParse(mirror)) {
    throw new BadInput(`the mirror ${quoted(String(mirror))} is not a web address.\nGive one such as ${WIKIMEDIA}.`);
  }
  if (contact !== undefined && (typeof contact !== "string" || !/^[ -'*-~]{1,200}$/.test(contact))) {
    throw new BadInput(
      `the contact ${quoted(String(contact))} cannot stand in a User-Agent.\nGive an email or web address in ASCII, without parentheses.`,
    );
  }
}

export class Mirror {
  /** Without a last slash. */
  readonly address: string;
  private readonly contact: string | undefined;
  /** One connection's `Retry-After` holds for all. In milliseconds since 1970. */
  notBefore = 0;

  constructor(
    settings: MirrorSettings,
    private readonly manners: Manners = {},
  ) {
    checkMirrorSettings(settings);
    this.address = (settings.mirror ?? WIKIMEDIA).replace(/\/+$/, "");
    this.contact = settings.contact;
  }

  async *bytes(path: string, options: Pick<DownloadOptions, "start" | "onReply"> = {}): Chunks {
    const { signal, firstWaitMs, patienceMs = Infinity } = this.manners;
    const requirePatience = (): void => {
      if (this.notBefore - Date.now() > patienceMs) throw new AskedToWait(this.notBefore);
    };
    try {
      yield* download(`${this.address}/${path}`, {
        ...options,
        signal,
        firstWaitMs,
        headers: { "user-agent": this.contact ? `${USER_AGENT} (${this.contact})` : USER_AGENT },
        beforeTry: async () => {
          while (Date.now() < this.notBefore) {
            requirePatience();
            await sleep(this.notBefore - Date.now(), undefined, { signal });
          }
        },
        onRetryAfter: (waitMs) => {
          this.notBefore = Math.max(this.notBefore, Date.now() + waitMs);
          requirePatience();
        },
      });
    } catch (error) {
      if (!(error instanceof Refused && error.status === 403)) throw error;
      const remedy = this.contact ? "Try another --mirror." : "Wikimedia wants to know who is asking: pass --contact.";
      throw new BadInput(`${error.message.split("\n")[0]}\n${remedy}`);
    }
  }

  /** Undefined if the server has no such page. */
  async text(path: string): Promise<string | undefined> {
    const chunks: Uint8Array[] = [];
    let length = 0;
    try {
      for await (const chunk of this.bytes(path)) {
        chunks.push(chunk);
        length += chunk.length;
        if (length > MOST_TEXT_BYTES) throw this.unlike(path, "it is far too long");
      }
    } catch (error) {
      if (error instanceof Refused && (error.status === 404 || error.status === 410)) return undefined;
      throw error;
    }
    return Buffer.concat(chunks).toString();
  }

  /** The names that a folder's index page links to. */
  async index(folder: string): Promise<string[] | undefined> {
    const page = await this.text(folder);
    if (page === undefined) return undefined;
    return [...page.matchAll(/href=["']?(?:[^"'\s>?]*\/)?([^"'\s>?/]+)\/?["'\s>]/gi)].map(([, name]) => name);
  }

  unlike(path: string, problem: string): BadInput {
    return new BadInput(
      `${this.address}/${path} is not what a dump server sends: ${problem}.\nCheck the mirror's address.`,
    );
  }
}
