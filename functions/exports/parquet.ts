// Encodes `ranks.parquet`, one row group at a time. A row group does not depend on its place in the file, so each range of
// ranks is encoded by itself. The footer then lists the groups of all parts.
import { ByteWriter, type ColumnSource, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import type { Column, ColumnType, RankedPage } from "../results/columns.ts";
import type { RankTable } from "./table.ts";

/** A row group ends when it reaches either limit. The characters are those of its text columns. */
const MAX_GROUP = { rows: 2 ** 16, characters: 2 ** 23 };

const STRING = { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } } as const;

const PARQUET_TYPES: Record<ColumnType, Omit<SchemaElement, "name">> = {
  integer: { type: "INT64" },
  float: { type: "DOUBLE" },
  text: STRING,
  item: STRING,
};

function schemaElementOf({ name, type, optional }: Column): SchemaElement {
  return { name, ...PARQUET_TYPES[type], repetition_type: optional ? "OPTIONAL" : "REQUIRED" };
}

function columnSourceOf({ name, field, type }: Column, pages: readonly RankedPage[]): ColumnSource {
  return {
    name,
    data: pages.map((page) => {
      const value = page[field] ?? null;
      return type === "integer" && value !== null ? BigInt(value) : value;
    }),
    encoding: field === "rank" ? "DELTA_BINARY_PACKED" : undefined,
    // An index of pages would have to wait for the footer, and few columns of a group have more than one page.
    offsetIndex: false,
    // Strings are not sorted, so their minimum and maximum would not let a reader skip a row group. The writer also
    // keeps those two until the footer, and each would keep alive the whole chunk of text that it is a slice of.
    statistics: PARQUET_TYPES[type] !== STRING,
  };
}

async function* rowGroups({ columns, batches }: RankTable): AsyncIterable<RankedPage[]> {
  const textFields = columns.filter(({ type }) => type === "text").map(({ field }) => field);
  let group: RankedPage[] = [];
  let characters = 0;
  for await (const pages of batches) {
    for (const page of pages) {
      for (const field of textFields) characters += `${page[field] ?? ""}`.length;
      if (group.push(page) < MAX_GROUP.rows && characters < MAX_GROUP.characters) continue;
      yield group;
      group = [];
      characters = 0;
    }
  }
  if (group.length > 0) yield group;
}

/** What the footer says about a row group. */
export type RowGroup = ParquetWriter["row_groups"][number];

/** The size of one part of the file, and its row groups, whose offsets count from the part's start. */
export interface ParquetPart {
  size: number;
  groups: RowGroup[];
}

/** Starts a part. Only the first has the file's magic number. */
function openFile(columns: readonly Column[], withMagic: boolean): { writer: ByteWriter; file: ParquetWriter } {
  const schema = [{ name: "ranks", num_children: columns.length }, ...columns.map(schemaElementOf)];
  const writer = new ByteWriter();
  const file = new ParquetWriter({ writer, schema });
  if (!withMagic) writer.index = writer.offset = 0;
  return { writer, file };
}

/**
 * Yields a part's bytes, and adds its row groups to `groups`. The buffer is reused, so each chunk must be consumed before
 * the next is requested.
 */
export async function* encodeParquet(table: RankTable, groups: RowGroup[]): AsyncIterable<Uint8Array> {
  const { writer, file } = openFile(table.columns, !table.continues);
  for await (const pages of rowGroups(table)) {
    const columnData = table.columns.map((column) => columnSourceOf(column, pages));
    await file.write({ columnData, rowGroupSize: pages.length });
    yield writer.getBytes();
    // This empties the buffer. The writer tracks its position in the part separately, in `offset`.
    writer.index = 0;
  }
  // A first part without rows still has the magic number.
  if (writer.index > 0) yield writer.getBytes();
  groups.push(...file.row_groups);
}

/** Returns the bytes that follow the last part. It changes the groups' offsets to count from the file's start. */
export async function encodeParquetFooter(
  columns: readonly Column[],
  parts: readonly ParquetPart[],
): Promise<Uint8Array> {
  const { writer, file } = openFile(columns, false);
  let start = 0n;
  for (const { size, groups } of parts) {
    for (const chunk of groups.flatMap((group) => group.columns)) {
      chunk.file_offset += start;
      if (chunk.meta_data) chunk.meta_data.data_page_offset += start;
      if (chunk.meta_data?.dictionary_page_offset !== undefined) chunk.meta_data.dictionary_page_offset += start;
    }
    start += BigInt(size);
  }
  file.row_groups = parts.flatMap(({ groups }) => groups);
  file.num_rows = file.row_groups.reduce((rows, group) => rows + group.num_rows, 0n);
  await file.finish();
  return writer.getBytes();
}
