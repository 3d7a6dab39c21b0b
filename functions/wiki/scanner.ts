import { readFileSync } from "node:fs";
import { assetPath } from "../base/assets.ts";

/** What wikitext.as.ts exports. */
interface Wikitext {
  memory: WebAssembly.Memory;
  firstFreeByte(): number;
  unescapeXml(start: number, end: number, to: number): number;
  findTargets(start: number, end: number, to: number): number;
}

/** Bytes `start` up to `end`. */
export interface Span {
  bytes: Buffer;
  start: number;
  end: number;
}

const SPARE_BYTES = 32;
const WASM_PAGE_BYTES = 2 ** 16;

let shared: Scanner | undefined;

/** Finds the targets of the links written in a page's text (docs/links.md). */
export class Scanner {
  private readonly wasm: Wikitext;
  /** Where the unescaped text starts. The escaped text lies behind it, and the targets then take its place. */
  private readonly base: number;
  private memory: Buffer;

  /** One for each thread is enough, since a scan leaves nothing behind. */
  static shared(): Scanner {
    shared ??= new Scanner();
    return shared;
  }

  private constructor() {
    const compiled = new WebAssembly.Module(readFileSync(assetPath("wikitext.wasm")));
    this.wasm = new WebAssembly.Instance(compiled).exports as unknown as Wikitext;
    this.base = this.wasm.firstFreeByte();
    this.memory = Buffer.from(this.wasm.memory.buffer);
  }

  /**
   * Gives `take` each target of an XML-escaped text; those inside a footnote come before those around it. A `plain`
   * one is a title as it stands, but for its first letter.
   */
  scan(escaped: Span, take: (bytes: Buffer, start: number, end: number, plain: boolean) => void): void {
    const textEnd = this.load(escaped);
    const { memory } = this;
    const listEnd = this.wasm.findTargets(this.base, textEnd, textEnd + SPARE_BYTES);
    for (let at = textEnd + SPARE_BYTES; at < listEnd; ) {
      const start = at + 4;
      const header = memory[at] | (memory[at + 1] << 8) | (memory[at + 2] << 16) | (memory[at + 3] << 24);
      at = start + (header >> 1);
      take(memory, start, at, (header & 1) === 1);
    }
  }

  unescaped(escaped: Span): string {
    const end = this.load(escaped);
    return this.memory.toString("utf8", this.base, end);
  }

  private load({ bytes, start, end }: Span): number {
    const length = end - start;
    const copy = this.base + length + SPARE_BYTES;
    const lacking = copy + length + SPARE_BYTES - this.memory.length;
    if (lacking > 0) {
      this.wasm.memory.grow(Math.ceil(lacking / WASM_PAGE_BYTES));
      this.memory = Buffer.from(this.wasm.memory.buffer);
    }
    this.memory.set(new Uint8Array(bytes.buffer, bytes.byteOffset + start, length), copy);
    return this.wasm.unescapeXml(copy, copy + length, this.base);
  }
}
