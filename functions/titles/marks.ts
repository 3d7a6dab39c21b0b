// The marks and pointers that record what is known about a title before it has a page number. Each title has one byte
// of marks. Readers set the first three through `GraphSink.mark`, so their values equal those of `MARK` in sink.ts.
// SplitGraph and RedirectResolver each use the bits that are left for private marks.

/** The title is in a namespace that is not ranked. */
export const UNCOUNTED = 1;
/** The title belongs to another wiki, unless the input has this page. */
export const FOREIGN = 2;
/** The title is a key, such as a `page_id` or a file's path, that stands for a page and never becomes one. */
export const KEY = 4;
/** The input has a page record for the title. A redirect has one too. */
export const PAGE = 8;
/** The title's newest record is a redirect. */
export const REDIRECT = 16;
/** The title is at either end of one of the split's pointers. This mark is used only within a split. */
export const POINTER_END = 32;
/** The title leads to another through an alias. This mark and the next are set only once the splits are merged. */
export const ALIASED = 64;
/** The title leads to another through a guess, a fallback or another script. */
export const SUBSTITUTED = 128;

/**
 * The kinds of pointer. A pointer says that one title leads to another or, for `item`, to a Wikidata item. Each kind
 * comes from the `GraphSink` method of the same name. `keyedRedirect` comes from `redirect`, when its source is a key.
 * `pageId` comes from `pageWithId`, and leads from a title to the key of its id, which redirects to its newest title.
 */
export const POINTER = { redirect: 0, keyedRedirect: 1, alias: 2, guess: 3, fallback: 4, item: 5, pageId: 6 } as const;
