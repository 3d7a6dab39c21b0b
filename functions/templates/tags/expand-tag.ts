// Expands an extension's tag. The tag's content is a text of its own, and a marker takes its place.
import type { Frame } from "../frame.ts";
import type { Tag } from "../tree.ts";
import { attributesOf } from "./attributes.ts";
import { showInfobox } from "./infobox.ts";
import { FOOTNOTE_MARKER, type LINKING_TAGS, MARKER } from "./names.ts";
import { showGallery, showImageMap } from "./pictures.ts";

type Handler = (tag: Tag, frame: Frame) => void;

/** The content is wikitext, which sees the arguments of the template that it stands in. */
const showContent: Handler = ({ content }, frame) => frame.expansion.show(frame.expansion.expandText(content, frame));

const HANDLERS: Partial<Record<string, Handler>> = {
  ref: ({ content, attributes }, { expansion }) => expansion.footnotes.add(content, attributes),
  references: ({ content, attributes }, { expansion }) =>
    expansion.footnotes.list(attributesOf(attributes).group ?? "", content),
  gallery: (tag, { expansion }) => showGallery(tag, expansion),
  imagemap: (tag, { expansion }) => showImageMap(tag, expansion),
  infobox: showInfobox,
  poem: showContent,
  indicator: (tag, frame) => attributesOf(tag.attributes).name && showContent(tag, frame),
  tabber: showContent,
  langconvert: showContent,
} satisfies Record<(typeof LINKING_TAGS)[number], Handler>;

export function expandTag(tag: Tag, frame: Frame): string {
  const { expansion } = frame;
  if (expansion.examine(tag.attributes) && expansion.spend(tag.content.length)) HANDLERS[tag.name]?.(tag, frame);
  return tag.name === "ref" ? FOOTNOTE_MARKER : MARKER;
}
