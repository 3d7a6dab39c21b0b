// Lists the tags of MediaWiki and of the extensions that Wikimedia, Fandom and Miraheze run. The preprocessor does not
// look into them. Any other tag, such as <div>, is plain text to it.

/** The tags whose content can make links. */
export const LINKING_TAGS = [
  "ref",
  "references",
  "poem",
  "gallery",
  "imagemap",
  "indicator",
  "infobox",
  "tabber",
  "langconvert",
] as const;

const HIDING_TAGS = `nowiki pre math chem ce syntaxhighlight source score hiero timeline graph templatedata templatestyles
mapframe maplink inputbox categorytree charinsert section dynamicpagelist phonos pagequality pages pagelist youtube`;

export const EXTENSION_TAGS: ReadonlySet<string> = new Set([...LINKING_TAGS, ...HIDING_TAGS.split(/\s/)]);

/** Stands for a tag in expanded text, as MediaWiki's strip markers do. It is legal in a link's label, not its target. */
export const MARKER = "\x7f";
/** Stands for a <ref> in the same way. XML cannot hold this character, so no page has it. */
export const FOOTNOTE_MARKER = "\x01";
