// The interfaces that every input format implements. A format turns the bytes of a text (one data file, already
// decompressed and in UTF-8) into pages, redirects and links.
//
// The pipeline calls a format in this order:
//
//   1. `recognises` sees the head of each text, unless `--format` names the format.
//   2. `prepare` sees the head of each text, and returns that text's layout.
//   3. `reconcile` sees all the layouts together. The texts are then divided into splits, which are byte ranges.
//   4. `reader`, `readWhole` or `readRange` reads each split. Splits are read in parallel, each into a `GraphSink`.
//   5. `review` and `conclude` see what the readers have counted.
//
// To add a format, write a module that exports `format`. The model is dimacs.ts for a format with a record on each line,
// and gml.ts for one that must be read from its start. Then add its name to ../base/format-names.ts, its module to
// registry.ts and its rate to library/estimate/rates.json. docs/architecture.md has the whole recipe.
import type { Fault, FaultRecord } from "../base/fault.ts";
import type { Options } from "../base/options.ts";
import type { Chunks } from "../codecs/cursor.ts";
import type { Seekable } from "../codecs/member.ts";
import type { GraphSink } from "../titles/sink.ts";
import type { PageSink } from "../wiki/pages.ts";
import type { Site } from "../wiki/site.ts";

/**
 * An input format. Its `Layout` is whatever a reader must know that only the start of a text shows, such as a table's
 * separator or a wiki's namespaces. A layout reaches the parse tasks as JSON, so it must be plain data.
 */
export type Format<Layout = unknown> = SplitFormat<Layout> | WholeFormat<Layout> | SeekingFormat<Layout>;

/** A format whose records can be found from any byte, so that a text is parsed in parallel. */
export interface SplitFormat<Layout = unknown> extends FormatRules<Layout> {
  /**
   * Creates the reader of one split. Detection loads the module of every format that it tries, so a format with a
   * large reader imports it here and returns a promise.
   */
  reader(context: ReaderContext<Layout>): Reader | Promise<Reader>;
}

/** A format that must be read from its start. Each text is one split. */
export interface WholeFormat<Layout = unknown> extends FormatRules<Layout> {
  /**
   * Reads a text. `chunks` throws a `FinalDamage` where the text is cut off or corrupt, and the reader throws one for
   * damage that it finds itself. What the reader has added to the graph by then is ranked under `--allow-partial`.
   */
  readWhole(chunks: Chunks, context: ReaderContext<Layout>): Promise<void>;
}

/** A binary format with an index of its parts. */
export interface SeekingFormat<Layout = unknown> extends FormatRules<Layout> {
  /** Reads the parts that start in the bytes from `start` up to `end`, and returns their size in the file. */
  readRange(file: Seekable, start: number, end: number, context: ReaderContext<Layout>): Promise<number>;
}

/** What all formats have, however they are read. */
interface FormatRules<Layout> {
  /**
   * True for a format such as an edge list, where every title is a page and self-links are kept by default. False if
   * the reader declares each page with `GraphSink.page`.
   */
  labelsArePages: boolean;

  /** Roughly how many bytes of text the format takes for one link. Splits and partitions are sized by this figure. */
  bytesPerLink: number;

  /**
   * True if a reader can mistake the inside of a record for the start of one (see `Reader.overrun`). A fault in such a
   * split does not fail the run at once, since it may vanish when the split is read from its true start.
   */
  guessesStarts?: boolean;

  /**
   * True if the links are as a wiki's authors wrote them, and the text holds all of that wiki's namespaces. A missing
   * title is then tried in the wiki's other scripts, and the run tells of articles in namespaces that are not ranked.
   */
  linksAsWritten?: boolean;

  /** Which of `--columns` and `--weights` apply to the format. The others are refused. */
  takes?: readonly ("columns" | "weights")[];

  /**
   * Says whether `--templates expand` applies to the format, or has nothing to do because MediaWiki has expanded them.
   * Any other format refuses it.
   */
  templates?: "expandable" | "expanded";

  /** True if the format's text also divides into columns. `--columns` then means that it is to be read as `edges`. */
  looksLikeTable?: boolean;

  /** Reads the file of `--nodes`, if that is in this format's syntax. */
  nodeList?: Format;

  /** Returns whether the text is in this format. Formats are asked in the order of `FORMAT_NAMES`; the first wins. */
  recognises(head: Head): boolean;

  /**
   * Returns the layout of a text, or undefined to skip a text that adds nothing to the graph, such as the dump of an
   * unrelated SQL table. Throws `BadInput` if the text cannot be read. `note` tells the user of a guess.
   */
  prepare(head: Head, options: Options, note: (text: string) => void): Layout | undefined | Promise<Layout>;

  /**
   * Checks all the texts together before any is read, and may change their layouts in place. Throws `BadInput` if the
   * texts do not fit together, or if one is missing.
   */
  reconcile?(texts: { name: string; layout: Layout }[], options: Options): void;

  /** Returns the wiki whose rules the titles follow. The results keep it, to normalise the titles in queries. */
  site?(layout: Layout): Site | undefined;

  /** Returns the labels of a text's first links. They show which column of a list of nodes has the ids. */
  sampleLabels?(head: Head, layout: Layout): string[];

  /** Returns the numbered pages that a text declares by their count. Its splits share the work of adding them. */
  declaredPages?(layout: Layout): NumberedPages[] | undefined;

  /** Compares what each text says about itself with its readers' `tally` calls, once every split is read. */
  review?(texts: ReviewedText<Layout>[], options: Options): void;

  /**
   * Checks the sums of all readers' `tally` calls, once every split is read. Throws `BadInput` if they show that the
   * input is of the wrong kind. `name` is the input's name in messages.
   */
  conclude?(tallies: Record<string, number>, name: string, options: Options): void;
}

/** The pages whose names are `prefix` and then one of the `count` numbers from `first` on. */
export interface NumberedPages {
  prefix: string;
  first: number;
  count: number;
}

/** A text that has been read, as `Format.review` sees it. */
export interface ReviewedText<Layout> {
  name: string;
  layout: Layout;
  tallies: Record<string, number>;
  /** Reports that the text is incomplete. It throws, except under `--allow-partial`. */
  damage(fault: FaultRecord): void;
  note(text: string): void;
}

/** The start of a text, from which its format and its layout are detected. */
export interface Head {
  /** The text's name in messages. */
  name: string;
  /** At least the first 256 KiB, or all of a shorter text. The bytes are UTF-8 without a byte order mark. */
  bytes: Buffer;
  /** True if `bytes` is the whole text. */
  whole: boolean;
  /** The stored bytes, for a format whose layout is not at its start. It is absent if they are compressed. */
  file?: Seekable;
  /** Set if a file beside this one says that its links are undirected. */
  undirected?: true;
  /** For a list of nodes, some of the labels that the links have, if their format has `sampleLabels`. */
  linkLabels?: ReadonlySet<string>;
}

/** What the parse task gives the reader of a split. */
export interface ReaderContext<Layout> {
  /** The layout that `Format.prepare` returned for the split's text. */
  layout: Layout;
  options: Options;
  /** Receives the pages, redirects and links that the reader finds. */
  graph: GraphSink;
  /** Receives the pages of an XML export in place of `graph`, in the passes that expand templates. */
  pages?: PageSink;
  /** Converts an index into the bytes that the reader is given to a byte offset in the stored text. */
  byteAt?(index: number): number | undefined;
  /** True if the reader's first byte starts a record or the text. Otherwise it must skip to the next record's start. */
  aligned: boolean;
  /** True if the reader's first byte is the first of the text. */
  first: boolean;
  /** Reports input that is cut off or corrupt. It throws, except under `--allow-partial`, where the reader goes on. */
  damage(fault: Fault): void;
  /** Tells the user of a guess, in one line. A note that is given many times is shown once. */
  note(text: string): void;
  /** Adds `count` (by default 1) to a named counter. `Format.conclude` receives its sum over all splits. */
  tally(name: string, count?: number): void;
}

/** What `Reader.read` returns once it has read the last record of its split. */
export const DONE = -1;

/**
 * Reads the records of one split. A record is a format's unit, such as a line, a row or a `<page>` element.
 *
 * Splits begin and end at arbitrary bytes, so one rule makes sure that each record is read exactly once: a record
 * belongs to the split in which it starts. A line counts as starting at the line break before it. A reader therefore
 * skips the partial record at the start of its split, and reads past the end of its split to finish its last record.
 */
export interface Reader {
  /**
   * Reads the complete records in `bytes`. Bad input is reported to `ReaderContext.damage` if the reader can go on
   * after it, and is otherwise thrown as a `Fault`.
   *
   * @param bytes The next part of the text. It is valid only during the call. The reader may overwrite the bytes that
   *   it consumes.
   * @param splitEnd The index in `bytes` at which the split ends. It is Infinity until the end has been reached, and
   *   negative once the reader has consumed bytes beyond it.
   * @param last True if the text ends with `bytes`, so that no further call follows.
   * @returns `DONE`, or else the number of bytes consumed. The next call gets the rest again, with more bytes after it.
   */
  read(bytes: Buffer, splitEnd: number, last: boolean): number;

  /** Called when damage has made bytes unreadable. The reader drops its partial record, and looks for the next one. */
  gap(): void;

  /**
   * The number of lines that this split's records have taken so far, empty lines included. Only a format whose faults
   * name a line needs it: the pipeline adds up the earlier splits' counts to get the line's number in the text.
   */
  readonly lines?: number;

  /**
   * Corrects the start of the next split, in a format with `guessesStarts`. For example, the next reader takes any line
   * break for the end of a row, even one inside a quoted CSV cell.
   *
   * If a record that this reader has read (or skipped as the previous split's) would mislead the next reader, this is
   * the number of bytes from the split's end to the true start of the next record. The next split is then read again
   * from there, with `aligned` set. If that is beyond its end too, the remainder passes to the split after it.
   */
  readonly overrun?: number;
}
