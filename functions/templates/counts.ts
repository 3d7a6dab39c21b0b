// What a run counts while it expands templates, and what it tells the user about that.
import { sum } from "../base/arrays.ts";
import { formatCount, quoteInput } from "../base/wording.ts";

export interface TemplateCounts {
  /** The calls of templates and other pages that the dump has, and of those that it lacks. */
  calls: number;
  missingCalls: number;
  /** The calls of Lua modules, which are not run. */
  luaCalls: number;
  /** The pages whose expansion one of the limits cut short. */
  pagesAtLimit: number;
  /** The parser functions that dumprank lacks, in alphabetical order. */
  unknownFunctions: string[];
}

export const MAX_UNKNOWN_FUNCTIONS = 20;

/** Returns the first of the distinct names, which do not depend on the order in which they were met. */
export function firstNames(names: string[]): string[] {
  return [...new Set(names)].sort().slice(0, MAX_UNKNOWN_FUNCTIONS);
}

/** On whole dumps of small Wikipedias, which call many templates that they never copied, a few percent are missing. */
const SUSPICIOUS_SHARE = 0.5;

export function addTemplateCounts(all: readonly TemplateCounts[]): TemplateCounts {
  const total = (name: Exclude<keyof TemplateCounts, "unknownFunctions">): number =>
    sum(all.map((counts) => counts[name]));
  return {
    calls: total("calls"),
    missingCalls: total("missingCalls"),
    luaCalls: total("luaCalls"),
    pagesAtLimit: total("pagesAtLimit"),
    unknownFunctions: firstNames(all.flatMap((counts) => counts.unknownFunctions)),
  };
}

/** `templates` is the number of templates in the input, and `name` the input's name in messages. */
export function templateNotes(counts: TemplateCounts, templates: number, name: string): string[] {
  const { calls, missingCalls, luaCalls, pagesAtLimit, unknownFunctions } = counts;
  const notes: string[] = [];
  if (missingCalls > 0 && (templates === 0 || missingCalls > SUSPICIOUS_SHARE * (calls + missingCalls))) {
    notes.push(
      `${name} has ${templates === 0 ? "no templates" : "only some of its templates"}, so ${formatCount(missingCalls, "call")} gave no links, not even those in the arguments. ` +
        "Give every part of the dump, export it with its templates, or leave out --templates expand.",
    );
  }
  if (luaCalls > 0) {
    notes.push(
      `Lua does not run, so ${formatCount(luaCalls, "call")} of its modules gave only the links in the arguments`,
    );
  }
  if (unknownFunctions.length > 0) {
    const names = unknownFunctions.map((one) => quoteInput(one)).join(", ");
    notes.push(`these parser functions are not known, and gave only the links in their arguments: ${names}`);
  }
  if (pagesAtLimit > 0) {
    notes.push(`${formatCount(pagesAtLimit, "page")} reached a limit on expanding templates, and may lack some links`);
  }
  return notes;
}
