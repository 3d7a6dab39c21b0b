// The table of all parser functions and variables. It also has those that are too small for a file of their own.
import { WORK } from "../limits.ts";
import { keyOf } from "../text.ts";
import { type Arguments, examining, type FunctionTable, type ParserFunction } from "./arguments.ts";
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
  ...examining(REVISION_DATES),
  revisionid: ({ expansion }) => String(expansion.page.revision.id),
};

/** Without a second argument, a language is named in itself. */
function languageName(given: Arguments): string {
  const code = given.first || given.wiki.language.code;
  const shownIn = given.part(0) || code;
  const isCode = (text: string): boolean => /^[a-z]{2,3}$/.test(text);
  if (!isCode(code) || !isCode(shownIn) || !given.expansion.spend(WORK.lookUp)) return code;
  return new Intl.DisplayNames([shownIn, "en"], { type: "language" }).of(code) ?? code;
}

function existingTitle({ first, wiki, expansion }: Arguments): string | undefined {
  const title = wiki.title(first)?.title;
  return title !== undefined && expansion.exists(title) ? title : undefined;
}

/** Templates ask for a page's size to tell whether it exists, or whether it is more than a redirect or a stub. */
function pageSize(given: Arguments): string {
  const title = existingTitle(given);
  const text = (title !== undefined && given.wiki.pages.get(title)?.text) || "";
  const size = String(given.expansion.spend(text.length) ? Buffer.byteLength(text) : 0);
  return given.part(0) === "" ? given.wiki.language.formatNumbers(size) : size;
}

function define(given: Arguments): string {
  const value = given.part(0);
  given.expansion.variables.set(keyOf(given.first), value);
  return value;
}

/** The words that are called without a colon, as in `{{PAGENAME}}`. */
export const VARIABLES: FunctionTable = {
  ...TITLE_VARIABLES,
  ...examining(PRESENT),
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
  ...examining(TITLES),
  ...DATES,
  ...TRANSCLUSION,
  ...UNKNOWN,
  ...examining({
    pagesize: pageSize,
    pageid: (given) => (existingTitle(given) === undefined ? "0" : "1"),
    revisionid: (given) => (existingTitle(given) === undefined ? "" : "1"),
  }),
  ...constant("0", "pagesincategory numberingroup"),
  ...constant("", "defaultsort displaytitle protectionlevel protectionexpiry shortdesc"),
  // Wikidata counts as empty, and the other extensions of Wikimedia make no links between articles.
  ...constant("", "#property #statements #coordinates #categorytree #babel #related #assessment #isin #chart #seo"),
  "#language": languageName,
  // The extension Variables, of Fandom and Miraheze.
  "#vardefine": (given) => define(given) && "",
  "#vardefineecho": define,
  "#var": (given) => given.expansion.variables.get(keyOf(given.first)) || given.part(0),
  "#varexists": (given) => (given.expansion.variables.has(keyOf(given.first)) ? given.part(0, "1") : given.part(1)),
};
