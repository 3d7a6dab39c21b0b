// The `xml` format: MediaWiki's XML export, in any version of its schema.

import type { Format } from "./format.ts";
import { PAGE_BUNDLE } from "./html/bundle.ts";
import { format as lines } from "./lines.ts";
import { type ExportLayout, isExportRoot, readHead, rootOf, stubDumpError } from "./xml/head.ts";
import { ExportReader } from "./xml/reader.ts";

/** The elements that a web page may start with, including the incomplete HTML of a server's error reply. */
const HTML_ROOT = /^(html|head|body|title|meta|link|script|style|h[1-6]|p|div|span|center|pre|br|hr|a|b|ul|table)$/i;

/** Matches an export whose start is cut off, or that has other text in front of it. */
const FRAGMENT = /^(<\?xml\s|<mediawiki\s| *<\/page>\r?\n *<(page|\/mediawiki)>)/m;

export const format: Format<ExportLayout> = {
  labelsArePages: false,
  bytesPerLink: 100,
  templates: "expandable",
  guessesStarts: true,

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

  prepare: readHead,
  site: (layout) => layout.site,
  reader: (context) => new ExportReader(context),

  conclude(tallies, name) {
    if (tallies.stubs && !tallies.texts) throw stubDumpError(name);
  },
};
