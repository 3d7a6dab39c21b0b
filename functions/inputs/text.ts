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
  truncated?: true;
}
