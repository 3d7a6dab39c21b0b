// The functions and variables that give a title, a part of one, or its address.
import { encodeTitle, errorText, escapeMarkup, toInteger } from "../text.ts";
import type { Wiki } from "../wiki.ts";
import type { Arguments, FunctionTable, ParserFunction } from "./arguments.ts";

const MAX_TITLE_PARTS = 25;

/** A title, divided into its namespace's number and the rest. */
type TitlePart = (namespace: number, name: string, wiki: Wiki) => string;

function namespaceName(namespace: number, { rules }: Wiki): string {
  return rules.fullTitle(namespace, "").slice(0, -1);
}

/** Makes the part that picks from a name's levels. A namespace without subpages has only one level. */
function levels(pick: (levels: string[]) => string[]): TitlePart {
  return (namespace, name, { rules }) => (rules.hasSubpages(namespace) && pick(name.split("/")).join("/")) || name;
}

const talkOf = (namespace: number): number => namespace | 1;
const subjectOf = (namespace: number): number => (namespace < 0 ? namespace : namespace & ~1);

const TITLE_PARTS: Record<string, TitlePart> = {
  fullpagename: (namespace, name, { rules }) => rules.fullTitle(namespace, name),
  pagename: (_, name) => name,
  basepagename: levels((all) => all.slice(0, -1)),
  rootpagename: levels((all) => all.slice(0, 1)),
  subpagename: levels((all) => all.slice(-1)),
  talkpagename: (namespace, name, { rules }) => (namespace < 0 ? "" : rules.fullTitle(talkOf(namespace), name)),
  subjectpagename: (namespace, name, { rules }) => rules.fullTitle(subjectOf(namespace), name),
  namespace: (namespace, _, wiki) => namespaceName(namespace, wiki),
  talkspace: (namespace, _, wiki) => (namespace < 0 ? "" : namespaceName(talkOf(namespace), wiki)),
  subjectspace: (namespace, _, wiki) => namespaceName(subjectOf(namespace), wiki),
};

/** Each part of a title has a second word, ending in "E", that encodes it for an address. */
function titleWords(pageOf: (given: Arguments) => { namespace: number; title: string } | undefined): FunctionTable {
  function word(part: TitlePart, encode: (text: string) => string): ParserFunction {
    return (given) => {
      const page = pageOf(given);
      if (!page) return "";
      const name = page.namespace === 0 ? page.title : page.title.slice(page.title.indexOf(":") + 1);
      return escapeMarkup(encode(part(page.namespace, name, given.wiki)));
    };
  }
  const table: FunctionTable = { namespacenumber: word(String, String) };
  for (const [id, part] of Object.entries(TITLE_PARTS)) {
    table[id] = word(part, String);
    table[`${id}e`] = word(part, encodeTitle);
  }
  return table;
}

/** `{{ns:…}}` takes a number or any name. For an unknown name, MediaWiki looks for a template called "Ns:…". */
function namespace({ first, wiki }: Arguments): string {
  const key = /^-?\d+$/.test(first) || first === "" ? Number(first) : wiki.rules.namespaceNamed(first);
  if (key === undefined) return `[[:Template:Ns:${escapeMarkup(first)}]]`;
  return wiki.site.namespaces.some((known) => known.key === key) ? namespaceName(key, wiki) : "";
}

function titleParts(given: Arguments): string {
  const title = given.wiki.title(given.first)?.title;
  const [count = 0, first = 0] = given.allParts().map(toInteger);
  if (title === undefined) return given.first;
  const parts = title.split("/");
  if (parts.length > MAX_TITLE_PARTS) parts.push(parts.splice(MAX_TITLE_PARTS - 1).join("/"));
  return parts
    .slice(first > 0 ? first - 1 : first)
    .slice(0, count || undefined)
    .join("/");
}

function absolutePath(given: Arguments): string {
  const base = given.part(0) || given.expansion.page.title;
  if (!given.expansion.examine(base)) return "";
  const path = given.first === "" || /^(?:\/|\.\.?(?:\/|$))/.test(given.first) ? `${base}/${given.first}` : given.first;
  const steps: string[] = [];
  for (const step of path.split("/")) {
    if (step === "..") {
      if (steps.pop() === undefined) return errorText("Error: Invalid depth in path.");
    } else if (step !== "." && step !== "") steps.push(step);
  }
  return steps.join("/");
}

/** Returns the wiki's server, such as "https://en.wikipedia.org", and the path before a title. */
export function addressOf({ site }: Wiki): [server: string, path: string] {
  const [, server = "//wiki", path = "/wiki/"] = /^(\w*:?\/\/[^/]*)(.*)$/.exec(site.pageAddress ?? "") ?? [];
  return [server, path];
}

function address(withServer: boolean): ParserFunction {
  return (given) => {
    const [server, path] = addressOf(given.wiki);
    const title = encodeTitle(given.wiki.title(given.first)?.title ?? given.first.slice(0, 1000));
    const query = given.part(0);
    return (withServer ? server : "") + (query === "" ? path + title : `/w/index.php?title=${title}&${query}`);
  };
}

const special: ParserFunction = ({ first, wiki }) => wiki.rules.fullTitle(-1, first);

export const TITLE_VARIABLES = titleWords(({ expansion }) => expansion.page);

export const TITLES: FunctionTable = {
  ...titleWords(({ first, wiki }) => wiki.title(first)),
  ns: namespace,
  nse: (given) => encodeTitle(namespace(given)),
  "#titleparts": titleParts,
  "#rel2abs": absolutePath,
  "#special": special,
  "#speciale": special,
  localurl: address(false),
  localurle: address(false),
  fullurl: address(true),
  fullurle: address(true),
  canonicalurl: address(true),
  canonicalurle: address(true),
  filepath: address(true),
};
