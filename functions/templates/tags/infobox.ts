// Shows the links of a portable infobox, the <infobox> of Fandom and Miraheze:
// https://community.fandom.com/wiki/Help:Infoboxes/Tags. Its content is XML that names the template's arguments.
import type { Frame } from "../frame.ts";
import { WORK } from "../limits.ts";
import type { Tag } from "../tree.ts";
import { attributesOf } from "./attributes.ts";

/** The elements that take their value from the argument that their `source` names. */
const FIELDS = ["title", "data", "image", "media", "audio", "video", "caption", "alt"];
/** The elements whose content is wikitext. It may contain any tag, such as a <ref> or an HTML <data>. */
const TEXTS = ["label", "header", "navigation", "default", "format"];
const ELEMENT = new RegExp(`<(/?)(${[...FIELDS, ...TEXTS].join("|")})(?=[\\s/>])([^<>]*)>`, "g");

/** A field with a value shows its <format>, and one without shows its <default>. Labels and headers always count. */
export function showInfobox({ content }: Tag, frame: Frame): void {
  const { expansion } = frame;
  if (!expansion.spend(WORK.parsedCharacter * content.length)) return;
  const xml = content.replace(/<!--.*?(?:-->|$)/gs, "");
  /** For each open field, whether it has a value. */
  const fields: boolean[] = [];
  let text: { name: string; start: number } | undefined;
  for (const { 0: written, 1: slash, 2: name, 3: attributes, index } of xml.matchAll(ELEMENT)) {
    const isEmpty = attributes.endsWith("/");
    if (text) {
      if (!slash || name !== text.name) continue;
      const isShown = name === "format" ? fields.at(-1) : name !== "default" || !fields.at(-1);
      if (isShown) expansion.show(expansion.expandText(xml.slice(text.start, index), frame));
      text = undefined;
    } else if (TEXTS.includes(name)) {
      if (!slash && !isEmpty) text = { name, start: index + written.length };
    } else if (slash) {
      fields.pop();
    } else {
      const value = frame.argument(attributesOf(isEmpty ? attributes.slice(0, -1) : attributes).source ?? "") ?? "";
      expansion.show(value);
      if (!isEmpty) fields.push(value !== "");
    }
  }
}
