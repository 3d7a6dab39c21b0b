// Parses weights, with the decimal marks and thousands separators that people and spreadsheets use.
import { quoteInput } from "../../base/wording.ts";

export type DecimalMark = "." | ",";

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** A number with a decimal point. Commas (also in Indian grouping), spaces or apostrophes may group its digits. */
const WITH_POINT = /^[+-]?([1-9]\d{0,2}((,\d\d)*,\d{3}|(,\d{3})+|([ \u00a0\u202f'’]\d{3})+)|\d+)(\.\d+)?(e[+-]?\d+)?$/i;
/** A number with a decimal comma. Points, spaces or apostrophes may group its digits. */
const WITH_COMMA = /^[+-]?([1-9]\d{0,2}([. \u00a0\u202f'’]\d{3})+|\d+)(,\d+)?(e[+-]?\d+)?$/i;

/** Returns the text's value under each decimal mark, or NaN where it is not a number under that mark. */
function valuesByMark(written: string): Record<DecimalMark, number> {
  const text = written.trim().replace("−", "-");
  const bare = text.replace(/[ \u00a0\u202f'’]/g, "");
  return {
    ".": PLAIN.test(text) || WITH_POINT.test(text) ? Number(bare.replaceAll(",", "")) : Number.NaN,
    ",": WITH_COMMA.test(text) ? Number(bare.replaceAll(".", "").replace(",", ".")) : Number.NaN,
  };
}

export function isNumber(text: string): boolean {
  return PLAIN.test(text) || WITH_POINT.test(text) || WITH_COMMA.test(text);
}

/** Returns the decimal mark that some of the texts require, or undefined if none does or they disagree. */
export function decimalMarkOf(texts: string[]): DecimalMark | undefined {
  const all = texts.map(valuesByMark);
  const point = all.some((value) => Number.isNaN(value[","]) && !Number.isNaN(value["."]));
  const comma = all.some((value) => Number.isNaN(value["."]) && !Number.isNaN(value[","]));
  if (point === comma) return undefined;
  return point ? "." : ",";
}

/** Returns the weight, or else a clause that says why the text is not a valid weight. */
export function readWeight(text: string, mark: DecimalMark | undefined): number | string {
  if (text === "") return "the weight's cell is empty";
  const { ".": withPoint, ",": withComma } = valuesByMark(text);
  if (Number.isNaN(withPoint) && Number.isNaN(withComma)) return `${quoteInput(text)} is not a number`;
  const both = !Number.isNaN(withPoint) && !Number.isNaN(withComma);
  if (both && !mark && text.includes(",")) return `${quoteInput(text)} could be ${withComma} or ${withPoint}`;
  const weight = Number.isNaN(withPoint) || (both && mark === ",") ? withComma : withPoint;
  if (weight < 0) return `${quoteInput(text)} is negative`;
  return weight === Infinity ? `${quoteInput(text)} is too large` : Math.abs(weight);
}

export const WEIGHT_REMEDY = "Write each weight as a number of 0 or more, such as 1234 or 0.5.";

const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/**
 * The fast path for a weight of digits and at most one decimal mark, `point`. Returns -1 for any other weight. Fifteen
 * digits and their power of ten are exact as doubles, so the quotient is rounded just as `Number` would round.
 */
export function plainWeight(bytes: Uint8Array, start: number, end: number, point: number): number {
  if (end - start > 15) return -1;
  let value = 0;
  let decimals = 0;
  for (let i = start; i < end; i++) {
    const byte = bytes[i];
    if (byte >= 0x30 && byte <= 0x39) value = 10 * value + (byte - 0x30);
    else if (byte === point && decimals === 0 && i > start && i < end - 1) decimals = end - 1 - i;
    else return -1;
  }
  return value / POWERS_OF_TEN[decimals];
}

/** Returns whether two names of columns or attributes are the same, apart from case, spaces, hyphens and underscores. */
export function isSameName(one: string, other: string): boolean {
  const loose = (text: string): string => text.toLowerCase().replace(/[\s_-]+/g, "");
  return loose(one) === loose(other);
}

/** Returns whether `--weights` means the one value that follows a link's two ends, in a format that names no columns. */
export function isValueName(name: string): boolean {
  return /^(3|weights?|values?)$/i.test(name);
}
