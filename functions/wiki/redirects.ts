// Finds the target of a redirect in a page's text, for the dumps that do not state it.
import { redirectWords } from "./languages.ts";
import type { RawPage } from "./pages.ts";
import { type Span, WikitextScanner } from "./scanner.ts";
import type { Site } from "./site.ts";

const HASH = 0x23;
const FULL_WIDTH_HASH = Buffer.from("＃");
const REDIRECT_LINK = /^\[\[([^[\]|\n]+)(?:\|[^\n]*?)?\]\]/;

export class RedirectReader {
  /** Matches "#REDIRECT", or its translation, up to the link that follows. */
  private readonly word: RegExp;

  constructor(site: Site) {
    this.word = new RegExp(`^\\s*(?:${redirectWords(site.language).join("|")})\\s*(?::\\s*)?(?=\\[\\[)`, "iu");
  }

  /** Returns the target as it is written. If the input marks the page as a redirect, that is its first link. */
  writtenTarget({ redirect, revision: { model, text } }: RawPage): string | undefined {
    const stated = redirect !== undefined;
    if (!text || !(stated || (model === "wikitext" && mayBeRedirect(text)))) return undefined;
    const wikitext = WikitextScanner.shared().unescape(text);
    const start = stated ? wikitext.indexOf("[[") : (this.word.exec(wikitext)?.[0].length ?? -1);
    return start < 0 ? undefined : REDIRECT_LINK.exec(wikitext.slice(start))?.[1];
  }
}

/**
 * A cheap test on the bytes, which saves decoding most pages: a redirect starts with "#". A "#" as the second byte
 * passes too, since it may be part of an escape such as "&#35;".
 */
function mayBeRedirect({ bytes, start, end }: Span): boolean {
  let at = start;
  while (at < end && bytes[at] <= 0x20) at++;
  return at < end && (bytes[at] === HASH || bytes[at + 1] === HASH || bytes[at] === FULL_WIDTH_HASH[0]);
}
