// Holds what the expansions of all a wiki's pages share: its language, the meaning of each call's name, and its parsed
// templates.
import { LRUCache } from "lru-cache";
import type { Site } from "../wiki/site.ts";
import { type ParsedTitle, TitleRules } from "../wiki/titles.ts";
import type { ParserFunction } from "./functions/arguments.ts";
import { FUNCTIONS, VARIABLES } from "./functions/table.ts";
import { Language, type Words } from "./language.ts";
import { trim } from "./text.ts";
import type { Call, Wikitext } from "./tree.ts";

export const TEMPLATE_NAMESPACE = 10;
export const MESSAGE_NAMESPACE = 8;
/** MediaWiki follows so many redirects in a row when it transcludes a page. */
const MAX_REDIRECTS = 2;
/** The characters of the templates that are kept parsed. A tree takes about ten times the memory of its text. */
const CACHED_CHARACTERS = 2 ** 23;
const CACHED_NAMES = 2 ** 16;
const MAX_CACHED_NAME_LENGTH = 200;
/** No title is written longer than this, short of padding it with blanks or character references. */
export const MAX_NAME_LENGTH = 1024;

export interface SourcePage {
  text: string;
  /** The target as it is written, if the page is a redirect. */
  redirect?: string;
}

/** The pages of a wiki, by their normalised titles. */
export interface PageSource {
  /** The time of the newest revision, in milliseconds since 1970. It stands for the present. */
  now: number;
  has(title: string): boolean;
  /** Returns undefined if there is no such page, or if it is not loaded yet. The source keeps track of the latter. */
  get(title: string): SourcePage | undefined;
}

export interface Template {
  /** The title after redirects. */
  title: string;
  text: string;
  tree?: Wikitext;
}

/** What the name of a call stands for. A call that stands for nothing stays in the page as text. */
export type Meaning =
  | { kind: "function"; run: ParserFunction; first: string }
  | { kind: "template"; title: string; asSource: boolean }
  | { kind: "text" };

/** The words that may precede a name, in the order in which they must stand. */
const MODIFIERS = [["subst", "safesubst"], ["msgnw", "msg"], ["raw"]];

export class Wiki {
  readonly rules: TitleRules;
  readonly language: Language;
  private readonly functions: Words<ParserFunction>;
  private readonly variables: Words<ParserFunction>;
  private readonly modifiers: Words<string>[];
  private readonly templates = new LRUCache<string, Template>({
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: ({ text }) => text.length + 100,
  });
  private readonly meanings = new Map<string, Meaning>();
  private readonly titles = new Map<string, ParsedTitle | undefined>();

  constructor(
    readonly site: Site,
    readonly pages: PageSource,
  ) {
    this.rules = new TitleRules(site);
    this.language = new Language(site.language);
    this.functions = this.language.words(FUNCTIONS);
    this.variables = this.language.words(VARIABLES);
    this.modifiers = MODIFIERS.map((ids) => this.language.words(Object.fromEntries(ids.map((id) => [id, id]))));
  }

  /** Returns the title that a function's argument names. Unlike a link's target, it may have no percent escapes. */
  title(written: string): ParsedTitle | undefined {
    if (written.length > MAX_NAME_LENGTH) return undefined;
    if (written.length > MAX_CACHED_NAME_LENGTH) return this.rules.normalise(written);
    if (!this.titles.has(written)) {
      if (this.titles.size >= CACHED_NAMES) this.titles.clear();
      const copy = detached(written);
      this.titles.set(copy, this.rules.normalise(copy));
    }
    return this.titles.get(written);
  }

  /** Returns the parser function that a name calls, if its plain start shows that, whatever the rest expands to. */
  functionAtStart(name: Wikitext): Call["target"] {
    const start = typeof name === "string" ? name : name[0];
    const colon = typeof start === "string" ? start.search(/[:：]/) : -1;
    if (typeof start !== "string" || colon < 0) return null;
    const run = this.functions.get(start.slice(0, colon).replace(/^[ \t-\r]+/, ""));
    const rest = start.slice(colon + 1);
    return run ? { run, first: typeof name === "string" ? rest : [rest, ...name.slice(1)] } : null;
  }

  /** Returns the meaning of a call's expanded and trimmed name. */
  meaningOf(name: string, hasArguments: boolean, page: ParsedTitle): Meaning {
    const isRelative = name.includes("/") && /(?:^|:)(?:\.\.)?\//.test(name);
    if (isRelative || name.length > MAX_CACHED_NAME_LENGTH) return this.findMeaning(name, hasArguments, page);
    const known = this.meanings.get(name);
    if (known) return known;
    const meaning = this.findMeaning(detached(name), hasArguments, page);
    // A variable's name means a template if the call has arguments, so only other names are cached.
    if (!this.variables.get(name.slice(name.lastIndexOf(":") + 1))) {
      if (this.meanings.size >= CACHED_NAMES) this.meanings.clear();
      this.meanings.set(detached(name), meaning);
    }
    return meaning;
  }

  template(title: string): Template | undefined {
    const cached = this.templates.get(title);
    if (cached) return cached;
    let target = detached(title);
    for (let redirects = 0; ; redirects++) {
      const page = this.pages.get(target);
      if (!page) return undefined;
      const next = page.redirect !== undefined && redirects < MAX_REDIRECTS && this.rules.parse(page.redirect)?.title;
      if (!next) {
        const template = { title: target, text: page.text, tree: undefined };
        this.templates.set(detached(title), template);
        return template;
      }
      target = next;
    }
  }

  private findMeaning(written: string, hasArguments: boolean, page: ParsedTitle): Meaning {
    let name = written;
    let asSource = false;
    for (const modifiers of this.modifiers) {
      const colon = name.indexOf(":");
      const modifier = colon < 0 ? undefined : modifiers.get(name.slice(0, colon));
      // An edit that is saved replaces such a call. One that is still in the text is shown as it is.
      if (modifier === "subst") return { kind: "text" };
      if (modifier) name = name.slice(colon + 1);
      asSource ||= modifier === "msgnw";
      const variable = modifiers === this.modifiers[0] && !hasArguments && this.variables.get(name);
      if (variable) return { kind: "function", run: variable, first: "" };
    }
    const colon = name.search(/[:：]/);
    const run = colon < 0 ? undefined : this.functions.get(name.slice(0, colon));
    if (run) return { kind: "function", run, first: trim(name.slice(colon + 1)) };
    const title = this.titleOfTemplate(name, page);
    return title === undefined ? { kind: "text" } : { kind: "template", title, asSource };
  }

  /** A name is in the template namespace unless it has another's prefix, a leading colon, or is a subpage's. */
  private titleOfTemplate(name: string, page: ParsedTitle): string | undefined {
    const { rules } = this;
    if (name.length > MAX_NAME_LENGTH) return undefined;
    const full = rules.resolveSubpage(name, page);
    const isWhole = full !== name || /^[ _]*:/.test(name) || rules.namespaceOf(name) !== 0;
    return rules.normalise(isWhole ? full : `Template:${name}`)?.title;
  }
}

/** Copies a string. V8 lets a slice point into the whole text, which a cached slice would then keep in memory. */
function detached(text: string): string {
  return ` ${text}`.slice(1);
}
