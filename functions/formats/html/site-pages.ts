// The pages of any site. They are named by their paths.
import { LIMITS } from "../../base/limits.ts";
import { MARK, NO_TARGET, type TitleId } from "../../titles/sink.ts";
import type { ReaderContext } from "../format.ts";
import { Addresses, legible } from "./addresses.ts";
import { outsideNavigation, siteRegions } from "./regions.ts";
import { scan } from "./scan.ts";

/** Whether a file of this name could be a page, and not a picture, a PDF or the like. */
export function isPagePath(path: string): boolean {
  return !/\.(?!(?:[xs]?html?|xht|php|aspx?|jsp)$)[a-z\d]*[a-z][a-z\d]*$/i.test(path.slice(-12));
}

/** Gives the other paths under which a server offers the page at `path`, unless a file has that path. */
export function declareIndex(path: string, offer: (other: string) => void): void {
  const folder = /^(.*\/)?index\.x?html?$/s.exec(path);
  if (!folder) return;
  if (!path.endsWith(".html")) offer(`${folder[1] ?? ""}index.html`);
  if (folder[1]) offer(folder[1].slice(0, -1));
}

export class SitePages {
  constructor(private readonly reading: ReaderContext<unknown>) {}

  take(path: string, html: string): void {
    const { graph, options } = this.reading;
    const name = legible(path);
    const title = graph.titleOf(name);
    declareIndex(name, (other) => graph.fallback(graph.titleOf(other), title));
    // Many servers offer "about.html" as "about". Being a guess, that yields to "about/index.html".
    if (/[^/]\.html$/.test(name)) graph.guess(graph.titleOf(name.slice(0, -".html".length)), title);
    if (!graph.page(title)) return;
    const scanned = scan(html, siteRegions, /\.xht(?:ml)?$/i.test(path) || html.startsWith("<?xml"));
    const addresses = new Addresses(path, scanned.base);
    const onward = scanned.refresh ? this.target(addresses, scanned.refresh) : title;
    if (onward !== title) {
      graph.redirect(title, onward);
      return;
    }
    for (const { href } of options.htmlLinks === "all" ? scanned.anchors : outsideNavigation(scanned)) {
      const target = this.target(addresses, href);
      if (target !== NO_TARGET) graph.link(title, target);
    }
  }

  private target(addresses: Addresses, address: string): TitleId {
    const { graph, options } = this.reading;
    const path = address.length > LIMITS.labelBytes / 4 ? undefined : addresses.pathOf(address);
    if (path === undefined) return NO_TARGET;
    if (options.missing === "drop" || isPagePath(path)) return graph.titleOf(path);
    // A picture or a download must not become a page, unless the input has a page of that name.
    const key = graph.titleOf(`\x01${path}`);
    graph.mark(key, MARK.key);
    graph.fallback(key, graph.titleOf(path));
    return key;
  }
}
