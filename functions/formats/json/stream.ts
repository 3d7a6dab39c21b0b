// Streams the values at chosen paths of a JSON document, and keeps nothing else of it. The parser is @streamparser/json.
import type { ParsedElementInfo } from "@streamparser/json";
import { messageOf } from "../../base/errors.ts";
import { quoteInput } from "../../base/wording.ts";
import type { GraphBuilder } from "../graph/builder.ts";
import { checkRecordLength } from "../graph/text.ts";

export type Key = ParsedElementInfo["key"];

export interface JsonHandlers {
  /** Gets each value at a chosen path, with its own key or index, and what holds it from the outermost inwards. */
  value(value: unknown, key: Key, holders: readonly { key: Key }[]): void;
  /** Gets the key of every array or object that is an object's value, at any path, with its depth. */
  open?(key: string, depth: number): void;
}

/** `paths` are such as `$.nodes.*`. A whole number with too many digits for a double is given as a string. */
export async function streamJson(
  texts: AsyncIterable<string>,
  graph: GraphBuilder,
  paths: string[],
  handlers: JsonHandlers,
): Promise<void> {
  const { Tokenizer, TokenizerError, TokenParser, TokenParserError, TokenType } = await import("@streamparser/json");
  const tokenizer = new (class extends Tokenizer {
    protected override parseNumber(text: string): number {
      // The library's type allows only a number, but it passes on whatever it is given.
      return text.length > 15 && /^-?\d+$/.test(text) ? (text as unknown as number) : Number(text);
    }
  })();
  const parser = new TokenParser({ paths, keepStack: false });
  let [depth, written, lastValueEnd] = [0, 0, 0];
  /** The key whose value comes next, and the token before this one. */
  let nextKey: string | undefined;
  let previous: unknown;
  tokenizer.onToken = (parsed) => {
    const { token, offset } = parsed;
    graph.place.byte = offset;
    if (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET) {
      if (nextKey !== undefined) handlers.open?.(nextKey, depth);
      graph.checkDepth(++depth);
    } else if (token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET) depth--;
    nextKey = token === TokenType.COLON ? String(previous) : undefined;
    previous = parsed.value;
    parser.write(parsed);
  };
  parser.onValue = ({ value, key, stack }) => {
    lastValueEnd = graph.place.byte ?? 0;
    handlers.value(value, key, stack);
  };
  try {
    for await (const text of texts) {
      const bytes = Buffer.from(text);
      tokenizer.write(bytes);
      written += bytes.length;
      checkRecordLength(written - lastValueEnd, undefined);
    }
  } catch (error) {
    if (!(error instanceof TokenizerError || error instanceof TokenParserError)) throw error;
    throw graph.syntaxError("JSON", quoteInput(messageOf(error).replace(/ (at chunk|in state) .*/s, "")));
  }
  if (!parser.isEnded) throw graph.cutOff("before the bracket that closes it");
}
