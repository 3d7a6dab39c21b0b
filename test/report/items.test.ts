import { statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { renderReport } from "../../functions/report/html.ts";
import { fileWith, rankInProcess } from "../pipeline/in-process.ts";
import { itemWikis } from "../results/item-wikis.ts";
import { browserTest, cellsOf, closeBrowser, open, overflowOf } from "./browser.ts";

afterAll(closeBrowser);

const linksOf = (page, selector) => page.locator(`${selector} a`).evaluateAll((links) => links.map(({ href }) => href));

async function opened(input, options, seams) {
  return (await open(join((await rankInProcess(input, options, seams)).folder, "report.html"))).page;
}

browserTest("an item is found by its label or id, and links to Wikidata and to its label's article", async () => {
  const page = await opened(itemWikis(), { byItem: true });
  expect(await page.title()).toBe("PageRank of 3 wikis");
  expect((await cellsOf(page, "#pages"))[0].slice(0, 4)).toEqual(["1", "Sea Q165", expect.any(String), "3"]);
  for (const [text, article, item] of [
    ["rotes", "https://de.wikipedia.org/wiki/Rotes_Meer", "Q23406"],
    ["q405", "https://en.wikipedia.org/wiki/Moon", "Q405"],
    ["lune", "https://fr.wiktionary.org/wiki/lune", "Q2537"],
  ]) {
    await page.getByRole("searchbox").fill(text);
    expect(await linksOf(page, "#pages")).toEqual([article, `https://www.wikidata.org/wiki/${item}`]);
  }
  expect((await cellsOf(page, "#wikis")).map((row) => row.slice(0, 3))).toEqual([
    ["dewiki", "2025-12-01", "6"],
    ["enwiki", "2026-01-01", "4"],
    ["frwiktionary", "2026-01-01", "3"],
  ]);
  expect(await cellsOf(page, "#dropped")).toEqual([["From or to a page that has no Wikidata item ", "2"]]);
});

browserTest("changed items are shown by their labels", async () => {
  const { folder } = await rankInProcess(itemWikis(/^de|^fr/), { byItem: true });
  const page = await opened(itemWikis(/^de|^en/), { byItem: true }, { request: { previous: folder } });
  expect(await page.title()).toBe("PageRank of 2 Wikipedias");
  expect((await cellsOf(page, "#changes")).map(([name]) => name).slice(-2)).toEqual(["=Gift Q184303", "lune Q2537"]);
  expect(await linksOf(page, "#changes")).toContain("https://en.wikipedia.org/wiki/%3DGift");
});

browserTest("the report of one wiki's SQL is titled after the wiki, and links its pages", async () => {
  const page = await opened(itemWikis(/^de/));
  expect(await page.title()).toBe("PageRank of dewiki");
  expect(await linksOf(page, "#pages")).toContain("https://de.wikipedia.org/wiki/Rotes_Meer");
});

browserTest("hundreds of wikis and long labels fit a phone's screen and the file's limit", async () => {
  const { summary } = await rankInProcess(fileWith("a\tb\n"));
  const letter = (number) => String.fromCharCode(97 + Math.floor(number % 26));
  const wikis = Array.from({ length: 367 }, (_, i) => ({
    name: `x${letter(i / 26)}${letter(i)}wiki`,
    date: i % 100 === 3 ? "20251101" : "20260101",
    pages: Math.round(7e6 / (i + 1)),
    items: Math.round(6.9e6 / (i + 1)),
  }));
  const top = Array.from({ length: 10_000 }, (_, i) => ({
    title: `Q${1e8 + i}`,
    score: 1e-3 / (i + 1),
    inLinks: 4e6,
    outLinks: 4e3,
    label: "Ж".repeat(127),
    wikis: 367,
  }));
  const report = await renderReport({
    summary: { ...summary, pages: 3e7, options: { ...summary.options, byItem: true }, wikis },
    top,
    labelWikis: new Map(top.map(({ title }, i) => [title, i % 367])),
    density: [[-2, 1, 2]],
    steps: {},
  });
  const file = fileWith(Buffer.concat(report), "report.html");
  expect(statSync(file).size).toBeLessThan(2e6);
  const { page } = await open(file, { viewport: { width: 320, height: 640 } });
  expect(await page.title()).toBe("PageRank of 367 Wikipedias");
  expect(await page.locator("#wikis .lead").textContent()).toContain("and 4 are older, back to 2025-11-01.");
  await page.locator("#wikis button").click();
  expect(await cellsOf(page, "#wikis")).toHaveLength(367);
  expect((await page.locator("#wikis").boundingBox()).height).toBeLessThan(640);
  expect(await overflowOf(page)).toBe(0);
});
