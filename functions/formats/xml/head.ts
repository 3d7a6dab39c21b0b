// Reads the head of an XML export: its root element, its <siteinfo>, and whether it is a stub dump without text.
import { BadInput } from "../../base/errors.ts";
import { quoteInput } from "../../base/wording.ts";
import { databaseAt } from "../../wiki/database-site.ts";
import type { WikiIdentity } from "../../wiki/same-wiki.ts";
import type { Span } from "../../wiki/scanner.ts";
import type { Namespace, Site } from "../../wiki/site.ts";
import { defaultSite } from "../../wiki/titles.ts";
import type { Head } from "../format.ts";
import { claimsText } from "./fields.ts";
import { hashName, TagCursor, textOf } from "./tags.ts";

export interface ExportLayout {
  site: Site;
  /** The XML namespace prefix of each element. It is empty unless a tool has saved the file with one such as "ns0:". */
  prefix: string;
  /** True if the root's opening tag may come again between pages, with no closing tag before it. */
  repeatsRoot: boolean;
}

const [SITEINFO, SITENAME, DBNAME, BASE, CASE, NAMESPACE, TEXT] = "siteinfo sitename dbname base case namespace text"
  .split(" ")
  .map(hashName);

/** The elements of <siteinfo> that say which wiki it describes. */
export const IDENTITY_FIELDS = [SITENAME, DBNAME, BASE];

const WIKITEAM_EXPORT = /-\d{8}-(?:history|current)\.xml[.\w]*$/;

/**
 * Returns the root element's tag, or undefined if anything but white space and non-element markup precedes it.
 * `declared` is true if such markup, for example an XML declaration, does precede it.
 */
export function rootOf(head: Head): { tags: TagCursor; name: string; declared: boolean } | undefined {
  const tags = new TagCursor(head.bytes);
  for (let from = 0; tags.next(); from = tags.end) {
    // A DOCTYPE may refer to a parameter entity, as in `%name;`, between its declarations.
    const between = head.bytes.toString("latin1", from, tags.start);
    if (/[^\s\]>]/.test(from > 0 ? between.replace(/%[^\s%;]+;/g, "") : between)) return undefined;
    if (tags.kind === "nonElement") continue;
    const name = /^<([\p{L}_][\p{L}\d_.:-]*)(?:\s|\/?>)/u.exec(tags.written)?.[1];
    return name === undefined ? undefined : { tags, name, declared: from > 0 };
  }
  return undefined;
}

export function isExportRoot(name: string): boolean {
  return name === "mediawiki" || name.endsWith(":mediawiki");
}

/** Returns the layout of an export. Throws `BadInput` for other XML, and for a stub dump. */
export function readHead(head: Head): ExportLayout {
  const root = rootOf(head);
  if (!root || !isExportRoot(root.name)) throw notAnExportError(head, root?.name);
  const { tags } = root;
  const language = tags.attribute("xml:lang")?.toLowerCase();
  const start = tags.end;
  while (tags.next() && tags.kind === "nonElement");
  const hasSiteinfo = tags.name === SITEINFO && tags.kind === "opening";
  const site = hasSiteinfo ? readSiteinfo(tags, head, language) : defaultSite(language);
  if (showsOnlyStubs(new TagCursor(head.bytes, start))) throw stubDumpError(head.name);
  // WikiTeam joins one export for each page, and leaves an export's header in if it does not end as expected.
  return { site, prefix: root.name.slice(0, -"mediawiki".length), repeatsRoot: WIKITEAM_EXPORT.test(head.name) };
}

export function stubDumpError(name: string): BadInput {
  return new BadInput(
    `${name} is a stub dump: it lists pages and revisions, but has no text and so no links.\n` +
      "Use the wiki's pages-articles dump.",
  );
}

function notAnExportError(head: Head, root?: string): BadInput {
  if (root === undefined && /^\s*(<\?xml[^>]*>\s*)?<(mediawiki|\?xml)[^>]*$/.test(head.bytes.toString("latin1"))) {
    return new BadInput(`${head.name} ends inside its first tag: the file is incomplete.\nDownload it again.`);
  }
  if (root !== undefined && /(^|:)RDF$/.test(root)) {
    return new BadInput(`${head.name} is RDF in XML.\nConvert it to N-Triples, as with rapper -i rdfxml -o ntriples.`);
  }
  const found =
    root === undefined ? "does not start with a tag" : `is XML of another kind, with the root ${quoteInput(root)}`;
  return new BadInput(
    `${head.name} ${found}: it is not a whole MediaWiki export, which starts with <mediawiki>.\n` +
      "Give a wiki's whole pages-articles dump, a file from Special:Export, or a list of links.",
  );
}

/** Reads the wiki's name, address and namespaces from <siteinfo>, whose opening tag `tags` is at. */
function readSiteinfo(tags: TagCursor, head: Head, language?: string): Site {
  const site = defaultSite(language);
  const listed: { key: number; name: string; rule?: string }[] = [];
  let usualRule = "first-letter";
  while (tags.next()) {
    const { kind, name } = tags;
    if (kind === "closing" && name === SITEINFO) {
      const withCase = ({ key, name, rule = usualRule }: (typeof listed)[number]): Namespace => {
        return { key, name, firstLetter: rule === "first-letter" };
      };
      const keys = new Set(listed.map(({ key }) => key));
      const unlisted = site.namespaces.filter(({ key }) => !keys.has(key));
      return { ...site, namespaces: [...listed, ...unlisted].map(withCase).sort((a, b) => a.key - b.key) };
    }
    if ((kind !== "opening" && kind !== "empty") || ![...IDENTITY_FIELDS, CASE, NAMESPACE].includes(name)) continue;
    const [key, rule] = [Number(tags.attribute("key")), tags.attribute("case")];
    const content = kind === "empty" ? { bytes: head.bytes, start: 0, end: 0 } : tags.content();
    if (!content) break;
    const value = oneLineOf(content);
    if (name === NAMESPACE && Number.isInteger(key)) listed.push({ key, name: value, rule });
    if (name === CASE && value) usualRule = value;
    addIdentityField(site, name, content);
  }
  throw new BadInput(
    `${head.name} ${head.whole ? "ends inside" : "never closes"} its <siteinfo>: the file is incomplete or damaged.\n` +
      "Download it again.",
  );
}

function oneLineOf(content: Span): string {
  return textOf(content).replace(/[\t\n\r]+/g, " ");
}

/** Stores an element's content in `wiki`, if it is one of `IDENTITY_FIELDS`. */
export function addIdentityField(wiki: WikiIdentity, name: number, content: Span): void {
  const value = oneLineOf(content);
  if (name === SITENAME && value) wiki.name = value;
  if (name === DBNAME && value) wiki.database = value;
  if (name !== BASE) return;
  wiki.pageAddress = pageAddressOf(value);
  wiki.database ??= wiki.pageAddress && databaseAt(wiki.pageAddress);
}

/** Returns the part of the main page's address, `base`, that precedes its title. The title may contain slashes. */
function pageAddressOf(base: string): string | undefined {
  const address = base.startsWith("//") ? `https:${base}` : base;
  return /^https?:\/\/[^/]+(?:.*?[?&]title=|.*?\/index\.php\/|.*?\/wiki\/|.*\/)/i.exec(address.slice(0, 2048))?.[0];
}

/** Returns whether all the <text> elements in the head are empty, although at least one claims to have text. */
function showsOnlyStubs(tags: TagCursor): boolean {
  let stubs = 0;
  while (tags.next()) {
    if (tags.name !== TEXT || (tags.kind !== "opening" && tags.kind !== "empty")) continue;
    const promised = claimsText(tags);
    if (tags.kind === "opening") {
      const content = tags.content();
      if (!content || content.end > content.start) return false;
    }
    if (promised) stubs++;
  }
  return stubs > 0;
}
