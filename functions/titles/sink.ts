// The interface through which a reader hands over the titles, pages and links that it finds.

/** A title's number within one split. */
export type TitleId = number;

/** In place of a redirect's target, where it has none that could be a page. */
export const NO_TARGET: TitleId = -1;

/** `route` takes 4 bytes for each value up to a split's greatest numeral. */
export const NUMERIC_LABEL_LIMIT = 2 ** 24;

/** What a reader knows of a title, whether or not the input has such a page. Marks from all splits add up. */
export const MARK = {
  /** Its namespace does not count: never a ranked page, though a redirect chain may pass through it. */
  uncounted: 1,
  /** Unless the input has this page, it belongs to another wiki. */
  foreign: 2,
  /** A key such as a page id or a file's path: it stands for a page through an alias, and never becomes one. */
  key: 4,
} as const;

/** Takes what a reader finds in one split. */
export interface GraphSink {
  /**
   * The number of a title, given as the UTF-8 that the results show. It may hold no tab or line break.
   * One that the reader does not expect to give again is `rare`, which saves the look-up. If it does come again it gets a
   * second number, which is harmless unless it is given to `page` and is also the source of links.
   */
  title(bytes: Uint8Array, start: number, end: number, rare?: boolean): TitleId;
  titleOf(text: string): TitleId;
  /** As `titleOf(String(value))` for a value below `NUMERALS`, and quicker. Only for a link's end, where `labelsArePages`. */
  numeral(value: number): TitleId;
  mark(title: TitleId, marks: number): void;
  /**
   * The input has this page. Of a title's records in all splits, the one with the latest `time`, then the highest
   * `revision`, counts. Returns false if this split already has a newer one: the caller then adds nothing for it.
   * The links from `title` that follow, up to the next call, belong to this record.
   */
  page(title: TitleId, time?: number, revision?: number): boolean;
  /** `from` is a redirect. It follows `page(from)`, or else `from` is a key whose page has been marked as one. */
  redirect(from: TitleId, to: TitleId): void;
  /** `key` is another name for `title`, as a link's source and as its target. */
  alias(key: TitleId, title: TitleId): void;
  /** As `alias`, but only for a key that no split gives an alias. */
  guess(key: TitleId, title: TitleId): void;
  /** Where the input lacks `written` and has `other` (a page, a redirect or a key with an alias), links go there. */
  fallback(written: TitleId, other: TitleId): void;
  /** The page (or its key) is Wikidata's item Q`id`. */
  item(title: TitleId, id: number): void;
  link(source: TitleId, target: TitleId): void;
  /** As `link` to `title(bytes, start, end)`, and quicker. */
  linkTo(source: TitleId, bytes: Uint8Array, start: number, end: number): void;
  /** In place of `link`, for every link, when `--columns` names a weight. */
  weightedLink(source: TitleId, target: TitleId, weight: number): void;
}
