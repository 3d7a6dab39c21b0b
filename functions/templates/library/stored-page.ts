// A page in the form in which it is kept for transclusion, and the hash by which the catalog finds it.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Page } from "../../wiki/pages.ts";
import type { RedirectReader } from "../../wiki/redirects.ts";
import { WikitextScanner } from "../../wiki/scanner.ts";
import type { TitleRules } from "../../wiki/titles.ts";
import type { SourcePage } from "../wiki.ts";

export interface StoredPage extends SourcePage {
  title: string;
  time: number;
  id: number;
}

/** Returns a page's title as calls spell it. An old dump may have "Image:A_b" for "File:A b". */
export function normalTitleOf({ title, namespace }: Page, rules: TitleRules): string {
  const prefixed = rules.namespaceOf(title);
  if (prefixed !== (namespace ?? prefixed)) return title;
  return rules.usualSpelling({ title, namespace: prefixed });
}

export function storedPageOf(page: Page, rules: TitleRules, redirects: RedirectReader): StoredPage {
  const { time, id, model, text } = page.revision;
  return {
    title: normalTitleOf(page, rules),
    time,
    id,
    text: text && model !== "other" ? WikitextScanner.shared().unescape(text) : "",
    redirect: page.redirect || redirects.writtenTarget(page),
  };
}

/** Returns the page with the newest revision, or the last of several. */
export function newestOf(pages: readonly StoredPage[]): StoredPage | undefined {
  return pages.toSorted((a, b) => a.time - b.time || a.id - b.id).at(-1);
}

export function packPages(pages: readonly StoredPage[]): Buffer {
  return deflateRawSync(JSON.stringify(pages), { level: 2 });
}

export function unpackPages(bytes: Uint8Array): StoredPage[] {
  return JSON.parse(inflateRawSync(bytes).toString());
}

/** Returns the catalog's name for a key of `ScriptConverter`. No title starts with "#". */
export function scriptKey(key: string): string {
  return `#${key}`;
}

/**
 * Hashes a title to 64 bits. Among English Wikipedia's 25 million titles, a look-up then finds a wrong one about once
 * in a trillion times.
 */
export function hashTitle(title: string): [high: number, low: number] {
  let high = title.length;
  let low = 0x811c9dc5;
  for (let at = 0; at < title.length; at++) {
    const code = title.charCodeAt(at);
    high = Math.imul(high ^ code, 0x9e3779b1);
    high ^= high >>> 15;
    low = Math.imul(low + code, 0x85ebca6b);
    low ^= low >>> 13;
  }
  return [high >>> 0, low >>> 0];
}
