// The types that say where an input's bytes are. The survey records them, and later steps read through them.

/** A file, object or web address, pinned to one version so that a change during a run is detected. */
export interface Source {
  /** An absolute path, an `s3://` or `http(s)://` address, or `store:KEY` for a key of the run's own store. */
  address: string;
  size: number;
  version: string;
  /** For a web address, the contact for the User-Agent. It is no part of the source's identity. */
  contact?: string;
}

/** One data file, in a form that can be read from any byte. */
export interface Text {
  /** The name that messages and the summary show, such as "dump.tar/part-1.xml". */
  name: string;
  /** Where the bytes are: in the input itself, or unpacked at an offset in the section `texts` of a pack. */
  where: { source: Source } | { pack: string; offset: number };
  /** The size in bytes as stored, which for bzip2 is the compressed size. */
  size: number;
  /**
   * How the text is stored. It decodes to UTF-8 or an 8-bit encoding, perhaps with a byte order mark. A gzip text is the
   * exception that can be read only from its start, and only SQL that is joined in memory is left in that form.
   */
  codec: "plain" | "bz2" | "gzip";
  /** Set if the text is known to be truncated, so that its last line is incomplete. */
  truncated?: true;
  /** Set for a text of `--nodes`. */
  listsNodes?: true;
  /** Set if a file beside this one says that its links are undirected. */
  undirected?: true;
}
