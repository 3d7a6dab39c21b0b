// What a run refuses or notes about its wikis before it parses them.
import { cpSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fileWith, rankInProcess } from "../pipeline/in-process.ts";
import { itemWikis } from "../results/item-wikis.ts";

const tablesIn = (folder: string, pattern: RegExp) =>
  readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));

function exportOf(title: string, { name = "Wikipedia", language = "en", base = "https://en.wikipedia.org/wiki/A" }) {
  return fileWith(
    `<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" xml:lang="${language}">\n` +
      `<siteinfo><sitename>${name}</sitename>${base && `<base>${base}</base>`}</siteinfo>\n` +
      `<page><title>${title}</title><ns>0</ns><revision><text>[[Gift]]</text></revision></page>\n</mediawiki>\n`,
  );
}

test.each([
  ["edition", {}, { base: "https://simple.wikipedia.org/wiki/A" }, '"enwiki" and "simplewiki"'],
  ["address", {}, { base: "https://example.org/wiki/A" }, '"en.wikipedia.org" and "example.org"'],
  ["name", {}, { name: "Wikibooks", base: "" }, '"Wikipedia" and "Wikibooks"'],
  ["language", { base: "" }, { base: "", language: "de" }, '"en" and "de"'],
])("XML dumps that differ in their wiki's %s are refused", async (_, first, second, named) => {
  await expect(rankInProcess([exportOf("Gift", first), exportOf("Boot", second)])).rejects.toThrow(
    new RegExp(`different wikis, ${named}.*\\n.*--by-item`),
  );
});

test.each([{}, { base: "" }, { base: "http://en.wikipedia.org/w/index.php?title=A" }])(
  "XML dumps of one wiki make one graph: %j",
  async (second) => {
    const { summary } = await rankInProcess([exportOf("Gift", {}), exportOf("Boot", second)]);
    expect(summary).toMatchObject({ pages: 2, links: 1 });
  },
);

test.each([false, true])("tables whose names give different dates get a note, with byItem %s", async (byItem) => {
  const folder = itemWikis(/^enwiki/);
  expect((await rankInProcess(folder, { byItem })).summary.notes).toEqual([]);
  renameSync(tablesIn(folder, /-page\.sql/)[0], join(folder, "enwiki-20010115-page.sql"));
  const { summary } = await rankInProcess(folder, { byItem });
  expect(summary.notes).toEqual([expect.stringMatching(/20010115-page\.sql and .* are of different dates/)]);
});

test.each([
  ["one table", /^enwiki.*pagelinks/],
  ["every table", /^enwiki/],
])("a wiki is refused or left out by name if %s is empty", async (_, pattern) => {
  const folder = itemWikis();
  for (const file of tablesIn(folder, pattern)) writeFileSync(file, "");
  await expect(rankInProcess(folder, { byItem: true })).rejects.toThrow(/enwiki-.*\.sql is empty/);
  const { summary } = await rankInProcess(folder, { byItem: true, allowPartial: true });
  expect(summary.warnings).toEqual([expect.stringMatching(/^enwiki is left out: .* is empty/)]);
});

test("a run by item says when it skips results that lie among its dumps", async () => {
  const folder = itemWikis(/^dewiki/);
  cpSync((await rankInProcess(itemWikis(/^enwiki/))).folder, join(folder, "english"), { recursive: true });
  const { summary } = await rankInProcess(folder, { byItem: true });
  expect(summary.notes).toEqual([expect.stringMatching(/english\/ were skipped; name that folder/)]);
});

test("a language in --labels gets its database's name as a suggestion", async () => {
  const { summary } = await rankInProcess(itemWikis(), { byItem: true, labels: "de,eswiki" });
  expect(summary.notes).toEqual([
    "--labels names de, which is not among the wikis; did you mean dewiki?",
    "--labels names eswiki, which is not among the wikis",
  ]);
});

test("results that are joined by item pass on the options that they were built with", async () => {
  const built = { namespaces: [0, 14], redirects: "keep" };
  const folders = [];
  for (const wiki of [/^enwiki/, /^dewiki/]) folders.push((await rankInProcess(itemWikis(wiki), built)).folder);
  const joined = await rankInProcess(folders, { byItem: true });
  expect(joined.summary.options).toMatchObject(built);
  await expect(rankInProcess(joined.folder, { namespaces: [0] })).rejects.toThrow(/built with --namespaces 0,14/);
});
