import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { rankFiles } from "../table/rank-files.ts";
import { readGraph } from "./read-graph.ts";

const times = (count, write, between = "") => Array.from({ length: count }, (_, at) => write(at)).join(between);

test.each([
  ["pajek", "%", "*Vertices 3\n*Arcs\n1 2\n2 3\n"],
  ["gdf", "#", "nodedef>name\n1\n2\n3\nedgedef>a,b,directed\n1,2,true\n2,3,true\n"],
  ["dimacs", "c", "p sp 3 2\na 1 2 1\na 2 3 1\n"],
  ["ntriples", "#", "<1> <p> <2> .\n<2> <p> <3> .\n"],
  ["dot", "//", "digraph { 1 -> 2 -> 3 }\n"],
  ["gml", "#", "graph [ directed 1 edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]\n"],
  ["edges", "#", "1 2\n2 3\n"],
])("%s is recognised below comments that are longer than a head", async (format, mark, text) => {
  const { summary, arrows } = await rankFiles(`${mark} This is a line of the licence.\n`.repeat(40_000) + text);
  expect([summary.format, arrows]).toEqual([format, "1>2 2>3"]);
});

test("N-Triples is recognised when its first literal is long", async () => {
  const { links } = await readGraph(`<a> <p> "${"word ".repeat(20_000)}" .\n<a> <p> <b> .\n`);
  expect(links).toEqual(["a>b"]);
});

test("JSON Lines is recognised when its first record is longer than a head", async () => {
  const hub = `{"source":0,"target":[${times(100_000, (at) => at + 1, ",")}]}\n`;
  const { summary } = await rankFiles(`${hub}{"source":1,"target":[0]}\n`);
  expect(summary).toMatchObject({ format: "jsonl", links: 100_001 });
});

test.each([Buffer.from, gzipSync])("TGF is recognised when its nodes are longer than a head", async (pack) => {
  const { summary } = await rankFiles(pack(`${times(80_000, (at) => `n${at} Page${at}\n`)}#\nn1 n2\n`));
  expect(summary).toMatchObject({ format: "tgf", pages: 80_000, links: 1 });
});

test("a matrix is recognised when its header is longer than a head", async () => {
  const name = (at) => `${"x".repeat(3000)}${at}`;
  const row = (from) => `${name(from)},${times(200, (to) => Number(to === from + 1), ",")}\n`;
  const { summary } = await rankFiles(`,${times(200, name, ",")}\n${times(200, row)}`);
  expect(summary).toMatchObject({ format: "matrix", pages: 200, links: 199 });
});

test("a full matrix is recognised when it has more rows than the sample", async () => {
  const { format, links } = await readGraph(times(310, (i) => `${times(310, (j) => 1 + ((i * j + i) % 7), ",")}\n`));
  expect([format, links.length]).toEqual(["matrix", 310 * 310]);
});

test("links with hundreds of features are no matrix", async () => {
  const { format } = await readGraph(times(320, (at) => `${at % 9},${at + 1},${times(400, () => "0.5", ",")}\n`));
  expect(format).not.toBe("matrix");
});

test.each(["Trade\n\n", "Trade,,,,\nin tonnes,,,,\n", "Trade, 2020\n"])(
  "the title %j above a matrix is skipped",
  async (title) => {
    const { links } = await readGraph(`${title},a,b,c,d\na,0,1,0,0\nb,0,0,1,0\nc,0,0,0,1\nd,0,0,0,0\n`);
    expect(links).toEqual(["a>b", "b>c", "c>d"]);
  },
);

test("a matrix that has only its header is cut off", async () => {
  expect((await readGraph(",a,b,c,d\n")).refusal).toMatch(/has 4 columns and only 0 rows/);
});

test("a small square table that is read as links names --format matrix", async () => {
  const { notes } = await readGraph("a,b,c,d\n2,3,4,2\n4,2,3,4\n3,4,2,3\n2,3,4,2\n");
  expect(notes.join()).toContain("--format matrix");
});

test("a hub's list of targets above rows of one target is refused", async () => {
  const { refusal } = await readGraph(`${times(50, String, " ")}\n${times(49, (at) => `${at + 1} 0\n`)}`);
  expect(refusal).toContain("--format adjacency");
});

test("the root is found after a DOCTYPE that uses a parameter entity", async () => {
  const doctype = '<!DOCTYPE graphml [\n<!ENTITY % e "">\n%e;\n]>';
  const { links } = await readGraph(`${doctype}<graphml><graph><edge source="a" target="b"/></graph></graphml>`);
  expect(links).toEqual(["a>b"]);
});

test("KONECT's banner may have further words", async () => {
  expect((await readGraph("% sym unweighted unsigned undirected\n1 2\n")).links).toEqual(["1>2", "2>1"]);
});

test.each([
  [true, "0,1\n0,2\n1,2\n"],
  [true, times(12, (at) => `${at + 10},${at + 30}\n`)],
  [true, times(12, (at) => `${1 + (at % 4)},${1 + (at % 5)}\n`)],
  [false, times(12, (at) => `${at + 1},${at + 2}\n`)],
  [false, times(12, (at) => `${at + 2},0\n`)],
])("a first row of 0,1 gets a note only if it may be pandas' header (%s)", async (isNoted, rows) => {
  const { notes } = await readGraph(`0,1\n${rows}`);
  expect(notes.join().includes("--header yes")).toBe(isNoted);
});

test("a list of names alone is refused beside numbered links", async () => {
  await expect(rankFiles({ in: "0 1\n1 2\n2 0\n", nodes: "Ann\nBob\nCy\n" })).rejects.toThrow(/which number has which/);
});
