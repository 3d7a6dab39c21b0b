import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { asyncBufferFromFile, parquetReadObjects } from "hyparquet";
import { describe, expect, test } from "vitest";
import { encodeCsv } from "../../functions/exports/csv.ts";
import { encodeJsonl } from "../../functions/exports/jsonl.ts";
import { columnsWith, createRowParser, FIXED_COLUMNS, formatHeader } from "../../functions/results/columns.ts";
import { RowWriter } from "../../functions/results/row-writer.ts";
import { readTopPages } from "../../functions/results/rows.ts";
import { pickRows } from "../../functions/results/scan.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { wholeParquet } from "../exports/whole-parquet.ts";
import { scratch } from "../pipeline/in-process.ts";

/** One optional column of each type. The writers and readers must need nothing but these declarations. */
const ITEM = { name: "an_item", field: "anItem", type: "item", optional: true };
const TEXT = { name: "a_text", field: "aText", type: "text", optional: true };
const INTEGER = { name: "an_integer", field: "anInteger", type: "integer", optional: true };

/** More pages than one batch of the row writer, with texts that outgrow its first buffer, and gaps in each column. */
const PAGES = Array.from({ length: 1100 }, (_, i) => ({
  rank: i + 1,
  title: `Page ${i}`,
  score: 1 / (i + 1),
  inLinks: i % 7,
  outLinks: i % 5,
  anItem: i % 2 ? `Q${2 ** 32 - i}` : undefined,
  aText: i % 3 ? `Zürich, "${"𝄞".repeat(i)}"` : undefined,
  anInteger: i % 4 ? 2 ** 32 - i : undefined,
}));

function titleList(texts) {
  const bounds = new Uint32Array(texts.length + 1);
  for (const [i, text] of texts.entries()) bounds[i + 1] = bounds[i] + Buffer.byteLength(text);
  return { bounds, bytes: Buffer.from(texts.join("")) };
}

/** The table holds the pages in reverse, so that a row's index is not its page's. */
function writeRows(optional) {
  const stored = PAGES.toReversed();
  const { bytes, bounds } = new RowWriter(Uint32Array.from(PAGES.keys()).reverse(), {
    titles: titleList(stored.map(({ title }) => title)),
    scores: Float64Array.from(stored, ({ score }) => score),
    inLinks: Uint32Array.from(stored, ({ inLinks }) => inLinks),
    outLinks: Uint32Array.from(stored, ({ outLinks }) => outLinks),
    optionalColumns: optional.map(({ field, type }) => ({
      type,
      values:
        type === "text"
          ? titleList(stored.map((page) => page[field] ?? ""))
          : Uint32Array.from(stored, (page) => Number(`${page[field] ?? 0}`.replace("Q", ""))),
    })),
  });
  return PAGES.map((_, i) => `${i + 1}\t${Buffer.from(bytes.subarray(bounds[i], bounds[i + 1]))}`);
}

describe.each([
  ["no optional column", []],
  ["an integer", [INTEGER]],
  ["a text and an integer", [TEXT, INTEGER]],
  ["an integer, an item and a text", [INTEGER, ITEM, TEXT]],
])("with %s", (_, optional) => {
  const columns = [...FIXED_COLUMNS, ...optional];
  const records = (missing, convert = (value) => value) =>
    PAGES.map((page) =>
      Object.fromEntries(
        columns.map(({ name, field, type }) => [
          name,
          page[field] !== undefined ? convert(page[field], type) : missing,
        ]),
      ),
    );

  async function exportTo(encode) {
    const folder = scratch();
    await new FolderStore(folder).write("export", encode({ columns, batches: [PAGES] }));
    return join(folder, "export");
  }

  test("the row writer gives each column a cell, which is empty where a page has no value", () => {
    expect(writeRows(optional)).toEqual(records("").map((record) => `${Object.values(record).join("\t")}\n`));
  });

  test("the header tells the parser which field each cell belongs to", () => {
    const parseRow = createRowParser(formatHeader(columns).trimEnd(), [ITEM, TEXT, INTEGER]);
    const expected = PAGES.map((page) =>
      Object.fromEntries(columns.flatMap(({ field }) => (page[field] === undefined ? [] : [[field, page[field]]]))),
    );
    expect(writeRows(optional).map((row) => parseRow(row.slice(0, -1)))).toStrictEqual(expected);
  });

  test("every export has every column", async () => {
    expect(parse(readFileSync(await exportTo(encodeCsv)), { bom: true, columns: true })).toEqual(records("", String));
    const lines = readFileSync(await exportTo(encodeJsonl), "utf8")
      .trimEnd()
      .split("\n");
    expect(lines.map((line) => JSON.parse(line))).toEqual(records(null));
    expect(await parquetReadObjects({ file: await asyncBufferFromFile(await exportTo(wholeParquet)) })).toEqual(
      records(null, (value, type) => (type === "integer" ? BigInt(value) : value)),
    );
  });
});

test("the released headers stay as they are", () => {
  expect(formatHeader(columnsWith([]))).toBe("rank\ttitle\tscore\tin_links\tout_links\n");
  expect(formatHeader(columnsWith(["wikidata"]))).toBe("rank\ttitle\tscore\tin_links\tout_links\twikidata\n");
});

test("readers find a column by the header and skip an unknown one, however the file is chunked", async () => {
  const file = Buffer.from(
    "rank\ttitle\tscore\tin_links\tout_links\tunknown\twikidata\n1\tParis\t0.75\t1\t0\tx\tQ90\n2\tNowhere\t0.25\t0\t1\ty\t\n",
  );
  const expected = [
    { rank: 1, title: "Paris", score: 0.75, inLinks: 1, outLinks: 0, wikidata: "Q90" },
    { rank: 2, title: "Nowhere", score: 0.25, inLinks: 0, outLinks: 1 },
  ];
  for (let size = 1; size <= file.length; size++) {
    const store = {
      async *stream() {
        for (let at = 0; at < file.length; at += size) yield file.subarray(at, at + size);
      },
    };
    expect(await readTopPages(store, "ranks.tsv", 5)).toStrictEqual(expected);
    expect([...(await pickRows({ store, key: "ranks.tsv" }, [0, 1])).values()]).toStrictEqual(expected);
  }
});
