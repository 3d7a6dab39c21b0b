// Streams the values at chosen paths of a JSON document, and keeps nothing else of it. The parser is @streamparser/json.
import type { ParsedElementInfo } from "@streamparser/json";
import { messageOf } from "../../base/errors.ts";
import { quoteInput } from "../../base/wording.ts";
import type { GraphBuilder } from "../graph/builder.ts";
import { checkRecordLength } from "../graph/text.ts";

/**
 * Calls `visit` with each value whose path matches one of `paths`, such as `$.nodes.*`. It also gets the value's own key
 * or index, and the key of what holds it. A whole number with too many digits for a double is given as a string.
 */
export async function streamJson(
  texts: AsyncIterable<string>,
  graph: GraphBuilder,
  paths: string[],
  visit: (value: unknown, key: ParsedElementInfo["key"], holder: ParsedElementInfo["key"]) => void,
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
  tokenizer.onToken = (parsed) => {
    const { token, offset } = parsed;
    graph.place.byte = offset;
    if (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET) graph.checkDepth(++depth);
    else if (token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET) depth--;
    parser.write(parsed);
  };
  parser.onValue = ({ value, key, stack }) => {
    lastValueEnd = graph.place.byte ?? 0;
    visit(value, key, stack.at(-1)?.key);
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
