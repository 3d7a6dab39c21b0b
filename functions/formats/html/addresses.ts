// Resolves an address on a page to the path of a file, as a browser and a static web server would.
import { decodeText, escapeLabel } from "../table/labels.ts";

/** A made-up origin that stands for the root of the folder or archive. No request is ever sent to it. */
const ROOT = "http://root.invalid/";

/** A longer `<base>` is truncated. No file system has longer paths, and each link takes time in proportion to it. */
const MAX_BASE_LENGTH = 4096;

/**
 * Matches an address that needs no URL parser: "/" or any "../", then segments that are not empty and have no leading
 * dot.
 */
const PLAIN = /^(\/|(?:\.\.\/){0,64})(?!%2e)([\w%(][\w%(),.'~!-]*(?:\/(?!%2e)[\w%(][\w%(),.:'~!-]*){0,64})$/i;

/** Decodes percent escapes. It accepts malformed escapes, and bytes that are not UTF-8. */
export function percentDecode(text: string): string {
  if (!text.includes("%")) return text;
  try {
    return decodeURIComponent(text);
  } catch {
    // The text has a lone "%", or bytes in an older encoding.
    return text.replace(/(?:%[\da-f]{2})+/gi, (run) => decodeText(Buffer.from(run.replaceAll("%", ""), "hex")));
  }
}

/**
 * Returns a path or title as the results show it: without control characters, and in Unicode's composed form (NFC),
 * because macOS decomposes file names.
 */
export function normaliseName(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return escapeLabel(text.normalize("NFC")).replace(/[^ -\uffff]/g, "\ufffd");
}

/** Resolves the addresses of one page. */
export class AddressResolver {
  private readonly base: URL | undefined;
  /** True if a `<base>` element gives the page a base other than its own address. */
  private readonly rebased: boolean;
  /** The base's folder, followed by each of its ancestors. */
  private readonly folders: string[] = [];

  constructor(path: string, base?: string) {
    const page = new URL(ROOT + path.replace(/[%?#\\\t\n\r ]/g, encodeURIComponent));
    const given = base === undefined ? page : (URL.parse(base, page.href) ?? page);
    this.rebased = given.href !== page.href;
    const href = this.rebased ? given.href.slice(0, MAX_BASE_LENGTH) : given.href;
    this.base = href.startsWith(ROOT) ? (href === given.href ? given : new URL(href)) : undefined;
    for (let folder = this.base?.pathname ?? ""; folder && this.folders.length <= 64; ) {
      folder = folder.slice(0, folder.lastIndexOf("/", this.folders.length === 0 ? Infinity : folder.length - 2) + 1);
      this.folders.push(folder.slice(1));
      if (folder === "/") break;
    }
  }

  /**
   * Returns the path that an address leads to. A folder's address leads to its `index.html`. Returns undefined for an
   * address outside the folder or archive, and for a jump within the page.
   */
  pathOf(address: string): string | undefined {
    if (!this.rebased && address.startsWith("#")) return undefined;
    const path = this.base && (this.resolvePlain(address) ?? this.resolveAsUrl(address));
    if (path === undefined) return undefined;
    return normaliseName(percentDecode(path === "" || path.endsWith("/") ? `${path}index.html` : path));
  }

  private resolvePlain(address: string): string | undefined {
    const parts = PLAIN.exec(address);
    if (!parts) return undefined;
    return parts[1] === "/" ? parts[2] : (this.folders[parts[1].length / 3] ?? "") + parts[2];
  }

  private resolveAsUrl(address: string): string | undefined {
    if (/^https?:/i.test(address)) return undefined;
    const url = URL.parse(address, this.base?.href);
    return url?.href.startsWith(ROOT) ? url.pathname.replace(/\/{2,}/g, "/").slice(1) : undefined;
  }
}
