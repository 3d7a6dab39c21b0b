// Adds pages of wikitext to the graph, each either as a redirect or with its links. The `xml` and `lines` formats share
// it.
import { type GraphSink, MARK, NO_TARGET, type TitleId } from "../titles/sink.ts";
import { redirectWords } from "./languages.ts";
import { type Span, WikitextScanner } from "./scanner.ts";
import type { Site } from "./site.ts";
import { LinkTargets } from "./targets.ts";
import { includesNamespace, type ParsedTitle, TitleRules } from "./titles.ts";

export interface Page {
  title: string;
  /** The namespace's number. If it is absent, the title's prefix decides. */
  namespace?: number;
  /** Set if the input marks the page as a redirect. It is the target, or empty if the input gives none. */
  redirect?: string;
  revision: Revision;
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

const HASH = 0x23;
const FULL_WIDTH_HASH = Buffer.from("＃");
const REDIRECT_LINK = /^\[\[([^[\]|\n]+)(?:\|[^\n]*?)?\]\]/;

export class WikitextPages {
  private readonly scanner = WikitextScanner.shared();
  private readonly rules: TitleRules;
  private readonly links: LinkTargets;
  /** Resolves the targets of `<redirect title="…">`, which are tried as written before they are capitalised. */
  private readonly statedRedirects: LinkTargets;
  /** Matches "#REDIRECT", or its translation, up to the link that follows. */
  private readonly redirectWord: RegExp;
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
    const words = redirectWords(settings.site.language).join("|");
    this.redirectWord = new RegExp(`^\\s*(?:${words})\\s*(?::\\s*)?(?=\\[\\[)`, "iu");
  }

  /** Adds a page with its redirect or its links, unless the split already has a newer revision of it. */
  add(page: Page): void {
    const { graph } = this;
    const { time, id, model, text } = page.revision;
    const prefixed = this.rules.namespaceOf(page.title);
    const parsed = { title: page.title, namespace: page.namespace ?? prefixed };
    const source = graph.titleOf(page.title);
    const counted = includesNamespace(this.namespaces, parsed.namespace);
    if (!counted) graph.mark(source, MARK.uncounted);
    if (parsed.namespace === prefixed) this.addNormalisedSpelling(source, parsed);
    if (!graph.page(source, time, id)) return;

    const redirect = this.redirectOf(page);
    if (redirect !== undefined) {
      graph.redirect(source, redirect);
    } else if (counted && text && model !== "other") {
      this.scanner.scan(text, (bytes, start, end, plain) => this.links.link(source, parsed, bytes, start, end, plain));
    }
  }

  /**
   * Lets links reach a page whose title is not normalised. The page keeps a title such as "Image:A_b", but links to it
   * are normalised to "File:A b".
   */
  private addNormalisedSpelling(source: TitleId, { title, namespace }: ParsedTitle): void {
    if (namespace === 0 && !title.includes("_")) return;
    const usual = this.rules.fullTitle(namespace, namespace === 0 ? title : title.slice(title.indexOf(":") + 1));
    if (usual !== title) this.graph.fallback(this.graph.titleOf(usual), source);
  }

  /** Returns a redirect's target, `NO_TARGET` if it has no valid one, or undefined if the page is not a redirect. */
  private redirectOf({ redirect, revision: { model, text } }: Page): TitleId | undefined {
    if (redirect) return titleOf(this.statedRedirects, redirect);
    const stated = redirect !== undefined;
    if (!text || !(stated || (model === "wikitext" && mayBeRedirect(text)))) return stated ? NO_TARGET : undefined;
    const wikitext = this.scanner.unescape(text);
    const start = stated ? wikitext.indexOf("[[") : (this.redirectWord.exec(wikitext)?.[0].length ?? -1);
    const written = start < 0 ? undefined : REDIRECT_LINK.exec(wikitext.slice(start))?.[1];
    const target = written === undefined ? NO_TARGET : titleOf(this.links, written);
    return stated || target !== NO_TARGET ? target : undefined;
  }
}

function titleOf(targets: LinkTargets, written: string): TitleId {
  const bytes = Buffer.from(written);
  return targets.title(bytes, 0, bytes.length);
}

/**
 * A cheap test on the bytes, which saves decoding most pages: a redirect starts with "#". A "#" as the second byte
 * passes too, since it may be part of an escape such as "&#35;".
 */
function mayBeRedirect({ bytes, start, end }: Span): boolean {
  let at = start;
  while (at < end && bytes[at] <= 0x20) at++;
  return at < end && (bytes[at] === HASH || bytes[at + 1] === HASH || bytes[at] === FULL_WIDTH_HASH[0]);
}
