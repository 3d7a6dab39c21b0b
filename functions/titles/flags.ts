// What is known of a title while titles are turned into pages.

/** Bits of a title's byte. Readers set the first three. */
export const UNCOUNTED = 1;
export const FOREIGN = 2;
export const KEY = 4;
export const PAGE = 8;
export const REDIRECT = 16;
/** In a split: the title is an end of a pointer. */
export const POINTED = 32;

/** How one title leads to another. Each is the `GraphSink` method of its name. */
export const POINTER = { redirect: 0, keyedRedirect: 1, alias: 2, guess: 3, fallback: 4, item: 5 } as const;

/** Set on a title's slot or page where the split's links from that title do not count. */
export const MUTED = 0x80000000;
export const UNMUTED = 0x7fffffff;

/** Why a title is no page. These stand in place of a page's number, as `FIRST_DROP` plus the index. */
export const DROP_REASONS = ["missingPage", "otherNamespace", "otherWiki", "brokenRedirect"] as const;
export const FIRST_DROP = 0x7ffffff0;
export const [MISSING_PAGE, OTHER_NAMESPACE, OTHER_WIKI, BROKEN_REDIRECT] = DROP_REASONS.map((_, i) => FIRST_DROP + i);
