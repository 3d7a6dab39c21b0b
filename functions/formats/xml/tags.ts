// A minimal XML tokenizer that works on bytes. A library would create strings for all the text between the tags, and
// could not start in the middle of a file.
import { decodeXML } from "entities/decode";
import type { Span } from "../../wiki/scanner.ts";

const LESS = 0x3c;
const GREATER = 0x3e;
const SLASH = 0x2f;
const COLON = 0x3a;
const BANG = 0x21;
const QUESTION = 0x3f;
const AMPERSAND = 0x26;
const QUOTE = 0x22;
const APOSTROPHE = 0x27;

/** The opening and closing delimiters of the markup in which "<" does not start a tag. */
const CDATA = ["<![CDATA[", "]]>"];
const NON_ELEMENTS = [CDATA, ["<!--", "-->"], ["<?", "?>"]];

/** Hashes an element's name, without its namespace prefix, so that names can be compared as numbers. */
export function hashName(name: string): number {
  return Buffer.from(name).reduce(hashByte, 0);
}

/** Adds a byte to a name's hash. A colon resets the hash, which drops the prefix. */
function hashByte(hash: number, byte: number): number {
  return byte === COLON ? 0 : (Math.imul(hash, 0x01000193) ^ byte) & 0x3fffffff;
}

/** A cursor over the tags in a buffer. Its fields describe the current tag. */
export class TagCursor {
  /**
   * A `nonElement` is a comment, CDATA section, processing instruction or declaration. A `broken` tag meets another "<"
   * before its ">".
   */
  kind: "opening" | "closing" | "empty" | "nonElement" | "broken" = "nonElement";
  /** The `hashName` of the element's name. */
  name = 0;
  /** Where the current tag starts. After `next` has returned false, this is the first byte that is still needed. */
  start = 0;
  private nameEnd = 0;
  /** Where the most recent `nonElement` ends. */
  nonElementEnd = -1;

  constructor(
    readonly bytes: Buffer,
    /** Where the current tag ends, and the search for the next one starts. */
    public end = 0,
  ) {}

  /** Moves to the next tag. Returns false if the bytes hold no further complete tag. */
  next(): boolean {
    const { bytes } = this;
    const { length } = bytes;
    this.start = this.findTagStart(this.end);
    let at = this.start + 1;
    if (at >= length) return false;
    if (bytes[at] === BANG || bytes[at] === QUESTION) {
      this.nonElementEnd = this.findNonElementEnd();
      return this.finishTag(this.nonElementEnd, "nonElement");
    }
    const closing = bytes[at] === SLASH;
    if (closing) at++;
    let name = 0;
    // In ASCII, every character that can be part of a name comes after the comma.
    for (; at < length && bytes[at] > 0x2c; at++) {
      const byte = bytes[at];
      if (byte === GREATER || byte === SLASH || byte === LESS) break;
      name = hashByte(name, byte);
    }
    this.name = name;
    this.nameEnd = at;
    for (let quote = 0; at < length; at++) {
      const byte = bytes[at];
      if (byte > GREATER) continue;
      if (byte === LESS) return this.finishTag(at, "broken");
      if (quote !== 0) quote = byte === quote ? 0 : quote;
      else if (byte === QUOTE || byte === APOSTROPHE) quote = byte;
      else if (byte === GREATER) {
        return this.finishTag(at + 1, closing ? "closing" : bytes[at - 1] === SLASH ? "empty" : "opening");
      }
    }
    return false;
  }

  /**
   * Moves from an opening tag to the next element tag, and returns the character data between them, still escaped.
   * Comments are left out, and CDATA sections are included. If the bytes end first, it returns undefined and resets
   * `start` to the opening tag.
   */
  content(): Span | undefined {
    const { bytes, start: opening, end: start } = this;
    let parts: string[] | undefined;
    for (let from = start; this.next(); from = this.end) {
      if (this.kind !== "nonElement" && !parts) return { bytes, start, end: this.start };
      parts ??= [];
      parts.push(bytes.toString("latin1", from, this.start));
      if (this.kind !== "nonElement") {
        const joined = Buffer.from(parts.join(""), "latin1");
        return { bytes: joined, start: 0, end: joined.length };
      }
      if (this.opensWith(CDATA[0], this.start)) {
        const raw = bytes.toString("latin1", this.start + CDATA[0].length, this.end - CDATA[1].length);
        parts.push(raw.replaceAll("&", "&amp;"));
      }
    }
    this.start = opening;
    return undefined;
  }

  /** The source text of the current tag. */
  get written(): string {
    return this.bytes.toString("utf8", this.start, this.end);
  }

  attribute(name: string): string | undefined {
    const { written } = this;
    const attributes = /\s([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
    for (let found = attributes.exec(written); found; found = attributes.exec(written)) {
      if (found[1] === name) return decodeXML(found[2] ?? found[3]);
    }
    return undefined;
  }

  /**
   * A faster `attribute` for a tag that starts as MediaWiki writes it. `opener` is a space, the name, "=" and a double
   * quote. Returns undefined if that does not follow the element's name, or if the value has an escape.
   */
  plainAttribute(opener: string): Span | undefined {
    const { bytes } = this;
    if (!this.opensWith(opener, this.nameEnd)) return undefined;
    const start = this.nameEnd + opener.length;
    let end = start;
    while (end < this.end && bytes[end] !== QUOTE && bytes[end] !== AMPERSAND) end++;
    return end > start && bytes[end] === QUOTE ? { bytes, start, end } : undefined;
  }

  private finishTag(end: number, kind: TagCursor["kind"]): boolean {
    if (end < 0) return false;
    this.end = end;
    this.kind = kind;
    return true;
  }

  /**
   * Returns the index of the next "<", or the length of the bytes. Most tags are separated only by indentation or a
   * number, so a short loop runs before the costlier call of `indexOf`.
   */
  private findTagStart(from: number): number {
    const { bytes } = this;
    const near = Math.min(from + 48, bytes.length);
    for (let at = from; at < near; at++) if (bytes[at] === LESS) return at;
    const far = bytes.indexOf(LESS, near);
    return far < 0 ? bytes.length : far;
  }

  private opensWith(opener: string, at: number): boolean {
    let same = 0;
    while (same < opener.length && this.bytes[at + same] === opener.charCodeAt(same)) same++;
    return same === opener.length;
  }

  /**
   * Returns the end of the current `nonElement`, or -1 if the bytes end first. A DOCTYPE ends at its "[", and each
   * declaration inside it is read separately.
   */
  private findNonElementEnd(): number {
    const { bytes, start } = this;
    for (const [opener, closer] of NON_ELEMENTS) {
      if (!this.opensWith(opener, start)) continue;
      const end = bytes.indexOf(closer, start + opener.length, "latin1");
      return end < 0 ? -1 : end + closer.length;
    }
    for (let at = start + 3, quote = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (quote !== 0) quote = byte === quote ? 0 : quote;
      else if (byte === QUOTE || byte === APOSTROPHE) quote = byte;
      else if (byte === GREATER || byte === 0x5b) return at + 1;
    }
    return -1;
  }
}

/** Returns character data as a trimmed, unescaped string. Entities that the file itself declares are not expanded. */
export function textOf({ bytes, start, end }: Span): string {
  let [from, to] = [start, end];
  while (from < to && bytes[from] <= 0x20) from++;
  while (to > from && bytes[to - 1] <= 0x20) to--;
  const text = bytes.toString("utf8", from, to);
  return text.includes("&") ? decodeXML(text) : text;
}
