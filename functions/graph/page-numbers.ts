// How a page number, or the reason why a title has none, fits into 32 bits.

/** Set on a title's slot or page where the split's links from that title do not count. */
export const IGNORE_LINKS = 0x80000000;
export const ID_MASK = 0x7fffffff;

/** Why a title is no page. These stand in place of a page's number, as `FIRST_DROP` plus the index. */
export const DROP_REASONS = ["missingPage", "otherNamespace", "otherWiki", "brokenRedirect"] as const;
export const FIRST_DROP = 0x7ffffff0;
export const [MISSING_PAGE, OTHER_NAMESPACE, OTHER_WIKI, BROKEN_REDIRECT] = DROP_REASONS.map((_, i) => FIRST_DROP + i);
