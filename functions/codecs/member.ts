// The types that the readers of tar, zip and 7z archives share.
import type { Chunks } from "./cursor.ts";

/** A file in an archive. */
export interface Member {
  /** The path as the archive stores it. It is used only as a name, and never as a path on disk. */
  path: string;
  /**
   * The file's bytes; absent for a symbolic or hard link. Reading them throws a `Fault` at damage. They must be read to
   * their end before the next member is requested.
   */
  content?: Chunks;
}

/** Bytes that can be read in any order, as zip and 7z need. */
export interface Seekable {
  size: number;
  read(start: number, end: number): Promise<Uint8Array>;
}
