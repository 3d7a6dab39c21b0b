// Parses the values of the XML elements that describe a page and its revision.
import { isUtf8 } from "node:buffer";
import { LIMITS } from "../../base/limits.ts";
import type { Revision } from "../../wiki/pages.ts";
import type { Span } from "../../wiki/scanner.ts";
import { codePointAt } from "../../wiki/targets.ts";
import { type TagCursor, textOf } from "./tags.ts";

const WIKITEXT = Buffer.from("wikitext");
/** An example of the timestamps that MediaWiki writes. One of this length is parsed without creating a string. */
const USUAL_TIME = "2001-01-15T13:15:00Z";

export function blankRevision(): Revision {
  return { time: 0, id: 0, model: "wikitext", text: undefined };
}

/** The `why` of a fault about a page without a usable title. */
export const TITLE_RULE = `a title is one line of UTF-8, and the limit for its length is ${LIMITS.labelBytes / 2 ** 10} KiB`;

/** Returns the title, or undefined if the content breaks `TITLE_RULE`. */
export function parseTitle(span: Span): string | undefined {
  const title = span.end - span.start > LIMITS.labelBytes ? "" : textOf(span);
  if (title.includes("\ufffd") && !isUtf8(span.bytes.subarray(span.start, span.end))) return undefined;
  return title === "" || /[\t\n\r]/.test(title) ? undefined : title;
}

/** Is 1 for the ASCII bytes that a plain title may have. */
const PLAIN = new Uint8Array(128).fill(1, 0x20);
for (const byte of Buffer.from("&:_")) PLAIN[byte] = 0;

/** Returns whether the content keeps `TITLE_RULE` as it stands, and has neither a prefix nor an underscore. */
export function isPlainTitle({ bytes, start, end }: Span): boolean {
  if (end === start || end - start > LIMITS.labelBytes || bytes[start] === 0x20 || bytes[end - 1] === 0x20)
    return false;
  for (let at = start; at < end; at++) {
    if (bytes[at] < 0x80) {
      if (PLAIN[bytes[at]] === 0) return false;
    } else {
      const code = codePointAt(bytes, at, end);
      if (code === 0xfffd) return false;
      at += code < 0x800 ? 1 : 2;
    }
  }
  return true;
}

export function parseInteger(span: Span): number | undefined {
  const plain = span.end > span.start ? parseDigits(span.bytes, span.start, span.end - span.start) : Number.NaN;
  const value = Number.isNaN(plain) ? Number.parseInt(textOf(span), 10) : plain;
  return Number.isSafeInteger(value) ? value : undefined;
}

/** Returns a timestamp in milliseconds since 1970, or 0 if the content is not one. */
export function parseTime(span: Span): number {
  const { bytes, start, end } = span;
  if (end - start === USUAL_TIME.length) {
    const two = (offset: number): number => parseDigits(bytes, start + offset, 2);
    return Date.UTC(parseDigits(bytes, start, 4), two(5) - 1, two(8), two(11), two(14), two(17)) || 0;
  }
  const text = textOf(span).replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/, "$1-$2-$3T$4:$5:$6");
  return Date.parse(/^[\d-]+[T ][\d:.]+$/.test(text) ? `${text}Z` : text) || 0;
}

/** Classifies a revision's content model. The usual one, "wikitext", is recognised without creating a string. */
export function parseModel(span: Span): Revision["model"] {
  const { bytes, start, end } = span;
  let same = 0;
  while (same < WIKITEXT.length && bytes[start + same] === WIKITEXT[same]) same++;
  const model = same === WIKITEXT.length && start + same === end ? "" : textOf(span);
  if (model === "" || model === "wikitext") return "wikitext";
  return model === "css" || model === "javascript" ? "code" : "other";
}

/** Returns whether a `<text>` tag's attributes claim that there is text. In a stub dump they do, but it is empty. */
export function claimsText(tag: TagCursor): boolean {
  if (tag.attribute("deleted") !== undefined) return false;
  const bytes = tag.attribute("bytes");
  return bytes === undefined ? tag.attribute("id") !== undefined : Number(bytes) > 0;
}

/** Returns the value of `count` decimal digits, or NaN if any of the bytes is not a digit. */
function parseDigits(bytes: Buffer, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) {
    if (bytes[at] < 0x30 || bytes[at] > 0x39) return Number.NaN;
    value = 10 * value + bytes[at] - 0x30;
  }
  return value;
}
