// The functions that bring in other text: tags, interface messages, labelled sections and Lua modules.
import { Frame } from "../frame.ts";
import { expandTag } from "../tags/expand-tag.ts";
import { EXTENSION_TAGS } from "../tags/names.ts";
import { trim } from "../text.ts";
import { type Arguments, examining, type FunctionTable } from "./arguments.ts";

const SECTION_TAG = /<section\s+(begin|end)\s*=\s*(?:"([^"<>]*)"|'([^'<>]*)'|([^\s/<>]+))\s*\/?>/gi;

/** `{{#tag:name|content|attribute=value}}` is like the tag, except that its content is expanded first. */
function tag(given: Arguments): string {
  const { parts, frame, expansion } = given;
  const name = given.first.toLowerCase();
  const content = parts.length > 0 ? expansion.expandWhole(parts[0], frame) : "";
  let attributes = "";
  for (const part of parts.slice(1)) {
    if (part.name === undefined) continue;
    const value = given.expand(part.value).replace(/^["'](.*)["']$/s, "$1");
    if (!expansion.examine(value)) return "";
    attributes += ` ${given.expand(part.name)}="${value.replaceAll('"', "&quot;")}"`;
  }
  if (EXTENSION_TAGS.has(name)) return expandTag({ kind: "tag", name, attributes, content }, frame);
  return parts.length > 0 ? `<${name}${attributes}>${content}</${name}>` : `<${name}/>`;
}

/** Expands a part of another page as if it were a template without arguments. */
function expandPart({ frame, expansion }: Arguments, title: string, text: string): string {
  return frame.isInside(title) ? "" : expansion.expandText(text, new Frame(expansion, title, frame));
}

/** A dump has only the messages that its wiki has changed. Any other but the main page's title is given by its name. */
function message(given: Arguments): string {
  const { first, wiki, expansion } = given;
  const values = given.allParts();
  const title = wiki.title(`MediaWiki:${first}`)?.title;
  const page = title === undefined ? undefined : expansion.template(title);
  if (!page) return /^[Mm]ainpage$/.test(first) ? wiki.language.mainPage : `⧼${first}⧽`;
  if (!expansion.examine(page.text)) return "";
  const text = page.text.replace(/\$(\d+)/g, (written, index) => {
    const value = values[index - 1] ?? written;
    return expansion.spend(value.length) ? value : "";
  });
  return expandPart(given, page.title, text);
}

/** `#lst` gives what lies between a page's <section> tags of one name, and `#lstx` gives all the rest. */
function labelledSection(given: Arguments, wanted: boolean): string {
  const title = given.wiki.title(given.first)?.title;
  const page = title === undefined ? undefined : given.expansion.template(title);
  if (!page) return title === undefined ? "" : `[[:${title}]]`;
  if (!given.expansion.spend(page.text.length)) return "";
  const [name, other] = given.allParts();
  const names = { begin: name, end: (wanted && other) || name };
  let text = "";
  let from = 0;
  let inside = false;
  for (const { 0: written, 1: edge, 2: quoted, 3: single, 4: bare, index } of page.text.matchAll(SECTION_TAG)) {
    const begins = edge.toLowerCase() === "begin";
    if (begins === inside || trim(quoted ?? single ?? bare) !== names[begins ? "begin" : "end"]) continue;
    if (inside === wanted) text += page.text.slice(from, index);
    from = index + written.length;
    inside = begins;
  }
  return expandPart(given, page.title, inside === wanted ? text + page.text.slice(from) : text);
}

/**
 * Lua does not run. Most modules lay out what they are given, so a call shows its own arguments, and those of the
 * template that it stands in. The latter are shown once, however many modules the template calls.
 */
function invoke(given: Arguments): string {
  const { frame, expansion } = given;
  expansion.calls.lua++;
  if (!frame.shownByLua) {
    frame.shownByLua = true;
    for (const name of frame.names) expansion.show(frame.argument(name) ?? "");
  }
  return given.parts
    .slice(1)
    .map(({ value }) => given.expand(value))
    .filter((value) => value !== "")
    .join(" ");
}

export const TRANSCLUSION: FunctionTable = {
  "#tag": tag,
  ...examining({
    int: message,
    "#lst": (given) => labelledSection(given, true),
    "#section": (given) => labelledSection(given, true),
    "#lstx": (given) => labelledSection(given, false),
    "#section-x": (given) => labelledSection(given, false),
  }),
  "#invoke": invoke,
};
