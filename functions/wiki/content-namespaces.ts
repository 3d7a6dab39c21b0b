// Some wikis keep articles outside namespace 0, as the Spanish Wikipedia keeps its lists in 104. No dump says which
// namespaces those are. This file judges that by the links into them, and words the note that tells the user.
import { groupDigits } from "../base/wording.ts";
import type { Namespace, Site } from "./site.ts";

/** A namespace is worth a note once it gets this share of the links that lead to a page. */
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
  const linked = site.namespaces.filter(
    (namespace) => mayHoldArticles(namespace) && links[namespace.key] > MIN_SHARE * rankedLinks,
  );
  if (linked.length === 0) return undefined;
  const total = linked.reduce((count, { key }) => count + links[key], 0);
  const names = linked.map(({ key, name }) => `${name} (${key})`).join(", ");
  const option = [...new Set([...ranked, ...linked.map(({ key }) => key)])].sort((a, b) => a - b);
  return (
    `${groupDigits(total)} ${total === 1 ? "link leads" : "links lead"} to pages in ${names}, which are not ranked. ` +
    `If those are articles too, pass --namespaces ${option}.`
  );
}
