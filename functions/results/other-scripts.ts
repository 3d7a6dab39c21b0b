// Looks titles up in a wiki's other scripts, by the rules that its links follow.
import { titleAt } from "../titles/title-list.ts";
import { precedenceOf, type ScriptConverter } from "../wiki/scripts/converter.ts";
import type { TitleIndex } from "./title-index.ts";

/** Returns the page number that each normalised title names in another script, or -1. It reads all titles once. */
export async function findInOtherScripts(
  index: Pick<TitleIndex, "lists">,
  converter: ScriptConverter,
  missing: readonly string[],
): Promise<number[]> {
  const keysOfEach = missing.map((title) => converter.keysOfMissing(title));
  const best = new Map(keysOfEach.flat().map((key) => [key, { page: -1, precedence: Infinity }]));
  for await (const { titles, pageAt } of best.size > 0 ? index.lists(["pages", "redirects"]) : []) {
    for (let i = 0; i + 1 < titles.bounds.length; i++) {
      const title = titleAt(titles, i);
      for (const key of converter.keysOfPage(title)) {
        const known = best.get(key);
        if (known && precedenceOf(title) < known.precedence)
          best.set(key, { page: pageAt(i), precedence: precedenceOf(title) });
      }
    }
  }
  return keysOfEach.map((keys) => keys.map((key) => best.get(key)?.page ?? -1).find((page) => page >= 0) ?? -1);
}
