// The encoding of a `pageOrDrop` value in 32 bits. The low 31 bits hold a page number or, from FIRST_DROP upwards, the
// reason why the title is not a page. The top bit is IGNORE_LINKS.

/**
 * Set on a global id or a `pageOrDrop` value if links from that title do not count, as when its record has been
 * superseded or is a redirect. Links to the title are not affected.
 */
export const IGNORE_LINKS = 0x80000000;
/** Removes IGNORE_LINKS from a value. */
export const ID_MASK = 0x7fffffff;

/** The reasons why a title is not a page, as `dropped` in summary.json names them. wasm/router.as.ts has their count. */
export const DROP_REASONS = ["missingPage", "otherNamespace", "otherWiki", "brokenRedirect"] as const;
/** A drop reason is encoded as this plus its index in DROP_REASONS. */
export const FIRST_DROP = 0x7ffffff0;
export const [MISSING_PAGE, OTHER_NAMESPACE, OTHER_WIKI, BROKEN_REDIRECT] = DROP_REASONS.map((_, i) => FIRST_DROP + i);
