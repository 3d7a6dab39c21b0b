// Adds pages of wikitext to the graph: each as a redirect, or with its links.
import { type GraphSink, MARK, NO_TARGET, type TitleId } from "../titles/sink.ts";
import { redirectWords } from "./languages.ts";
import { Scanner, type Span } from "./scanner.ts";
import type { Site } from "./site.ts";
import { Targets } from "./targets.ts";
import { counts, type ParsedTitle, TitleRules } from "./titles.ts";

export interface Page {
  title: string;
  /** If absent, the title's prefix tells. */
  namespace?: number;
  /** The target, if the input says that the page is a redirect; empty if it does not say where to. */
  redirect?: string;
  revision: Revision;
}

export interface Revision {
  time: number;
  id: number;
  /** `other` has no links; `code` has, but cannot be a redirect by its text. */
  model: "wikitext" | "code" | "other";
  /** XML-escaped. */
  text?: Span;
}

const HASH = 0x23;
const FULL_WIDTH_HASH = Buffer.from("＃");
const REDIRECT_LINK = /^\[\[([^[\]|\n]+)(?:\|[^\n]*?)?\]\]/;

export class Pages {
  private readonly scanner = Scanner.shared();
  private readonly rules: TitleRules;
  private readonly links: Targets;
  private readonly statedRedirects: Targets;
  private readonly redirectWord: RegExp;
  private readonly namespaces: number[] | "all";

  /** `writtenFirst` is for a wiki whose case rule is not known. */
  constructor(
    private readonly graph: GraphSink,
    given: { site: Site; namespaces: number[] | "all"; writtenFirst: boolean },
  ) {
    this.namespaces = given.namespaces;
    this.rules = new TitleRules(given.site);
    this.links = new Targets(graph, given);
    this.statedRedirects = new Targets(graph, { ...given, writtenFirst: true });
    const words = redirectWords(given.site.language).join("|");
    this.redirectWord = new RegExp(`^\\s*(?:${words})\\s*(?::\\s*)?(?=\\[\\[)`, "iu");
  }

  add(page: Page): void {
    const { graph } = this;
    const { time, id, model, text } = page.revision;
    const prefixed = this.rules.namespaceOf(page.title);
    const place = { title: page.title, namespace: page.namespace ?? prefixed };
    const source = graph.titleOf(page.title);
    const counted = counts(this.namespaces, place.namespace);
    if (!counted) graph.mark(source, MARK.uncounted);
    if (place.namespace === prefixed) this.addUsualSpelling(source, place);
    if (!graph.page(source, time, id)) return;

    const redirect = this.redirectOf(page);
    if (redirect !== undefined) {
      graph.redirect(source, redirect);
    } else if (counted && text && model !== "other") {
      this.scanner.scan(text, (bytes, start, end, plain) => this.links.link(source, place, bytes, start, end, plain));
    }
  }

  /** A page keeps a title such as "Image:A_b", but links to it are spelt "File:A b". */
  private addUsualSpelling(source: TitleId, { title, namespace }: ParsedTitle): void {
    if (namespace === 0 && !title.includes("_")) return;
    const usual = this.rules.full(namespace, namespace === 0 ? title : title.slice(title.indexOf(":") + 1));
    if (usual !== title) this.graph.fallback(this.graph.titleOf(usual), source);
  }

  /** Undefined for a page that is no redirect. */
  private redirectOf({ redirect, revision: { model, text } }: Page): TitleId | undefined {
    if (redirect) return titleOf(this.statedRedirects, redirect);
    const stated = redirect !== undefined;
    if (!text || !(stated || (model === "wikitext" && mayBeRedirect(text)))) return stated ? NO_TARGET : undefined;
    const wikitext = this.scanner.unescaped(text);
    const start = stated ? wikitext.indexOf("[[") : (this.redirectWord.exec(wikitext)?.[0].length ?? -1);
    const written = start < 0 ? undefined : REDIRECT_LINK.exec(wikitext.slice(start))?.[1];
    const target = written === undefined ? NO_TARGET : titleOf(this.links, written);
    return stated || target !== NO_TARGET ? target : undefined;
  }
}

function titleOf(targets: Targets, written: string): TitleId {
  const bytes = Buffer.from(written);
  return targets.title(bytes, 0, bytes.length);
}

/** Spares most pages from becoming a string. A "#" in second place may be part of an escape such as "&#35;". */
function mayBeRedirect({ bytes, start, end }: Span): boolean {
  let at = start;
  while (at < end && bytes[at] <= 0x20) at++;
  return at < end && (bytes[at] === HASH || bytes[at + 1] === HASH || bytes[at] === FULL_WIDTH_HASH[0]);
}
