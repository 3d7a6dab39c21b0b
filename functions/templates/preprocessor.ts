// Parses wikitext into the tree that MediaWiki's preprocessor sees: template calls, parameters and extension tags, with
// plain text between them. The grammar is that of https://www.mediawiki.org/wiki/Preprocessor_ABNF.
//
// It makes one pass, and takes linear time. A bracket that is never closed costs nothing, because plain text is not
// copied until the construct around it closes.
import { EXTENSION_TAGS } from "./tags/names.ts";
import type { Node, Part, Wikitext } from "./tree.ts";

/** A construct that has been opened and not yet closed. Only the innermost one can be closed, or divided by "|". */
interface Open {
  kind: "braces" | "link" | "heading" | "conversion";
  start: number;
  /** How many of its opening brackets are still unmatched. */
  count: number;
  /** For each part after the first, the position of its "|", and that of its first "=" or else -1. */
  dividers: number[];
}

/** A finished node with its range in the text. It has no node if the range is to be left out, as a comment is. */
interface Closed {
  start: number;
  end: number;
  node?: Node;
}

const OUTSIDE = /\{\{|<|-\{/g;
const INSIDE = /[{}[\]<|=\n]|-\{/g;
const TAG_START = /<(\/?[a-z]+(?:-[a-z]+)*)(?=[\s>]|\/>)/iy;
const ONLY_INCLUDE = "<onlyinclude>";
const END_ONLY_INCLUDE = "</onlyinclude>";

/** The tags that are dropped while their content stays, in a page that is viewed and in one that is transcluded. */
const DROPPED_IN_VIEW = ["noinclude", "/noinclude", "onlyinclude", "/onlyinclude"];
const DROPPED_IN_TRANSCLUSION = ["includeonly", "/includeonly"];

const closingTags = new Map<string, RegExp>();

function closingTagOf(name: string): RegExp {
  let pattern = closingTags.get(name);
  if (!pattern) {
    pattern = new RegExp(`</${name}\\s*>`, "gi");
    closingTags.set(name, pattern);
  }
  return pattern;
}

class Preprocessor {
  private readonly open: Open[] = [];
  private readonly closed: Closed[] = [];
  /** The index in `closed` of the next node that `collect` takes. */
  private next = 0;
  /** The tags that have no closing tag ahead. Searching for one again would take quadratic time. */
  private readonly unclosedTags = new Set<string>();
  /** The position of the ">" that was found last, for the same reason. */
  private greater = -1;
  /** Where the last run of comments ends that has other text after it on its line. */
  private commentsEnd = 0;
  private readonly onlyIncluded: boolean;

  constructor(
    private readonly text: string,
    private readonly transcluded: boolean,
  ) {
    this.onlyIncluded = transcluded && text.includes(ONLY_INCLUDE) && text.includes(END_ONLY_INCLUDE);
  }

  parse(): Wikitext {
    const { text, open } = this;
    for (let at = this.onlyIncluded ? this.skipToIncluded(0) : 0; at < text.length; ) {
      // Links and headings matter only because they hide "|" and "}}" from a call around them.
      const pattern = open.length === 0 ? OUTSIDE : INSIDE;
      pattern.lastIndex = at;
      if (!pattern.test(text)) break;
      const end = pattern.lastIndex;
      const isPair = end - 2 >= at && text[end - 1] === "{" && (pattern === OUTSIDE || text[end - 2] === "-");
      at = this.read(isPair ? end - 2 : end - 1);
    }
    this.next = 0;
    return this.collect(0, text.length);
  }

  /** Handles the special character at `at`, and returns where to go on. */
  private read(at: number): number {
    const { text, open } = this;
    const top = open.at(-1);
    switch (text[at]) {
      case "<":
        return this.readAngle(at);
      case "{":
        return this.openRun("braces", at);
      case "[":
        return this.openRun("link", at);
      case "-":
        if (text[at + 2] === "{") return at + 1;
        open.push({ kind: "conversion", start: at, count: 1, dividers: [] });
        return at + 2;
      case "|":
        if (top?.kind === "braces") top.dividers.push(at, -1);
        return at + 1;
      case "=":
        if (top?.dividers.at(-1) === -1) top.dividers[top.dividers.length - 1] = at;
        return at + 1;
      case "\n":
        if (top?.kind === "heading") open.pop();
        return this.startLine(at + 1);
      case "]":
        if (top?.kind !== "link" || text[at + 1] !== "]") return at + 1;
        top.count -= 2;
        if (top.count < 2) open.pop();
        return at + 2;
      default:
        if (top?.kind === "braces" && text[at + 1] === "}") return this.closeBraces(top, at);
        if (top?.kind !== "conversion" || text[at + 1] !== "-") return at + 1;
        open.pop();
        return at + 2;
    }
  }

  private openRun(kind: "braces" | "link", start: number): number {
    let end = start + 1;
    while (this.text[end] === this.text[start]) end++;
    if (end - start >= 2) this.open.push({ kind, start, count: end - start, dividers: [] });
    return end;
  }

  /** A line that starts with "=" is a heading, unless a single "=" there ends an argument's name. */
  private startLine(at: number): number {
    const top = this.open.at(-1);
    if (!top || this.text[at] !== "=" || (this.text[at + 1] !== "=" && top.dividers.at(-1) === -1)) return at;
    this.open.push({ kind: "heading", start: at, count: 1, dividers: [] });
    return at + 1;
  }

  /** Three braces on both sides make a parameter, and two a call. Those that are left over stay open around it. */
  private closeBraces(braces: Open, at: number): number {
    const { text, closed } = this;
    const { dividers } = braces;
    const matched = braces.count >= 3 && text[at + 2] === "}" ? 3 : 2;
    const inside = braces.start + braces.count;
    let first = closed.length;
    while (first > 0 && closed[first - 1].start >= inside) first--;
    this.next = first;
    const name = this.collect(inside, dividers[0] ?? at);
    const parts: Part[] = [];
    for (let i = 0; i < dividers.length; i += 2) {
      const [pipe, equals, end] = [dividers[i], dividers[i + 1], dividers[i + 2] ?? at];
      const partName = equals < 0 ? undefined : this.collect(pipe + 1, equals);
      parts.push({ name: partName, value: this.collect(Math.max(pipe, equals) + 1, end) });
    }
    braces.count -= matched;
    braces.dividers = [];
    const atLineStart = braces.count === 0 && text[braces.start - 1] === "\n";
    const node: Node =
      matched === 3
        ? { kind: "parameter", name, parts }
        : { kind: "call", name, parts, atLineStart, target: undefined, positions: undefined };
    closed.length = first;
    closed.push({ start: inside - matched, end: at + matched, node });
    if (braces.count === 1 && text[braces.start - 1] === "-") braces.kind = "conversion";
    else if (braces.count < 2) this.open.pop();
    return at + matched;
  }

  /** Returns the wikitext of a range, with the finished nodes that lie in it. Ranges must be asked for in order. */
  private collect(start: number, end: number): Wikitext {
    const { text, closed } = this;
    let nodes: Node[] | undefined;
    let plain = "";
    let at = start;
    for (; this.next < closed.length && closed[this.next].start < end; this.next++) {
      const { node, start: from, end: to } = closed[this.next];
      plain += text.slice(at, from);
      at = to;
      if (node === undefined) continue;
      nodes ??= [];
      if (plain !== "") nodes.push(plain);
      nodes.push(node);
      plain = "";
    }
    plain += text.slice(at, end);
    if (nodes && plain !== "") nodes.push(plain);
    return nodes ?? plain;
  }

  private leaveOut(start: number, end: number): number {
    this.closed.push({ start, end, node: undefined });
    return end;
  }

  private skipToIncluded(at: number): number {
    const found = this.text.indexOf(ONLY_INCLUDE, at);
    return this.leaveOut(at, found < 0 ? this.text.length : found + ONLY_INCLUDE.length);
  }

  private readAngle(at: number): number {
    const { text, transcluded } = this;
    if (text.startsWith("<!--", at)) return this.readComment(at);
    if (this.onlyIncluded && text.startsWith(END_ONLY_INCLUDE, at)) return this.skipToIncluded(at);
    TAG_START.lastIndex = at;
    const name = TAG_START.exec(text)?.[1].toLowerCase() ?? "";
    const isDropped = (transcluded ? DROPPED_IN_TRANSCLUSION : DROPPED_IN_VIEW).includes(name);
    const isHidden = name === (transcluded ? "noinclude" : "includeonly");
    if (!isDropped && !isHidden && !EXTENSION_TAGS.has(name)) return at + 1;
    if (this.greater < at) this.greater = (text.indexOf(">", at) + 1 || text.length + 1) - 1;
    const { greater } = this;
    if (greater === text.length) return at + 1;
    if (isDropped) return this.leaveOut(at, greater + 1);

    const isEmpty = text[greater - 1] === "/";
    const closing = isEmpty ? undefined : this.findClosingTag(name, greater);
    const end = closing ? closing.index + closing[0].length : greater + 1;
    if (isHidden) return this.leaveOut(at, isEmpty || closing ? end : text.length);
    if (isEmpty || closing) {
      const attributes = text.slice(at + 1 + name.length, isEmpty ? greater - 1 : greater);
      const content = closing ? text.slice(greater + 1, closing.index) : "";
      this.closed.push({ start: at, end, node: { kind: "tag", name, attributes, content } });
    }
    return end;
  }

  private findClosingTag(name: string, from: number): RegExpExecArray | undefined {
    if (this.unclosedTags.has(name)) return undefined;
    const pattern = closingTagOf(name);
    pattern.lastIndex = from;
    const found = pattern.exec(this.text) ?? undefined;
    if (!found) this.unclosedTags.add(name);
    return found;
  }

  /** Leaves out a comment. A line that holds nothing but comments and blanks is left out whole. */
  private readComment(at: number): number {
    const { text } = this;
    const afterComment = (start: number): number => (text.indexOf("-->", start + 4) + 1 || text.length - 2) + 2;
    const isBlank = (index: number): boolean => text[index] === " " || text[index] === "\t";
    let lineStart = at;
    while (isBlank(lineStart - 1)) lineStart--;
    if (text[lineStart - 1] === "\n" && at >= this.commentsEnd) {
      let end = at;
      while (text.startsWith("<!--", end)) for (end = afterComment(end); isBlank(end); ) end++;
      if (text[end] === "\n") return this.startLine(this.leaveOut(lineStart, end + 1));
      this.commentsEnd = end;
    }
    return this.leaveOut(at, afterComment(at));
  }
}

/** Parses a page's text. `transcluded` decides what <noinclude>, <includeonly> and <onlyinclude> do. */
export function preprocess(text: string, transcluded: boolean): Wikitext {
  return new Preprocessor(text, transcluded).parse();
}
