// Adds the pages of a static wiki dump to the graph. Pages are named by title, but their links give paths. Each path
// therefore becomes a key, which is an alias of the title of the page in that file.
import { LIMITS } from "../../base/limits.ts";
import { MARK, NO_TARGET, type TitleId } from "../../titles/sink.ts";
import type { Site } from "../../wiki/site.ts";
import { counts, TitleRules } from "../../wiki/titles.ts";
import type { ReaderContext } from "../format.ts";
import { Addresses, legible, percentDecoded } from "./addresses.ts";
import { fileTitle, linkTitle } from "./file-titles.ts";
import type { HtmlLayout } from "./layout.ts";
import { plainContent } from "./plain-content.ts";
import { outsideNavigation, REDIRECT_BOX, siteRegions, skinContent, skinRegions } from "./regions.ts";
import { type Anchor, decoded, type Scanned, scan } from "./scan.ts";
import { declareIndex, isPagePath } from "./site-pages.ts";
import { type WikiPage, wikiPageOf } from "./wiki-marks.ts";

/** The time given to every article. Redirect files have time 0, so an article wins over a redirect's guessed title. */
const ARTICLE = 1;

export class WikiPages {
  private readonly rules: TitleRules;

  constructor(
    private readonly reading: ReaderContext<HtmlLayout>,
    site: Site,
  ) {
    this.rules = new TitleRules(site);
  }

  take(path: string, html: string): void {
    const page = wikiPageOf(html);
    const mounted = this.reading.layout.mount + path;
    if (!page) this.other(mounted, scan(html, siteRegions));
    else if (!page.action) this.article(mounted, html, page);
  }

  private article(path: string, html: string, page: WikiPage): void {
    const { graph, options } = this.reading;
    const namespace = page.namespace ?? this.rules.namespaceOf(page.title);
    const title = this.declare(path, page.title, namespace);
    if (!graph.page(title, ARTICLE, page.revision)) return;
    const counted = counts(options.namespaces, namespace);
    const mayRedirect = html.includes("redirectText");
    if (!counted && !mayRedirect) return;
    const all = options.htmlLinks === "all";
    const plain = all || mayRedirect ? undefined : plainContent(html, options.missing === "keep");
    if (plain) {
      this.links(title, new Addresses(path), plain);
      return;
    }
    const scanned = scan(html, skinRegions);
    const addresses = new Addresses(path, scanned.base);
    if (scanned.regions & REDIRECT_BOX) {
      const anchor = scanned.anchors.find(({ regions }) => regions & REDIRECT_BOX);
      graph.redirect(title, anchor ? this.target(addresses, anchor) : NO_TARGET);
    } else if (counted) {
      const anchors = all ? scanned.anchors : (skinContent(scanned) ?? outsideNavigation(scan(html, siteRegions)));
      this.links(title, addresses, anchors);
    }
  }

  private links(source: TitleId, addresses: Addresses, anchors: Anchor[]): void {
    for (const anchor of anchors) {
      const target = this.target(addresses, anchor);
      if (target !== NO_TARGET) this.reading.graph.link(source, target);
    }
  }

  /** Adds a file that is not a wiki page: a redirect, or a file that came with the dump, such as its licence. */
  private other(path: string, { refresh, base, anchors }: Scanned): void {
    const { graph, options } = this.reading;
    if (!refresh) {
      this.reading.note("files that MediaWiki did not write are left out of the wiki");
      this.declare(path, `/${path}`, -1);
      return;
    }
    const entrance = /(?:^|\/)index\.html$/.test(path);
    const name = entrance ? `/${path}` : fileTitle(path, options.redirects === "keep");
    const title = this.declare(path, name, entrance ? -1 : this.rules.namespaceOf(name));
    const attributes = anchors[0]?.attributes ?? {};
    const target = this.target(new Addresses(path, base), { href: refresh, attributes, regions: 0 });
    if (graph.page(title)) graph.redirect(title, target);
  }

  /** Makes a file's path an alias of its title, and returns the title's local id. */
  private declare(path: string, name: string, namespace: number): TitleId {
    const { graph } = this.reading;
    const title = this.title(name, namespace);
    graph.alias(this.key(legible(path)), title);
    declareIndex(legible(path), (other) => graph.fallback(this.key(other), title));
    return title;
  }

  /**
   * Returns the key of the path that a link leads to, or `NO_TARGET`. Under `--missing keep` it also guesses the
   * target's title, in case the dump lacks that file.
   */
  private target(addresses: Addresses, { href, attributes }: Anchor): TitleId {
    const { graph, options } = this.reading;
    if (href.length > LIMITS.labelBytes / 4) return NO_TARGET;
    const keep = options.missing === "keep";
    if (keep && /[?&]redlink=1\b/.test(href)) return this.redLink(href);
    const path = addresses.pathOf(href);
    if (path === undefined) return NO_TARGET;
    const key = this.key(path);
    if (keep && isPagePath(path) && !/(?:^|\/)index\.\w+$/.test(path)) {
      const name = linkTitle(path, decoded(attributes.title ?? ""));
      if (!this.rules.isForeign(name)) graph.guess(key, this.title(name, this.rules.namespaceOf(name)));
    }
    return key;
  }

  /** Returns the target of a red link. Such a link leads to the edit form of a page that the wiki itself lacks. */
  private redLink(href: string): TitleId {
    const name = percentDecoded(/[?&]title=([^&#]+)/.exec(href)?.[1] ?? "").replaceAll("_", " ");
    return name ? this.title(name, this.rules.namespaceOf(name)) : NO_TARGET;
  }

  private title(name: string, namespace: number): TitleId {
    const { graph, options } = this.reading;
    const title = graph.titleOf(legible(name));
    if (!counts(options.namespaces, namespace)) graph.mark(title, MARK.uncounted);
    return title;
  }

  private key(path: string): TitleId {
    const key = this.reading.graph.titleOf(`\x01${path}`);
    this.reading.graph.mark(key, MARK.key);
    return key;
  }
}
