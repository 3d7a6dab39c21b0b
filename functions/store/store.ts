// The interface to the storage that holds a run's work files and results. folder.ts implements it on disk, and s3.ts on
// S3.

/** The bytes from `start` up to but not including `end`, or the `last` bytes. A range is clipped to the file's size. */
export type Range = { start: number; end: number } | { last: number };

/** The content to write, whole or in chunks. */
export type Body = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** Maps a file's content, which is undefined if the key is absent, to its new content. See `Store.update`. */
export type Change = (content: Uint8Array | undefined) => Uint8Array | undefined;

/** A file in a store. */
export interface Entry {
  key: string;
  size: number;
  /** A string that changes whenever the content does: an ETag, or a file's size and times. */
  version: string;
}

/** A file whose size is known. */
export type Sized = Pick<Entry, "key" | "size">;

export interface ConcatenateOptions {
  /** Bytes to put after the last file. */
  tail?: Uint8Array;
  /** Says whether the store should stop and return a token, if it can go on from one. */
  mustPause?(): boolean;
  /** The token that the previous call for these files returned. */
  token?: string;
}

export interface ReadOptions {
  /** Fail with `BadInput` unless the content is still this version. */
  version?: string;
  /** Read into this buffer, which must be large enough, and return a view of it. */
  into?: Uint8Array;
}

/**
 * A key-value store of files, which is a folder in an embedded run and a bucket on a stack.
 * Keys are paths separated by `/`. Reading an absent key throws `NotFound`.
 */
export interface Store {
  /** Reads a file, or a range of it, into memory. */
  read(key: string, range?: Range, options?: ReadOptions): Promise<Uint8Array>;
  /** Reads a file, or a range of it, in chunks that the caller may keep. `version` is as in `ReadOptions`. */
  stream(key: string, range?: { start: number; end: number }, version?: string): AsyncIterable<Uint8Array>;
  /** Writes a file, which appears whole or not at all. The body may reuse a chunk once the next one is requested. */
  write(key: string, body: Body): Promise<void>;
  /**
   * Replaces a small file with the result of `change`, with no other update between the read and the write. `change`
   * returns undefined to write nothing. It may be called more than once, even on its own result.
   */
  update(key: string, change: Change): Promise<void>;
  copy(from: string, to: string): Promise<void>;
  /**
   * Writes the content of `files`, one after another, to a file that appears whole or not at all. It returns a token if
   * it has paused, after some progress, and undefined once it is done.
   */
  concatenate(files: readonly Sized[], to: string, options?: ConcatenateOptions): Promise<string | undefined>;
  /** Returns a file's size and version, or undefined if the key is absent. */
  stat(key: string): Promise<Entry | undefined>;
  /**
   * Lists the files below `folder`, which is empty or ends in `/`, in the order of their keys' UTF-8 bytes. With
   * `after`, it lists only the keys that sort after that one.
   */
  list(folder: string, after?: string): AsyncIterable<Entry>;
  /** Deletes files. A key that is already absent is not an error. */
  delete(keys: readonly string[]): Promise<void>;
}
