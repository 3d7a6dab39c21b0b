// Lists the languages for which MediaWiki converts between scripts.
import type { Site } from "../site.ts";

const CONVERTED = ["zh", "sr", "sh"] as const;

/** The languages for which MediaWiki has or had a converter, and dumprank has none. */
const NOT_CONVERTED: Record<string, string> = {
  ban: "Balinese",
  crh: "Crimean Tatar",
  gan: "Gan",
  iu: "Inuktitut",
  kk: "Kazakh",
  ku: "Kurdish",
  mni: "Meitei",
  shi: "Tachelhit",
  tg: "Tajik",
  tly: "Talysh",
  uz: "Uzbek",
  wuu: "Wu",
  zgh: "Standard Moroccan Tamazight",
};

/**
 * A wiki whose language is one script's, such as "zh-tw", has no converter. Wikimedia's editions always have their
 * language's, whichever script their dumps name.
 */
function isWrittenIn(code: string, { language, database }: Site): boolean {
  if (language === code) return true;
  return database?.startsWith(`${code}wik`) === true && (language ?? code).split("-")[0] === code;
}

/** Returns the wiki's language if dumprank converts between its scripts. */
export function convertedLanguageOf(site: Site): (typeof CONVERTED)[number] | undefined {
  return CONVERTED.find((code) => isWrittenIn(code, site));
}

/** Returns the warning for a wiki where MediaWiki follows links across scripts and dumprank does not. */
export function unconvertedScriptsNote(site: Site): string | undefined {
  const code = Object.keys(NOT_CONVERTED).find((code) => isWrittenIn(code, site));
  return (
    code &&
    `${NOT_CONVERTED[code]} is written in several scripts, and links from one script to a title in another are lost. ` +
      "To have them, rank the wiki's SQL dumps with --format sql."
  );
}
