import type { Fault } from "../base/fault.ts";

/** A file, object or web address, pinned so that it cannot change under a run. */
export interface Source {
  /** An absolute path, an `s3://` or `http(s)://` address, or `store:KEY` for a key of the run's own store. */
  address: string;
  size: number;
  version: string;
}

/** One data file, in a form that can be read from any byte. */
export interface Text {
  /** As messages and the summary name it: "dump.tar/part-1.xml". */
  name: string;
  /** The input itself, or a range of the section `texts` of a pack that holds it unpacked. */
  where: { source: Source } | { pack: string; offset: number };
  /** In bytes as stored, so compressed for bz2. */
  size: number;
  /** What comes out is UTF-8, or some 8-bit encoding; it may start with a byte order mark. */
  codec: "plain" | "bz2";
  /** It is known to be cut off, so its last line is not whole. */
  cut?: true;
}

/** What reading a split of a text yields. */
export type Piece =
  /** Valid until the next piece is asked for. `byte` is where it, or its bz2 block, starts in the stored text. */
  | { bytes: Uint8Array; own: boolean; byte: number }
  /** Bytes are lost here. `own` says whether this split is the one to report it. */
  | { damage: Fault; own: boolean };

/** Reads bytes `start` up to `end` of something, cut to its size. */
export type ReadRange = (start: number, end: number) => Promise<Uint8Array>;

/**
 * The HTML pages of a folder or archive are unpacked into one text. It starts with this line, and each page is a NUL,
 * its path from the root, a line feed, and its content in UTF-8 without NULs.
 */
export const PAGE_BUNDLE = "dumprank html pages 1\n";
