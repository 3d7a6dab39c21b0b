// Shows a page's title, as a link to its wiki where that is possible.
import { MAX_TEXT_LENGTH, type ReportData } from "../data.ts";
import { element } from "./dom.ts";

/** A wiki's address comes from its dump and cannot be trusted, so only a plain http(s) address is linked to. */
const WEB_ADDRESS = /^https?:\/\/[^\s/\\@?#]+\/\S*$/i;

/** Returns a page's address on its wiki, unless the wiki has no usable address or the title was truncated. */
function addressOf(title: string, pageAddress = ""): string | undefined {
  if (!WEB_ADDRESS.test(pageAddress) || title.length > MAX_TEXT_LENGTH) return undefined;
  return pageAddress + encodeURIComponent(title.replaceAll(" ", "_")).replace(/%3A|%2F/g, decodeURIComponent);
}

/** Creates the element for a title. `<bdi>` keeps a right-to-left title from reordering the text around it. */
export function titleElement(title: string, wiki: ReportData["wiki"]): HTMLElement {
  const text = element("bdi", wiki?.language ? { lang: wiki.language } : {}, title);
  const href = addressOf(title, wiki?.pageAddress);
  return href ? element("a", { href, rel: "noreferrer" }, text) : text;
}
