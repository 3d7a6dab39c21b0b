// Expands single pages of a wiki that is held in a map.
import { Expansion } from "../../functions/templates/expansion.ts";
import { Wiki } from "../../functions/templates/wiki.ts";
import { defaultSite } from "../../functions/wiki/titles.ts";
import { writtenTargets } from "../wiki/recording.ts";

/** The wiki's present, a Tuesday. */
export const NOW = "2024-03-05T14:07:09Z";

/** `pages` maps full titles to texts. */
export function smallWiki(pages = {}, language = "en") {
  const texts = new Map(Object.entries(pages));
  const site = { ...defaultSite(language), name: "Wiki", pageAddress: "https://wiki.example/wiki/" };
  return new Wiki(site, {
    now: Date.parse(NOW),
    has: (title) => texts.has(title),
    get(title) {
      const text = texts.get(title);
      return text === undefined ? undefined : { text, redirect: /^#REDIRECT \[\[(.*)\]\]/.exec(text)?.[1] };
    },
  });
}

export function expansionOf(wiki, title = "Page") {
  return new Expansion(wiki, { ...wiki.rules.parse(title), revision: { time: Date.parse(NOW), id: 1 } });
}

/** Returns the expanded text, without what is shown apart from it. */
export function textOf(wiki, text, title = "Page") {
  const expansion = expansionOf(wiki, title);
  return expansion.expandText(text, expansion.root);
}

/** Returns the articles that an expanded text links to, sorted and joined by commas. */
export function linksIn(wiki, expanded) {
  const titles = new Set();
  for (const written of writtenTargets(expanded)) {
    const target = wiki.rules.parseLink(written, { namespace: 0, title: "Page" });
    if (target?.namespace === 0) titles.add(target.title);
  }
  return [...titles].sort().join();
}

export const linksOf = (wiki, text) => linksIn(wiki, expansionOf(wiki).run(text));
