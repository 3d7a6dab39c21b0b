// Runs the wikitext scanner, which is compiled to WebAssembly from wikitext.as.ts, and lays out its memory.
import { instantiate, reserve, type WasmExports } from "../base/wasm.ts";
import type { PackedTitles } from "../titles/packed-titles.ts";

/** What wikitext.as.ts exports. */
interface Wikitext extends WasmExports {
  firstFreeByte(): number;
  unescapeXml(start: number, end: number, to: number): number;
  findTargets(start: number, end: number, expanded: boolean, plain: number, others: number): number;
  initialsStart(): number;
  lastPlainEnd(): number;
  lastPlainCount(): number;
}

/** The range of `bytes` from `start` up to, but not including, `end`. */
export interface Span {
  bytes: Buffer;
  start: number;
  end: number;
}

/** Returns a string as it is, and decodes a span of UTF-8. */
export function stringOf(text: string | Span): string {
  return typeof text === "string" ? text : text.bytes.toString("utf8", text.start, text.end);
}

/** Copies a span into memory of its own, which no other buffer shares. */
export function copyOf({ bytes, start, end }: Span): Span {
  const copy = Buffer.allocUnsafeSlow(end - start);
  return { bytes: copy, start: 0, end: bytes.copy(copy, 0, start, end) };
}

/** Receives the targets in a text. Their bytes are valid only during the call. */
export interface TargetSink {
  /**
   * A target is plain if it is already a normalised title, except perhaps for its first byte. This table has 256
   * entries, which say what each first byte becomes. With 0, the target does not count as plain.
   */
  readonly initials: Uint8Array;
  /** Takes the titles of all the plain targets. */
  plainTargets(titles: PackedTitles): void;
  /** Takes any other target, as it is written. */
  target(bytes: Buffer, start: number, end: number): void;
}

/** The margin after each area of memory. The scanner reads and writes 16 bytes at a time, and so overshoots. */
const SPARE_BYTES = 32;

let shared: WikitextScanner | undefined;

/** Finds the targets of the links in a page's wikitext, by the rules in docs/formats.md. */
export class WikitextScanner {
  private readonly wasm: Wikitext;
  /** Where the unescaped text starts. The escaped text is copied in after it, and the targets later overwrite that. */
  private readonly base: number;
  private buffer: ArrayBuffer;
  private memory: Buffer;
  /** The table that is in the scanner's memory. */
  private initials: Uint8Array | undefined;

  /** Returns this thread's scanner. One is enough, because it keeps no state between scans. */
  static shared(): WikitextScanner {
    shared ??= new WikitextScanner();
    return shared;
  }

  private constructor() {
    this.wasm = instantiate<Wikitext>("wikitext");
    this.base = this.wasm.firstFreeByte();
    this.buffer = this.wasm.memory.buffer;
    this.memory = Buffer.from(this.buffer);
  }

  /**
   * Finds the link targets in a span of XML-escaped wikitext. Targets inside a footnote come before those around it. A
   * string is expanded wikitext, which has neither escapes nor comments and tags.
   */
  scan(text: Span | string, sink: TargetSink): void {
    const isExpanded = typeof text === "string";
    const textEnd = isExpanded ? this.loadString(text) : this.load(text);
    const { wasm, memory, base } = this;
    if (sink.initials !== this.initials) memory.set(sink.initials, wasm.initialsStart());
    this.initials = sink.initials;
    const plain = textEnd + SPARE_BYTES;
    const others = plain + (textEnd - base) + SPARE_BYTES;
    const othersEnd = wasm.findTargets(base, textEnd, isExpanded, plain, others);
    const count = wasm.lastPlainCount();
    if (count > 0) sink.plainTargets({ count, bytes: new Uint8Array(this.buffer, plain, wasm.lastPlainEnd() - plain) });
    for (let at = others; at < othersEnd; ) {
      const start = at + 4;
      at = start + (memory[at] | (memory[at + 1] << 8) | (memory[at + 2] << 16) | (memory[at + 3] << 24));
      sink.target(memory, start, at);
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

  /** Makes room for a text of so many bytes, and for its copy or its two lists of targets. */
  private reserve(length: number): void {
    const needed = this.base + 3 * (length + SPARE_BYTES);
    if (needed <= this.memory.length) return;
    this.buffer = reserve(this.wasm, needed);
    this.memory = Buffer.from(this.buffer);
  }
}
