// The `xml` format: MediaWiki's XML export, in any version of its schema.

import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import { unconvertedScriptsNote } from "../wiki/scripts/languages.ts";
import type { Site } from "../wiki/site.ts";
import type { Format } from "./format.ts";
import { PAGE_BUNDLE } from "./html/bundle.ts";
import { format as lines } from "./lines.ts";
import { type ExportLayout, isExportRoot, readHead, rootOf, stubDumpError } from "./xml/head.ts";
import { ExportReader } from "./xml/reader.ts";

/** The elements that a web page may start with, including the incomplete HTML of a server's error reply. */
const HTML_ROOT = /^(html|head|body|title|meta|link|script|style|h[1-6]|p|div|span|center|pre|br|hr|a|b|ul|table)$/i;

/** Matches an export whose start is cut off, or that has other text in front of it. */
const FRAGMENT = /^(<\?xml\s|<mediawiki\s| *<\/page>\r?\n *<(page|\/mediawiki)>)/m;

/** The namespaces of Wikidata's items, properties, lexemes and schemas. None of them holds wikitext. */
const ENTITY_NAMESPACES = [0, 120, 146, 640];

function refuseWikidata(name: string, { database }: Site, { namespaces }: Options): void {
  if (!/^(test)?wikidatawiki$/.test(database ?? "")) return;
  if (namespaces === "all" || !namespaces.every((namespace) => ENTITY_NAMESPACES.includes(namespace))) return;
  throw new BadInput(
    `${name} is Wikidata's XML: its items are JSON and not wikitext, so it gives no link between them.\n` +
      `Rank its SQL dumps, which have those links: give page, pagelinks, redirect and linktarget, or wiki:${database} with --format sql.`,
  );
}

export const format: Format<ExportLayout> = {
  labelsArePages: false,
  bytesPerLink: 100,
  templates: "expandable",
  guessesStarts: true,
  linksAsWritten: true,

  /** Accepts other kinds of XML too, so that `prepare` refuses them clearly and they are not read as edge lists. */
  recognises(head) {
    const root = rootOf(head);
    if (root && isExportRoot(root.name)) return true;
    const text = head.bytes.toString("latin1");
    if (!root) return FRAGMENT.test(text) && !/<html/i.test(text) && !text.startsWith(PAGE_BUNDLE);
    if (HTML_ROOT.test(root.name) || /<!doctype html/i.test(text.slice(0, root.tags.start))) return false;
    // Rows such as "<urn:a> <urn:b>" start like XML, but have no attribute and no closing tag.
    const looksLikeXml = root.declared || root.tags.kind === "empty" || /=\s*["']/.test(root.tags.written);
    return (looksLikeXml || /<\/[a-z_][\w.:-]*>/i.test(text)) && !lines.recognises(head);
  },

  prepare(head, options, note) {
    const layout = readHead(head);
    refuseWikidata(head.name, layout.site, options);
    const warning = unconvertedScriptsNote(layout.site);
    if (warning) note(warning);
    return layout;
  },

  site: (layout) => layout.site,
  reader: (context) => new ExportReader(context),

  conclude(tallies, name) {
    if (tallies.stubs && !tallies.texts) throw stubDumpError(name);
  },
};
