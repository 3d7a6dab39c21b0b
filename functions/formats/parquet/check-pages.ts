// Checks a column chunk before hyparquet decodes it. That library trusts the pages' headers, so a damaged one can make it
// loop for ever, and it does not compare the checksums that Spark and others write.
import { crc32 } from "node:zlib";
import type { ColumnMetaData } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";

const isWithin = (value: unknown, limit: number): boolean => typeof value === "number" && value >= 0 && value <= limit;

/** Throws if the pages do not fit the chunk's bytes and its count of values, or if one fails its checksum. */
export function checkPages(chunk: ArrayBuffer, { num_values }: ColumnMetaData): void {
  const reader = { view: new DataView(chunk), offset: 0 };
  for (let left = Number(num_values); left > 0; ) {
    const header = parquetHeader(reader);
    const { compressed_page_size: size, uncompressed_page_size: fullSize, data_page_header_v2: second, crc } = header;
    const isDictionary = header.type === "DICTIONARY_PAGE";
    const page = isDictionary
      ? header.dictionary_page_header
      : header.type === "DATA_PAGE"
        ? header.data_page_header
        : second;
    const fits =
      isWithin(size, chunk.byteLength - reader.offset) &&
      isWithin(fullSize, 2 ** 31) &&
      isWithin(page?.num_values, isDictionary ? fullSize + 1 : left) &&
      (!second ||
        (isWithin(second.num_nulls, second.num_values) &&
          isWithin(second.definition_levels_byte_length, size) &&
          isWithin(second.repetition_levels_byte_length, size)));
    if (!page || !fits) throw new Error("a page has a bad header");
    if (crc !== undefined && crc32(new Uint8Array(chunk, reader.offset, size)) !== crc >>> 0)
      throw new Error("a page fails its checksum");
    reader.offset += size;
    if (!isDictionary) left -= page.num_values;
  }
}
