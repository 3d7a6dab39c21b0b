import { spawnSync } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { sum } from "../../functions/base/arrays.ts";
import { parseRankOptions } from "../../functions/base/options.ts";
import { estimate } from "../../library/estimate/estimate.ts";
import { sampledProfile } from "../../library/estimate/sample.ts";
import { SamplingStore } from "../../library/estimate/sampling-store.ts";
import { ratesOf } from "../bench/rates.ts";
import { LoopbackMirror, sqlTables, wikiOf, xmlParts } from "../dumps/loopback-mirror.ts";
import { parquetOf } from "../formats/table/write.ts";
import { inputFolder, page, rows } from "../inputs/input-folder.ts";
import { scratch } from "../pipeline/in-process.ts";

const EXAMPLE = "examples/harbourwiki.xml";
const GRAPH = { format: "edges", bytes: "20g", pages: 4e7, links: 1.5e9 };
const stepOf = ({ steps }, name) => steps.find(({ step }) => step === name);
const dumprank = (...args) =>
  spawnSync(process.execPath, ["dist/cli.js", "estimate", ...args], { encoding: "utf8", input: "" });

/** The profile of a file that is `part` over and over, and the share of it that was read. */
async function profileOfRepeats(part, times) {
  const tap = new SamplingStore(scratch());
  const size = part.length * times;
  async function* chunks(start, end) {
    for (let at = start; at < end; at += part.length - (at % part.length)) {
      yield part.subarray(at % part.length, (at % part.length) + end - at);
    }
  }
  const profile = await sampledProfile(
    [{ name: "input", address: tap.add({ size, chunks }) }],
    parseRankOptions({}),
    tap,
  );
  return { ...profile, share: tap.bytesConsumed / size };
}

test.each(["cat", "bzip2 -1", "gzip -1", "zstd"])(
  "of gigabytes through %s, a small sample tells the links and pages",
  async (tool) => {
    const { sh, bytes } = inputFolder({ text: rows(300_000) });
    sh(`${tool} <text >packed`);
    const { links, pages, share, warnings } = await profileOfRepeats(bytes("packed"), 3001);
    expect(share).toBeLessThan(0.02);
    expect(Math.abs(links / (3001 * 300_000) - 1)).toBeLessThan(0.2);
    expect(pages / 100_000).toBeCloseTo(1, 1);
    expect(warnings).toEqual([]);
  },
);

test("a small input is counted whole, in however many files", async () => {
  const site = inputFolder(Object.fromEntries(["a", "b", "c"].map((name) => [`site/${name}.html`, page(name)])));
  expect((await estimate([site.path("site")])).input).toMatchObject({
    format: "html",
    pages: 3,
    basis: "all of the input",
  });
  const parts = inputFolder(
    Object.fromEntries([..."abcdefgh"].map((name) => [`in/${name}.tsv`, `${name}\tx\n${name}\ty\n`])),
  );
  expect(await estimate([parts.path("in")])).toMatchObject({ input: { links: 16 }, plan: { splits: 8 } });
});

test("a wiki: input is sampled at its server, within the server's limit", async () => {
  const mirror = await new LoopbackMirror().start();
  onTestFinished(() => mirror.stop());
  const wiki = wikiOf(300);
  const parts = xmlParts(wiki, 2);
  mirror.addExport("pondwiki", "20260101", parts);
  mirror.addDump("pondwiki", "20251220", parts, { tables: sqlTables(wiki) });
  const found = await estimate(["wiki:pondwiki"], { mirror: mirror.address });
  expect(found.input).toMatchObject({ format: "xml", pages: 300, bytes: sum(parts.map(({ length }) => length)) });
  expect([stepOf(found, "unpack"), found.warnings]).toEqual([
    undefined,
    [expect.stringContaining("copying wiki:pondwiki")],
  ]);
  const tables = await estimate(["wiki:pondwiki"], { mirror: mirror.address, format: "sql" });
  expect([tables.input.pages, stepOf(tables, "unpack"), stepOf(tables, "join").invocations]).toEqual([
    300,
    undefined,
    1,
  ]);
  expect(mirror.mostOpen).toBeLessThanOrEqual(3);
});

test("damage in the sample is a warning", async () => {
  const { sh, path } = inputFolder({ text: rows(50_000) });
  sh("gzip <text >whole; head -c 100000 whole >cut.gz");
  expect((await estimate([path("cut.gz")])).warnings).toEqual([expect.stringContaining("cut.gz")]);
});

test("each sharded round pays for reading all links, and one shard reads them once", async () => {
  const read = async (step, more) => stepOf(await estimate([], { ...GRAPH, ...more }), step).bytesRead;
  expect((await read("map", { iterations: 11 })) - (await read("map", { iterations: 10 }))).toBeGreaterThan(
    4 * GRAPH.links,
  );
  const small = { links: 1e8, pages: 1e6 };
  expect(await read("solve", { ...small, iterations: 50 })).toBe(await read("solve", { ...small, iterations: 1 }));
});

test("concurrency buys time, memory buys fewer shards, and the dollars add up", async () => {
  const [plain, wide, large] = await Promise.all(
    [{}, { concurrency: 1000 }, { memorySize: 10_240 }].map((sizes) => estimate([], { ...GRAPH, ...sizes })),
  );
  expect(stepOf(wide, "parse").seconds).toBeLessThan(stepOf(plain, "parse").seconds / 4);
  expect(wide.total.gigabyteSeconds).toBeGreaterThan(plain.total.gigabyteSeconds);
  expect(large.plan.shards).toBeLessThan(plain.plan.shards);
  expect(sum(Object.values(plain.dollars))).toBeCloseTo(plain.total.dollars, 9);
});

test("a stream over the limit, and a task that would outlast a Lambda, are warned of", async () => {
  const { warnings } = await estimate([], { ...GRAPH, compression: "gzip" });
  expect(warnings).toEqual([
    expect.stringContaining("limit for one stream"),
    expect.stringMatching(/unpack would take/),
  ]);
});

test("the command labels its figures as estimates, in text and in JSON", () => {
  expect(dumprank(EXAMPLE).stdout).toMatch(/41 pages.*Estimated for each step.*parse\n.*Estimate: \d+ s and \$0\.\d+/s);
  expect(JSON.parse(dumprank(EXAMPLE, "--json", "--pages", "5e3").stdout)).toMatchObject({
    estimate: true,
    input: { pages: 5000 },
  });
});

test.each([
  [["--pages", "5"], "adding --format, --bytes, --links"],
  [[EXAMPLE, "--bytes", "1g"], "--bytes describes"],
  [[EXAMPLE, "--memory-size", "512"], "from 1024 to 10240"],
  ["--format edges --bytes 1t --pages 9 --links 9 --split-size 1k".split(" "), "Raise --split-size"],
  [["-"], "a pipe has no size"],
  [["absent.xml"], "does not exist"],
])("%j is refused", (args, message) => {
  expect(dumprank(...args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("a rate is a stage's task time for each of its units, from the last run that has it", () => {
  const summary = (links, taskSeconds) => ({
    ...{ links, pages: 0, shards: 1, rounds: 10, format: "xml", inputs: [{ name: "wiki.xml.bz2" }] },
    stages: ["parse", "route", "solve", "count"].map((name) => ({ name, taskSeconds, bytesRead: 4 * links })),
  });
  expect(ratesOf([summary(1e3, 1), summary(1e8, 2)], 2)).toEqual({
    "parse bz2": { nanoseconds: 5, per: "byteRead" },
    route: { nanoseconds: 20, per: "link" },
    solve: { nanoseconds: 4, per: "linkOrRow" },
  });
});

test.each([
  ["a graph file", { in: "graph { a -- b -- c }" }, undefined, [3, 4]],
  ["Parquet", { in: parquetOf({ src: ["a", "b"], dst: ["b", "c"] }) }, undefined, [3, 2]],
  ["a list of nodes", { in: "1 2\n", nodes: "1\n2\n3\n4\n5\n" }, "nodes", [5, 1]],
  [
    "a data set",
    { "in/g.e": "1 2\n", "in/g.v": "1\n2\n3\n", "in/g.properties": "graph.g.directed = false\n" },
    undefined,
    [3, 2],
  ],
])("the sample of %s has the pages and links that a run has", async (_, files, nodes, expected) => {
  const { path } = inputFolder(files);
  const inputs = [{ name: "in", address: path("in") }];
  const profile = await sampledProfile(
    inputs,
    parseRankOptions({}),
    new SamplingStore(scratch()),
    nodes && path(nodes),
  );
  expect([profile.pages, profile.links]).toEqual(expected);
});
