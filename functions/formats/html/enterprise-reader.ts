// Reads a Wikimedia Enterprise dump. Each line is a JSON record of one article, with the HTML that MediaWiki's Parsoid
// renders for it.
import { isUtf8 } from "node:buffer";
import { Fault } from "../../base/fault.ts";
import { LIMITS, LONG_LABEL } from "../../base/limits.ts";
import { MARK, type TitleId } from "../../titles/sink.ts";
import type { Site } from "../../wiki/site.ts";
import { defaultSite, includesNamespace, TitleRules } from "../../wiki/titles.ts";
import type { Reader, ReaderContext } from "../format.ts";
import { normaliseName, percentDecode } from "./addresses.ts";
import { scanHtml } from "./find-anchors.ts";
import { RecordReader } from "./record-reader.ts";
import { articleRegions, outsideNavigation } from "./regions.ts";
import { WikiTally } from "./wiki-tally.ts";

/** The fields of a record that are used. They come straight from `JSON.parse`, so their types are unknown. */
interface Article {
  name?: unknown;
  /** The page's id, which it keeps when it is renamed. */
  identifier?: unknown;
  is_part_of?: { identifier?: unknown };
  date_modified?: unknown;
  version?: { identifier?: unknown };
  namespace?: { identifier?: unknown };
  redirects?: unknown;
  article_body?: { html?: unknown };
  event?: { type?: unknown };
}

const WIKI_LINK = /(?:^|\s)mw:WikiLink(?:\s|$)/;

const isName = (name: unknown): name is string =>
  typeof name === "string" && name !== "" && Buffer.byteLength(name) <= LIMITS.labelBytes;

/** Creates the reader of one split of the dump. */
export function enterpriseReader(context: ReaderContext<Site>): Reader {
  const articles = new Articles(context);
  return new RecordReader(0x0a, context.aligned, (record, line, unended) => {
    const text = record.toString();
    if (text.trim() === "") return;
    const damage = (what: string, why: string): void =>
      context.damage(new Fault({ what, why, remedy: "Download it again", line }));
    let article: Article | null;
    try {
      article = JSON.parse(text);
    } catch {
      if (unended) damage("ends inside a record", "the download is probably incomplete");
      else damage("has a record that is not valid JSON", "the file is damaged");
      return;
    }
    if (!isUtf8(record)) damage("has a record that is not UTF-8", "the file is damaged, or needs --encoding");
    else if (isName(article?.name)) articles.add(article.name, article);
    else if (typeof article?.name === "string" && article.name !== "") damage(LONG_LABEL.what, LONG_LABEL.why);
    else damage("has a record that names no article", "the file is damaged, or holds JSON of another kind");
  });
}

/** Adds articles to the graph, with their links and the redirects that lead to them. */
class Articles {
  private readonly rules: TitleRules;
  private readonly wikis: WikiTally;

  constructor(private readonly context: ReaderContext<Site>) {
    // The inferred namespace names may be wrong. They are used only if a title without a record can become a page.
    const { missing, redirects } = context.options;
    this.rules = new TitleRules(missing === "keep" || redirects === "keep" ? context.layout : defaultSite());
    this.wikis = new WikiTally((name) => context.tally(name));
  }

  add(name: string, article: Article): void {
    const { graph, options } = this.context;
    this.wikis.add("database", article.is_part_of?.identifier);
    if (article.event?.type === "delete") return;
    const given = article.namespace?.identifier;
    const namespace = typeof given === "number" ? given : this.rules.namespaceOf(name);
    const title = this.title(name, namespace);
    const time = Math.max(1, Date.parse(String(article.date_modified)) || 1);
    const revision = Number(article.version?.identifier) || 0;
    const html = article.article_body?.html;
    if (typeof html === "string") this.context.tally("html records");
    else this.context.note("some records have no HTML, and are pages without links");
    const id = Number(article.identifier);
    const isNewest = id > 0 ? graph.pageWithId(title, id, time, revision) : graph.page(title, time, revision);
    if (isNewest && typeof html === "string" && includesNamespace(options.namespaces, namespace))
      this.addLinks(title, html);
    // The redirects of an outdated record are added too, because a reader in another split could not know that the
    // record is outdated, and the result must not depend on the splits. Their time is 0, so an article with the same
    // title wins.
    for (const entry of Array.isArray(article.redirects) ? article.redirects : []) {
      const other: unknown = entry?.name;
      if (!isName(other)) continue;
      const redirect = this.title(other, this.rules.namespaceOf(other));
      if (graph.page(redirect, 0, revision)) graph.redirect(redirect, title);
    }
  }

  private addLinks(source: TitleId, html: string): void {
    const { graph, options } = this.context;
    const scanned = scanHtml(html, articleRegions);
    for (const { href, attributes } of options.htmlLinks === "all" ? scanned.anchors : outsideNavigation(scanned)) {
      if (!WIKI_LINK.test(attributes.rel ?? "")) continue;
      const name = percentDecode(/^(?:\.\/|\/wiki\/)([^?#]*)/.exec(href)?.[1] ?? "");
      const namespace = this.rules.namespaceOf(name);
      if (isName(name) && namespace >= 0) graph.link(source, this.title(name, namespace));
    }
  }

  private title(name: string, namespace: number): TitleId {
    const { graph, options } = this.context;
    const title = graph.titleOf(normaliseName(name.replaceAll("_", " ")));
    if (!includesNamespace(options.namespaces, namespace)) graph.mark(title, MARK.uncounted);
    return title;
  }
}
