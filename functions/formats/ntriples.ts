// The `ntriples` format, and N-Quads: one RDF statement on each line. A statement is a link from its subject to its object,
// unless that is a literal or a triple. N3.js is the tests' reference, but it cannot start in the middle of a file, as a split does.
import { quoteInput } from "../base/wording.ts";
import type { Head, SplitFormat } from "./format.ts";
import { lineReader } from "./graph/line-reader.ts";
import { linesOfHead } from "./graph/whole-format.ts";

const NODE = String.raw`<[^<>]+>|_:[^\s<"]*[^\s<".]`;
const START = new RegExp(String.raw`^(${NODE})\s*<[^<>]+>\s*(?:"|<<\(|(${NODE}))`);
/** Matches what follows the object: perhaps a graph's name, a full stop, and perhaps a comment. */
const END = new RegExp(String.raw`^\s*(?:(?:${NODE})\s*)?\.\s*(?:#|$)`);
const LITERAL_TYPE = /^\s*(?:@[a-zA-Z][\w-]*|\^\^\s*<[^<>]*>)/;

/** Returns the index after the literal whose text starts at `from`, with its language or type. */
function endOfLiteral(line: string, from: number): number {
  let at = from;
  while (at < line.length && line[at] !== '"') at += line[at] === "\\" ? 2 : 1;
  return at + 1 + (LITERAL_TYPE.exec(line.slice(at + 1))?.[0].length ?? 0);
}

/** Returns the index after the RDF 1.2 triple term whose parts start at `from`. Such terms may be nested. */
function endOfTripleTerm(line: string, from: number): number {
  let at = from;
  for (let depth = 1; depth > 0 && at < line.length; ) {
    const step = line.startsWith("<<(", at) ? 1 : line.startsWith(")>>", at) ? -1 : 0;
    depth += step;
    at = line[at] === '"' ? endOfLiteral(line, at + 1) : at + (step === 0 ? 1 : 3);
  }
  return at;
}

/** Returns a statement's subject and, if it is a node, its object. Returns undefined for any other line. */
function statementOf(line: string): [subject: string, object?: string] | undefined {
  const start = START.exec(line);
  if (!start) return undefined;
  const endOfObject = start[0].endsWith('"') ? endOfLiteral : endOfTripleTerm;
  const end = start[2] === undefined ? endOfObject(line, start[0].length) : start[0].length;
  return END.test(line.slice(end)) ? [start[1], start[2]] : undefined;
}

/** A page is named by its address, without the angle brackets and with its escapes decoded. */
function nameOf(term: string): string {
  if (term[0] !== "<") return term;
  const address = term.slice(1, -1);
  if (!address.includes("\\")) return address;
  return address.replace(/\\u[\da-fA-F]{4}|\\U00(0[\da-fA-F]|10)[\da-fA-F]{4}/g, (code) =>
    String.fromCodePoint(Number.parseInt(code.slice(2), 16)),
  );
}

/** A first statement with a mistake is recognised too, since as a table it would link to its predicate. */
function recognises(head: Head): boolean {
  const line = linesOfHead(head, /^\s*#/, 2 ** 16)[0]?.trim() ?? "";
  if (/\.n[tq](\.\w+)?$/i.test(head.name) && /^(<|_:)/.test(line)) return true;
  return statementOf(line) !== undefined || (START.test(line) && /\s[.;]$/.test(line));
}

export const format: SplitFormat<null> = {
  labelsArePages: true,
  bytesPerLink: 150,
  looksLikeTable: true,
  recognises,
  prepare: () => null,

  reader: (context) =>
    lineReader(context, (line, graph) => {
      if (line[0] === "#") return;
      const [subject, object] = statementOf(line) ?? [];
      if (subject === undefined) throw graph.syntaxError("N-Triples", `${quoteInput(line)} is no whole statement`);
      if (object !== undefined) graph.link(graph.node(nameOf(subject)), graph.node(nameOf(object)));
    }),
};
