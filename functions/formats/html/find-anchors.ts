// Finds the links of an HTML page, and the regions of the page that each lies in. It uses htmlparser2's tokenizer
// rather than its parser, whose time grows with the square of the nesting depth.
import { decodeHTMLAttribute } from "entities/decode";
import { Tokenizer, type TokenizerCallbacks } from "htmlparser2";

/** The attributes that are kept. All others are ignored. */
export interface Attributes {
  class?: string;
  content?: string;
  href?: string;
  "http-equiv"?: string;
  id?: string;
  rel?: string;
  role?: string;
  title?: string;
}

/** An `<a>` element with an address. */
export interface Anchor {
  href: string;
  /** The values still have their character references, which `decodeAttribute` decodes. */
  attributes: Attributes;
  /** The regions that the link lies in, as a bit set (see regions.ts). */
  regions: number;
}

export interface ScannedPage {
  anchors: Anchor[];
  /** All the regions that occur on the page, as a bit set. */
  regions: number;
  /** The address in the page's first `<base>` element. */
  base?: string;
  /** The address that a `<meta http-equiv="refresh">` sends the browser to. */
  refresh?: string;
}

/** The region between a "start content" comment and an "end content" comment. Other regions use the higher bits. */
export const COMMENTED = 1;

/** Returns the regions that an element opens, as a bit set. */
export type RegionClassifier = (element: string, attributes: Attributes) => number;

/** HTML's void elements, which have no closing tag. */
const VOID = new Set("area base br col embed frame hr img input link meta param source track wbr".split(" "));
const REFRESH = /^\s*[\d.]+(?:\s*[;,]|\s)\s*(?:url\s*=\s*)?(?:'([^']*)|"([^"]*)|(.*))/is;

export function decodeAttribute(value: string): string {
  return value.includes("&") ? decodeHTMLAttribute(value) : value;
}

/** Scans a page for its links, its base and its refresh address. With `xhtml`, any element may be self-closing. */
export function scanHtml(html: string, regionsOf: RegionClassifier, xhtml = false): ScannedPage {
  const scanner = new Scanner(html, regionsOf, xhtml);
  const tokenizer = new Tokenizer({ decodeEntities: false, recognizeSelfClosing: xhtml }, scanner);
  tokenizer.write(html);
  tokenizer.end();
  return scanner.found;
}

/** All the elements of one name share one such object. `open` counts those that are open. */
interface Element {
  name: string;
  open: number;
  isVoid: boolean;
}

class Scanner implements TokenizerCallbacks {
  readonly found: ScannedPage = { anchors: [], regions: 0 };
  private readonly elements = new Map<string, Element>();
  private readonly stack: Element[] = [];
  /** For each element on the stack, the regions that were in effect before it opened. */
  private readonly outer: number[] = [];
  private regions = 0;
  private commented = 0;
  private readonly template = this.elementNamed("template");
  private readonly noscript = this.elementNamed("noscript");
  private readonly svg = this.elementNamed("svg");
  private readonly math = this.elementNamed("math");
  private element = this.template;
  private attributes: Attributes = {};
  private nameStart = 0;
  private nameEnd = 0;
  private value = "";

  constructor(
    private readonly html: string,
    private readonly regionsOf: RegionClassifier,
    private readonly xhtml: boolean,
  ) {}

  onopentagname(start: number, end: number): void {
    this.element = this.elementNamed(this.html.slice(start, end));
    this.attributes = {
      class: undefined,
      href: undefined,
      id: undefined,
      rel: undefined,
      role: undefined,
      title: undefined,
    };
  }

  onattribname(start: number, end: number): void {
    this.nameStart = start;
    this.nameEnd = end;
    this.value = "";
  }

  onattribdata(start: number, end: number): void {
    this.value = this.html.slice(start, end);
  }

  /** Keeps the attribute if it is needed. If an attribute is repeated, the first one counts. */
  onattribend(): void {
    const { attributes, value } = this;
    const name = this.html.slice(this.nameStart, this.nameEnd).toLowerCase();
    if (name === "href") attributes.href ??= value;
    else if (name === "class") attributes.class ??= value;
    else if (name === "title") attributes.title ??= value;
    else if (name === "id") attributes.id ??= value;
    else if (name === "rel") attributes.rel ??= value;
    else if (name === "role") attributes.role ??= value;
    else if (name === "content" || name === "http-equiv") attributes[name] ??= value;
  }

  onopentagend(): void {
    this.open(this.element.isVoid);
  }

  onselfclosingtag(): void {
    const { element } = this;
    this.open(
      element.isVoid || this.xhtml || element === this.svg || element === this.math || this.isInForeignContext(),
    );
  }

  onclosetag(start: number, end: number): void {
    const element = this.elementNamed(this.html.slice(start, end));
    if (element.open === 0) return;
    for (let closed: Element | undefined; closed !== element; ) {
      closed = this.stack.pop() ?? element;
      closed.open--;
      this.regions = this.outer.pop() ?? 0;
    }
  }

  oncomment(start: number, end: number, closer: number): void {
    const comment = this.html.slice(start, end - closer).trim();
    if (comment === "start content") this.commented = COMMENTED;
    else if (comment === "end content") this.commented = 0;
    this.found.regions |= this.commented;
  }

  isInForeignContext(): boolean {
    return this.svg.open > 0 || this.math.open > 0;
  }

  onattribentity(): void {}
  oncdata(): void {}
  ondeclaration(): void {}
  onend(): void {}
  onprocessinginstruction(): void {}
  ontext(): void {}
  ontextentity(): void {}

  private open(empty: boolean): void {
    const { element, attributes, found } = this;
    const regions = this.regions | this.regionsOf(element.name, attributes);
    found.regions |= regions;
    if (this.template.open === 0) this.recordElement(element.name, attributes, regions | this.commented);
    if (empty) return;
    element.open++;
    this.stack.push(element);
    this.outer.push(this.regions);
    this.regions = regions;
  }

  /** Records the element if it is a link, a `<base>` or a refresh. */
  private recordElement(name: string, attributes: Attributes, regions: number): void {
    const { found } = this;
    if (attributes.href !== undefined) {
      if (name === "a") found.anchors.push({ href: decodeAttribute(attributes.href), attributes, regions });
      else if (name === "base") found.base ??= decodeAttribute(attributes.href);
    } else if (name === "meta" && this.noscript.open === 0 && attributes["http-equiv"]?.toLowerCase() === "refresh") {
      const parts = REFRESH.exec(decodeAttribute(attributes.content ?? ""));
      found.refresh ||= parts?.[1] ?? parts?.[2] ?? parts?.[3];
    }
  }

  private elementNamed(written: string): Element {
    let element = this.elements.get(written);
    if (!element) {
      const name = written.toLowerCase();
      element = name === written ? { name, open: 0, isVoid: VOID.has(name) } : this.elementNamed(name);
      this.elements.set(written, element);
    }
    return element;
  }
}
