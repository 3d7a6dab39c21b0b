// Shows a page's title or an item's label, as a link to its wiki where that is possible.
import type { ReportData } from "../data.ts";
import { MAX_TEXT_LENGTH } from "../text-length.ts";
import { element } from "./dom.ts";

/** A wiki's address comes from its dump and cannot be trusted, so only a plain http(s) address is linked to. */
const WEB_ADDRESS = /^https?:\/\/[^\s/\\@?#]+\/\S*$/i;

/** SQL dumps do not name a wiki's own namespaces, and the wiki does not know the names that stand in for them. */
const UNNAMED_NAMESPACE = /^Namespace \d+:/;

const WIKIDATA = "https://www.wikidata.org/wiki/";

/** Returns a page's address on its wiki, unless the wiki has no usable address or would not know the title. */
function addressOf(title: string, pageAddress = ""): string | undefined {
  if (!WEB_ADDRESS.test(pageAddress) || title.length > MAX_TEXT_LENGTH || UNNAMED_NAMESPACE.test(title))
    return undefined;
  return pageAddress + encodeURIComponent(title.replaceAll(" ", "_")).replace(/%3A|%2F/g, decodeURIComponent);
}

/** Creates the element for a title. `<bdi>` keeps a right-to-left title from reordering the text around it. */
export function titleElement(title: string, wiki: ReportData["wiki"]): HTMLElement {
  const text = element("bdi", wiki?.language ? { lang: wiki.language } : {}, title);
  const href = addressOf(title, wiki?.pageAddress);
  return href ? element("a", { href, rel: "noreferrer" }, text) : text;
}

/**
 * Creates the element for a ranked page. An item is shown as its label, which links to the article in the wiki with the
 * index `labelWiki`, and then as its id, which links to Wikidata.
 */
export function pageElement({ wiki, wikis }: ReportData, title: string, label?: string, labelWiki = -1): HTMLElement {
  if (label === undefined) return titleElement(title, wiki);
  const item = element("a", { class: "item", href: WIKIDATA + encodeURIComponent(title), rel: "noreferrer" }, title);
  return element("span", {}, titleElement(label, wikis?.[labelWiki]), " ", item);
}
