// What every format implements: bytes in; pages, redirects and links out.
import type { Fault } from "../base/fault.ts";
import type { Options } from "../base/options.ts";
import type { Site } from "../wiki/site.ts";

/** A title's number within one split. */
export type Title = number;

/** In place of a redirect's target, where it has none that could be a page. */
export const NOWHERE: Title = -1;

/** `route` takes 4 bytes for each value up to a split's greatest numeral. */
export const NUMERALS = 2 ** 24;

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
  title(bytes: Uint8Array, start: number, end: number, rare?: boolean): Title;
  titleOf(text: string): Title;
  /** As `titleOf(String(value))` for a value below `NUMERALS`, and quicker. Only for a link's end, where `labelsArePages`. */
  numeral(value: number): Title;
  mark(title: Title, marks: number): void;
  /**
   * The input has this page. Of a title's records in all splits, the one with the latest `time`, then the highest
   * `revision`, counts. Returns false if this split already has a newer one: the caller then adds nothing for it.
   * The links from `title` that follow, up to the next call, belong to this record.
   */
  page(title: Title, time?: number, revision?: number): boolean;
  /** `from` is a redirect. It follows `page(from)`, or else `from` is a key whose page has been marked as one. */
  redirect(from: Title, to: Title): void;
  /** `key` is another name for `title`, as a link's source and as its target. */
  alias(key: Title, title: Title): void;
  /** As `alias`, but only for a key that no split gives an alias. */
  guess(key: Title, title: Title): void;
  /** Where the input lacks `written` and has `other` (a page, a redirect or a key with an alias), links go there. */
  fallback(written: Title, other: Title): void;
  /** The page (or its key) is Wikidata's item Q`id`. */
  item(title: Title, id: number): void;
  link(source: Title, target: Title): void;
  /** As `link` to `title(bytes, start, end)`, and quicker. */
  linkTo(source: Title, bytes: Uint8Array, start: number, end: number): void;
  /** In place of `link`, for every link, when `--columns` names a weight. */
  weightedLink(source: Title, target: Title, weight: number): void;
}

/** A reader's surroundings. */
export interface Reading<Layout> {
  layout: Layout;
  options: Options;
  graph: GraphSink;
  /** The first byte offered starts a record, or the text. Otherwise the reader must first find a record's start. */
  aligned: boolean;
  /** The first byte offered is the text's first. */
  first: boolean;
  /** Reports input that is cut off or corrupt. It throws, unless `--allow-partial` lets the reader go on. */
  damage(fault: Fault): void;
  /** Tells the user of a guess, in one line. Repeats are shown once. */
  note(text: string): void;
  /** Adds to a count that is summed over all splits and given to `Format.conclude`. */
  tally(name: string, count?: number): void;
}

/** What `Reader.read` returns once its split is complete. */
export const DONE = -1;

/**
 * Reads one split. A record belongs to the split where it starts (a line, to the split that holds the line break
 * before it), and the reader reads on past the split's end to finish it.
 */
export interface Reader {
  /**
   * Reads all that is whole in `bytes`, and returns how many bytes it is done with; the rest is offered again, with
   * more behind it. `bytes` is valid during the call only, and the reader may overwrite what it is done with.
   * The split's own bytes end at index `own`: negative when that lies behind, Infinity when it lies further on.
   * With `last`, the text ends here, and there is no further call. Bad input is thrown as a `Fault`.
   */
  read(bytes: Buffer, own: number, last: boolean): number;
  /** Bytes were lost to damage: forget the record in progress, and find the next one's start in what follows. */
  gap(): void;
  /** For a format whose faults give a line: how many lines this split's records took, empty ones too. */
  readonly lines?: number;
  /**
   * For a format whose records may hold line breaks, so that a split's start is a guess. If a record that this split
   * read (or skipped as its predecessor's) makes the next split's guess wrong: how many bytes past the own bytes'
   * end the next record starts. That split is then read again from there, `aligned`; if it has no own bytes left,
   * the count is passed on.
   */
  readonly overrun?: number;
}

/** The start of a text, in UTF-8 and without a byte order mark. */
export interface Head {
  /** The input as messages name it. */
  name: string;
  /** The first 256 KiB or more, or all of a shorter text. */
  bytes: Buffer;
  whole: boolean;
}

/** `Layout` is what the head tells of how to read the rest. It is stored as JSON. */
export interface Format<Layout = unknown> {
  /** Every title is a page and self-links are kept, as in a list of links; otherwise pages are declared. */
  labelsArePages: boolean;
  /** About how many bytes of text there are for each link, which sizes splits and partitions. */
  bytesPerLink: number;
  /** A split's start is a guess (see `Reader.overrun`), so a fault in it may prove false. */
  guessesStarts?: boolean;
  recognises(head: Head): boolean;
  /** Undefined for a text of this format that has no part in the graph, which is skipped. Throws `BadInput`. */
  prepare(head: Head, options: Options, note: (text: string) => void): Layout | undefined;
  /** Sees all texts before any is read: throws `BadInput` if one is lacking, and may change their layouts. */
  reconcile?(texts: { name: string; layout: Layout }[], options: Options): void;
  /** The wiki whose rules titles follow. */
  site?(layout: Layout): Site | undefined;
  /** Asynchronous where reading takes code that telling the format should not load. */
  reader(reading: Reading<Layout>): Reader | Promise<Reader>;
  /** Sees the tallies of the whole input, named `name`: throws `BadInput` if they show that it is the wrong one. */
  conclude?(tallies: Record<string, number>, name: string, options: Options): void;
}
