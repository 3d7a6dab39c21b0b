// Encodes `ranks.parquet`, one row group at a time.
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

/** Yields the file's bytes. The buffer is reused, so each chunk must be consumed before the next is requested. */
export async function* encodeParquet(table: RankTable): AsyncIterable<Uint8Array> {
  const { columns } = table;
  const schema = [{ name: "ranks", num_children: columns.length }, ...columns.map(schemaElementOf)];
  const writer = new ByteWriter();
  const file = new ParquetWriter({ writer, schema });
  for await (const pages of rowGroups(table)) {
    const columnData = columns.map((column) => columnSourceOf(column, pages));
    await file.write({ columnData, rowGroupSize: pages.length });
    yield writer.getBytes();
    // This empties the buffer. The writer tracks its position in the file separately, in `offset`.
    writer.index = 0;
  }
  await file.finish();
  yield writer.getBytes();
}
