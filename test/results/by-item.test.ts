import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { asyncBufferFromFile, parquetReadObjects } from "hyparquet";
import { expect, onTestFinished, test, vi } from "vitest";
import { Pack } from "../../functions/store/pack.ts";
import { diff, explain, lookup, top } from "../../library/index.ts";
import { dumprank } from "../library/command.ts";
import { fileWith, rankInProcess } from "../pipeline/in-process.ts";
import { itemWikis } from "./item-wikis.ts";

const rankItems = (options = {}) => rankInProcess(itemWikis(), { byItem: true, ...options });
const linesOf = (folder, file) => readFileSync(join(folder, file), "utf8").split("\n").slice(0, -1);
const labelsOf = (rows) => Object.fromEntries(rows.map(({ title, label, wikis }) => [title, [label, Number(wikis)]]));

const LABELS = {
  Q165: ["Sea", 3],
  Q405: ["Moon", 3],
  Q2537: ["lune", 1],
  Q11446: ["Ship", 2],
  Q23384: ["Gezeiten", 1],
  Q23406: ["Rotes Meer", 1],
  Q184303: ["=Gift", 1],
  Q6428674: ["Ära: Eins", 1],
};

const SITELINKS = [
  "Q11446\tdewiki\tSchiff",
  "Q11446\tenwiki\tShip",
  "Q165\tdewiki\tMeer",
  "Q165\tenwiki\tSea",
  "Q165\tfrwiktionary\tmer",
  "Q184303\tenwiki\t=Gift",
  "Q23384\tdewiki\tGezeiten",
  "Q23384\tdewiki\tTide",
  "Q23406\tdewiki\tRotes Meer",
  "Q2537\tfrwiktionary\tlune",
  "Q405\tdewiki\tMond",
  "Q405\tenwiki\tMoon",
  "Q405\tfrwiktionary\tLune",
  "Q6428674\tdewiki\tÄra: Eins",
];

test("ranks.tsv, every export and top have each item's label and number of wikis", async () => {
  const { folder } = await rankItems({ export: "csv,jsonl,parquet", shards: 3 });
  expect(linesOf(folder, "ranks.tsv")[0]).toBe("rank\ttitle\tscore\tin_links\tout_links\tlabel\twikis");
  expect(labelsOf(await top(folder))).toEqual(LABELS);
  expect(labelsOf(linesOf(folder, "ranks.jsonl").map((line) => JSON.parse(line)))).toEqual(LABELS);
  const file = await asyncBufferFromFile(join(folder, "ranks.parquet"));
  expect(labelsOf(await parquetReadObjects({ file }))).toEqual(LABELS);
  const csv = parse(readFileSync(join(folder, "ranks.csv")), { bom: true, columns: true });
  expect(labelsOf(csv)).toEqual({ ...LABELS, Q184303: ["'=Gift", 1] });
});

test("sitelinks.tsv lists the pages of the ranked items, also when results are ranked again", async () => {
  const { folder } = await rankItems({ export: "sitelinks" });
  expect(linesOf(folder, "sitelinks.tsv").sort()).toEqual(SITELINKS);
  const pruned = await rankInProcess(folder, { export: "sitelinks", dangling: "prune", shards: 3 });
  expect(linesOf(pruned.folder, "sitelinks.tsv").sort()).toEqual(SITELINKS.filter((row) => !row.startsWith("Q23406")));
});

test("a title is an item, or a wiki's title by that wiki's rules and through its redirects", async () => {
  const expected = {
    Q165: "Q165",
    q405: "Q405",
    "dewiki:Rotes Meer": "Q23406",
    "dewiki:rotes_Meer": "Q23406",
    "DEwiki: ära:_Eins": "Q6428674",
    "dewiki:Tide": "Q23384",
    "dewiki:die_See": "Q165",
    "enwiki:Ocean": "Q165",
    "frwiktionary:lune": "Q2537",
    "frwiktionary:Lune": "Q405",
    "frwiktionary:Mer": undefined,
    "enwiki:Pier": undefined,
    "enwiki:Meer": undefined,
    Sea: undefined,
    Q1: undefined,
  };
  const answers = await lookup((await rankItems()).folder, Object.keys(expected));
  expect(Object.fromEntries(answers.map(({ asked, title }) => [asked, title]))).toEqual(expected);
  expect(answers[0]).toMatchObject({ label: "Sea", wikis: 3 });
});

test("the sitelinks and redirects are read only when a title needs them", async () => {
  const { folder } = await rankItems();
  const spies = [vi.spyOn(Pack.prototype, "read"), vi.spyOn(Pack.prototype, "readTogether")];
  onTestFinished(() => vi.restoreAllMocks());
  const sectionsRead = () => spies.flatMap(({ mock }) => mock.calls.flatMap(([names]) => names)).join();
  await lookup(folder, ["Q165", "q405", "Q1"]);
  await explain(folder, "Q165");
  expect(sectionsRead()).not.toMatch(/sitelink|redirect/);
  await lookup(folder, "dewiki:Meer");
  expect(sectionsRead()).toMatch(/sitelink/);
  expect(sectionsRead()).not.toMatch(/redirect/);
});

test("an unknown title gets the wikis' titles that are like it, one for each item", async () => {
  const { folder } = await rankItems();
  const expected = {
    "Rotes Meer": ["dewiki:Rotes Meer"],
    "Ära: Eins": ["dewiki:Ära: Eins"],
    Mon: ["enwiki:Moon"],
    "dewiki:Mon": ["dewiki:Mond"],
    "de:Schiff": ["dewiki:Schiff"],
    "dewiki:Ship": ["enwiki:Ship"],
    Q166: [],
  };
  for (const [asked, near] of Object.entries(expected))
    expect((await lookup(folder, asked))[0].near, asked).toEqual(near);
  await expect(rankInProcess(folder, { from: "Schiff" })).rejects.toThrow('Did you mean "dewiki:Schiff"?');
});

test("--from and --personalize take items and wikis' titles alike", async () => {
  const byId = await rankItems({ from: ["Q405", "Q23406"] });
  expect((await rankItems({ from: ["dewiki:mond", "dewiki:Rotes_Meer", "q405"] })).text).toBe(byId.text);
  expect((await rankItems({ personalize: fileWith("enwiki:Moon\t2\nq23406\t2\n") })).text).toBe(byId.text);
  expect(byId.scores.get("Q184303")).toBe(0);
});

test("explain weighs a link by the number of wikis that have it, and labels the givers", async () => {
  const { folder } = await rankItems({ tolerance: 1e-12 });
  const { label, givers, remainder } = await explain(folder, "enwiki:Ship");
  // Two wikis link from the sea to the ship, two to the moon, and one to the Red Sea.
  expect(givers).toMatchObject([{ title: "Q165", label: "Sea", share: 2 / 5 }]);
  expect(label).toBe("Ship");
  expect(remainder).toBeCloseTo(0, 10);
});

test("the commands print an item's label beside it", async () => {
  const [{ folder }, german] = [await rankItems(), await rankInProcess(itemWikis(/^de/), { byItem: true })];
  const printed = async (...args) => (await dumprank(args)).stdout;
  expect(await printed("top", folder, "-n", "1")).toMatch(/out {2}wikis {2}title +label\n.* 3 {2}Q165 +Sea\n$/);
  expect(await printed("lookup", folder, "dewiki:Mond")).toMatch(/Q405 +Moon {2}\(for dewiki:Mond\)\n$/);
  expect(await printed("explain", folder, "Q11446")).toMatch(/^Q11446 +Ship: rank [\s\S]* Q165 +Sea\n/);
  expect(await printed("diff", german.folder, folder)).toMatch(/New: 2\n[\s\S]* Q184303 +=Gift\n/);
  expect((await diff(folder, german.folder)).vanished.pages.map(({ label }) => label).sort()).toEqual([
    "=Gift",
    "lune",
  ]);
});

test("a stored graph of items keeps its weights and labels, whether or not the flags are repeated", async () => {
  const built = { labels: "frwiktionary,dewiki" };
  const { folder } = await rankItems(built);
  const direct = await rankItems({ ...built, damping: 0.5, tolerance: 1e-12 });
  for (const repeated of [{}, { byItem: true }, { byItem: true, ...built, duplicates: "count" }, built]) {
    const again = await rankInProcess(folder, { damping: 0.5, tolerance: 1e-12, ...repeated });
    expect(again.summary.options).toMatchObject({ byItem: true, labels: ["frwiktionary", "dewiki"] });
    expect(again.summary.wikis).toEqual(direct.summary.wikis);
    expect(labelsOf(await top(again.folder))).toMatchObject({ Q165: ["mer", 3], Q11446: ["Schiff", 2] });
    for (const [item, score] of direct.scores) expect(again.scores.get(item)).toBeCloseTo(score, 10);
  }
  await expect(rankInProcess(folder, { labels: "enwiki" })).rejects.toThrow("built with --labels frwiktionary,dewiki");
});

test("the default labels may be named when ranking again, and others are refused", async () => {
  const { folder } = await rankItems();
  expect(labelsOf(await top((await rankInProcess(folder, { labels: "enwiki" })).folder))).toEqual(LABELS);
  await expect(rankInProcess(folder, { labels: "dewiki" })).rejects.toThrow("built with --labels enwiki");
});
