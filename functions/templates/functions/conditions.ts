// The functions that choose a branch. Only the chosen branch is expanded.
import { decodeEntities, isNumber, trim } from "../text.ts";
import type { Wikitext } from "../tree.ts";
import { type Arguments, examining, type FunctionTable } from "./arguments.ts";
import { evaluate, formatResult } from "./expression.ts";

const ERROR = /<(?:strong|span|p|div)\s[^<>]{0,300}?class="(?:[^"<>]{0,100}\s)?error[\s"]/;

/** Two numbers are compared by value, so that "01" equals "1.0". Whole numbers beyond a double keep all their digits. */
function comparable(written: string, { expansion }: Arguments): string | number {
  if (written.includes("&") && !expansion.examine(written)) return "";
  const text = trim(decodeEntities(written));
  if (!isNumber(text)) return text;
  return text.length > 15 && /^[1-9]\d*$/.test(text) ? text : Number(text);
}

/** A case without a result falls through to the next result. If it is the last part, it is the default. */
function chooseCase(given: Arguments): string {
  const { language } = given.wiki;
  const wanted = comparable(given.first, given);
  let matched = false;
  let defaultIsNext = false;
  let fallback: Wikitext = "";
  for (const part of given.parts) {
    const { name, value } = part;
    if (matched && name !== undefined) return given.expand(value);
    const written = given.expand(name ?? value);
    const label = comparable(written, given);
    const isEqual = label === wanted;
    const isDefault = !isEqual && written.startsWith("#") && language.is("default", written.slice(1));
    if (name === undefined) {
      matched ||= isEqual;
      defaultIsNext ||= isDefault;
      if (part === given.parts.at(-1)) fallback = written;
    } else if (isEqual) {
      return given.expand(value);
    } else if (isDefault || defaultIsNext) {
      fallback = value;
      defaultIsNext = false;
    }
  }
  return given.expand(fallback);
}

/** A dump lists neither files nor special pages, so those are taken to exist. */
function exists({ first, wiki, expansion }: Arguments): boolean {
  const page = wiki.title(first);
  return page !== undefined && (page.namespace < 0 || expansion.exists(page.title));
}

export const CONDITIONS: FunctionTable = {
  "#if": (given) => given.part(given.first === "" ? 1 : 0),
  "#ifeq": (given) => given.part(comparable(given.first, given) === comparable(given.part(0), given) ? 1 : 2),
  "#switch": chooseCase,
  "#iferror": (given) => (ERROR.test(given.first) ? given.part(0) : given.part(1, given.first)),
  ...examining({
    "#ifexist": (given) => given.part(exists(given) ? 0 : 1),
    "#expr": ({ first }) => formatResult(evaluate(first)),
    "#ifexpr"(given) {
      const result = evaluate(given.first);
      return typeof result === "string"
        ? formatResult(result)
        : given.part(result === undefined || result === 0 ? 1 : 0);
    },
  }),
};
