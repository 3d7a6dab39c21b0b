// The interface between an expansion and its parser functions.
import type { Expansion } from "../expansion.ts";
import type { Frame } from "../frame.ts";
import { trim } from "../text.ts";
import type { Part, Wikitext } from "../tree.ts";
import type { Wiki } from "../wiki.ts";

/** A parser function, such as `#if`, or a variable, such as `PAGENAME`. */
export type ParserFunction = (given: Arguments) => string;

/** Parser functions by the ids of their magic words. An id has a "#" before it if the function's names do. */
export type FunctionTable = Record<string, ParserFunction>;

/** Makes functions count the examining of their first argument as work. They give nothing once that is used up. */
export function examining(table: FunctionTable): FunctionTable {
  const counted = (run: ParserFunction) => (given: Arguments) =>
    given.expansion.examine(given.first) ? run(given) : "";
  return Object.fromEntries(Object.entries(table).map(([id, run]) => [id, counted(run)]));
}

/** The arguments in `{{function:first|part|…}}`. A part is expanded only when it is asked for. */
export class Arguments {
  readonly expansion: Expansion;
  readonly wiki: Wiki;

  constructor(
    /** The text after the colon, expanded and trimmed. */
    readonly first: string,
    readonly parts: readonly Part[],
    readonly frame: Frame,
  ) {
    this.expansion = frame.expansion;
    this.wiki = frame.expansion.wiki;
  }

  /** Returns a part, expanded and trimmed. They are counted from 0, and an absent one is `fallback`. */
  part(index: number, fallback = ""): string {
    return index < this.parts.length ? trim(this.expansion.expandWhole(this.parts[index], this.frame)) : fallback;
  }

  allParts(): string[] {
    return this.parts.map((_, index) => this.part(index));
  }

  /** Expands and trims a part's name or value. */
  expand(text: Wikitext): string {
    return trim(this.expansion.expand(text, this.frame));
  }
}
