// Tables in JSON Lines and in Parquet.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BadInput } from "../../../functions/base/errors.ts";
import { caseCount } from "../../test-size.ts";
import { rankFiles } from "./rank-files.ts";
import { parquetOf } from "./write.ts";

const jsonLines = (...records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");
const columnsOf = (records) =>
  Object.fromEntries(Object.keys(records[0]).map((name) => [name, records.map((record) => record[name])]));
const typed = (element) => ({
  schema: [
    { name: "root", num_children: 2 },
    ...["src", "dst"].map((name) => ({ name, repetition_type: "REQUIRED", ...element })),
  ],
});
const ring = (first, second, more) => ["ab", "bc", "ca"].map(([a, b]) => ({ [first]: a, [second]: b, ...more }));

describe.each([
  ["JSON Lines", (records) => jsonLines(...records)],
  ["Parquet", (records) => parquetOf(columnsOf(records))],
])("%s", (_, write) => {
  test.each([
    ["usual names", [{ id: 1, to: "b", from: "a" }], "a>b"],
    ["other names, whose values show the ends", ring("caller_no", "other", { minutes: 3 }), "a>b b>c c>a"],
    ["Gephi's types", [{ Source: "a", Target: "b", Type: "Undirected" }], "a>b b>a"],
    [
      "lists of targets",
      [
        { url: "a", links: ["b", "c"] },
        { url: "b", links: [] },
      ],
      "a>b a>c",
    ],
    ["ends that are objects", ["b", "c"].map((id) => ({ source: { id: "a" }, target: { id } })), "a>b a>c"],
  ])("with %s gives its links", async (_, records, arrows) => {
    expect((await rankFiles(write(records))).arrows).toBe(arrows);
  });

  test.each([
    [
      "a null",
      [
        { src: "a", dst: "b" },
        { src: "b", dst: null },
      ],
      /without a target/,
    ],
    ["one end and a weight", [{ dst: "a", weight: 2 }], /lacks a source or a target/],
    ["a matrix", [0, 0, 0, 0, 1, 2].map((value) => ({ a: value, b: value, c: 0 })), /--columns/],
  ])("with %s is refused", async (_, records, message) => {
    await expect(rankFiles(write(records))).rejects.toThrow(message);
  });

  test("gives a result or BadInput, whatever bytes are changed", async () => {
    const sound = Buffer.from(write([...ring("src", "dst", { w: 2 }), ...ring("src", "dst", { w: 0.5 })]));
    const changes = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(changes, async (places) => {
      const bytes = Buffer.from(sound);
      for (const [at, byte] of places) bytes[at] = byte;
      const outcome = await rankFiles(bytes, { weights: "w" }).then(
        () => "ranked",
        (error) => error.name,
      );
      expect(["ranked", BadInput.name]).toContain(outcome);
    });
    await fc.assert(property, { seed: 13, numRuns: caseCount(40) });
  });
});

test("JSON Lines keeps a long number's digits, and takes Python's NaN for an empty cell", async () => {
  const text = '{"src": 9007199254740993, "dst": "NaN \\" 9007199254740993", "x": NaN}\n{"src": 1, "dst": 2}\n';
  expect((await rankFiles(text)).arrows).toBe('1>2 9007199254740993>NaN " 9007199254740993');
});

test("APOC's JSON has nodes and then relationships", async () => {
  const nodes = ["a", "b", "c"].map((name, id) => ({ type: "node", id, labels: [], properties: { name } }));
  const text = jsonLines(...nodes, { type: "relationship", id: 0, start: { id: 0 }, end: { id: 1 } });
  expect(await rankFiles(text)).toMatchObject({ arrows: "a>b", titles: "a b c" });
});

test("a header among JSON arrays is no link", async () => {
  await expect(rankFiles(jsonLines(["source", "target"], [1, 2]))).rejects.toThrow(/header as its first record/);
});

const LONG = { src: [2n ** 59n + 1n], dst: [2n ** 59n + 2n] };
const LONG_LINK = `${LONG.src}>${LONG.dst}`;
const DECIMAL = { converted_type: "DECIMAL", scale: 0, precision: 18 };

test.each([
  ["64-bit integers", LONG, { type: "INT64" }, LONG_LINK],
  ["decimals in integers", LONG, { type: "INT64", ...DECIMAL }, LONG_LINK],
  ["decimals in bytes", LONG, { type: "FIXED_LEN_BYTE_ARRAY", type_length: 16, ...DECIMAL }, LONG_LINK],
  ["hashes", { src: [Uint8Array.of(200, 255)], dst: [Uint8Array.of(201, 255)] }, { type: "BYTE_ARRAY" }, "c8ff>c9ff"],
])("Parquet's %s stay distinct ids", async (_, columns, element, arrows) => {
  expect((await rankFiles(parquetOf(columns, typed(element)))).arrows).toBe(arrows);
});

test("pandas' index in Parquet comes first if it has a name, and is otherwise no column", async () => {
  const indexed = (name, columns) =>
    parquetOf(columns, { kvMetadata: [{ key: "pandas", value: `{"index_columns": ["${name}"]}` }] });
  expect((await rankFiles(indexed("x", { y: ["b"], x: ["a"] }))).arrows).toBe("a>b");
  expect((await rankFiles(indexed("__index_level_0__", { x: ["a"], y: ["b"], __index_level_0__: [7] }))).arrows).toBe(
    "a>b",
  );
});

test("each of Parquet's row groups is read by one split", async () => {
  const src = Array.from({ length: 600 }, (_, row) => `page ${row}`);
  const file = parquetOf({ src, dst: src.toReversed() }, { rowGroupSize: 70 });
  const { summary } = await rankFiles(file, { splitSize: 1024, duplicates: "count" });
  expect([summary.links, summary.splits > 3]).toEqual([600, true]);
  await expect(rankFiles(file.subarray(0, -9))).rejects.toThrow(/without the footer/);
});

test("a Parquet page whose header lacks a length is damage", async () => {
  const file = parquetOf({ src: ["a", "b"], dst: ["b", null] }, { codec: "UNCOMPRESSED" });
  // In Thrift, 0x15 starts the next integer field and 0x25 the one after it. The first header ends with two such lengths.
  const headerEnd = file.indexOf(Buffer.of(0x15, 0x00, 0x00, 0x00));
  file[headerEnd] = 0x25;
  await expect(rankFiles(file)).rejects.toThrow(/a page has a bad header/);
});
