// Declares what the listener `onDownload` is told.

/** What is known just before a download starts. */
export interface DownloadPlan {
  /** The bytes that the cache still lacks, as far as the server publishes the files' sizes. */
  bytes: number;
}

/** How many of the `total` wikis of a ranking by item have come how far. A wiki that is left out counts as done. */
export interface WikiCounts {
  total: number;
  found: number;
  downloaded: number;
  parsed: number;
}

/** How far the download of a `wiki:` input has come, in bytes. By item, one event covers all `wiki:` inputs. */
export interface DownloadEvent {
  /** The dump's name with its date, as in `wiki:simplewiki@20260101`. By item, it is the inputs, as in `wiki:all`. */
  dump: string;
  /** The cache folder that it is downloaded into. */
  folder: string;
  copied: number;
  total?: number;
  /** Present in a ranking by item. */
  wikis?: WikiCounts;
  /** Present in one event before the download starts, and again if another dump must take the place of this one. */
  plan?: DownloadPlan;
}
