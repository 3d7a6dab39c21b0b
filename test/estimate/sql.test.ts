// The estimate of SQL dumps: which join it chooses, how it profiles several wikis, and what it warns of.
import { execFile, execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { sum } from "../../functions/base/arrays.ts";
import { estimate } from "../../library/estimate/estimate.ts";
import { sqlWikis } from "../bench/inputs/sql/model.ts";
import { writeTables } from "../bench/inputs/sql/tables.ts";
import { LoopbackMirror, wikisWithItems } from "../dumps/loopback-mirror.ts";
import { rankInProcess, scratch } from "../pipeline/in-process.ts";
import { itemWikis } from "../results/item-wikis.ts";

const ENGLISH = { format: "sql", compression: "gzip", bytes: "10.5g", pages: 7.2e6, links: 650e6 };
const stepsOf = ({ steps }) => steps.map(({ step }) => step);

async function dumpsOf(wikis) {
  const folder = scratch();
  for (const wiki of wikis) await writeTables(wiki, folder);
  return folder;
}

async function mirrorOf(count) {
  const mirror = await new LoopbackMirror().start();
  onTestFinished(() => mirror.stop());
  mirror.addWikipedias(wikisWithItems(count), "20260101");
  return mirror;
}

test.each([
  [{}, "join"],
  [{ compression: "none", bytes: "35g" }, "join"],
  [{ splitSize: "256m" }, "parse"],
  [{ compression: "bz2" }, "parse"],
  [{ memorySize: 1024 }, "parse"],
  // This `pagelinks` is too long to be unpacked, so it is joined in memory even though that may not fit.
  [{ memorySize: 1024, bytes: "14g" }, "join"],
])("English Wikipedia's SQL with %j is read by %s", async (more, step) => {
  const steps = stepsOf(await estimate([], { ...ENGLISH, memorySize: 4096, ...more }));
  expect(steps.filter((name) => name === "join" || name === "parse")).toEqual([step]);
});

test("a wiki whose join would pass a Lambda's time or memory is warned of by name", async () => {
  const warningsOf = async (more) => (await estimate([], { ...ENGLISH, byItem: true, wikis: 20, ...more })).warnings;
  expect(await warningsOf({})).toEqual([]);
  expect(await warningsOf({ bytes: "20g", memorySize: 1024 })).toContainEqual(
    expect.stringMatching(/^the join of wiki 1 may take [\d,]+ MB.*--memory-size/),
  );
  expect(await warningsOf({ bytes: "200g", memorySize: 10_240 })).toContainEqual(
    expect.stringMatching(/^the join of wiki 1 would take [\d,]+ s/),
  );
});

test("the sample of the largest wiki gives the counts of all, in whatever form the others come", async () => {
  const dumps = await dumpsOf(sqlWikis({ count: 4, articles: 6000 }));
  execFileSync("sh", ["-c", "gzip -d dewiki* frwiki* && zstd -q --rm frwiki*"], { cwd: dumps });
  const packed = await dumpsOf(sqlWikis({ count: 4, articles: 6000 }));
  const { summary } = await rankInProcess(packed, { byItem: true });
  for (const folder of [packed, dumps]) {
    const { input } = await estimate([folder], { byItem: true });
    expect(input.wikis).toBe(4);
    expect(Math.abs(input.pages / summary.pages - 1)).toBeLessThan(0.15);
    // A sample also counts the links that a run drops, which are about a sixth of all.
    expect(Math.abs(input.links / (summary.links + summary.dropped.duplicate) - 1.2)).toBeLessThan(0.1);
  }
});

test("stored results count as wikis, beside dumps", async () => {
  const [first, second] = sqlWikis({ count: 2, articles: 1000 });
  const { folder, summary } = await rankInProcess(await dumpsOf([first]));
  const dumps = await dumpsOf([second]);
  const [both, one] = [await estimate([folder, dumps], { byItem: true }), await estimate([dumps], { byItem: true })];
  expect(both.input).toMatchObject({ wikis: 2, links: summary.links + one.input.links });
});

test("a wiki that lacks a table is refused as by a run, or left out with --allow-partial", async () => {
  const dumps = await dumpsOf(sqlWikis({ count: 2, articles: 1000 }));
  rmSync(join(dumps, "dewiki-20261201-page_props.sql.gz"));
  await expect(estimate([dumps], { byItem: true })).rejects.toThrow(/dewiki.*page_props/s);
  expect(await estimate([dumps], { byItem: true, allowPartial: true })).toMatchObject({
    input: { wikis: 1 },
    warnings: [expect.stringContaining("dewiki")],
  });
});

test("wiki:all goes by the server's sizes, and reads no wiki's files", async () => {
  const mirror = await mirrorOf(300);
  const found = await estimate(["wiki:all"], { mirror: mirror.address });
  const tables = [...mirror.files].filter(([path]) => /(en|de|simple|nan|q\w\w)wiki-\d+-\w+\.sql\.gz$/.test(path));
  expect(found.input).toMatchObject({ wikis: 300, bytes: sum(tables.map(([, bytes]) => bytes.length)) });
  expect(found.plan.batches).toBe(10);
  expect(mirror.requests).toHaveLength(2);
});

test("a page_props that the server lists but lacks is left out, unless the ranking is by item", async () => {
  const mirror = await mirrorOf(1);
  const estimateWith = (options) => estimate(["wiki:enwiki"], { mirror: mirror.address, format: "sql", ...options });
  const path = "enwiki/20260101/enwiki-20260101-page_props.sql.gz";
  const [{ input }, itemBytes] = [await estimateWith({}), mirror.files.get(path).length];
  mirror.files.delete(path);
  expect((await estimateWith({})).input).toMatchObject({ pages: input.pages, bytes: input.bytes - itemBytes });
  await expect(estimateWith({ byItem: true })).rejects.toThrow(/page_props.*404/s);
});

test("a wiki that is named beside wiki:all counts once, and the notes on the listing are passed on", async () => {
  const mirror = await mirrorOf(3);
  mirror.addWikis(wikisWithItems(["tokwiki"]), "20260101");
  const { input, warnings } = await estimate(["wiki:all", "wiki:enwiki"], { mirror: mirror.address });
  expect(input.wikis).toBe(4);
  expect(warnings).toContainEqual(expect.stringMatching(/lacks tokwiki/));
});

test("the command estimates wiki:all", async () => {
  const mirror = await mirrorOf(5);
  const command = ["dist/cli.js", "estimate", "wiki:all", "--mirror", mirror.address, "--json"];
  const { stdout } = await promisify(execFile)(process.execPath, command);
  expect(JSON.parse(stdout).input).toMatchObject({ format: "sql", wikis: 5 });
});

test("of named wikis by item, only the largest is sampled", async () => {
  const mirror = await mirrorOf(2);
  const { input } = await estimate(["wiki:dewiki", "wiki:enwiki"], { mirror: mirror.address, byItem: true });
  expect(input).toMatchObject({ wikis: 2, basis: "all of enwiki, and the other wikis' sizes" });
  expect(JSON.stringify(mirror.requests)).not.toMatch(/dewiki-\d+-page\.sql/);
});

test.each([
  [[], { ...ENGLISH, wikis: 3 }, "Add --by-item"],
  [[], { ...ENGLISH, format: "xml", byItem: true }, "takes SQL dumps"],
  [["examples/harbourwiki.xml"], { byItem: true }, "does not give Wikidata items"],
  [["examples/harbourwiki.xml"], { byItem: true, wikis: 2 }, "--wikis describes"],
])("%j with %j is refused", (inputs, options, message) => expect(estimate(inputs, options)).rejects.toThrow(message));

test("the dumps of two wikis are refused without --by-item, as a run refuses them", async () => {
  await expect(estimate([itemWikis(/^(en|de)wiki/)])).rejects.toThrow(/different wikis.*\n.*--by-item/);
});
