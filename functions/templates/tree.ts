// The tree into which the preprocessor parses wikitext.
import type { ParserFunction } from "./functions/arguments.ts";

/** A piece of wikitext, which is a plain string if there is nothing in it to expand. */
export type Wikitext = string | readonly Node[];

export type Node = string | Call | Parameter | Tag;

/** What stands between two "|". It has a name if it contains "=". */
export interface Part {
  name: Wikitext | undefined;
  value: Wikitext;
}

/** `{{name|part|…}}`, which calls a template or a parser function, or gives a variable. */
export interface Call {
  kind: "call";
  name: Wikitext;
  parts: readonly Part[];
  atLineStart: boolean;
  /** Caches the parser function that the name starts with, and the rest of the name. It is null if there is none. */
  target: { run: ParserFunction; first: Wikitext } | null | undefined;
  /** Caches the index in `parts` of each argument's name, if no name needs expanding. */
  positions: Map<string, number> | undefined;
}

/** `{{{name|default}}}`. */
export interface Parameter {
  kind: "parameter";
  name: Wikitext;
  parts: readonly Part[];
}

/** An extension's tag, such as <ref>. Its content is not parsed, since each extension has its own rules for that. */
export interface Tag {
  kind: "tag";
  /** The name in lower case. */
  name: string;
  attributes: string;
  content: string;
}
