// Adds pages of wikitext to the graph, each either as a redirect or with its links. The `xml` and `lines` formats share
// it.
import { type GraphSink, MARK, NO_TARGET, type TitleId } from "../titles/sink.ts";
import { RedirectReader } from "./redirects.ts";
import { type Span, stringOf, WikitextScanner } from "./scanner.ts";
import type { Site } from "./site.ts";
import { LinkTargets } from "./targets.ts";
import { includesNamespace, type ParsedTitle, TitleRules } from "./titles.ts";

export interface Page<Title = string> {
  title: Title;
  /** The namespace's number. If it is absent, the title's prefix decides. */
  namespace?: number;
  /** Set if the input marks the page as a redirect. It is the target, or empty if the input gives none. */
  redirect?: Title;
  revision: Revision;
  /** Where the page starts in the stored text, or where its bzip2 block does. */
  byte?: number;
}

/**
 * A page whose titles may still be bytes of the input, which saves making strings of most. Such bytes have no escapes,
 * and those of the page's own title are valid UTF-8 without a colon or an underscore.
 */
export type RawPage = Page<string | Span>;

export function withStrings(page: RawPage): Page {
  return { ...page, title: stringOf(page.title), redirect: page.redirect && stringOf(page.redirect) };
}

export interface Revision {
  /** The timestamp, in milliseconds since 1970. */
  time: number;
  id: number;
  /**
   * The content model. `code` (CSS or JavaScript) has links, but its text cannot make it a redirect. `other` has no
   * links.
   */
  model: "wikitext" | "code" | "other";
  /** The wikitext, still XML-escaped. */
  text?: Span;
}

/** Receives the pages that a reader finds. */
export interface PageSink {
  /** The page's text is valid only during the call. */
  add(page: Page): void;
  /** Finishes the pages that had to wait for the store. It is called after each piece of the input. */
  flush?(): Promise<void>;
}

export class WikitextPages implements PageSink {
  private readonly scanner = WikitextScanner.shared();
  private readonly rules: TitleRules;
  private readonly links: LinkTargets;
  /** Resolves the targets of `<redirect title="…">`, which are tried as written before they are capitalised. */
  private readonly statedRedirects: LinkTargets;
  private readonly redirects: RedirectReader;
  private readonly namespaces: number[] | "all";

  /** Set `writtenFirst` if it is not known whether the wiki capitalises its titles (see `TargetRules`). */
  constructor(
    private readonly graph: GraphSink,
    settings: { site: Site; namespaces: number[] | "all"; writtenFirst: boolean },
  ) {
    this.namespaces = settings.namespaces;
    this.rules = new TitleRules(settings.site);
    this.links = new LinkTargets(graph, settings);
    this.statedRedirects = new LinkTargets(graph, { ...settings, writtenFirst: true });
    this.redirects = new RedirectReader(settings.site);
  }

  /** Returns whether the links in a page's text would count. */
  hasLinks(page: Page): boolean {
    const counted = includesNamespace(this.namespaces, page.namespace ?? this.rules.namespaceOf(page.title));
    return counted && page.revision.model !== "other" && page.redirect === undefined;
  }

  /**
   * Adds a page with its redirect or its links, unless the split already has a newer revision of it. If `expanded` is
   * given, the links are those in that text.
   */
  add(page: RawPage, expanded?: string): void {
    const { graph } = this;
    const { title } = page;
    const { time, id, model, text } = page.revision;
    const isString = typeof title === "string";
    const prefixed = isString ? this.rules.namespaceOf(title) : 0;
    const namespace = page.namespace ?? prefixed;
    const source = isString ? graph.titleOf(title) : graph.title(title.bytes, title.start, title.end);
    const counted = includesNamespace(this.namespaces, namespace);
    if (!counted) graph.mark(source, MARK.uncounted);
    if (isString && namespace === prefixed) this.addNormalisedSpelling(source, { title, namespace });
    if (!graph.page(source, time, id)) return;

    const redirect = this.redirectOf(page);
    if (redirect !== undefined) {
      graph.redirect(source, redirect);
    } else if (counted && text && model !== "other") {
      this.links.startPage(source, title, namespace);
      this.scanner.scan(expanded ?? text, this.links);
    }
  }

  /**
   * Lets links reach a page whose title is not normalised. The page keeps a title such as "Image:A_b", but links to it
   * are normalised to "File:A b".
   */
  private addNormalisedSpelling(source: TitleId, { title, namespace }: ParsedTitle): void {
    if (namespace === 0 && !title.includes("_")) return;
    const usual = this.rules.usualSpelling({ title, namespace });
    if (usual !== title) this.graph.fallback(this.graph.titleOf(usual), source);
  }

  /** Returns a redirect's target, `NO_TARGET` if it has no valid one, or undefined if the page is not a redirect. */
  private redirectOf(page: RawPage): TitleId | undefined {
    if (page.redirect) return titleOf(this.statedRedirects, page.redirect);
    const written = this.redirects.writtenTarget(page);
    const target = written === undefined ? NO_TARGET : titleOf(this.links, written);
    return page.redirect !== undefined || target !== NO_TARGET ? target : undefined;
  }
}

function titleOf(targets: LinkTargets, written: string | Span): TitleId {
  if (typeof written !== "string") return targets.title(written.bytes, written.start, written.end);
  const bytes = Buffer.from(written);
  return targets.title(bytes, 0, bytes.length);
}
