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
