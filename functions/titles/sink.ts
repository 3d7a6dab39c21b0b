// The interface through which a format's reader reports the titles, pages and links that it finds. README.md describes
// how they then become page numbers.

import type { PackedTitles } from "./packed-titles.ts";

/** A local id: a title's number within one split. */
export type TitleId = number;

/** The target to give for a redirect that leads to nothing that could be a page. */
export const NO_TARGET: TitleId = -1;

/** Values given to `GraphSink.numericLabel` must be below this. Several steps need up to 2 bits for every such value. */
export const NUMERIC_LABEL_LIMIT = 2 ** 27;

/**
 * What a reader can say about a title, whether or not the input has such a page. Marks from all splits are combined.
 */
export const MARK = {
  /** The title's namespace is not ranked. It never becomes a page, though a redirect chain may pass through it. */
  uncounted: 1,
  /** The title belongs to another wiki, unless the input has this page. */
  foreign: 2,
  /** The title is a key, such as a `page_id` or a file's path. It stands for a page by an alias, and is never one. */
  key: 4,
} as const;

/** Receives what a reader finds in one split. */
export interface GraphSink {
  /**
   * Returns the local id of a title. The bytes are the UTF-8 that the results will show, with no tab or line break.
   *
   * Pass `rare` for a title that is not expected again, to save the look-up. If it does come again it gets a second
   * local id. That is harmless, unless the title is both given to `page` and used as the source of links.
   */
  title(bytes: Uint8Array, start: number, end: number, rare?: boolean): TitleId;
  /** Like `title`, for a string. */
  titleOf(text: string): TitleId;
  /**
   * A faster `titleOf(String(value))`, for a whole number below `NUMERIC_LABEL_LIMIT`. The result may be used only as a
   * link's end, and only by a format with `labelsArePages`.
   */
  numericLabel(value: number): TitleId;
  /**
   * A faster way to add many links between numeric labels, none of which is above `max`. `pairs` has each link's source
   * and target, and `weights` is given if the run has weights.
   */
  numberedLinks(pairs: Int32Array, max: number, weights?: Float64Array): void;
  /** Adds bits of `MARK` to a title. */
  mark(title: TitleId, marks: number): void;
  /**
   * Starts a record, which says that the input has this page. The links from `title` that follow, up to the next call,
   * belong to the record. Of a title's records in all splits, only the one with the latest `time`, and then the highest
   * `revision`, counts. Returns false if this split already has a newer one, and the caller must then add nothing for
   * this record.
   */
  page(title: TitleId, time?: number, revision?: number): boolean;
  /**
   * Like `page`, for an input that may have one page under several titles, because it was renamed. Of the records with
   * this `id` in all splits, the newest gives the page's title. Its earlier titles redirect to that one, unless another
   * page has taken them since.
   */
  pageWithId(title: TitleId, id: number, time: number, revision: number): boolean;
  /**
   * Says that `from` redirects to `to`. Call it after `page(from)`, or with a key as `from`. For a key it takes effect
   * only if the key's page has itself been declared a redirect.
   */
  redirect(from: TitleId, to: TitleId): void;
  /** Says that `key` is another name for `title`, both as a link's source and as its target. */
  alias(key: TitleId, title: TitleId): void;
  /** Like `alias`, but it applies only if no split gives the key an alias. */
  guess(key: TitleId, title: TitleId): void;
  /**
   * Sends links to `written` on to `other`, if the input lacks `written` and has `other` as a page, a redirect or a key
   * with an alias.
   */
  fallback(written: TitleId, other: TitleId): void;
  /** Says that the page, given by its title or its key, is the Wikidata item Q`id`. */
  item(title: TitleId, id: number): void;
  /** Adds a link. */
  link(source: TitleId, target: TitleId): void;
  /** A faster `link(source, title(bytes, start, end))`. */
  linkTo(source: TitleId, bytes: Uint8Array, start: number, end: number): void;
  /** A faster `linkTo` for each of many titles. */
  linkToAll(source: TitleId, targets: PackedTitles): void;
  /** Adds a link with a weight. A run with weights must not use `link`, and a run without them ignores the weight. */
  weightedLink(source: TitleId, target: TitleId, weight: number): void;
  /** Like `weightedLink`, for a link that goes both ways. A self-link counts once. */
  undirectedLink(source: TitleId, target: TitleId, weight: number): void;
  /**
   * Adds the page `id` with a label, in a format with `labelsArePages`. If all pages have labels and these all differ,
   * the results show them in place of the ids. Neither text may have a tab or a line break.
   */
  labelledNode(id: string, label: string): void;
}
