// Detects whether MediaWiki wrote an HTML page, and reads the page's title, namespace and revision.
import { decodeHTML } from "entities/decode";

/** Matches the folders of a static dump, which are named after the first three letters of a page's title. */
export const DUMP_FOLDER = /(?:^|\/)articles\/[^/]{1,12}\/[^/]{1,12}\/[^/]{1,12}\//;

const BODY_CLASS = /<body\b[^<>]{0,1000}?\bclass\s?=\s?["']([^"'<>]*)/i;
const HEADING = /<h1\b[^<>]{0,300}?\b(?:firstHeading|pagetitle)\b[^<>]{0,300}>/i;
const GENERATOR = /<meta\s+name="generator"\s+content="MediaWiki/i;
const PAGE_NAME = /\bwgPageName"?\s?[:=]\s?("(?:[^"\\\n]|\\["\\/]|\\u[\da-fA-F]{4}){1,1000}")/;
const DATABASE = /\bwg(?:DBname|WikiID)"?\s?[:=]\s?"([\w-]{1,100})"/;
const LANGUAGE = /<html\b[^<>]{0,300}?\blang="([a-z]{2,3})\b/i;
const REVISION = /\bwgRevisionId"?\s?[:=]\s?(\d{1,15})/;

export interface WikiPage {
  title: string;
  /** The namespace's number. It is undefined if the skin does not give it. */
  namespace?: number;
  revision: number;
  /** The name of the wiki's database, which the page's scripts give since MediaWiki 1.16. */
  database?: string;
  /** The language of the skin, without its variant. */
  language?: string;
  /** True if the file shows a page's history, its edit form or the like, rather than the page itself. */
  action: boolean;
}

/** Identifies the wiki page that the HTML shows. Returns undefined if MediaWiki did not write it. */
export function detectWikiPage(html: string): WikiPage | undefined {
  const body = BODY_CLASS.exec(html);
  const classes = body?.[1] ?? "";
  const namespace = /(?:^|\s)ns-(-?\d{1,9})(?:\s|$)/.exec(classes)?.[1];
  const heading = HEADING.exec(html);
  const head = body ? html.slice(0, body.index) : html;
  const marked = namespace !== undefined && (/\bmediawiki\b/.test(classes) || html.includes("<!-- start content -->"));
  if (!heading?.[0].includes("firstHeading") && !marked && !GENERATOR.test(head)) return undefined;
  // A page can restyle or replace its heading, so the script variable `wgPageName` is preferred.
  const title = scriptName(head) || (heading && textUpTo(html, heading, "</h1")) || windowTitle(html);
  if (!title) return undefined;
  return {
    title,
    namespace: namespace === undefined ? undefined : Number(namespace),
    revision: Number(REVISION.exec(head)?.[1] ?? 0),
    database: DATABASE.exec(head)?.[1],
    language: LANGUAGE.exec(head)?.[1],
    action: /(?:^|\s)action-(?!view\b)/.test(classes),
  };
}

function scriptName(head: string): string | undefined {
  const literal = PAGE_NAME.exec(head)?.[1];
  return literal && (JSON.parse(literal.replace(/[^ -\uffff]/g, " ")) as string).replaceAll("_", " ");
}

/** Returns the `<title>` without the site's name: "Violin - Wikipedia, the free encyclopedia" gives "Violin". */
function windowTitle(html: string): string | undefined {
  const tag = /<title>/i.exec(html);
  return tag ? textUpTo(html, tag, "</title").replace(/^(.+) [-–—] .*/, "$1") : undefined;
}

/** Returns the plain text between a matched opening tag and `closing`. */
function textUpTo(html: string, tag: RegExpExecArray, closing: string): string {
  const start = tag.index + tag[0].length;
  const ahead = html.slice(start, start + 4096);
  const inner = ahead.slice(0, Math.max(0, ahead.search(new RegExp(closing, "i"))));
  return decodeHTML(inner.replace(/<[^<>]*>/g, ""))
    .replace(/[ _\t\n\r\u00a0]+/g, " ")
    .trim();
}
