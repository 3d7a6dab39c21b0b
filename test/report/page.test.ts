import { readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join, resolve } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { renderReport } from "../../functions/report/html.ts";
import { fileWith, rankInProcess } from "../pipeline/in-process.ts";
import { browserTest, cellsOf, closeBrowser, open, overflowOf } from "./browser.ts";

afterAll(closeBrowser);

const HARBOUR = resolve("examples/harbourwiki.xml");
const PHONE = { viewport: { width: 320, height: 640 } };

async function opened(input, options = {}, browser = {}, seams = {}) {
  const results = await rankInProcess(input, options, seams);
  return { ...results, ...(await open(join(results.folder, "report.html"), browser)) };
}

function wiki(base, pages, name = "Test") {
  const xml = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const body = Object.entries(pages).map(
    ([title, text]) =>
      `<page><title>${xml(title)}</title><ns>0</ns><revision><text>${xml(text)}</text></revision></page>`,
  );
  return fileWith(
    `<mediawiki><siteinfo><sitename>${xml(name)}</sitename><base>${xml(base)}</base></siteinfo>${body.join("\n")}</mediawiki>`,
  );
}

const titlesOf = async (page) => (await cellsOf(page, "#pages")).map(([, title]) => title);
const marksOf = (page, id, mark) => page.locator(`#${id} [aria-label="${mark}"] > *`);
const whole = (text) => Number(text.replaceAll(",", ""));

browserTest("the tables and the charts show the run's figures", async () => {
  const { page, pages, summary } = await opened(HARBOUR, { shards: 3 });
  const rows = await cellsOf(page, "#pages");
  expect(rows.map(([rank, title, score, inLinks, outLinks]) => [+rank, title, +score, +inLinks, +outLinks])).toEqual(
    pages.slice(0, 15).map((row) => [row.rank, row.title, +row.score.toPrecision(4), row.inLinks, row.outLinks]),
  );

  const binOf = ({ score }) => Math.floor(5 * Math.log10(score));
  const cells = new Set(pages.map((row) => `${binOf(row)} ${32 - Math.clz32(row.inLinks)}`));
  expect(await marksOf(page, "distribution", "rect").count()).toBe(new Set(pages.map(binOf)).size);
  expect(await marksOf(page, "in-links", "rect").count()).toBe(cells.size);
  expect(await marksOf(page, "in-links", "dot").count()).toBe(10);
  expect(await marksOf(page, "convergence", "dot").count()).toBe(summary.rounds);
  expect(await page.locator('#steps [aria-label="bar"]').last().locator("rect").count()).toBe(summary.stages.length);

  const lowest = pages.filter((row) => binOf(row) === binOf(pages.at(-1))).length;
  const bars = await marksOf(page, "distribution", "rect").evaluateAll((all) => all.map((bar) => bar.x.baseVal.value));
  await marksOf(page, "distribution", "rect")
    .nth(bars.indexOf(Math.min(...bars)))
    .hover();
  await expect
    .poll(() => page.locator('#distribution [aria-label="tip"]').textContent(), { timeout: 30_000 })
    .toMatch(new RegExp(`^\\W*${lowest} page`));

  expect((await cellsOf(page, "#steps")).map(([name, tasks]) => [name.split(" ")[0], +tasks])).toEqual(
    summary.stages.map(({ name, tasks }) => [name, tasks]),
  );
  const dropped = Object.values(summary.dropped)
    .filter(Boolean)
    .sort((a, b) => b - a);
  expect((await cellsOf(page, "#dropped")).map(([, links]) => whole(links))).toEqual(dropped);
  expect((await cellsOf(page, "#wanted"))[0]).toEqual([summary.wanted[0].title, `${summary.wanted[0].links}`]);
});

browserTest("the keyboard alone searches, whatever the case and accents, and lists more", async () => {
  const titles = ["Île de Ré", "Ilford", ...Array.from({ length: 40 }, (_, i) => `Page ${i}`)];
  const { page, pages } = await opened(fileWith(titles.map((title, i) => `${title}\t${titles[i >> 1]}\n`).join("")));
  await page.keyboard.press("/");
  await page.keyboard.type("re ILE_");
  const { rank } = pages.find(({ title }) => title === "Île de Ré");
  expect((await cellsOf(page, "#pages")).map((row) => row.slice(0, 2))).toEqual([[`${rank}`, "Île de Ré"]]);
  await page.keyboard.type("(/");
  expect(await page.getByRole("status").textContent()).toBe("No match.");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  expect(await titlesOf(page)).toEqual(pages.map(({ title }) => title));
  expect(await page.evaluate(() => document.activeElement.cells[0].textContent)).toBe("16");
});

browserTest("titles stay text, and a right-to-left one keeps to its own cell", async () => {
  const titles = [
    "</script><img src=x onerror=alert(1)>",
    "<!--<script>",
    "<!--data-->",
    "$&$`",
    "&amp;",
    "a\u2028b",
    "\u202eevil",
    "ירושלים (עיר)",
    "W".repeat(300),
  ];
  const input = fileWith(titles.map((title, i) => `${title}\t${titles[i >> 1]}\n`).join(""), "<img src=x>&lt;.tsv");
  const { page, pages, folder } = await opened(
    input,
    { format: "edges", header: "no", separator: "tab", from: titles[0] },
    PHONE,
  );
  expect((await titlesOf(page)).sort()).toEqual(titles.toSorted());
  expect(await page.title()).toBe("PageRank of <img src=x>&lt;.tsv");
  await marksOf(page, "in-links", "dot").first().hover();
  await expect
    .poll(() => page.locator('#in-links [aria-label="tip"]').textContent(), { timeout: 30_000 })
    .toContain("</script><img");
  expect(await page.locator("img, a").count()).toBe(0);
  const directions = await page
    .getByText("ירושלים")
    .evaluate((title) => [title, title.parentElement].map((box) => getComputedStyle(box).direction));
  expect(directions).toEqual(["rtl", "ltr"]);
  expect(await overflowOf(page)).toBe(0);

  const plain = await open(join(folder, "report.html"), { javaScriptEnabled: false });
  expect(await plain.page.locator("ol li").allTextContents()).toEqual(pages.map(({ title }) => title));
});

browserTest("a title links to its page on the wiki", async () => {
  const input = wiki(
    "https://wiki.example/w/index.php?title=Main_Page",
    { "AC/DC & C++?": "[[Šis 100%]]" },
    "</title><b>",
  );
  const { page } = await opened(input);
  expect(await page.locator("a").evaluateAll((links) => links.map(({ href }) => href))).toEqual([
    "https://wiki.example/w/index.php?title=AC/DC_%26_C%2B%2B%3F",
    "https://wiki.example/w/index.php?title=%C5%A0is_100%25",
  ]);
  expect([await page.title(), await page.locator("header h1").textContent()]).toEqual([
    "PageRank of </title><b>",
    "</title><b>",
  ]);
});

/** A real run's report, with some of its data replaced. */
async function reportWith(replaced, run = {}) {
  const { summary, pages } = await rankInProcess(fileWith("a\tb\n"));
  return fileWith(
    Buffer.concat(
      await renderReport({
        summary: { ...summary, ...replaced },
        top: pages,
        density: [[-2, 1, 2]],
        steps: {},
        ...run,
      }),
    ),
    "report.html",
  );
}

browserTest("a stored graph's address is not linked unless it is http or https", async () => {
  const { page } = await open(
    await reportWith({ wiki: { pageAddress: "javascript:alert(1)//https://wiki.example/" } }),
  );
  expect(await titlesOf(page)).toEqual(["b", "a"]);
  expect(await page.locator("a").count()).toBe(0);
});

browserTest("the page's policy lets no request out and no other script run", async () => {
  let requests = 0;
  const server = createServer((_, response) => response.end(`${++requests}`));
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => server.close());
  const { page, trouble } = await opened(fileWith("a\tb\n"));
  const broken = await page.evaluate(async (address) => {
    const directives = [];
    const all = new Promise((done) =>
      document.addEventListener(
        "securitypolicyviolation",
        (event) => directives.push(event.effectiveDirective) === 3 && done(),
      ),
    );
    document.body.insertAdjacentHTML("beforeend", `<img src="${address}" onerror="document.title = 'ran'">`);
    await fetch(address).then(
      () => directives.push("fetched"),
      () => all,
    );
    return directives.sort();
  }, `http://127.0.0.1:${server.address().port}/`);
  expect([broken, requests]).toEqual([["connect-src", "img-src", "script-src-attr"], 0]);
  await page.close();
  trouble.length = 0;
});

browserTest("it follows dark mode, and the width of a window that shrinks to a phone's", async () => {
  const { page } = await opened(HARBOUR);
  const brightness = () =>
    page.evaluate(() =>
      ["color", "backgroundColor"].map((name) => +/\d+/.exec(getComputedStyle(document.body)[name]) > 127),
    );
  expect(await brightness()).toEqual([false, true]);
  await page.emulateMedia({ colorScheme: "dark" });
  expect(await brightness()).toEqual([true, false]);
  await page.setViewportSize(PHONE.viewport);
  await expect.poll(() => overflowOf(page), { timeout: 30_000 }).toBe(0);
});

browserTest("it shows the changes since earlier results", async () => {
  const old = await rankInProcess(fileWith("a\tb\nb\tc\ngone\tb\nc\tb\n"));
  const { page } = await opened(fileWith("a\tc\nb\tc\nnew\tc\nc\tb\n"), {}, {}, { request: { previous: old.folder } });
  expect(await cellsOf(page, "#changes")).toEqual([
    ["c", "2", "1"],
    ["b", "1", "2"],
    ["new", "4"],
    ["gone", "4"],
  ]);
});

browserTest("partial ranks say so at the top", async () => {
  const { page, summary } = await opened(fileWith(readFileSync(HARBOUR).subarray(0, 12_000)), { allowPartial: true });
  expect(await page.locator("header .warning li").allTextContents()).toEqual(summary.warnings);
  expect(summary.warnings).not.toEqual([]);
});

browserTest("a repeated link whose weight counts is not called dropped", async () => {
  const { page } = await opened(fileWith("a,b,1\na,b,2\nb,a,1\n"), { columns: "1,2,3" });
  expect(await page.locator("#dropped p").textContent()).toMatch(/^No link was dropped. The weight of 1 repeated link/);
});

const chain = (length) => fileWith(Array.from({ length }, (_, i) => `p${i}\tp${i + 1}\n`).join(""));

browserTest.each([
  ["one page", () => fileWith("a\ta\n"), {}],
  ["no links", () => wiki("", { A: "", B: "" }), {}],
  ["one round, on the scale of pages", () => chain(3), { iterations: 1, scale: "pages" }],
  ["scores from 1 down to 0", () => chain(120), { from: "p0", damping: 0.001, iterations: 150 }],
  ["results that are ranked again", async () => (await rankInProcess(HARBOUR)).folder, { reverse: true }],
])("it draws every chart for %s", async (_, input, options) => {
  const { page, pages } = await opened(await input(), options, PHONE);
  expect(await titlesOf(page)).toEqual(pages.slice(0, 15).map(({ title }) => title));
  for (const [id, mark] of [
    ["distribution", "rect"],
    ["in-links", "rect"],
    ["convergence", "dot"],
    ["steps", "bar"],
  ]) {
    const { width, height } = await marksOf(page, id, mark).last().boundingBox();
    expect(Math.min(width, height), id).toBeGreaterThan(1);
  }
  expect(await overflowOf(page)).toBe(0);
});

browserTest("a run without a round says so in place of the chart", async () => {
  const { page } = await open(await reportWith({ rounds: 0, convergence: [] }));
  expect(await page.locator("#convergence").textContent()).toContain("No round was run.");
});

browserTest("the file stays under 2 MB whatever the run, and says how many pages it lists", async () => {
  const long = "<".repeat(1000);
  const many = (length, of) => Array.from({ length }, (_, index) => of(index));
  const moves = {
    count: 1e9,
    pages: many(100, () => ({ title: long, rank: 1e9, oldRank: 2e9, score: 0, oldScore: 0 })),
  };
  const summary = {
    pages: 4e9,
    links: 4e11,
    inputs: many(5000, () => ({ name: long, bytes: 1e9 })),
    skipped: many(5000, () => ({ name: long, why: long })),
    notes: many(5000, () => long),
    warnings: many(5000, () => long),
    wanted: many(50, () => ({ title: long, links: 1e9 })),
    rounds: 1e5,
    convergence: many(1e5, (round) => [round + 1, 1 / (round + 1)]),
  };
  const file = await reportWith(summary, {
    top: many(10_000, (index) => ({ title: long, score: 1 / (index + 1), inLinks: 4e9, outLinks: 4e9 })),
    density: many(1620 * 25, (cell) => [-Math.floor(cell / 25), cell % 25, 100]),
    changes: {
      oldPages: 4e9,
      newPages: 4e9,
      commonPages: 3e9,
      correlation: null,
      risers: moves,
      fallers: moves,
      added: moves,
      vanished: moves,
    },
  });
  expect(statSync(file).size).toBeLessThan(2e6);
  const { page } = await open(file, PHONE);
  expect(await page.getByRole("status").textContent()).toMatch(/^Showing 15 of the top \d+ pages$/);
  expect(await overflowOf(page)).toBe(0);
});

test("the file holds its libraries' licences, and no password or signature of an input's address", async () => {
  const name = "https://me:hunter2@dumps.example/a.xml?Signature=hush";
  const text = readFileSync(
    await reportWith({ inputs: [{ name, bytes: 1 }], warnings: [`${name} is cut off`] }),
    "utf8",
  );
  expect(text).toContain("https://dumps.example/a.xml is cut off");
  expect(text).not.toMatch(/hunter2|hush/);
  expect(text).toMatch(/@observablehq\/plot\s+Copyright[\s\S]+d3-scale\s+Copyright/);
});
