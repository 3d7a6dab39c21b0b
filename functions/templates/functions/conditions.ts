// The functions that choose a branch. Only the chosen branch is expanded.
import { decodeEntities, isNumber, trim } from "../text.ts";
import type { Wikitext } from "../tree.ts";
import type { Arguments, FunctionTable } from "./arguments.ts";
import { evaluate, formatResult } from "./expression.ts";

const ERROR = /<(?:strong|span|p|div)\s[^<>]{0,300}?class="(?:[^"<>]{0,100}\s)?error[\s"]/;

function comparable(text: string): string {
  return trim(decodeEntities(text));
}

/** Two numbers are compared by value, so that "01" equals "1.0". */
function areEqual(a: string, b: string): boolean {
  return a === b || (isNumber(a) && isNumber(b) && Number(a) === Number(b));
}

/** A case without a result falls through to the next result. If it is the last part, it is the default. */
function chooseCase(given: Arguments): string {
  const { language } = given.wiki;
  const wanted = comparable(given.first);
  let matched = false;
  let defaultIsNext = false;
  let fallback: Wikitext = "";
  for (const part of given.parts) {
    const { name, value } = part;
    if (matched && name !== undefined) return given.expand(value);
    const written = given.expand(name ?? value);
    if (!given.expansion.spend(written.length)) return "";
    const label = comparable(written);
    const isEqual = areEqual(label, wanted);
    const isDefault = !isEqual && label.startsWith("#") && language.is("default", label.slice(1));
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
  "#ifeq": (given) => given.part(areEqual(comparable(given.first), comparable(given.part(0))) ? 1 : 2),
  "#switch": chooseCase,
  "#ifexist": (given) => given.part(exists(given) ? 0 : 1),
  "#iferror": (given) => (ERROR.test(given.first) ? given.part(0) : given.part(1, given.first)),
  "#expr": ({ first }) => formatResult(evaluate(first)),
  "#ifexpr"(given) {
    const result = evaluate(given.first);
    return typeof result === "string" ? formatResult(result) : given.part(result === undefined || result === 0 ? 1 : 0);
  },
};
