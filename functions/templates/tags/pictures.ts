// Finds the links that pictures make: the option `link=`, the lines of a gallery, and the areas of an image map.
import { FILE, type ParsedTitle } from "../../wiki/titles.ts";
import type { Expansion } from "../expansion.ts";
import { removeMarkers, trim } from "../text.ts";
import type { Tag } from "../tree.ts";
import type { Wiki } from "../wiki.ts";
import { attributesOf } from "./attributes.ts";

const ADDRESS = /^(?:[a-z]+:\/\/|\/\/|(?:mailto|news|tel|urn|geo):)/i;
const FORMATTING = /<[^<>]*>|'{2,}/g;
/** The target of a picture's markup, which is followed by its options. */
const TARGET = /[^|[\]]{1,1000}(?=\|)/y;
/** A line of an image map: a shape, its coordinates, and a link to a page or to an address. */
const AREA = /^(default|rect|circle|poly)\b([^[]*)\[(?:\[([^|\]]*)(?:\|.*)?\]\]\w*|(?:\w+:)?\/\/.*)$/s;
const FEWEST_COORDINATES: Record<string, number> = { default: 0, rect: 4, circle: 3, poly: 2 };

const patterns = new WeakMap<Wiki, { option: RegExp; token: RegExp }>();

function patternsOf(wiki: Wiki): { option: RegExp; token: RegExp } {
  const option = String.raw`\|[ \t\n]{0,100}${wiki.language.linkOption}`;
  const known = patterns.get(wiki) ?? {
    option: new RegExp(String.raw`${option}([^|[\]]*)`, "g"),
    token: new RegExp(String.raw`\[\[|\]\]|${option}([^|[\]]*)`, "g"),
  };
  patterns.set(wiki, known);
  return known;
}

/** Returns an ordinary link to a title, even if that is a file or a category. */
function linkTo(written: string): string {
  const title = trim(removeMarkers(written).replace(FORMATTING, ""));
  return title === "" || ADDRESS.test(title) ? "" : `[[:${title.replace(/^:/, "")}]]`;
}

/** A picture's name may have percent escapes. Most have none, and the wiki has those in its cache. */
function titleOf(name: string, wiki: Wiki): ParsedTitle | undefined {
  return name.includes("%") ? wiki.rules.parse(name) : wiki.title(name);
}

function isPicture(target: string, wiki: Wiki): boolean {
  return titleOf(target, wiki)?.namespace === FILE && !trim(target).startsWith(":");
}

/** Returns an ordinary link for each `link=` of a picture in an expanded text. A caption may hold links of its own. */
export function pictureLinks(text: string, wiki: Wiki): string {
  const { option, token } = patternsOf(wiki);
  if (text.search(option) < 0) return "";
  const open: { start: number; links: string }[] = [];
  let links = "";
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const innermost = open.at(-1);
    if (match[0] === "[[") open.push({ start: token.lastIndex, links: "" });
    else if (innermost && match[0] !== "]]") innermost.links += linkTo(match[1]);
    else if (innermost && open.pop()?.links) {
      TARGET.lastIndex = innermost.start;
      if (isPicture(TARGET.exec(text)?.[0] ?? "", wiki)) links += innermost.links;
    }
  }
  return links;
}

/** Shows the caption and the options after a picture's name, which are expanded without any template's arguments. */
function showOptions(line: string, expansion: Expansion): void {
  const pipe = line.indexOf("|");
  if (pipe < 0) return;
  const options = expansion.expandText(line.slice(pipe), expansion.root);
  expansion.show(options);
  for (const [, title] of options.matchAll(patternsOf(expansion.wiki).option)) expansion.show(linkTo(title));
}

/** Each line of a gallery is a picture's name, with its options. A line with an illegal name is skipped. */
export function showGallery({ content, attributes }: Tag, expansion: Expansion): void {
  expansion.show(expansion.expandText(attributesOf(attributes).caption ?? "", expansion.root));
  for (const line of content.split("\n")) {
    const name = line.slice(0, Math.max(0, line.indexOf("|")));
    if (!expansion.examine(name)) return;
    if (name !== "" && titleOf(name, expansion.wiki)) showOptions(line, expansion);
  }
}

/** Returns the link of a line of an image map, which is empty if it leads to no page, or undefined for an error. */
function areaLink(line: string, wiki: Wiki): string | undefined {
  if (/^desc\s/.test(line)) return "";
  const [, shape, written = "", target] = AREA.exec(line) ?? [];
  const numbers = shape === "default" ? [] : (written.match(/\S+/g) ?? []).map(Number);
  if (!shape || numbers.length < FEWEST_COORDINATES[shape]) return undefined;
  const isBad = (number: number): boolean => Number.isNaN(number) || (number < 0 && shape !== "poly");
  if (numbers.some(isBad) || (shape === "poly" && numbers.length % 2 === 1)) return undefined;
  if (target === undefined || trim(target).startsWith("#")) return "";
  return wiki.title(target) && linkTo(target);
}

/** An image map is a picture, and then a line for each area. One line in error leaves the map without links. */
export function showImageMap({ content }: Tag, expansion: Expansion): void {
  const { wiki } = expansion;
  if (!expansion.examine(content)) return;
  const [picture = "", ...areas] = content
    .split("\n")
    .map(trim)
    .filter((line) => line !== "" && !line.startsWith("#"));
  if (wiki.title(picture.split("|", 1)[0])?.namespace !== FILE) return;
  showOptions(picture, expansion);
  const links = areas.map((line) => areaLink(line, wiki));
  if (!links.includes(undefined)) expansion.show(links.join(""));
}
