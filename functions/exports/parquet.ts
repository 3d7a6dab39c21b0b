// `ranks.parquet`, written a row group at a time.
import { ByteWriter, type ColumnSource, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import type { RankedPage } from "../results/rows.ts";
import type { RankTable } from "./table.ts";

/** A row group ends at whichever comes first. */
const GROUP = { rows: 2 ** 16, characters: 2 ** 23 };

const WHOLE = { type: "INT64", repetition_type: "REQUIRED" } as const;
const TEXT = { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } } as const;

const COLUMNS: [SchemaElement, (page: RankedPage) => unknown][] = [
  [{ name: "rank", ...WHOLE }, (page) => BigInt(page.rank)],
  [{ name: "title", ...TEXT, repetition_type: "REQUIRED" }, (page) => page.title],
  [{ name: "score", type: "DOUBLE", repetition_type: "REQUIRED" }, (page) => page.score],
  [{ name: "in_links", ...WHOLE }, (page) => BigInt(page.inLinks)],
  [{ name: "out_links", ...WHOLE }, (page) => BigInt(page.outLinks)],
  [{ name: "wikidata", ...TEXT, repetition_type: "OPTIONAL" }, (page) => page.wikidata ?? null],
];

async function* rowGroups(batches: RankTable["batches"]): AsyncIterable<RankedPage[]> {
  let group: RankedPage[] = [];
  let characters = 0;
  for await (const pages of batches) {
    for (const page of pages) {
      characters += page.title.length;
      if (group.push(page) < GROUP.rows && characters < GROUP.characters) continue;
      yield group;
      group = [];
      characters = 0;
    }
  }
  if (group.length > 0) yield group;
}

/** Each piece is overwritten by the next. */
export async function* parquetOf({ hasItems, batches }: RankTable): AsyncIterable<Uint8Array> {
  const columns = hasItems ? COLUMNS : COLUMNS.slice(0, -1);
  const schema = [{ name: "ranks", num_children: columns.length }, ...columns.map(([element]) => element)];
  const writer = new ByteWriter();
  const file = new ParquetWriter({ writer, schema });
  for await (const pages of rowGroups(batches)) {
    const columnData = columns.map(
      ([{ name, type }, of]): ColumnSource => ({
        name,
        data: pages.map(of),
        encoding: name === "rank" ? "DELTA_BINARY_PACKED" : undefined,
        // Titles come in no order, so their bounds would let a reader skip nothing. And a bound is kept until the
        // footer, with all the text that it was cut from.
        statistics: type !== "BYTE_ARRAY",
      }),
    );
    await file.write({ columnData, rowGroupSize: pages.length });
    yield writer.getBytes();
    // The buffer starts again; `offset`, the place in the file, goes on.
    writer.index = 0;
  }
  await file.finish();
  yield writer.getBytes();
}
