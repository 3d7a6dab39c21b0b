// Says which namespaces of a wiki have subpages. No dump states that, so it goes by MediaWiki's defaults and, for
// Wikimedia's wikis, by their published settings.

/** All of the first sixteen namespaces have subpages by default, except articles, files and categories. */
const BY_DEFAULT = [1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 12, 13, 15];
/** Wikimedia gives subpages to the namespaces that its wikis add, such as portals and Wikibooks' cookbook. */
const ADDED_BY_WIKIMEDIA = Array.from({ length: 20 }, (_, index) => 100 + index);

const EDITION = /^(simple|[a-z]{2,3}(_[a-z]+)*)wik(i|tionary|ibooks|inews|iquote|isource|iversity|ivoyage)$/;

/** These match the databases whose articles have subpages. */
const WITH_SUBPAGES_OF_ARTICLES = [
  /^[a-z_]+wiki(books|source)$/,
  /^(?!(el|ja|sl)wiki)[a-z_]+wikiversity$/,
  /^(cswiki(quote|news)|(cs|is)wiktionary|(de|it)wikivoyage)$/,
  /^(meta|mediawiki|incubator|sources|foundation|outreach|strategy|usability|nostalgia|labs|wikimania\d*)wiki$/,
  /^(be|br|ca|ec|ge|gr|nl|no|pl|pt|romd|rs|ru|se|ua)wikimedia$/,
];

/** Returns the numbers of the namespaces with subpages, on the wiki whose database has this name. */
export function namespacesWithSubpages(database = ""): Set<number> {
  const ofArticles = WITH_SUBPAGES_OF_ARTICLES.some((pattern) => pattern.test(database));
  const isWikimedias = ofArticles || EDITION.test(database);
  return new Set([...(ofArticles ? [0] : []), ...BY_DEFAULT, ...(isWikimedias ? ADDED_BY_WIKIMEDIA : [])]);
}
