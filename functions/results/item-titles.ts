// Finds the pages of a ranking by item, which a user names as "Q42" or as "dewiki:Douglas Adams".
import { Dictionary } from "../titles/dictionary.ts";
import { titleAt } from "../titles/title-list.ts";
import { siteOfWikimediaDatabase } from "../wiki/database-site.ts";
import { TitleRules } from "../wiki/titles.ts";
import { MAX_SUGGESTIONS, NearTitles } from "./near-titles.ts";
import type { TitleIndex } from "./title-index.ts";

const COLON = 0x3a;
const ITEM = /^\s*q[1-9]\d*\s*$/i;

/** Splits "dewiki:Meer" at its first colon. Without a colon, `wiki` is empty. */
function splitAtWiki(written: string): { wiki: string; title: string } {
  const colon = written.indexOf(":");
  return { wiki: written.slice(0, Math.max(0, colon)).trim().toLowerCase(), title: written.slice(colon + 1) };
}

/** Returns the page number for each title, or -1. It reads only those lists of the index that the titles can be in. */
export async function findItems(index: TitleIndex, written: readonly string[]): Promise<number[]> {
  const rulesByWiki = new Map<string, TitleRules>();
  function normalise(text: string): string {
    if (ITEM.test(text)) return text.trim().toUpperCase();
    const { wiki, title } = splitAtWiki(text);
    const rules = rulesByWiki.get(wiki) ?? new TitleRules(siteOfWikimediaDatabase(wiki));
    rulesByWiki.set(wiki, rules);
    return `${wiki}:${rules.parse(title)?.title ?? title}`;
  }
  const forms = new Dictionary();
  const wanted = written.map((text) => [text, normalise(text)].map((form) => forms.addText(form)));
  const pageOf = new Float64Array(forms.size).fill(-1);
  const pageFor = ([exact, normalised]: number[]): number => (pageOf[exact] >= 0 ? pageOf[exact] : pageOf[normalised]);

  if (written.some((text) => ITEM.test(text))) await index.match(["pages"], forms, pageOf);
  for (const list of ["sitelinks", "redirects"] as const) {
    if (written.some((text, i) => text.includes(":") && pageFor(wanted[i]) < 0))
      await index.match([list], forms, pageOf);
  }
  return wanted.map(pageFor);
}

interface Suggestion {
  title: string;
  page: number;
  /** The lower, the better. */
  cost: number;
}

/** Returns the best of the suggestions, with at most one for each item. */
function bestOf(suggestions: Suggestion[]): Suggestion[] {
  return suggestions
    .sort((a, b) => a.cost - b.cost || (a.title < b.title ? -1 : 1))
    .filter(({ page }, i) => suggestions.findIndex((other) => other.page === page) === i)
    .slice(0, MAX_SUGGESTIONS);
}

/**
 * Suggests sitelinks and redirects for a title whose spelling or wiki is wrong, or which has no wiki. An unknown item
 * gets none, because an item with a similar number has nothing to do with it.
 */
export async function suggestItems(index: TitleIndex, written: string): Promise<string[]> {
  if (ITEM.test(written)) return [];
  // The colon of "Category:Ponds" or "Alien: Covenant" belongs to the title.
  const hasWiki = /^[a-z][\w-]*:(?! )/.test(written) || /^\w+wik\w+:/i.test(written);
  const { wiki, title } = hasWiki ? splitAtWiki(written) : { wiki: "", title: written };
  const near = new NearTitles(title.trim());
  /** Another wiki than the one that was named costs more than a typo. Among the others, English comes first. */
  const costOfWiki = (name: string): number =>
    name === wiki || name === `${wiki}wiki` ? 0 : name === "enwiki" ? 1.25 : 1.5;

  let best: Suggestion[] = [];
  for await (const { titles, pageAt } of index.lists(["sitelinks", "redirects"])) {
    const { bounds, bytes } = titles;
    for (let i = 0; i + 1 < bounds.length; i++) {
      let colon = bounds[i];
      while (colon < bounds[i + 1] - 1 && bytes[colon] !== COLON) colon++;
      const edits = near.editsTo(bytes, colon + 1, bounds[i + 1]);
      if (edits === Infinity) continue;
      const found = titleAt(titles, i);
      best = bestOf([...best, { title: found, page: pageAt(i), cost: edits + costOfWiki(splitAtWiki(found).wiki) }]);
    }
  }
  return best.map((suggestion) => suggestion.title);
}
