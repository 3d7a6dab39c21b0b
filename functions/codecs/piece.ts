import type { Fault } from "../base/fault.ts";

/** What reading a split of a text yields. */
export type Piece =
  /** Valid until the next piece is asked for. `byte` is where it, or its bz2 block, starts in the stored text. */
  | { bytes: Uint8Array; own: boolean; byte: number }
  /** Bytes are lost here. `own` says whether this split is the one to report it. */
  | { damage: Fault; own: boolean };

/** Reads bytes `start` up to `end` of something, cut to its size. */
export type ReadRange = (start: number, end: number) => Promise<Uint8Array>;
