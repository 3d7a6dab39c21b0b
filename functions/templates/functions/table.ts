// The table of all parser functions and variables. It also has those that are too small for a file of their own.
import type { Arguments, FunctionTable, ParserFunction } from "./arguments.ts";
import { CONDITIONS } from "./conditions.ts";
import { DATES, PRESENT, REVISION_DATES } from "./dates.ts";
import { STRINGS } from "./strings.ts";
import { addressOf, TITLE_VARIABLES, TITLES } from "./titles.ts";
import { TRANSCLUSION } from "./transclusion.ts";

/** Makes words that all give the same text. Their arguments are expanded even so, as footnotes in them count. */
function constant(text: string, ids: string): FunctionTable {
  const run: ParserFunction = (given) => {
    given.allParts();
    return text;
  };
  return Object.fromEntries(ids.split(/\s+/).map((id) => [id, run]));
}

/** What needs the wiki's database, which a dump of articles does not have. */
const UNKNOWN: FunctionTable = {
  ...constant("0", "numberofarticles numberofpages numberoffiles numberofedits numberofusers numberofactiveusers"),
  ...constant("0", "numberofadmins"),
  ...constant("1", "pageid"),
  ...constant("", "revisionuser cascadingsources noexternallanglinks"),
  ...REVISION_DATES,
  revisionid: ({ expansion }) => String(expansion.page.revision.id),
};

/** Without a second argument, a language is named in itself. */
function languageName(given: Arguments): string {
  const code = given.first || given.wiki.language.code;
  const shownIn = given.part(0) || code;
  const isCode = (text: string): boolean => /^[a-z]{2,3}$/.test(text);
  if (!isCode(code) || !isCode(shownIn) || !given.expansion.spend(20_000)) return code;
  return new Intl.DisplayNames([shownIn, "en"], { type: "language" }).of(code) ?? code;
}

function define(given: Arguments): string {
  const value = given.part(0);
  given.expansion.variables.set(given.first, value);
  return value;
}

/** The words that are called without a colon, as in `{{PAGENAME}}`. */
export const VARIABLES: FunctionTable = {
  ...TITLE_VARIABLES,
  ...PRESENT,
  ...UNKNOWN,
  "!": () => "|",
  "=": () => "=",
  sitename: ({ wiki }) => wiki.site.name ?? "",
  server: ({ wiki }) => addressOf(wiki)[0],
  servername: ({ wiki }) => addressOf(wiki)[0].split("//")[1],
  articlepath: ({ wiki }) => `${addressOf(wiki)[1]}$1`,
  scriptpath: () => "/w",
  stylepath: () => "/w/skins",
  contentlanguage: ({ wiki }) => wiki.language.code,
  pagelanguage: ({ wiki }) => wiki.language.code,
  directionmark: () => "\u200e",
  ...constant("0", "currentversion revisionsize"),
};

/** The words that are called with a colon, as in `{{lc:…}}`. */
export const FUNCTIONS: FunctionTable = {
  ...CONDITIONS,
  ...STRINGS,
  ...TITLES,
  ...DATES,
  ...TRANSCLUSION,
  ...UNKNOWN,
  ...constant("0", "pagesincategory pagesize numberingroup"),
  ...constant("", "defaultsort displaytitle protectionlevel protectionexpiry shortdesc"),
  // Wikidata counts as empty, and the other extensions of Wikimedia make no links between articles.
  ...constant("", "#property #statements #coordinates #categorytree #babel #related #assessment #isin #chart #seo"),
  "#language": languageName,
  // The extension Variables, of Fandom and Miraheze.
  "#vardefine": (given) => define(given) && "",
  "#vardefineecho": define,
  "#var": (given) => given.expansion.variables.get(given.first) || given.part(0),
  "#varexists": (given) => (given.expansion.variables.has(given.first) ? given.part(0, "1") : given.part(1)),
};
