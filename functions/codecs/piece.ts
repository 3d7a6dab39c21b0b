// The types through which a split of a text is read, whether the text is plain or bzip2.
import type { Fault } from "../base/fault.ts";

/**
 * One item that reading a split yields. `own` says whether the item belongs to the split; those after its end are read
 * only to finish its last record.
 */
export type Piece =
  /**
   * Text, valid until the next piece is requested. `byte` is where it, or its bzip2 block, starts in the stored text.
   */
  | { bytes: Uint8Array; own: boolean; byte: number }
  /** A gap where bytes were lost to damage. Only the split that owns it reports it. */
  | { damage: Fault; own: boolean };

/** Reads bytes `start` up to `end` of a file. A range that passes the file's end is clamped. */
export type ReadRange = (start: number, end: number) => Promise<Uint8Array>;
