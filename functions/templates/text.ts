// The operations on strings that must behave as they do in MediaWiki, which is written in PHP.
import { decodeHTMLStrict } from "entities/decode";
import { FOOTNOTE_MARKER, MARKER } from "./tags/names.ts";

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const MARKUP = /["&'<=>[\]{|};]|^[#*: ]|(?<=_)_|:(?=\/\/)|(?<=\n)[#*: ]/g;
const ENCODED_BYTES = Array.from({ length: 256 }, (_, byte) =>
  String.fromCharCode(byte).replace(/[^a-zA-Z\d]/, `%${byte.toString(16).toUpperCase().padStart(2, "0")}`),
);
const MAX_KEY_LENGTH = 1000;

function isBlank(code: number): boolean {
  return code === 0x20 || (code >= 0x09 && code <= 0x0d);
}

/** Trims ASCII white space only. JavaScript's `trim` would also take no-break spaces, which templates rely on. */
export function trim(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isBlank(text.charCodeAt(start))) start++;
  while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
  return end - start === text.length ? text : text.slice(start, end);
}

/** Trims a name, and cuts an absurdly long one. V8 hashes a long string by its length alone, which makes a Map slow. */
export function keyOf(name: string): string {
  return trim(name).slice(0, MAX_KEY_LENGTH);
}

export function isNumber(text: string): boolean {
  const first = text.charCodeAt(0);
  return first >= 0x2b && first <= 0x39 && NUMBER.test(text);
}

/** Returns the whole number that a text starts with, or 0. */
export function toInteger(text: string): number {
  return Math.trunc(Number.parseFloat(text)) || 0;
}

export function decodeEntities(text: string): string {
  return text.includes("&") ? decodeHTMLStrict(text) : text;
}

/** Writes the characters that have a meaning in wikitext as character references. */
export function escapeMarkup(text: string): string {
  return text.replace(MARKUP, (character) => `&#${character.charCodeAt(0)};`);
}

export function removeMarkers(text: string): string {
  return text.replaceAll(MARKER, "").replaceAll(FOOTNOTE_MARKER, "");
}

/** Returns an error message in the markup that `#iferror` looks for. */
export function errorText(message: string): string {
  return `<strong class="error">${message}</strong>`;
}

/** Percent-encodes all but ASCII letters, digits and the characters in `kept`. */
export function percentEncode(text: string, kept: string): string {
  let encoded = "";
  for (const byte of Buffer.from(text)) {
    const character = String.fromCharCode(byte);
    encoded += kept.includes(character) ? character : ENCODED_BYTES[byte];
  }
  return encoded;
}

/** Encodes a title as it stands in a page's address. */
export function encodeTitle(title: string): string {
  return percentEncode(title.replaceAll(" ", "_"), "-_.;@$!*(),/~:");
}
