/** The limits on an input. Each is far above anything real, and the error for exceeding one names it. */
export const LIMITS = {
  /** The size of one revision, row, line or HTML page. MediaWiki allows a revision 2 MiB. */
  recordBytes: 128 * 2 ** 20,
  /** The size of one label, title or path. */
  labelBytes: 64 * 2 ** 10,
  /** The depth to which archives and compression may be nested. */
  nesting: 6,
  /** The ratio of unpacked to packed bytes, checked after the first GiB. History dumps in 7z reach about 1,000. */
  expansion: 20_000,
  /** The depth to which the elements, lists or subgraphs of a graph file may be nested. */
  depth: 100,
  /** The pages that a file may declare by a count alone, for each of its splits. */
  declaredPages: 2 ** 25,
  /** The links that DOT's groups, as in `{a b} -> {c d}`, may add beyond ten for each token of the file. */
  impliedLinks: 2 ** 24,
  /** The strings that an xlsx workbook's cells share, which are all held in memory. */
  sharedStringBytes: 512 * 2 ** 20,
  pages: 2_000_000_000,
  linksInShard: 1_000_000_000,
  shards: 1024,
  /** The wikis in a ranking by item. Their numbers and counts are stored in 16 bits. */
  wikis: 65_535,
} as const;

/** The parts of the fault message for a label that exceeds `LIMITS.labelBytes`. */
export const LONG_LABEL = {
  what: `has a label of over ${LIMITS.labelBytes / 2 ** 10} KiB`,
  why: "that is the limit for one label, title or path",
} as const;
