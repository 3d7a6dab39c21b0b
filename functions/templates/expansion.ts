// Expands one page, as https://www.mediawiki.org/wiki/Manual:Template_expansion_process describes. The result is the
// wikitext whose links MediaWiki records. It is not meant to be read, since what makes no link is left out.
import type { Page } from "../wiki/pages.ts";
import type { ParsedTitle } from "../wiki/titles.ts";
import { MAX_UNKNOWN_FUNCTIONS } from "./counts.ts";
import { Frame } from "./frame.ts";
import { Arguments } from "./functions/arguments.ts";
import { EXPANSION_LIMITS as LIMITS, WORK } from "./limits.ts";
import { preprocess } from "./preprocessor.ts";
import { expandTag } from "./tags/expand-tag.ts";
import { Footnotes } from "./tags/footnotes.ts";
import { removeAttributes } from "./tags/html.ts";
import { pictureLinks } from "./tags/pictures.ts";
import { errorText, escapeMarkup, keyOf, trim } from "./text.ts";
import type { Call, Parameter, Part, Wikitext } from "./tree.ts";
import { MAX_NAME_LENGTH, type Template, type Wiki } from "./wiki.ts";

/** Separates texts whose links are read apart. It ends any link or HTML tag that the text before it has left open. */
const SEPARATOR = "[[<\n";
const SHORT_NAME = 64;
const UNKNOWN_FUNCTION = /^\s{0,20}(#[^\s:]{1,40}):/;
const LIMIT_ERROR = errorText("Limit exceeded");

/** The page that is being expanded. */
export interface CurrentPage extends ParsedTitle {
  revision: Pick<Page["revision"], "time" | "id">;
}

/** Returns whether a text starts with the markup of a list or a table, which works only at the start of a line. */
function startsBlock(text: string): boolean {
  const first = text[0];
  return first === "*" || first === "#" || first === ":" || first === ";" || (first === "{" && text[1] === "|");
}

export class Expansion {
  readonly root: Frame = new Frame(this);
  readonly footnotes = new Footnotes(this);
  /** The values that `#vardefine` has set. */
  readonly variables = new Map<string, string>();
  /** The calls of templates that the dump has, of those that it lacks, and of Lua modules. */
  readonly calls = { found: 0, missing: 0, lua: 0 };
  /** The names of the parser functions that were left as text. */
  readonly unknownFunctions = new Set<string>();
  hitLimit = false;
  /** The texts that are shown apart from the one in which they were made, such as footnotes. */
  private readonly asides: string[] = [];
  /** Holds on to the page's templates. If they were more than the wiki caches, each call would parse one again. */
  private readonly transcluded = new Map<string, Template>();
  private readonly checked = new Set<string>();
  private depth = 0;
  private defaults = 0;
  private nodes = 0;
  private work = 0;
  private callsSize = 0;
  private argumentsSize = 0;

  constructor(
    readonly wiki: Wiki,
    readonly page: CurrentPage,
  ) {}

  /** Returns the page's expanded text. A picture's `link=` appears in it as an ordinary link. */
  run(text: string): string {
    const tree = preprocess(text, false);
    const body = typeof tree === "string" ? tree : this.expand(tree, this.root);
    this.footnotes.list("");
    const shown = removeAttributes(this.wiki.language.removeSwitches([body, ...this.asides].join(SEPARATOR)));
    return shown + SEPARATOR + pictureLinks(shown, this.wiki);
  }

  /** Counts a text's links as the page's, whether or not the result of the current call is ever shown. */
  show(text: string): void {
    if (this.spend(text.length) && text.includes("[[")) this.asides.push(text);
  }

  /** Parses and expands a text, such as the content of a tag. */
  expandText(text: string, frame: Frame, transcluded = frame !== this.root): string {
    return this.spend(WORK.parsedCharacter * text.length) ? this.expand(preprocess(text, transcluded), frame) : "";
  }

  expand(text: Wikitext, frame: Frame): string {
    if (typeof text === "string") return this.spend(text.length) ? text : "";
    if (this.depth >= LIMITS.depth) return this.overLimit();
    this.depth++;
    const expanded = this.join(text, frame);
    this.depth--;
    return expanded;
  }

  /** Expands a part with its name and its "=", if it has them. */
  expandWhole({ name, value }: Part, frame: Frame): string {
    return name === undefined ? this.expand(value, frame) : `${this.expand(name, frame)}=${this.expand(value, frame)}`;
  }

  /** Counts work that is about to be done, in characters, and returns whether the page can still afford it. */
  spend(characters: number): boolean {
    this.work += characters;
    if (this.work > LIMITS.work) this.hitLimit = true;
    return this.work <= LIMITS.work;
  }

  /** Like `spend`, for a call that takes a text apart. */
  examine(text: string): boolean {
    return this.spend(WORK.call + WORK.examinedCharacter * text.length);
  }

  /** Answers `#ifexist`. Beyond the limit on titles, the answer is no. */
  exists(title: string): boolean {
    if (this.checked.size < LIMITS.existenceChecks) this.checked.add(title);
    if (this.checked.has(title)) return this.wiki.pages.has(title);
    this.hitLimit = true;
    return false;
  }

  /** Returns the page that is transcluded for a title, after redirects, or undefined if there is none. */
  template(title: string): Template | undefined {
    const known = this.transcluded.get(title);
    if (known) return known;
    if (this.transcluded.size >= LIMITS.pages) return void this.overLimit();
    const template = this.wiki.template(title);
    if (template) {
      this.transcluded.set(title, template);
      this.spend(WORK.parsedCharacter * template.text.length);
    }
    return template;
  }

  private overLimit(): string {
    this.hitLimit = true;
    return LIMIT_ERROR;
  }

  /** Once the page has used up its nodes or its work, only its own plain text is kept. */
  private join(nodes: Exclude<Wikitext, string>, frame: Frame): string {
    let text = "";
    for (const node of nodes) {
      if (typeof node === "string") {
        if (this.spend(node.length) || frame === this.root) text += node;
      } else if (++this.nodes > LIMITS.nodes || !this.spend(1)) {
        text += this.overLimit();
        if (frame !== this.root) break;
      } else if (node.kind === "parameter") text += this.parameter(node, frame);
      else if (node.kind === "call") text += this.call(node, frame);
      else text += expandTag(node, frame);
    }
    return text;
  }

  private parameter({ name, parts }: Parameter, frame: Frame): string {
    const written = this.expand(name, frame);
    const value = frame.argument(keyOf(written));
    if (value !== undefined) {
      if (this.argumentsSize + value.length <= LIMITS.size) this.argumentsSize += value.length;
      else this.hitLimit = true;
      return this.spend(value.length) ? value : "";
    }
    if (parts.length === 0) return `{{{${written}}}}`;
    if (this.defaults >= LIMITS.defaults) return this.overLimit();
    this.defaults++;
    this.depth--;
    const fallback = this.expandWhole(parts[0], frame);
    this.depth++;
    this.defaults--;
    return this.spend(fallback.length) ? fallback : "";
  }

  private call(call: Call, frame: Frame): string {
    const { wiki } = this;
    const { parts } = call;
    this.spend(WORK.part * parts.length);
    if (call.target === undefined) call.target = wiki.functionAtStart(call.name);
    if (call.target) {
      const first = trim(this.expand(call.target.first, frame));
      return this.include(call, call.target.run(new Arguments(first, parts, frame)));
    }
    const written = this.expand(call.name, frame);
    // A short, plain name is mostly known already. What lies beyond the length of a title is only copied.
    if (
      !this.examine(
        typeof call.name === "string" && written.length < SHORT_NAME ? "" : written.slice(0, MAX_NAME_LENGTH),
      )
    )
      return "";
    const meaning = wiki.meaningOf(trim(written), parts.length > 0, this.page);
    if (meaning.kind === "function") return this.include(call, meaning.run(new Arguments(meaning.first, parts, frame)));
    if (meaning.kind === "text") {
      const unknown = UNKNOWN_FUNCTION.exec(written)?.[1];
      if (unknown && this.unknownFunctions.size < MAX_UNKNOWN_FUNCTIONS)
        this.unknownFunctions.add(unknown.toLowerCase());
      return `{{${[written, ...parts.map((part) => this.expandWhole(part, frame))].join("|")}}}`;
    }
    const text = this.transclude(meaning.title, meaning.asSource, call, frame);
    return this.include(call, text, meaning.title);
  }

  private transclude(title: string, asSource: boolean, call: Call, frame: Frame): string {
    const template = this.template(title);
    this.calls[template ? "found" : "missing"]++;
    if (!template) return `[[:${title}]]`;
    if (frame.isInside(template.title)) return errorText(`Template loop detected: [[:${template.title}]]`);
    if (asSource) return this.examine(template.text) ? escapeMarkup(template.text) : "";
    template.tree ??= preprocess(template.text, true);
    return this.expand(template.tree, new Frame(this, template.title, frame, call));
  }

  /** Returns what a call's result adds to the text. A result that is over the limit gives a link to its template. */
  private include(call: Call, result: string, template?: string): string {
    this.spend(result.length);
    if (this.callsSize + result.length > LIMITS.size) {
      this.hitLimit = true;
      return template === undefined ? LIMIT_ERROR : `[[:${template}]]`;
    }
    this.callsSize += result.length;
    return !call.atLineStart && startsBlock(result) ? `\n${result}` : result;
  }
}
