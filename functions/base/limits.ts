/** What an input may not exceed. Each is far above anything real, and a refusal names it. */
export const LIMITS = {
  /** One revision, row, line or HTML page. MediaWiki allows a revision 2 MiB. */
  recordBytes: 128 * 2 ** 20,
  labelBytes: 64 * 2 ** 10,
  /** Archives and compression, one inside another. */
  nesting: 6,
  /** Unpacked bytes for each packed byte, judged once a GiB has come out. History dumps in 7z reach about 1,000. */
  expansion: 20_000,
  pages: 2_000_000_000,
  linksInShard: 1_000_000_000,
  shards: 1024,
} as const;

/** How a refusal names the limit for a label. */
export const LONG_LABEL = {
  what: `has a label of over ${LIMITS.labelBytes / 2 ** 10} KiB`,
  why: "that is the limit for one label, title or path",
} as const;
