// The tokens of Graphviz's DOT language.
import { type Scanner, through } from "../graph/text.ts";

const BARE = /->|--|[A-Za-z_\x80-\uffff][\w\x80-\uffff]*|-?[\d.]+|./sy;

function endOfQuoted(text: string, open: number): number {
  let at = open + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return Math.min(at + 1, text.length);
}

/** An HTML string runs to the angle bracket that balances its first. */
function endOfHtml(text: string, open: number): number {
  let at = open + 1;
  for (let depth = 1; at < text.length && depth > 0; at++) depth += text[at] === "<" ? 1 : text[at] === ">" ? -1 : 0;
  return at;
}

export const scan: Scanner = (text, at) => {
  const first = text[at];
  if (first === '"') return endOfQuoted(text, at);
  if (first === "<") return endOfHtml(text, at);
  if (first === "#" || text.startsWith("//", at)) return through(text, "\n", at);
  if (text.startsWith("/*", at)) return through(text, "*/", at + 2);
  BARE.lastIndex = at;
  BARE.test(text);
  return BARE.lastIndex;
};

export function isComment(token: string): boolean {
  return token[0] === "#" || (token[0] === "/" && token.length > 1);
}

/** Returns a keyword in lower case, or undefined for any other token. */
export function keywordOf(token: string): string | undefined {
  return /^(strict|(di|sub)?graph|node|edge)$/i.test(token) ? token.toLowerCase() : undefined;
}

/** Returns the text of a name, a number or a string, or undefined for any other token. */
export function textOf(token: string): string | undefined {
  if (token[0] === "<") return token.slice(1, -1);
  if (token[0] !== '"') return /^([\w\x80-\uffff.]|-[\d.])/.test(token) ? token : undefined;
  // A backslash escapes only a quote or a line break. Any other stays, with the character after it.
  return token.slice(1, -1).replace(/\\(.)/gs, (both, next) => (next === '"' ? next : next === "\n" ? "" : both));
}
