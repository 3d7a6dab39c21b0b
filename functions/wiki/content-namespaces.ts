// Some wikis keep articles outside namespace 0, as the Spanish Wikipedia keeps its lists in 104. No dump says which
// namespaces those are. This file knows them for Wikimedia's wikis, judges others by the links into them, and words the
// note that tells the user.
import { groupDigits } from "../base/wording.ts";
import type { Namespace, Site } from "./site.ts";

/** Each row has the added namespaces that Wikimedia's settings count as content, and then the wikis that have them. */
const OF_WIKIMEDIA = `
100 bgwikisource bnwikisource cswikiquote cswikisource hrwikisource huwikisource hywikisource idwikisource itwikivoyage
100 mlwikisource srwikisource tokwiki trwikisource vecwikisource
102 arwikisource aswikisource dawikisource fawikisource frwikisource hrwiki itwikisource lawikisource nlwikisource
102 nowikibooks nowikisource ptwikisource rowikisource srwikibooks tewikisource ukwikibooks viwikisource
104 bnwikibooks brwikisource crhwiki dewikivoyage eswiki euwiki frwikiversity ltwiki
106 cawikisource dewikiversity etwikisource frrwiki svwikisource
100,102 idwikibooks
100,110 arwiktionary trwikibooks
102,110 enwikibooks fawikibooks
102,114 enwikisource thwikisource zhwikisource
102,116 ukwikisource
104,106 thwikibooks viwikibooks
104,124 plwikisource
100,114,116 kowikisource
100,102,104,106 mediawikiwiki
100,106,108,110 hewikisource
100,102,104,106,108 zhwikiversity
100,106,110,114,116,118 frwiktionary
`;

/** Any other namespace is worth a note once it gets this share of the links that lead to a page. */
const MIN_SHARE = 0.005;
const FIRST_ADDED_NAMESPACE = 100;

/**
 * The numbers that common extensions take for pages that are no articles: drafts, forms, campaigns, Fandom's blogs and
 * walls, subtitles, modules, translations, gadgets, maps and discussions.
 */
const TOOL_NAMESPACES = [118, 274, 460, 500, 502, 710, 828, 1198, 1200, 1202, 2000, 2002, 2300, 2302, 2600, 2900];
/** The names of portals, projects and forums, whose numbers differ from wiki to wiki. */
const COMMUNITY_NAME =
  /^(port(aa?l[eosi]?|ail|ál|āls|alas|aali)|п[оа]ртал|πύλη|פורטל|بوابة|درگاه|포털|主题|主題|(wiki|viqui|wikip[eé]dia)?pro[jyg]e(c?t[oe]?|kt[oi]?|tto)|про[еє]кт|forum|foro|форум)$/i;

function knownNamespacesOf(database = ""): number[] {
  const rows = OF_WIKIMEDIA.split("\n").map((row) => row.split(" "));
  return rows.flatMap(([keys, ...wikis]) => (wikis.includes(database) ? keys.split(",").map(Number) : []));
}

function optionFor(ranked: readonly number[], more: readonly number[]): string {
  return `--namespaces ${[...new Set([...ranked, ...more])].sort((a, b) => a - b)}`;
}

/**
 * Returns a note if this database is known to keep articles in namespaces that are not ranked. It is for SQL dumps, whose
 * join does not count links by namespace.
 */
export function knownNamespacesNote(database: string | undefined, ranked: number[] | "all"): string | undefined {
  if (ranked === "all" || !ranked.includes(0)) return undefined;
  const more = knownNamespacesOf(database).filter((key) => !ranked.includes(key));
  if (more.length === 0) return undefined;
  return `${database} also keeps articles outside the ranked namespaces. To rank them too, pass ${optionFor(ranked, more)}.`;
}

function mayHoldArticles({ key, name }: Namespace): boolean {
  return key >= FIRST_ADDED_NAMESPACE && key % 2 === 0 && !TOOL_NAMESPACES.includes(key) && !COMMUNITY_NAME.test(name);
}

/**
 * Returns a note if the ranked pages link much into namespaces that may hold articles and are not ranked. `links` has the
 * number of links to each such namespace, and `rankedLinks` is the number to ranked pages.
 */
export function contentNamespacesNote(
  site: Site,
  ranked: readonly number[],
  links: Record<string, number>,
  rankedLinks: number,
): string | undefined {
  const known = knownNamespacesOf(site.database);
  const linked = site.namespaces.filter((namespace) => {
    const count = links[namespace.key] ?? 0;
    return known.includes(namespace.key) ? count > 0 : mayHoldArticles(namespace) && count > MIN_SHARE * rankedLinks;
  });
  if (linked.length === 0) return undefined;
  const total = linked.reduce((count, { key }) => count + links[key], 0);
  const names = linked.map(({ key, name }) => `${name} (${key})`).join(", ");
  const keys = linked.map(({ key }) => key);
  return (
    `${groupDigits(total)} ${total === 1 ? "link leads" : "links lead"} to pages in ${names}, which are not ranked. ` +
    `If those are articles too, pass ${optionFor(ranked, keys)}.`
  );
}
