// Gives a language's names for the magic words, its months and its way of writing numbers. They are MediaWiki's, and
// scripts/local-names.ts extracts them into local-names.jsonl, one language on each line.
import { readFileSync } from "node:fs";
import { assetPath } from "../base/assets.ts";

/** One line of local-names.jsonl. It holds only what the language does not inherit from its fallbacks. */
export interface LocalNames {
  code: string;
  fallbacks?: string[];
  /** The names of each magic word, by its id in MediaWiki. They have neither a function's "#" nor its ":". */
  words?: Record<string, string[]>;
  /** The ids of the words whose case matters. Only English has this. */
  caseSensitive?: string[];
  /** The names in each of `DATE_NAMES`. One that is inherited is empty. */
  dates?: Partial<Record<DateNames, string[]>>;
  /** The title of the main page, unless the wiki has changed it. */
  mainPage?: string;
  /** The digits from 0 to 9. */
  digits?: string;
  /** The separator of thousands, and the decimal mark. */
  separators?: [string, string];
  /** True if digits beyond the thousands are grouped in pairs, as in 12,34,567. */
  groupsInPairs?: boolean;
  /** A number needs so many digits before its first separator to get one. */
  minimumGrouping?: number;
}

export const DATE_NAMES = [
  "months",
  "monthsGenitive",
  "monthsShort",
  "weekdays",
  "weekdaysShort",
  "iranianMonths",
  "hijriMonths",
] as const;
export type DateNames = (typeof DATE_NAMES)[number];

/** The ids of the behaviour switches, such as __NOTOC__. */
export const SWITCHES =
  `toc notoc forcetoc noeditsection nogallery index noindex hiddencat newsectionlink nonewsectionlink
staticredirect nocontentconvert notitleconvert`.split(/\s/);

const PLURAL_ORDER = ["zero", "one", "two", "few", "many", "other"];

let lines: Map<string, Buffer> | undefined;

function readLines(): Map<string, Buffer> {
  const file = readFileSync(assetPath("local-names.jsonl"));
  const byCode = new Map<string, Buffer>();
  for (let start = 0; start < file.length; ) {
    const line = file.subarray(start, file.indexOf("\n", start));
    // Each line starts with {"code":"…".
    byCode.set(line.toString("latin1", 0, 40).split('"')[3], line);
    start += line.length + 1;
  }
  return byCode;
}

function namesOf(code: string): LocalNames | undefined {
  lines ??= readLines();
  const line = lines.get(code);
  return line && JSON.parse(line.toString());
}

function anyOf(names: string[]): string {
  return names.map((name) => name.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")).join("|");
}

/**
 * Returns the plural rules of the first language that has any, and its forms in order. MediaWiki lacks the form that
 * Romance languages have for whole millions only.
 */
function pluralsOf(codes: string[]): { rules: Intl.PluralRules; forms: string[] } {
  const rules = new Intl.PluralRules(codes);
  const all: string[] = rules.resolvedOptions().pluralCategories;
  if (all.length === 1) return pluralsOf(["en"]);
  const forMillions = rules.select(1e6) === "many" && rules.select(1e3) === "other" && all.length === 3;
  return { rules, forms: PLURAL_ORDER.filter((form) => all.includes(form) && !(forMillions && form === "many")) };
}

/** Finds a value by any name of its magic word. */
export interface Words<Value> {
  get(name: string): Value | undefined;
}

export class Language {
  /** The language, and then its fallbacks down to English. */
  private readonly chain: LocalNames[];
  private readonly switches: [exact: RegExp, inAnyCase: RegExp];
  /** Matches a picture's option `link=`, up to its value. */
  readonly linkOption: string;
  private readonly lowerNames: Partial<Record<string, string[]>> = {};
  private plurals?: { rules: Intl.PluralRules; forms: string[] };

  /** A language that MediaWiki does not know gets the names of its base language, or else the English ones. */
  constructor(readonly code = "en") {
    const own = namesOf(code) ?? namesOf(code.split("-")[0]);
    this.chain = [own, ...[...(own?.fallbacks ?? []), "en"].map(namesOf)].filter((names) => names !== undefined);
    const caseSensitive = this.inherited("caseSensitive") ?? [];
    const switches = (exact: boolean): string =>
      anyOf(SWITCHES.filter((id) => caseSensitive.includes(id) === exact).flatMap((id) => this.namesOf(id)));
    this.switches = [new RegExp(switches(true), "g"), new RegExp(switches(false), "gi")];
    this.linkOption = `(?:${anyOf(this.namesOf("img_link"))})`;
  }

  get mainPage(): string {
    return this.inherited("mainPage") ?? "";
  }

  /** Returns all names of a magic word. A word that MediaWiki does not translate is named by its id. */
  namesOf(id: string): string[] {
    const names = this.chain.flatMap(({ words }) => words?.[id] ?? []);
    return names.length > 0 ? names : [id];
  }

  /** Returns whether a text is one of a word's names, in any case. */
  is(id: string, text: string): boolean {
    const lower = text.toLowerCase();
    this.lowerNames[id] ??= this.namesOf(id).map((name) => name.toLowerCase());
    return this.lowerNames[id].includes(lower);
  }

  /** Makes a table by ids into one by names. An id that starts with "#" gives names that do. */
  words<Value>(table: Record<string, Value>): Words<Value> {
    const exact = new Map<string, Value>();
    const folded = new Map<string, Value>();
    const caseSensitive = new Set(this.inherited("caseSensitive"));
    for (const [key, value] of Object.entries(table)) {
      const hash = key.startsWith("#") ? "#" : "";
      const id = key.slice(hash.length);
      for (const name of this.namesOf(id)) {
        exact.set(hash + name, value);
        if (!caseSensitive.has(id)) folded.set((hash + name).toLowerCase(), value);
      }
    }
    return { get: (name) => exact.get(name) ?? folded.get(name.toLowerCase()) };
  }

  removeSwitches(text: string): string {
    return text.includes("__") ? text.replace(this.switches[0], "").replace(this.switches[1], "") : text;
  }

  /** Months are counted from January, and weekdays from Sunday, both from 0. */
  dateName(kind: DateNames, index: number): string {
    return this.chain.map(({ dates }) => dates?.[kind]?.[index]).find(Boolean) ?? "";
  }

  localDigits(text: string): string {
    const digits = [...(this.inherited("digits") ?? "")];
    return digits.length === 0 ? text : text.replace(/\d/g, (digit) => digits[Number(digit)]);
  }

  /** Writes each number in a text with the language's separators and digits. */
  formatNumbers(text: string, separated = true): string {
    const [comma, point] = separated ? (this.inherited("separators") ?? [",", "."]) : ["", "."];
    const groups = this.inherited("groupsInPairs") ? /\B(?=(?:\d\d)*\d{3}$)/g : /\B(?=(?:\d{3})+$)/g;
    const shortest = 3 + (this.inherited("minimumGrouping") ?? 1);
    const format = (_: string, sign: string, whole: string, fraction?: string): string => {
      const grouped = whole.length >= shortest && whole.length < 100 ? whole.replace(groups, comma) : whole;
      return (sign ? "−" : "") + grouped + (fraction === undefined ? "" : point + fraction);
    };
    return this.localDigits(text.replace(/^\+(?=[\d.]+$)/, "").replace(/(-?)(\d+|(?=\.\d))(?:\.(\d*))?/g, format));
  }

  /** Undoes `formatNumbers`. */
  unformatNumbers(text: string): string {
    const [comma, point] = this.inherited("separators") ?? [",", "."];
    const plain = new Map([...(this.inherited("digits") ?? "")].map((digit, value) => [digit, String(value)]));
    plain.set("−", "-").set(",", "").set(comma, "").set(point, ".");
    return text.replace(/[^0-9a-z]/giu, (character) => plain.get(character) ?? character);
  }

  /** Returns which of the language's plural forms a number takes, counted from 0. */
  pluralForm(count: number): number {
    this.plurals ??= pluralsOf(this.chain.map(({ code }) => code.split("-")[0].slice(0, 3)));
    const { rules, forms } = this.plurals;
    const form = forms.indexOf(rules.select(count));
    return form < 0 ? forms.length - 1 : form;
  }

  private inherited<Key extends keyof LocalNames>(key: Key): LocalNames[Key] | undefined {
    return this.chain.find((names) => names[key] !== undefined)?.[key];
  }
}

const languages = new Map<string, Language>();

/** Returns the language that a function's argument names, or undefined if MediaWiki has none of that code. */
export function languageNamed(code: string): Language | undefined {
  if (!languages.has(code) && namesOf(code)) languages.set(code, new Language(code));
  return languages.get(code);
}
