import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from "hyparquet";
import { expect, test } from "vitest";
import { encodeCsv } from "../../functions/exports/csv.ts";
import { encodeJsonl } from "../../functions/exports/jsonl.ts";
import { columnsWith } from "../../functions/results/columns.ts";
import { runStep } from "../../functions/steps/run.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { edges } from "../faults/samples.ts";
import { fileWith, rankInProcess, scratch, withSixteenPartitions } from "../pipeline/in-process.ts";
import { wholeParquet } from "./whole-parquet.ts";

const FORMULAS = ["=1+1", "+44", "-ism", "@midnight", "＝2", "'=3", " =4"];
const OTHERS = [
  'say "hi", twice',
  "a;b",
  "'Allo",
  "007",
  "C:\\temp",
  "tab\there",
  "two\nlines",
  "a\u2028b",
  "שלום",
  "𝄞",
];
const ALL = { export: "csv,jsonl,parquet" };

function ring(titles) {
  const cells = titles.map((title) => `"${title.replaceAll('"', '""')}"`);
  return fileWith(
    `source,target\n${cells.map((cell, i) => `${cell},${cells[(i * i + 1) % cells.length]}\n`).join("")}`,
  );
}

const named = ({ inLinks, outLinks, ...page }) => ({ ...page, in_links: inLinks, out_links: outLinks });

const READERS = {
  csv: (path) =>
    parse(readFileSync(path), {
      bom: true,
      columns: true,
      cast: (text, { header, quoting, column }) =>
        header || quoting ? text : column === "wikidata" ? text || null : Number(text),
    }),
  jsonl: (path) =>
    readFileSync(path, "utf8")
      .split(/[\n\u2028]/)
      .slice(0, -1)
      .map((line) => JSON.parse(line)),
  parquet: async (path) =>
    (await parquetReadObjects({ file: await asyncBufferFromFile(path) })).map((row) => ({
      ...row,
      rank: Number(row.rank),
      in_links: Number(row.in_links),
      out_links: Number(row.out_links),
    })),
};

const read = (folder, kind) => READERS[kind](join(folder, `ranks.${kind}`));

test("JSONL and Parquet hold exactly the rows of ranks.tsv", async () => {
  const { folder, pages, summary } = await rankInProcess(ring([...FORMULAS, ...OTHERS]), { ...ALL, shards: 3 });
  expect(pages).toHaveLength(FORMULAS.length + OTHERS.length);
  expect(await read(folder, "jsonl")).toEqual(pages.map(named));
  expect(await read(folder, "parquet")).toEqual(pages.map(named));
  expect(summary.files).toEqual(expect.arrayContaining(["ranks.csv", "ranks.jsonl", "ranks.parquet"]));
});

test("the exports are the same rows whether they are written in one part or in many", async () => {
  const input = fileWith(edges(3000, 6000));
  const options = { export: "csv,jsonl,parquet,links", iterations: 3, shards: 3 };
  const request = { previous: (await rankInProcess(fileWith(edges(2900, 5000)))).folder };
  const whole = await rankInProcess(input, options, { request });
  const divided = await rankInProcess(input, options, { request, call: withSixteenPartitions });
  const tasksOf = ({ summary }) => summary.stages.find(({ name }) => name === "export").tasks;
  expect([tasksOf(whole), tasksOf(divided)]).toEqual([3 + 3 + 1, 3 * 16 + 3 + 1]);
  for (const kind of Object.keys(READERS)) expect(await read(divided.folder, kind)).toEqual(divided.pages.map(named));
  expect(divided.links).toEqual(whole.links);
  const changes = JSON.parse(readFileSync(join(divided.folder, "changes.json"), "utf8"));
  expect(changes.newPages).toBe(whole.pages.length);
});

test("the CSV puts an apostrophe before what a spreadsheet would compute, and changes nothing else", async () => {
  const { folder, pages } = await rankInProcess(ring([...FORMULAS, ...OTHERS]), { export: "csv,csv" });
  const guarded = (page) =>
    FORMULAS.some((text) => text.trim() === page.title.trim()) ? `'${page.title}` : page.title;
  expect(read(folder, "csv")).toEqual(pages.map((page) => named({ ...page, title: guarded(page) })));
  expect(readFileSync(join(folder, "ranks.csv"), "utf8")).toMatch(/^\ufeffrank,title,score,in_links,out_links\r\n1,"/);
});

test.each([
  ["csv", encodeCsv],
  ["jsonl", encodeJsonl],
  ["parquet", wholeParquet],
])("%s keeps the wikidata column, also where a page has no item", async (kind, write) => {
  const pages = [
    { rank: 1, title: "Paris", score: 1, inLinks: 2 ** 32 - 1, outLinks: 0, wikidata: "Q90" },
    { rank: 2, title: "Nowhere", score: 5e-324, inLinks: 0, outLinks: 1 },
  ];
  const folder = scratch();
  await new FolderStore(folder).write(`ranks.${kind}`, write({ columns: columnsWith(["wikidata"]), batches: [pages] }));
  expect(await read(folder, kind)).toEqual(pages.map((page) => named({ wikidata: null, ...page })));
});

test("a long Parquet file is written as it is read, in row groups", async () => {
  const page = (rank) => ({ rank, title: `Page ${rank}`, score: 1 / rank, inLinks: rank % 7, outLinks: rank % 5 });
  let made = 0;
  function* batches() {
    while (made < 140_000) yield Array.from({ length: 1000 }, () => page(++made));
  }
  const madeAtPiece = [];
  const pieces = [];
  for await (const piece of wholeParquet({ columns: columnsWith([]), batches: batches() })) {
    madeAtPiece.push(made);
    pieces.push(Buffer.from(piece));
  }
  expect(madeAtPiece).toEqual([66_000, 132_000, 140_000, 140_000]);
  const path = fileWith(Buffer.concat(pieces));
  expect((await parquetMetadataAsync(await asyncBufferFromFile(path))).row_groups).toHaveLength(3);
  const rows = await READERS.parquet(path);
  expect(rows).toHaveLength(made);
  for (const rank of [1, 65_536, 65_537, 131_073, made]) expect(rows[rank - 1]).toEqual(named(page(rank)));
});

test("an export is never made from a damaged ranks.tsv", async () => {
  const folder = scratch();
  let damaged = false;
  async function call(message, context) {
    const next = await runStep(message, context);
    if (message.step !== "merge" || damaged) return next;
    for await (const { key } of context.store.list("work/")) {
      if (!key.endsWith("merge/0.tsv")) continue;
      writeFileSync(join(folder, key), readFileSync(join(folder, key), "utf8").replace("Paris", "Parts"));
      damaged = true;
    }
    return next;
  }
  const results = await rankInProcess(ring(["Paris", "Rome", "Oslo"]), { export: "jsonl" }, { folder, call });
  expect(damaged).toBe(true);
  expect(read(results.folder, "jsonl")).toEqual(results.pages.map(named));
  expect(results.scores.has("Paris")).toBe(true);
});

test("a run with earlier results writes what changed, and one without writes nothing of it", async () => {
  const old = await rankInProcess(fileWith("a\tb\nb\tc\ngone\tb\nc\tb\n"));
  expect(old.summary.files).not.toContain("changes.json");
  const request = { previous: old.folder };
  const now = await rankInProcess(fileWith("a\tc\nb\tc\nnew\tc\nc\tb\n"), { export: "csv" }, { request });
  expect(now.summary.files).toEqual(expect.arrayContaining(["changes.json", "ranks.csv"]));
  expect(JSON.parse(readFileSync(join(now.folder, "changes.json"), "utf8"))).toMatchObject({
    commonPages: 3,
    risers: { pages: [{ title: "c", oldRank: 2, rank: 1, score: now.scores.get("c") }] },
    fallers: { pages: [{ title: "b", oldRank: 1, rank: 2, oldScore: old.scores.get("b") }] },
    added: { pages: [{ title: "new" }] },
    vanished: { pages: [{ title: "gone" }] },
  });
});

test("the items of a page_props table reach every export", async () => {
  const table = (name, columns, rows) =>
    fileWith(
      `CREATE TABLE \`${name}\` (\n${columns.map((column) => `  \`${column}\` blob,\n`).join("")});\nINSERT INTO \`${name}\` VALUES ${rows};\n-- Dump completed\n`,
      `${name}.sql`,
    );
  const inputs = [
    table(
      "page",
      ["page_id", "page_namespace", "page_title", "page_is_redirect"],
      "(1,0,'Frog',0),(2,0,'Newt',0),(3,0,'Toad',1)",
    ),
    table("pagelinks", ["pl_from", "pl_namespace", "pl_title"], "(2,0,'Frog')"),
    table("redirect", ["rd_from", "rd_namespace", "rd_title"], "(3,0,'Frog')"),
    table("page_props", ["pp_page", "pp_propname", "pp_value"], "(1,'wikibase_item','Q53636')"),
  ];
  const { folder } = await rankInProcess(inputs, ALL);
  for (const kind of Object.keys(READERS)) {
    expect(await read(folder, kind)).toMatchObject([
      { title: "Frog", wikidata: "Q53636" },
      { title: "Newt", wikidata: null },
    ]);
  }
});
