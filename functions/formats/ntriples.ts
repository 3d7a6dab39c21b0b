// The `ntriples` format, and N-Quads: one RDF statement on each line. A statement is a link from its subject to its object,
// unless that is a literal. N3.js is the tests' reference, but it cannot start in the middle of a file, as a split does.
import { quoteInput } from "../base/wording.ts";
import type { SplitFormat } from "./format.ts";
import { lineReader } from "./graph/line-reader.ts";
import { linesOfHead } from "./graph/whole-format.ts";

const NODE = String.raw`<[^<>]+>|_:[^\s<"]*[^\s<".]`;
const START = new RegExp(String.raw`^(${NODE})\s*<[^<>]+>\s*(?:"|(${NODE}))`);
/** Matches what follows the object: perhaps a graph's name, a full stop, and perhaps a comment. */
const END = new RegExp(String.raw`^\s*(?:(?:${NODE})\s*)?\.\s*(?:#|$)`);
const LITERAL_TYPE = /^(?:@[a-zA-Z][\w-]*|\^\^<[^<>]*>)/;

/** Returns the index after the literal whose text starts at `from`, with its language or type. */
function endOfLiteral(line: string, from: number): number {
  let at = from;
  while (at < line.length && line[at] !== '"') at += line[at] === "\\" ? 2 : 1;
  return at + 1 + (LITERAL_TYPE.exec(line.slice(at + 1))?.[0].length ?? 0);
}

/** Returns a statement's subject and, unless it is a literal, its object. Returns undefined for any other line. */
function statementOf(line: string): [subject: string, object?: string] | undefined {
  const start = START.exec(line);
  if (!start) return undefined;
  const end = start[2] === undefined ? endOfLiteral(line, start[0].length) : start[0].length;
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

export const format: SplitFormat<null> = {
  labelsArePages: true,
  bytesPerLink: 150,
  looksLikeTable: true,
  recognises: (head) => statementOf(linesOfHead(head, /^\s*#/, 2 ** 16)[0]?.trim() ?? "") !== undefined,
  prepare: () => null,

  reader: (context) =>
    lineReader(context, (line, graph) => {
      if (line[0] === "#") return;
      const [subject, object] = statementOf(line) ?? [];
      if (subject === undefined) throw graph.syntaxError("N-Triples", `${quoteInput(line)} is no whole statement`);
      if (object !== undefined) graph.link(graph.node(nameOf(subject)), graph.node(nameOf(object)));
    }),
};
