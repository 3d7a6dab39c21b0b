// The function `#time`, and the variables for the present and for the page's revision. All times are in UTC, since a
// dump does not name its wiki's time zone.
import { type Language, languageNamed } from "../language.ts";
import { WORK } from "../limits.ts";
import { errorText, toInteger } from "../text.ts";
import type { Arguments, FunctionTable } from "./arguments.ts";
import { readDate } from "./read-date.ts";

const DAY_MS = 86_400_000;
/** The codes of the Hebrew and the Japanese calendar, which start with "xj" and "xt", give nothing here. */
const CODE = /"[^"]*"|\\.|x[ijmkot].|x?./gsu;
const ROMAN = Object.entries({
  M: 1000,
  CM: 900,
  D: 500,
  CD: 400,
  C: 100,
  XC: 90,
  L: 50,
  XL: 40,
  X: 10,
  IX: 9,
  V: 5,
  IV: 4,
  I: 1,
});

function padded(value: number, length = 2): string {
  return String(value).padStart(length, "0");
}

function roman(value: number): string {
  let rest = value;
  let text = "";
  for (const [letters, worth] of ROMAN) for (; rest >= worth; rest -= worth) text += letters;
  return text;
}

function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - new Date(date).setUTCMonth(0, 1)) / DAY_MS);
}

/** An ISO week belongs to the year of its Thursday. */
function thursdayOf(date: Date): Date {
  return new Date(date.getTime() + (4 - (date.getUTCDay() || 7)) * DAY_MS);
}

function daysInMonth(date: Date, month = date.getUTCMonth()): number {
  return new Date(new Date(date).setUTCMonth(month + 1, 0)).getUTCDate();
}

/** Makes the function that gives a date's month, day and year in one of ICU's calendars. */
function calendar(name: string): (date: Date) => number[] {
  let format: Intl.DateTimeFormat | undefined;
  return (date) => {
    format ??= new Intl.DateTimeFormat("en-US", { calendar: name, timeZone: "UTC" });
    return format.format(date).split("/").map(toInteger);
  };
}

const iranian = calendar("persian");
const hijri = calendar("islamic-civil");

const NUMBERS: Partial<Record<string, (date: Date) => number | string>> = {
  Y: (date) => padded(date.getUTCFullYear(), 4),
  y: (date) => padded(date.getUTCFullYear() % 100),
  L: (date) => daysInMonth(date, 1) - 28,
  o: (date) => thursdayOf(date).getUTCFullYear(),
  xkY: (date) => date.getUTCFullYear() + 543,
  xoY: (date) => date.getUTCFullYear() - 1911,
  xin: (date) => iranian(date)[0],
  xij: (date) => iranian(date)[1],
  xiY: (date) => iranian(date)[2],
  xiy: (date) => padded(iranian(date)[2] % 100),
  xmn: (date) => hijri(date)[0],
  xmj: (date) => hijri(date)[1],
  xmY: (date) => hijri(date)[2],
  n: (date) => date.getUTCMonth() + 1,
  m: (date) => padded(date.getUTCMonth() + 1),
  t: (date) => daysInMonth(date),
  W: (date) => padded(Math.floor(dayOfYear(thursdayOf(date)) / 7) + 1),
  j: (date) => date.getUTCDate(),
  d: (date) => padded(date.getUTCDate()),
  z: dayOfYear,
  N: (date) => date.getUTCDay() || 7,
  w: (date) => date.getUTCDay(),
  G: (date) => date.getUTCHours(),
  H: (date) => padded(date.getUTCHours()),
  g: (date) => date.getUTCHours() % 12 || 12,
  h: (date) => padded(date.getUTCHours() % 12 || 12),
  i: (date) => padded(date.getUTCMinutes()),
  s: (date) => padded(date.getUTCSeconds()),
  U: (date) => Math.floor(date.getTime() / 1000),
  I: () => 0,
  Z: () => 0,
};

const NAMES: Partial<Record<string, (date: Date, language: Language) => string>> = {
  F: (date, language) => language.dateName("months", date.getUTCMonth()),
  xiF: (date, language) => language.dateName("iranianMonths", iranian(date)[0] - 1),
  xmF: (date, language) => language.dateName("hijriMonths", hijri(date)[0] - 1),
  xg: (date, language) => language.dateName("monthsGenitive", date.getUTCMonth()),
  M: (date, language) => language.dateName("monthsShort", date.getUTCMonth()),
  l: (date, language) => language.dateName("weekdays", date.getUTCDay()),
  D: (date, language) => language.dateName("weekdaysShort", date.getUTCDay()),
  a: (date) => (date.getUTCHours() < 12 ? "am" : "pm"),
  A: (date) => (date.getUTCHours() < 12 ? "AM" : "PM"),
  c: (date) => `${date.toISOString().slice(0, 19)}+00:00`,
  r: (date) => date.toUTCString().replace("GMT", "+0000"),
  e: () => "UTC",
  T: () => "UTC",
  O: () => "+0000",
  P: () => "+00:00",
};

/** `xn` and `xr` make the next number ASCII or Roman, and `xN` switches the local digits off and on. */
function formatDate(format: string, date: Date, language: Language): string {
  let nextNumber = "";
  let asciiDigits = false;
  return format.replace(CODE, (code) => {
    const number = NUMBERS[code]?.(date);
    if (number !== undefined) {
      const style = nextNumber;
      nextNumber = "";
      if (style === "xr" && Number(number) > 0 && Number(number) <= 10_000) return roman(Number(number));
      return style || asciiDigits ? String(number) : language.localDigits(String(number));
    }
    if (code === "xn" || code === "xr" || code === "xh") nextNumber = code;
    else if (code === "xN") asciiDigits = !asciiDigits;
    else if (NAMES[code]) return NAMES[code](date, language);
    else if (code.length > 1 && code[0] === '"') return code.slice(1, -1);
    else if (code.length < 3) return code.length > 1 && /^[x\\]/.test(code) ? code.slice(1) : code;
    return "";
  });
}

function time(given: Arguments): string {
  const { first, wiki, expansion } = given;
  const [written = "", code = ""] = given.allParts();
  const affordable = expansion.spend(WORK.lookUp + WORK.call * (first.length + written.length));
  const date = affordable ? readDate(written, wiki.pages.now) : undefined;
  return date ? formatDate(first, date, languageNamed(code) ?? wiki.language) : errorText("Error: Invalid time.");
}

/** The format of each variable, by its id without "current", "local" or "revision". */
const FORMATS = {
  year: "Y",
  month: "m",
  month1: "n",
  monthname: "F",
  monthnamegen: "xg",
  monthabbrev: "M",
  week: "W",
  day: "j",
  day2: "d",
  dayname: "l",
  dow: "w",
  hour: "H",
  time: "H:i",
  timestamp: "xNYmdHis",
};

function variables(prefix: string, ids: (keyof typeof FORMATS)[], timeOf: (given: Arguments) => number): FunctionTable {
  const variable = (id: keyof typeof FORMATS) => (given: Arguments) =>
    formatDate(FORMATS[id], new Date(timeOf(given)), given.wiki.language);
  return Object.fromEntries(ids.map((id) => [prefix + id, variable(id)]));
}

const ALL = Object.keys(FORMATS) as (keyof typeof FORMATS)[];

export const PRESENT: FunctionTable = {
  ...variables("current", ALL, ({ wiki }) => wiki.pages.now),
  ...variables("local", ALL, ({ wiki }) => wiki.pages.now),
};

export const REVISION_DATES = variables(
  "revision",
  ["year", "month", "month1", "day", "day2", "timestamp"],
  ({ expansion }) => expansion.page.revision.time,
);

export const DATES: FunctionTable = { "#time": time, "#timel": time, "#formatdate": ({ first }) => first };
