// Estimates the memory of an in-memory join, and so decides whether a wiki's tables are joined that way.
import { sum } from "../base/arrays.ts";
import type { Options } from "../base/options.ts";
import type { Text } from "../inputs/text.ts";

/** A SQL file. `table` is the table that it holds, or "" if it may hold several. */
export interface SqlFile extends Pick<Text, "size" | "codec"> {
  table: string;
}

/** What a join takes however small its wiki is: buffers, and the first chunks of its maps. */
const BASE_BYTES = 64 * 2 ** 20;
/**
 * The bytes of memory for each byte of a table's gzip. A title that counts takes about 60 bytes and an id 4, and English
 * Wikipedia's proportions give the rest. The other tables are streamed, and take none.
 */
const MEMORY_PER_GZIP_BYTE: Record<string, number> = { page: 0.75, linktarget: 0.5, redirect: 0.5, "": 0.25 };
/** The size of a file as gzip, relative to its size as it is stored. */
const AS_GZIP: Record<Text["codec"], number> = { gzip: 1, bz2: 1.3, plain: 0.3 };
/** With all namespaces, four times as many of English Wikipedia's pages have their titles in memory. */
const MAX_NAMESPACE_FACTOR = 3;
/** By item, the titles are copied once more, to sort them by their items. */
const BY_ITEM_FACTOR = 1.4;
/** The share of the memory that the estimate may reach. */
const HEADROOM = 0.85;

export function joinBytes(files: readonly SqlFile[], { namespaces, missing, byItem }: Options): number {
  const titles =
    namespaces === "all" ? MAX_NAMESPACE_FACTOR : Math.min(MAX_NAMESPACE_FACTOR, 0.75 + 0.25 * namespaces.length);
  const factor = byItem ? BY_ITEM_FACTOR : missing === "keep" ? 2 : 1;
  const gzipBytes = sum(
    files.map(({ table, size, codec }) => size * AS_GZIP[codec] * (MEMORY_PER_GZIP_BYTE[table] ?? 0)),
  );
  return BASE_BYTES + gzipBytes * titles * factor;
}

export function fitsInMemory(bytes: number, memory: number): boolean {
  return bytes <= HEADROOM * memory;
}

/**
 * Says whether these files are joined in memory. The partitioned join takes several times as long, but it needs little
 * memory, obeys `--split-size`, and decodes bz2 on all cores. It cannot join several wikis.
 */
export function joinsInMemory(files: readonly SqlFile[], options: Options, memory: number): boolean {
  if (options.byItem) return true;
  if (options.splitSize !== undefined || files.some(({ codec }) => codec === "bz2")) return false;
  return fitsInMemory(joinBytes(files, options), memory);
}
