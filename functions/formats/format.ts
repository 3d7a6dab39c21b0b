// What every format implements: bytes in; pages, redirects and links out.
import type { Fault } from "../base/fault.ts";
import type { Options } from "../base/options.ts";
import type { GraphSink } from "../titles/sink.ts";
import type { Site } from "../wiki/site.ts";

/** A reader's surroundings. */
export interface ReaderContext<Layout> {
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
  reader(reading: ReaderContext<Layout>): Reader | Promise<Reader>;
  /** Sees the tallies of the whole input, named `name`: throws `BadInput` if they show that it is the wrong one. */
  conclude?(tallies: Record<string, number>, name: string, options: Options): void;
}
