// Writes functions/templates/local-names.jsonl from the language files of a MediaWiki, which PHP must be able to run:
//
//   npx tsx scripts/local-names.ts MEDIAWIKI EXTENSIONS
//
// MEDIAWIKI is the folder that holds languages/, and EXTENSIONS the one that holds ParserFunctions and Scribunto.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FUNCTIONS, VARIABLES } from "../functions/templates/functions/table.ts";
import { DATE_NAMES, type DateNames, type LocalNames, SWITCHES } from "../functions/templates/language.ts";

/** A magic word's entry: whether its case matters, and then its names. */
type MagicWords = Record<string, [number | string, ...string[]]>;

/** The variables that a language's PHP file may set. */
interface Settings {
  fallback?: string | false;
  magicWords?: MagicWords;
  digitTransformTable?: Record<string, string> | null;
  separatorTransformTable?: Record<string, string> | null;
  digitGroupingPattern?: string;
  minimumGroupingDigits?: number;
}

const OPTIONS = "subst safesubst msg msgnw raw default img_link rawsuffix nocommafysuffix url_path url_wiki".split(" ");
const IDS = new Set([
  ...Object.keys({ ...FUNCTIONS, ...VARIABLES }).map((id) => id.replace("#", "")),
  ...SWITCHES,
  ...OPTIONS,
]);

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAYS = "sunday monday tuesday wednesday thursday friday saturday".split(" ");
const MESSAGES: Record<DateNames, string[]> = {
  months: MONTHS.map((month) => (month === "may" ? "may_long" : month)),
  monthsGenitive: MONTHS.map((month) => `${month}-gen`),
  monthsShort: MONTHS.map((month) => month.slice(0, 3)),
  weekdays: WEEKDAYS,
  weekdaysShort: WEEKDAYS.map((day) => day.slice(0, 3)),
  iranianMonths: MONTHS.map((_, index) => `iranian-calendar-m${index + 1}`),
  hijriMonths: MONTHS.map((_, index) => `hijri-calendar-m${index + 1}`),
};

const [mediawiki, extensions] = process.argv.slice(2);

/** Runs a PHP file, and returns the variables that it sets. The namespaces' constants get arbitrary numbers. */
function variablesOf<Variables>(file: string): Variables {
  const program = `(function ($_file) {
    preg_match_all('/NS_[A-Z_]+/', file_get_contents($_file), $_found);
    foreach (array_values(array_unique($_found[0])) as $_number => $_name) define($_name, $_number);
    include $_file;
    echo json_encode(get_defined_vars());
  })($argv[1]);`;
  return JSON.parse(execFileSync("php", ["-r", program, file], { encoding: "utf8", maxBuffer: 2 ** 26 }));
}

const ofExtensions = ["ParserFunctions/ParserFunctions.i18n.magic.php", "Scribunto/Scribunto.magic.php"].map(
  (file) => variablesOf<{ magicWords: Partial<Record<string, MagicWords>> }>(join(extensions, file)).magicWords,
);

function settingsOf(code: string): Settings {
  const file = join(
    mediawiki,
    `languages/messages/Messages${code[0].toUpperCase()}${code.slice(1).replaceAll("-", "_")}.php`,
  );
  return existsSync(file) ? variablesOf(file) : {};
}

function messagesOf(code: string): Partial<Record<string, string>> {
  const file = join(mediawiki, `languages/i18n/${code}.json`);
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
}

function datesOf(messages: Partial<Record<string, string>>): LocalNames["dates"] {
  const lists = DATE_NAMES.map((kind) => [kind, MESSAGES[kind].map((key) => messages[key] ?? "")] as const);
  return Object.fromEntries(lists.filter(([, names]) => names.some(Boolean)));
}

function namesOf(code: string, english?: LocalNames): LocalNames {
  const settings = settingsOf(code);
  const messages = messagesOf(code);
  const { fallback, digitTransformTable: digits, separatorTransformTable: separators, digitGroupingPattern } = settings;
  const all: MagicWords = Object.assign({}, settings.magicWords, ...ofExtensions.map((words) => words[code]));
  const entries = Object.entries(all).filter(([id]) => IDS.has(id));
  const words = entries.map(([id, [, ...names]]) => {
    const bare = names.map((name) => name.replace(/^#|[:：]$|\$1$/g, ""));
    return [id, bare.filter((name) => !name.includes("$1") && !english?.words?.[id]?.includes(name))] as const;
  });
  return {
    code,
    fallbacks: fallback ? fallback.split(/, */) : undefined,
    words: Object.fromEntries(words.filter(([, names]) => names.length > 0)),
    caseSensitive: english ? undefined : entries.filter(([, [matters]]) => Number(matters)).map(([id]) => id),
    dates: datesOf(messages),
    mainPage: messages.mainpage,
    digits: digits ? [..."0123456789"].map((digit) => digits[digit] ?? digit).join("") : undefined,
    separators: separators ? [separators[","] ?? ",", separators["."] ?? "."] : undefined,
    groupsInPairs: digitGroupingPattern?.startsWith("#,##,"),
    minimumGrouping: settings.minimumGroupingDigits,
  };
}

const codes = new Set([
  ...readdirSync(join(mediawiki, "languages/i18n")).flatMap((file) => /^([a-z-]+)\.json$/.exec(file)?.[1] ?? []),
  ...readdirSync(join(mediawiki, "languages/messages")).map((file) =>
    file.slice(8, -4).toLowerCase().replaceAll("_", "-"),
  ),
]);
// These two hold the documentation of the messages, and their keys.
for (const code of ["qqq", "qqx"]) codes.delete(code);
const english = namesOf("en");
const lines = [...codes].sort().map((code) => `${JSON.stringify(code === "en" ? english : namesOf(code, english))}\n`);
writeFileSync("functions/templates/local-names.jsonl", lines.join(""));
