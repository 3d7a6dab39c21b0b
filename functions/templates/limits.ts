/** The limits on expanding one page. They depend on nothing but the wiki, so every run cuts a page at the same place. */
export const EXPANSION_LIMITS = {
  /** The depth to which calls and arguments may be nested. It is MediaWiki's $wgMaxPPExpandDepth. */
  depth: 100,
  /** The calls, parameters and tags that are visited. It is MediaWiki's $wgMaxPPNodeCount. */
  nodes: 1_000_000,
  /** The characters that all calls give, and that all parameters give. MediaWiki allows as many bytes of each. */
  size: 2 * 2 ** 20,
  /** The distinct titles that `#ifexist` may ask for. It is Wikimedia's $wgExpensiveParserFunctionLimit. */
  existenceChecks: 500,

  // MediaWiki has only a time-out where dumprank has the next three.

  /** The characters that are copied in all. Slower work counts by `WORK`, so that this bounds a page's time. */
  work: 32 * 2 ** 20,
  /** The distinct pages that are transcluded. */
  pages: 4000,
  /** The depth to which parameters' defaults may be nested. They do not count towards `depth`. */
  defaults: 500,
} as const;

/** What slower work counts as, in characters copied. The weights make each kind use up the limit in about a second. */
export const WORK = {
  /** Each character of a text that is parsed. This also bounds the memory of the trees. */
  parsedCharacter: 4,
  /** Each character that a regular expression or a loop takes apart, as in a title or an arithmetic expression. */
  examinedCharacter: 10,
  /** Each part of a call. */
  part: 8,
  /** A call of a template, a tag, or a function that examines its argument. */
  call: 100,
  /** A call into ICU, or the reading of a date. */
  lookUp: 2000,
} as const;
