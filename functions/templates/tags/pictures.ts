// Finds the links that pictures make: the option `link=`, the lines of a gallery, and the areas of an image map.
import { FILE } from "../../wiki/titles.ts";
import type { Expansion } from "../expansion.ts";
import { trim } from "../text.ts";
import type { Tag } from "../tree.ts";
import type { Wiki } from "../wiki.ts";
import { attributeOf } from "./attributes.ts";

const ADDRESS = /^(?:[a-z]+:\/\/|\/\/|mailto:)/i;
const AREA = /^(?:default|rect|circle|poly)[^[]*(\[\[[^[\]]*\]\])\w*$/;
/** The prefix of a link's target, up to its colon. */
const PREFIX = /[^:|[\]]{1,100}:/y;

const patterns = new WeakMap<Wiki, { option: RegExp; token: RegExp }>();

function patternsOf(wiki: Wiki): { option: RegExp; token: RegExp } {
  const option = String.raw`\|[ \t\n]{0,100}${wiki.language.linkOption}`;
  const known = patterns.get(wiki) ?? {
    option: new RegExp(option),
    token: new RegExp(String.raw`\[\[|\]\]|${option}([^|[\]]*)`, "g"),
  };
  patterns.set(wiki, known);
  return known;
}

/** Returns an ordinary link to a title, even if that is a file or a category. */
function linkTo(title: string): string {
  return title === "" || ADDRESS.test(title) ? "" : `[[:${title.replace(/^:/, "")}]]`;
}

/** Returns an ordinary link for each `link=` of a picture in an expanded text. A caption may hold links of its own. */
export function pictureLinks(text: string, wiki: Wiki): string {
  const { option, token } = patternsOf(wiki);
  if (!option.test(text)) return "";
  const open: { start: number; links: string }[] = [];
  let links = "";
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const innermost = open.at(-1);
    if (match[0] === "[[") open.push({ start: token.lastIndex, links: "" });
    else if (innermost && match[0] !== "]]") innermost.links += linkTo(trim(match[1]));
    else if (innermost && open.pop()?.links) {
      PREFIX.lastIndex = innermost.start;
      if (wiki.rules.namespaceOf(PREFIX.exec(text)?.[0] ?? "") === FILE) links += innermost.links;
    }
  }
  return links;
}

/** Shows the caption and the options after a picture's name, which are expanded without any template's arguments. */
function showOptions(line: string, expansion: Expansion): void {
  const pipe = line.indexOf("|");
  if (pipe >= 0) expansion.show(`[[File:_${expansion.expandText(line.slice(pipe), expansion.root)} ]]`);
}

/** Each line of a gallery is a picture's name, with its options. A line with an illegal name is skipped. */
export function showGallery({ content, attributes }: Tag, expansion: Expansion): void {
  expansion.show(expansion.expandText(attributeOf(attributes, "caption"), expansion.root));
  for (const line of content.split("\n")) {
    if (expansion.spend(100) && /^[^|[\]{}<>]*[^\s|[\]{}<>]\s*\|/.test(line.slice(0, 1000)))
      showOptions(line, expansion);
  }
}

/** An image map is a picture, and then a line for each area. One line in error leaves the map without links. */
export function showImageMap({ content }: Tag, expansion: Expansion): void {
  const [picture = "", ...areas] = content
    .split("\n")
    .map(trim)
    .filter((line) => line !== "" && !line.startsWith("#"));
  showOptions(picture, expansion);
  let links = "";
  for (const line of areas) {
    const link = AREA.exec(line)?.[1];
    if (link) links += linkTo(trim(link.slice(2, -2).split("|")[0]));
    else if (!line.startsWith("desc") && !/\[(?:\w+:)?\/\//.test(line)) return;
  }
  expansion.show(links);
}
