// Works out which wiki a SQL dump is of. Such a dump gives only the name of its database. Wikimedia names a database
// after its language and project: zh_min_nanwiki is zh-min-nan.wikipedia.org, and dewiktionary is de.wiktionary.org.
import { INTERWIKI_PREFIXES } from "./interwiki.ts";
import type { Site } from "./site.ts";
import { defaultSite } from "./titles.ts";

const LANGUAGE_EDITION =
  /^(simple|[a-z]{2,3}(?:_[a-z]+)*?)(wiki|wiktionary|wikibooks|wikinews|wikiquote|wikisource|wikiversity|wikivoyage)$/;

/** The hosts of Wikimedia's wikis that are no language's edition of a project. Their content language is English. */
const OTHER_HOSTS = new Map([
  ["commonswiki", "commons.wikimedia.org"],
  ["foundationwiki", "foundation.wikimedia.org"],
  ["incubatorwiki", "incubator.wikimedia.org"],
  ["mediawikiwiki", "www.mediawiki.org"],
  ["metawiki", "meta.wikimedia.org"],
  ["outreachwiki", "outreach.wikimedia.org"],
  ["sourceswiki", "wikisource.org"],
  ["specieswiki", "species.wikimedia.org"],
  ["wikidatawiki", "www.wikidata.org"],
  ["wikifunctionswiki", "www.wikifunctions.org"],
]);

/** The language codes of the editions whose subdomain is not their language's code. */
const LANGUAGE_CODES: Record<string, string> = {
  als: "gsw",
  "bat-smg": "sgs",
  bh: "bho",
  "cbk-zam": "cbk",
  "fiu-vro": "vro",
  no: "nb",
  "roa-rup": "rup",
  simple: "en",
  "zh-classical": "lzh",
  "zh-min-nan": "nan",
  "zh-yue": "yue",
};

/** Interwiki prefixes that look like an edition's subdomain, but are only aliases or lead to other sites. */
const NOT_EDITIONS = "cz dk doi hdl jp mw nb rfc voy wmf zh-cn zh-tw".split(" ");

/** The Burmese and Newar Wikipedias have names that a private wiki's owner might well choose too. */
const AMBIGUOUS_NAMES = ["mywiki", "newwiki"];

/**
 * Databases that are named like a language's Wikipedia. The first two are private, `tenwiki` marks an anniversary, and
 * the others have been deleted, although a mirror may still have their folders.
 */
const NOT_WIKIPEDIAS = /^(fdc|wg_en|ten|dk|mo|ru_sib|tlh|zh_cn|zh_tw)wiki$/;

/** Wiktionaries and a few Wikipedias tell "polish" from "Polish". */
const CASE_SENSITIVE = /wiktionary$|^(jbo|pwn|szy|tay|tok)wiki$/;
/** MediaWiki capitalises titles in Special, User and MediaWiki, and in their talk namespaces, on every wiki. */
const ALWAYS_CAPITALISED = [-1, 2, 3, 8, 9];

function editionOf(name: string): { subdomain: string; project: string } | undefined {
  const [, code, suffix] = LANGUAGE_EDITION.exec(name) ?? [];
  if (!code) return undefined;
  // This edition's address was changed, and its database kept the old name.
  const subdomain = code === "be_x_old" ? "be-tarask" : code.replaceAll("_", "-");
  return { subdomain, project: suffix === "wiki" ? "wikipedia" : suffix };
}

/** Returns the database of the Wikimedia wiki that has this address. Old exports give only the address. */
export function databaseAt(address: string): string | undefined {
  const host = address.split("/")[2]?.toLowerCase() ?? "";
  const [, subdomain, project] = /^(?!www\.)([a-z-]+)\.(wik[a-z]+)\.org$/.exec(host) ?? [];
  const code = subdomain === "be-tarask" ? "be_x_old" : subdomain?.replaceAll("-", "_");
  const name = `${code}${project === "wikipedia" ? "wiki" : project}`;
  return editionOf(name) ? name : [...OTHER_HOSTS].find(([, other]) => other === host)?.[0];
}

/** Tells by its name whether one of Wikimedia's databases is a language's Wikipedia. */
export function isWikipedia(name: string): boolean {
  return editionOf(name)?.project === "wikipedia" && !NOT_WIKIPEDIAS.test(name);
}

/**
 * Describes a database that is known to be Wikimedia's, as is one whose pages have Wikidata items. A name of another
 * form gets no language and no address. The namespaces have their English names, which every wiki accepts.
 */
export function siteOfWikimediaDatabase(name: string): Site {
  const edition = editionOf(name);
  const host = edition ? `${edition.subdomain}.${edition.project}.org` : OTHER_HOSTS.get(name);
  if (!host) return { ...defaultSite(), name };
  return {
    name,
    language: edition ? (LANGUAGE_CODES[edition.subdomain] ?? edition.subdomain) : "en",
    pageAddress: `https://${host}/wiki/`,
    namespaces: defaultSite().namespaces.map((namespace) => ({
      ...namespace,
      firstLetter: !CASE_SENSITIVE.test(name) || ALWAYS_CAPITALISED.includes(namespace.key),
    })),
  };
}

function isWikimediaDatabase(name: string, fileNames: readonly string[]): boolean {
  if (AMBIGUOUS_NAMES.includes(name)) {
    const dumpName = new RegExp(String.raw`(?:^|[/\\])${name}-(?:\d{8}|latest)-\w+\.sql`);
    return fileNames.some((file) => dumpName.test(file));
  }
  const subdomain = editionOf(name)?.subdomain;
  return subdomain ? INTERWIKI_PREFIXES.has(subdomain) && !NOT_EDITIONS.includes(subdomain) : OTHER_HOSTS.has(name);
}

/** Describes the wiki whose tables are in these files. A wiki that is not Wikimedia's gets only its name. */
export function siteOfDatabase(name: string, fileNames: readonly string[]): Site {
  if (isWikimediaDatabase(name, fileNames)) return siteOfWikimediaDatabase(name);
  return name ? { ...defaultSite(), name } : defaultSite();
}
