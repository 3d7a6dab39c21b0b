// The functions that change a text. Those with "#" are off on Wikimedia's wikis, and on at Fandom and Miraheze.
import { unescape as percentDecode } from "node:querystring";
import {
  decodeEntities,
  encodeTitle,
  errorText,
  escapeMarkup,
  percentEncode,
  removeMarkers,
  toInteger,
} from "../text.ts";
import { type Arguments, examining, type FunctionTable } from "./arguments.ts";

const MAX_PADDED_LENGTH = 500;
/** MediaWiki's $wgPFStringLengthLimit. */
const MAX_STRING_LENGTH = 1000;

function padding(given: Arguments): string {
  const missing = Math.min(MAX_PADDED_LENGTH, toInteger(given.part(0))) - [...given.first.slice(0, 1000)].length;
  const filler = removeMarkers(given.part(1, "0")).slice(0, 2 * MAX_PADDED_LENGTH);
  const characters = [...filler];
  if (missing <= 0 || filler === "") return "";
  return (
    filler.repeat(Math.floor(missing / characters.length)) + characters.slice(0, missing % characters.length).join("")
  );
}

function urlEncode(given: Arguments): string {
  const { language } = given.wiki;
  const [text, style] = [removeMarkers(given.first), given.part(0)];
  if (language.is("url_wiki", style)) return encodeTitle(text);
  return language.is("url_path", style)
    ? percentEncode(text, "-_.~")
    : percentEncode(text, "-_. ").replaceAll(" ", "+");
}

function anchorEncode({ first }: Arguments): string {
  const unlinked = removeMarkers(first).replace(/\[\[:?(?:[^[|\]]*\|)?([^[\]]*)\]\]|<[^<>]*>|'{2,}/g, "$1");
  return escapeMarkup(decodeEntities(unlinked).trim().replace(/[ _]+/g, "_"));
}

/** A form such as "12=a dozen" is for that number alone. */
function plural(given: Arguments): string {
  const { language } = given.wiki;
  const count = Number.parseFloat(language.unformatNumbers(given.first)) || 0;
  const all = given.allParts();
  const explicit = all.find((form) => form.startsWith(`${count}=`));
  if (explicit !== undefined) return explicit.slice(explicit.indexOf("=") + 1);
  const forms = all.filter((form) => !/^\d+=/.test(form));
  return forms[Math.min(language.pluralForm(count), forms.length - 1)] ?? "";
}

function formatNumber(given: Arguments): string {
  const { language } = given.wiki;
  const style = given.part(0);
  if (style === "") return language.formatNumbers(given.first);
  if (language.namesOf("rawsuffix").includes(style)) return language.unformatNumbers(given.first);
  return language.formatNumbers(given.first, !language.is("nocommafysuffix", style));
}

/** Makes one of the functions with "#", whose text has a limited length. */
function limited(run: (text: string, parts: string[]) => string | number): (given: Arguments) => string {
  return (given) => {
    const [text, ...parts] = [given.first, ...given.allParts()].map(removeMarkers);
    const isTooLong = [text, ...parts].some(({ length }) => length > MAX_STRING_LENGTH);
    return isTooLong ? errorText("Error: String exceeds the limit.") : String(run(text, parts));
  };
}

/** Converts an index in UTF-16 units into one in characters. */
function positionIn(text: string, index: number): number {
  return [...text.slice(0, index)].length;
}

export const STRINGS: FunctionTable = {
  lc: ({ first }) => first.toLowerCase(),
  uc: ({ first }) => first.toUpperCase(),
  lcfirst: ({ first }) => first.replace(/^./u, (letter) => letter.toLowerCase()),
  ucfirst: ({ first, wiki }) => wiki.rules.capitalise(first),
  // The rules of inflection are code in MediaWiki, and the word is left as it is. A dump knows no user's gender.
  grammar: (given) => given.part(0),
  gender: (given) => given.part(given.parts.length > 2 ? 2 : 0),
  bidi: ({ first }) => first,
  ...examining({
    padleft: (given) => padding(given) + given.first,
    padright: (given) => given.first + padding(given),
    urlencode: urlEncode,
    anchorencode: anchorEncode,
    formatnum: formatNumber,
    plural,
    "#len": ({ first }) => String([...removeMarkers(first)].length),
    "#pos": limited((text, [wanted, from = ""]) => {
      const index = text.indexOf(wanted || " ", toInteger(from));
      return index < 0 ? "" : positionIn(text, index);
    }),
    "#rpos": limited((text, [wanted]) => {
      const index = text.lastIndexOf(wanted || " ");
      return index < 0 ? -1 : positionIn(text, index);
    }),
    "#sub": limited((text, [start = "", length = ""]) =>
      [...text]
        .slice(toInteger(start))
        .slice(0, toInteger(length) || undefined)
        .join(""),
    ),
    "#count": limited((text, [wanted]) => text.split(wanted || " ").length - 1),
    "#replace": limited((text, [wanted, replacement = ""]) => text.split(wanted || " ").join(replacement)),
    "#explode": limited((text, [separator, index = "", limit = ""]) => {
      const pieces = text.split(separator || " ");
      const last = toInteger(limit) - 1;
      if (last >= 0 && last < pieces.length) pieces.push(pieces.splice(last).join(separator || " "));
      return pieces.at(toInteger(index)) ?? "";
    }),
    "#urldecode": limited((text) => percentDecode(text.replaceAll("+", " "))),
  }),
};
