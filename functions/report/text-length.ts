// The page's script imports this limit. It has a file of its own, so that the script need not bundle what data.ts imports.

/** Longer text is truncated, and ends in "…". No wiki allows a title of this length. */
export const MAX_TEXT_LENGTH = 400;
