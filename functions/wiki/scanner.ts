// Runs the wikitext scanner, which is compiled to WebAssembly from wikitext.as.ts, and lays out its memory.
import { readFileSync } from "node:fs";
import { assetPath } from "../base/assets.ts";

/** What wikitext.as.ts exports. */
interface Wikitext {
  memory: WebAssembly.Memory;
  firstFreeByte(): number;
  unescapeXml(start: number, end: number, to: number): number;
  findTargets(start: number, end: number, to: number): number;
  findLinks(start: number, end: number, to: number): number;
}

/** The range of `bytes` from `start` up to, but not including, `end`. */
export interface Span {
  bytes: Buffer;
  start: number;
  end: number;
}

/** Copies a span into memory of its own, which no other buffer shares. */
export function copyOf({ bytes, start, end }: Span): Span {
  const copy = Buffer.allocUnsafeSlow(end - start);
  return { bytes: copy, start: 0, end: bytes.copy(copy, 0, start, end) };
}

/** The margin after each area of memory. The scanner reads and writes 16 bytes at a time, and so overshoots. */
const SPARE_BYTES = 32;
const WASM_PAGE_BYTES = 2 ** 16;

let shared: WikitextScanner | undefined;

/** Finds the targets of the links in a page's wikitext, by the rules in docs/formats.md. */
export class WikitextScanner {
  private readonly wasm: Wikitext;
  /** Where the unescaped text starts. The escaped text is copied in after it, and the targets later overwrite that. */
  private readonly base: number;
  private memory: Buffer;

  /** Returns this thread's scanner. One is enough, because it keeps no state between scans. */
  static shared(): WikitextScanner {
    shared ??= new WikitextScanner();
    return shared;
  }

  private constructor() {
    const compiled = new WebAssembly.Module(readFileSync(assetPath("wikitext.wasm")));
    this.wasm = new WebAssembly.Instance(compiled).exports as unknown as Wikitext;
    this.base = this.wasm.firstFreeByte();
    this.memory = Buffer.from(this.wasm.memory.buffer);
  }

  /**
   * Calls `onTarget` with each link target in a span of XML-escaped wikitext. Targets inside a footnote come before
   * those around it. A string is expanded wikitext, which has neither escapes nor comments and tags. A `plain` target
   * is already a normalised title, except perhaps for the case of its first letter.
   */
  scan(text: Span | string, onTarget: (bytes: Buffer, start: number, end: number, plain: boolean) => void): void {
    const isExpanded = typeof text === "string";
    const textEnd = isExpanded ? this.loadString(text) : this.load(text);
    const { memory } = this;
    const listEnd = this.wasm[isExpanded ? "findLinks" : "findTargets"](this.base, textEnd, textEnd + SPARE_BYTES);
    for (let at = textEnd + SPARE_BYTES; at < listEnd; ) {
      const start = at + 4;
      const header = memory[at] | (memory[at + 1] << 8) | (memory[at + 2] << 16) | (memory[at + 3] << 24);
      at = start + (header >> 1);
      onTarget(memory, start, at, (header & 1) === 1);
    }
  }

  /** Returns the text without its XML escapes. */
  unescape(escaped: Span): string {
    const end = this.load(escaped);
    return this.memory.toString("utf8", this.base, end);
  }

  /** Unescapes the text into the memory at `base`, and returns where it ends. */
  private load({ bytes, start, end }: Span): number {
    const length = end - start;
    const copy = this.base + length + SPARE_BYTES;
    this.reserve(length);
    this.memory.set(new Uint8Array(bytes.buffer, bytes.byteOffset + start, length), copy);
    return this.wasm.unescapeXml(copy, copy + length, this.base);
  }

  private loadString(text: string): number {
    this.reserve(3 * text.length);
    return this.base + this.memory.write(text, this.base);
  }

  /** Makes room for a text of so many bytes, and for its copy or its targets. */
  private reserve(length: number): void {
    const shortfall = this.base + 2 * (length + SPARE_BYTES) - this.memory.length;
    if (shortfall <= 0) return;
    this.wasm.memory.grow(Math.ceil(shortfall / WASM_PAGE_BYTES));
    this.memory = Buffer.from(this.wasm.memory.buffer);
  }
}
