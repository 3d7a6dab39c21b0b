// Adds the pages of an ordinary site to the graph. A page's title is its path.
import { LIMITS } from "../../base/limits.ts";
import { MARK, NO_TARGET, type TitleId } from "../../titles/sink.ts";
import type { ReaderContext } from "../format.ts";
import { AddressResolver, normaliseName } from "./addresses.ts";
import { scanHtml } from "./find-anchors.ts";
import { fromRootAddress, Homes } from "./homes.ts";
import type { HtmlLayout } from "./layout.ts";
import { outsideNavigation, siteRegions } from "./regions.ts";

/** Returns whether a file with this extension could be a page, rather than a picture, a PDF or the like. */
export function isPagePath(path: string): boolean {
  return !/\.(?!(?:[xs]?html?|xht|php|aspx?|jsp)$)[a-z\d]*[a-z][a-z\d]*$/i.test(path.slice(-12));
}

/**
 * If `path` is a folder's index page, calls `onPath` with each other path under which a server offers it. The caller
 * makes those fallbacks, so that a real file with such a path wins.
 */
export function forEachIndexAlias(path: string, onPath: (other: string) => void): void {
  const folder = /^(.*\/)?index\.x?html?$/s.exec(path);
  if (!folder) return;
  if (!path.endsWith(".html")) onPath(`${folder[1] ?? ""}index.html`);
  if (folder[1]) onPath(folder[1].slice(0, -1));
}

/** Returns the local id to give a link to the page `name`. The extension of `path` tells a page from a download. */
export function linkTarget({ graph, options }: ReaderContext<unknown>, name: string, path: string): TitleId {
  if (options.missing === "drop" || isPagePath(path)) return graph.titleOf(name);
  // Under `--missing keep`, a picture or a download must not become a page. The link goes to a key instead, which
  // resolves only if the input has a page with that name.
  const key = graph.titleOf(`\x01${name}`);
  graph.mark(key, MARK.key);
  graph.fallback(key, graph.titleOf(name));
  return key;
}

type Resolver = Pick<AddressResolver, "pathOf">;

/** Returns the resolver for a page of a site whose own address is known. */
function resolverAtHome(homes: Homes, path: string, base: string | undefined): Resolver {
  const home = homes.serving(path);
  const onPage = new AddressResolver(path, base && (homes.fromWholeAddress(base) ?? fromRootAddress(home, base)));
  // A whole address leads into the site even if the page's base leads out of it.
  const unbased = base === undefined ? onPage : new AddressResolver(path);
  return {
    pathOf(address) {
      const own = homes.fromWholeAddress(address);
      return own === undefined ? onPage.pathOf(fromRootAddress(home, address)) : unbased.pathOf(own);
    },
  };
}

export class SitePages {
  /** It is undefined for a site whose own address is unknown. */
  private readonly homes: Homes | undefined;

  constructor(private readonly context: ReaderContext<HtmlLayout>) {
    const { homes } = context.layout;
    this.homes = homes?.length ? new Homes(homes) : undefined;
  }

  add(path: string, html: string): void {
    const { graph, options } = this.context;
    const name = normaliseName(path);
    const title = graph.titleOf(name);
    forEachIndexAlias(name, (other) => graph.fallback(graph.titleOf(other), title));
    // Many servers offer "about.html" as "about". That is only a guess, so "about/index.html" takes precedence.
    if (/[^/]\.html$/.test(name)) graph.guess(graph.titleOf(name.slice(0, -".html".length)), title);
    if (!graph.page(title)) return;
    const scanned = scanHtml(html, siteRegions, /\.xht(?:ml)?$/i.test(path) || html.startsWith("<?xml"));
    const addresses = this.homes
      ? resolverAtHome(this.homes, path, scanned.base)
      : new AddressResolver(path, scanned.base);
    const destination = scanned.refresh ? this.target(addresses, scanned.refresh) : title;
    if (destination !== title) {
      graph.redirect(title, destination);
      return;
    }
    for (const { href } of options.htmlLinks === "all" ? scanned.anchors : outsideNavigation(scanned)) {
      const target = this.target(addresses, href);
      if (target !== NO_TARGET) graph.link(title, target);
    }
  }

  /** Returns the local id that an address leads to, or `NO_TARGET` if it leads out of the site. */
  private target(addresses: Resolver, address: string): TitleId {
    const path = address.length > LIMITS.labelBytes / 4 ? undefined : addresses.pathOf(address);
    return path === undefined ? NO_TARGET : linkTarget(this.context, path, path);
  }
}
