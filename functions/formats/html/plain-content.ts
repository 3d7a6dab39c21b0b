// The fast path for most pages of a static wiki dump, which finds their links without the tokenizer. It relies on
// MediaWiki escaping every "<" in an attribute's value, and gives up at any markup that MediaWiki does not usually
// write.
import { type Anchor, COMMENTED, decodeAttribute } from "./find-anchors.ts";

/**
 * Matches the markup that affects links. Its groups are a link's address (1), the link's other attributes (2), a
 * comment's text (3), and markup that needs the tokenizer (4). Scripts, styles and the title match without a group.
 */
const MARKUP = new RegExp(
  `<(?:${[
    'a(?: href="([^"<]*)"((?: [a-z-]+="[^"<]*"){0,9})|(?: (?:name|id)="[^"<]*"){1,2})>',
    "!--(?!-?>)([^]*?)(?:--!?>|$)",
    String.raw`script(?: [a-z]+="[^"<]*"){0,9}>[^]*?(?:</script[\s/>]|$)`,
    String.raw`style(?: [a-z]+="[^"<]*"){0,9}>[^]*?(?:</style[\s/>]|$)`,
    "title>[^<]*</title>",
    String.raw`((?:a|base|script|style|title|template|textarea|iframe|xmp|noembed|noframes|plaintext|svg|math)[\s/>]|!--|!\[|\?)`,
  ].join("|")})`,
  "gi",
);

/**
 * Returns the links between a page's "start content" and "end content" comments, or undefined if the page needs
 * `scanHtml`.
 */
export function findContentAnchors(html: string, withTitles: boolean): Anchor[] | undefined {
  const anchors: Anchor[] = [];
  let inside = false;
  let found = false;
  MARKUP.lastIndex = 0;
  for (let markup = MARKUP.exec(html); markup; markup = MARKUP.exec(html)) {
    const href = markup[1];
    if (href !== undefined) {
      if (!inside) continue;
      const title = withTitles ? / title="([^"]*)"/i.exec(markup[2])?.[1] : undefined;
      anchors.push({ href: decodeAttribute(href), attributes: { title }, regions: COMMENTED });
    } else if (markup[4] !== undefined) {
      // The sidebar's links are written in other ways. They follow the content, so they do not matter unless the
      // content starts again or a <base> follows.
      return found && !inside && !/start content|<base/i.test(html.slice(markup.index)) ? anchors : undefined;
    } else if (markup[3] !== undefined) {
      const comment = markup[3].trim();
      inside = comment === "start content" || (inside && comment !== "end content");
      found ||= inside;
    }
  }
  return found ? anchors : undefined;
}
