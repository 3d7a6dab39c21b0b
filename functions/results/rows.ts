// Streams the rows of a `ranks.tsv`, without checking them. See scan.ts for a reader that does.
import type { Store } from "../store/store.ts";
import { createRowParser, type RankedPage, type RowParser } from "./columns.ts";

const LINE_FEED = 10;
/** The top pages are decoded about this many bytes at a time. */
const TEXT_BYTES = 2 ** 14;

/** All that these readers need of a store. */
export type RowSource = Pick<Store, "stream">;

/** Consecutive rows of a `ranks.tsv`. */
export interface RowChunk {
  /** One or more whole lines, each with its line feed. */
  bytes: Buffer;
  /** The parser for the columns that the file's header names. */
  parseRow: RowParser;
}

/** Yields the rows below the header, in chunks of whole lines. */
export async function* readRowChunks(store: RowSource, key: string): AsyncIterable<RowChunk> {
  let partialLine: Buffer = Buffer.alloc(0);
  let parseRow: RowParser | undefined;
  for await (const chunk of store.stream(key)) {
    const bytes =
      partialLine.length > 0
        ? Buffer.concat([partialLine, chunk])
        : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    const end = bytes.lastIndexOf(LINE_FEED) + 1;
    partialLine = bytes.subarray(end);
    if (end === 0) continue;
    const start = parseRow ? 0 : bytes.indexOf(LINE_FEED) + 1;
    parseRow ??= createRowParser(bytes.toString("utf8", 0, start - 1));
    if (end > start) yield { bytes: bytes.subarray(start, end), parseRow };
  }
}

/** Yields the bytes of `readRowChunks` alone, for a reader that needs only the fixed columns. */
export async function* readRowBytes(store: RowSource, key: string): AsyncIterable<Buffer> {
  for await (const { bytes } of readRowChunks(store, key)) yield bytes;
}

/** Yields all pages in rank order, a few thousand at a time. */
export async function* readPageBatches(store: RowSource, key: string): AsyncIterable<RankedPage[]> {
  for await (const { bytes, parseRow } of readRowChunks(store, key))
    yield bytes
      .toString("utf8", 0, bytes.length - 1)
      .split("\n")
      .map(parseRow);
}

/** Returns the first `count` pages, or all if there are fewer. */
export async function readTopPages(store: RowSource, key: string, count: number): Promise<RankedPage[]> {
  const pages: RankedPage[] = [];
  for await (const { bytes, parseRow } of readRowChunks(store, key)) {
    for (let start = 0; start < bytes.length && pages.length < count; ) {
      const end = bytes.indexOf(LINE_FEED, Math.min(start + TEXT_BYTES, bytes.length - 1));
      const lines = bytes.toString("utf8", start, end).split("\n");
      for (let i = 0; i < lines.length && pages.length < count; i++) pages.push(parseRow(lines[i]));
      start = end + 1;
    }
    if (pages.length === count) break;
  }
  return pages;
}
