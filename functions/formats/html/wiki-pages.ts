// Adds the pages of a static wiki dump to the graph. Pages are named by title, but their links give paths. Each path
// therefore becomes a key, which is an alias of the title of the page in that file.
import { LIMITS } from "../../base/limits.ts";
import { MARK, NO_TARGET, type TitleId } from "../../titles/sink.ts";
import type { Site } from "../../wiki/site.ts";
import { includesNamespace, TitleRules } from "../../wiki/titles.ts";
import type { ReaderContext } from "../format.ts";
import { AddressResolver, normaliseName, percentDecode } from "./addresses.ts";
import { DUMP_FOLDER, detectWikiPage, type WikiPage } from "./detect-wiki-page.ts";
import { fileTitle, linkTitle } from "./file-titles.ts";
import { type Anchor, decodeAttribute, type ScannedPage, scanHtml } from "./find-anchors.ts";
import type { HtmlLayout } from "./layout.ts";
import { findContentAnchors } from "./plain-content.ts";
import { outsideNavigation, REDIRECT_BOX, siteRegions, skinContentAnchors, skinRegions } from "./regions.ts";
import { forEachIndexAlias, isPagePath } from "./site-pages.ts";
import { WikiTally } from "./wiki-tally.ts";

/** The time given to every article. Redirect files have time 0, so an article wins over a redirect's guessed title. */
const ARTICLE_TIME = 1;

export class WikiPages {
  private readonly rules: TitleRules;
  private readonly wikis: WikiTally;

  constructor(
    private readonly context: ReaderContext<HtmlLayout>,
    site: Site,
  ) {
    this.rules = new TitleRules(site);
    this.wikis = new WikiTally((name) => context.tally(name));
  }

  add(path: string, html: string): void {
    const page = detectWikiPage(html);
    const mounted = this.context.layout.mount + path;
    if (!page) this.addOtherFile(mounted, scanHtml(html, siteRegions));
    else if (!page.action) this.addArticle(mounted, html, page);
  }

  private addArticle(path: string, html: string, page: WikiPage): void {
    const { graph, options } = this.context;
    this.wikis.add("database", page.database);
    // A static dump shows every page in its wiki's language. On a live wiki, a reader may choose another.
    if (DUMP_FOLDER.test(path)) this.wikis.add("language", page.language);
    const namespace = page.namespace ?? this.rules.namespaceOf(page.title);
    const title = this.declarePath(path, page.title, namespace);
    if (!graph.page(title, ARTICLE_TIME, page.revision)) return;
    const counted = includesNamespace(options.namespaces, namespace);
    const mayRedirect = html.includes("redirectText");
    if (!counted && !mayRedirect) return;
    const all = options.htmlLinks === "all";
    const plain = all || mayRedirect ? undefined : findContentAnchors(html, options.missing === "keep");
    if (plain) {
      this.addLinks(title, new AddressResolver(path), plain);
      return;
    }
    const scanned = scanHtml(html, skinRegions);
    const addresses = new AddressResolver(path, scanned.base);
    if (scanned.regions & REDIRECT_BOX) {
      const anchor = scanned.anchors.find(({ regions }) => regions & REDIRECT_BOX);
      graph.redirect(title, anchor ? this.target(addresses, anchor) : NO_TARGET);
    } else if (counted) {
      const anchors = all
        ? scanned.anchors
        : (skinContentAnchors(scanned) ?? outsideNavigation(scanHtml(html, siteRegions)));
      this.addLinks(title, addresses, anchors);
    }
  }

  private addLinks(source: TitleId, addresses: AddressResolver, anchors: Anchor[]): void {
    for (const anchor of anchors) {
      const target = this.target(addresses, anchor);
      if (target !== NO_TARGET) this.context.graph.link(source, target);
    }
  }

  /** Adds a file that is not a wiki page: a redirect, or a file that came with the dump, such as its licence. */
  private addOtherFile(path: string, { refresh, base, anchors }: ScannedPage): void {
    const { graph, options } = this.context;
    if (!refresh) {
      this.context.note("files that MediaWiki did not write are left out of the wiki");
      this.declarePath(path, `/${path}`, -1);
      return;
    }
    const isIndex = /(?:^|\/)index\.html$/.test(path);
    const name = isIndex ? `/${path}` : fileTitle(path, options.redirects === "keep");
    const title = this.declarePath(path, name, isIndex ? -1 : this.rules.namespaceOf(name));
    const attributes = anchors[0]?.attributes ?? {};
    const target = this.target(new AddressResolver(path, base), { href: refresh, attributes, regions: 0 });
    if (graph.page(title)) graph.redirect(title, target);
  }

  /** Makes a file's path an alias of its title, and returns the title's local id. */
  private declarePath(path: string, name: string, namespace: number): TitleId {
    const { graph } = this.context;
    const title = this.title(name, namespace);
    graph.alias(this.key(normaliseName(path)), title);
    forEachIndexAlias(normaliseName(path), (other) => graph.fallback(this.key(other), title));
    return title;
  }

  /**
   * Returns the key of the path that a link leads to, or `NO_TARGET`. Under `--missing keep` it also guesses the
   * target's title, in case the dump lacks that file.
   */
  private target(addresses: AddressResolver, { href, attributes }: Anchor): TitleId {
    const { graph, options } = this.context;
    if (href.length > LIMITS.labelBytes / 4) return NO_TARGET;
    const keep = options.missing === "keep";
    if (keep && /[?&]redlink=1\b/.test(href)) return this.redLink(href);
    const path = addresses.pathOf(href);
    if (path === undefined) return NO_TARGET;
    const key = this.key(path);
    if (keep && isPagePath(path) && !/(?:^|\/)index\.\w+$/.test(path)) {
      const name = linkTitle(path, decodeAttribute(attributes.title ?? ""));
      if (!this.rules.isForeign(name)) graph.guess(key, this.title(name, this.rules.namespaceOf(name)));
    }
    return key;
  }

  /** Returns the target of a red link. Such a link leads to the edit form of a page that the wiki itself lacks. */
  private redLink(href: string): TitleId {
    const name = percentDecode(/[?&]title=([^&#]+)/.exec(href)?.[1] ?? "").replaceAll("_", " ");
    return name ? this.title(name, this.rules.namespaceOf(name)) : NO_TARGET;
  }

  private title(name: string, namespace: number): TitleId {
    const { graph, options } = this.context;
    const title = graph.titleOf(normaliseName(name));
    if (!includesNamespace(options.namespaces, namespace)) graph.mark(title, MARK.uncounted);
    return title;
  }

  private key(path: string): TitleId {
    const key = this.context.graph.titleOf(`\x01${path}`);
    this.context.graph.mark(key, MARK.key);
    return key;
  }
}
