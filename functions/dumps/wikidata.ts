// Refuses Wikidata's XML before it is downloaded. It is well over 100 GB, and gives no link between its items.
import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";

/** The namespaces of items, properties and lexemes, whose pages are JSON and not wikitext. */
const ENTITY_NAMESPACES = [0, 120, 146];

/** Throws `BadInput` if a run with these options would download Wikidata's XML, and read nothing but entities. */
export function refuseWikidataXml(wiki: string, { format, byItem, namespaces }: Options): void {
  if (!/^(test)?wikidatawiki$/.test(wiki) || byItem || (format !== "auto" && format !== "xml")) return;
  if (namespaces === "all" || !namespaces.every((namespace) => ENTITY_NAMESPACES.includes(namespace))) return;
  throw new BadInput(
    `wiki:${wiki} has no links in its XML dump, because Wikidata's items are JSON and not wikitext.\n` +
      "Pass --format sql to rank the links that MediaWiki records between them.",
  );
}
