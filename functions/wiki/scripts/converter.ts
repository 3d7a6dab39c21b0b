// Some wikis are written in several scripts. There MediaWiki converts a link's target to each of them if no page has
// that title as it is written. This file chooses a wiki's converter, and applies it to full titles.
import type { Site } from "../site.ts";
import { TitleRules } from "../titles.ts";
import { convertedLanguageOf } from "./languages.ts";
import { inOtherAlphabets } from "./serbian.ts";

/** Matches titles across scripts. A missing title reaches a page if the two have a key in common. */
export interface ScriptConverter {
  /** Returns the keys that a page can be reached by. */
  keysOfPage(title: string): string[];
  /** Returns the keys to try for a title that no page has, the best first. */
  keysOfMissing(title: string): string[];
}

const SERBIAN: ScriptConverter = { keysOfPage: (title) => [title], keysOfMissing: inOtherAlphabets };

/** Returns the wiki's converter, or undefined if dumprank has none for it. A namespace's name is never converted. */
export async function loadConverter(site: Site | undefined): Promise<ScriptConverter | undefined> {
  const language = site && convertedLanguageOf(site);
  if (!site || !language) return undefined;
  const converter = language === "zh" ? await (await import("./chinese.ts")).loadChinese() : SERBIAN;
  const rules = new TitleRules(site);
  const afterNamespace = (title: string, keysOf: (rest: string) => string[]): string[] => {
    if (rules.namespaceOf(title) === 0) return keysOf(title);
    const prefix = title.slice(0, title.indexOf(":") + 1);
    return keysOf(title.slice(prefix.length)).map((key) => prefix + key);
  };
  return {
    keysOfPage: (title) => afterNamespace(title, (rest) => converter.keysOfPage(rest)),
    keysOfMissing: (title) => afterNamespace(title, (rest) => converter.keysOfMissing(rest)),
  };
}

/** Of two pages with the same key, the one with the lower number wins. It depends on the title alone (it is FNV-1a). */
export function precedenceOf(title: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < title.length; at++) hash = Math.imul(hash ^ title.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}
