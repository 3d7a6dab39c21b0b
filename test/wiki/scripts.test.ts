// Links and look-ups across the scripts of Chinese and Serbian wikis.
import { describe, expect, test } from "vitest";
import { FolderStore } from "../../functions/store/folder.ts";
import { Pack, writePack } from "../../functions/store/pack.ts";
import { Dictionary } from "../../functions/titles/dictionary.ts";
import { PAGE } from "../../functions/titles/marks.ts";
import { matchOtherScripts } from "../../functions/titles/other-scripts.ts";
import { loadConverter } from "../../functions/wiki/scripts/converter.ts";
import { scriptKeySections } from "../../functions/wiki/scripts/keys.ts";
import { inOtherAlphabets } from "../../functions/wiki/scripts/serbian.ts";
import { defaultSite } from "../../functions/wiki/titles.ts";
import { lookup } from "../../library/index.ts";
import { dumprank } from "../library/command.ts";
import { fileWith, readResults, scratch } from "../pipeline/in-process.ts";
import { exportOf, FILLER, rankTexts } from "./exports.ts";

const [ZH, SR] = [{ language: "zh" }, { language: "sr", namespaces: { 6: "Датотека", 14: "Категорија" } }];

async function reached(wiki, target, titles) {
  const pages = Object.fromEntries(titles.map((title) => [title, ""]));
  const { links } = await rankTexts(exportOf(wiki, { 1: `[[${target}]]`, ...pages }));
  return links[0]?.slice("1 → ".length);
}

describe("on a Chinese wiki", () => {
  test.each([
    ["a traditional link reaches a simplified title", "物理學", ["物理学"], "物理学"],
    ["a simplified link reaches a traditional title", "头发", ["頭髮"], "頭髮"],
    ["a link may mix the scripts", "中國历史", ["中國歷史"], "中國歷史"],
    ["a title that mixes the scripts is reached only as written", "中国历史", ["中國历史"], undefined],
    ["a character that both scripts have does not make a title mixed", "台湾", ["台灣"], "台灣"],
    ["a name keeps a character that is simplified elsewhere", "乾隆時期", ["乾隆时期"], "乾隆时期"],
    ["Taiwan's name for a country reaches the mainland's", "義大利", ["意大利"], "意大利"],
    ["a title as written wins", "數學", ["数学", "數學"], "數學"],
    ["the usual traditional form wins over another", "发", ["髮", "發"], "發"],
  ])("%s", async (_, target, titles, expected) => {
    expect(await reached(ZH, target, titles)).toBe(expected);
  });

  test("the built command loads the dictionaries", async () => {
    const [file, out] = [fileWith(exportOf(ZH, { 数学: "[[中國]]", 中国: "" })), scratch()];
    expect(await dumprank(["rank", file, "--out", out, "--export", "links"])).toMatchObject({ status: 0 });
    expect(readResults(out).links).toEqual(["数学\t中国"]);
  });
});

test.each([
  ["Ljubav i džep", ["Љубав и џеп"]],
  ["Његош", ["Njegoš"]],
  ["NJEGOŠ", ["ЊЕГОШ"]],
  ["Petar II Petrović", ["Петар II Петровић"]],
  ["Mir", ["Мир"]],
  ["In!jekcija", ["Инјекција"]],
  ["Novi Сад", ["Нови Сад", "Novi Sad"]],
  ["1999", []],
])("the Serbian title %s has the other forms %j", (title, forms) => {
  expect(inOtherAlphabets(title)).toEqual(forms);
});

test.each([
  [{ language: "sr" }, "Дунав"],
  [{ language: "sh" }, "Дунав"],
  [{ language: "sh-Latn", database: "shwiki" }, "Дунав"],
  [{ language: "sr-el", database: "pond" }, undefined],
  [{ language: "ru", database: "srwiki" }, undefined],
])("on the wiki %j, Dunav leads to %s", async (wiki, expected) => {
  expect(await reached(wiki, "Dunav", ["Дунав"])).toBe(expected);
});

describe.each([{}, { splitSize: 1024, shards: 2 }])("with the plan %j", (plan) => {
  const pages = {
    Београд: "[[Istar]] [[Sava]] [[Reka]] [[Beograd]] [[Niš]]",
    Истар: "#REDIRECT [[Дунав]]",
    Река: "#REDIRECT [[Sava]]",
    ...FILLER,
    Дунав: "",
    Сава: "[[Река]]",
  };

  test("a converted link goes on through a redirect, but a redirect's own target is not converted", async () => {
    const { links, summary } = await rankTexts(exportOf(SR, pages), plan);
    expect(links).toEqual(["Београд → Дунав", "Београд → Сава"]);
    expect(summary.wanted.map(({ title }) => title).sort()).toEqual(["Niš", "Sava"]);
  });

  test("--missing keep adds only the titles that no script has, and those that broken redirects lead to", async () => {
    const { links, scores } = await rankTexts(exportOf(SR, pages), { ...plan, missing: "keep" });
    expect(links).toEqual(["Београд → Niš", "Београд → Sava", "Београд → Дунав", "Београд → Сава", "Сава → Sava"]);
    expect(scores.has("Istar")).toBe(false);
  });

  test("--redirects keep lets a converted link end at the redirect", async () => {
    const { links } = await rankTexts(exportOf(SR, pages), { ...plan, redirects: "keep" });
    expect(links).toEqual(["Београд → Истар", "Београд → Река", "Београд → Сава", "Истар → Дунав", "Сава → Река"]);
  });
});

test("a namespace may be named in either alphabet, and keeps its own name", async () => {
  const pages = { А: "[[Datoteka:Most.png]] [[:Kategorija:Reke]]", "Категорија:Реке": "" };
  const { links } = await rankTexts(exportOf(SR, pages), { namespaces: [0, 14], missing: "keep" });
  expect(links).toEqual(["А → Категорија:Реке"]);
});

test("results are looked up in the other script too", async () => {
  const { folder } = await rankTexts(exportOf(ZH, { 頭髮: "[[数学]]", 数学: "", 算术: "#REDIRECT [[数学]]" }));
  const answers = await lookup(folder, ["头发", "数学", "物理", "算術"]);
  expect(answers.map(({ title }) => title)).toEqual(["頭髮", "数学", undefined, "数学"]);
});

test("each partition's task matches its missing titles with the pages of all partitions", async () => {
  const converter = await loadConverter(defaultSite("zh"));
  const store = new FolderStore(scratch());
  const partitions = [
    { pages: ["髮", "数学"], missing: ["中國"] },
    { pages: ["發", "中国"], missing: ["发", "數學", "物理"] },
  ];
  const packs = [];
  for (const [index, { pages, missing }] of partitions.entries()) {
    const dictionary = new Dictionary();
    for (const title of [...pages, ...missing]) dictionary.addText(title);
    const marks = new Uint8Array(dictionary.size).fill(PAGE, 0, pages.length);
    const merged = { titles: dictionary.titles, marks, mentions: new Uint32Array(dictionary.size).fill(1) };
    await writePack(store, `${index}`, scriptKeySections(merged, converter));
    packs.push(await Pack.open(store, `${index}`));
  }
  expect([...(await matchOtherScripts(packs, [0, 3, 8], 0))]).toEqual([2, 4]);
  expect([...(await matchOtherScripts(packs, [0, 3, 8], 1))]).toEqual([5, 3, 6, 1]);
});

test("a language whose scripts are not converted gets a note that names SQL, and the run is not partial", async () => {
  const summaryIn = async (language) => (await rankTexts(exportOf({ language }, { A: "[[B]]", B: "" }))).summary;
  expect(await summaryIn("uz")).toMatchObject({
    partial: false,
    notes: [expect.stringMatching(/Uzbek.*--format sql/)],
  });
  expect((await summaryIn("sr")).notes).toEqual([]);
});
