import { BadInput } from "../base/errors.ts";
import type { SurveyedRequest } from "./receipts.ts";

/** Returns the error for an input that turns out to hold no page. */
export function noPagesError({ name, options }: SurveyedRequest): BadInput {
  const wider = options.namespaces === "all" ? "" : ", or try --namespaces all if it is a wiki's";
  return new BadInput(`${name} yields no page to rank: it has none.\nCheck that it is the right input${wider}.`);
}
