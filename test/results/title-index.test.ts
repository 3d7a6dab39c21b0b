import { expect, test } from "vitest";
import { TitleIndex } from "../../functions/results/title-index.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { Pack, writePack } from "../../functions/store/pack.ts";
import { titleSections } from "../../functions/titles/title-list.ts";
import { scratch } from "../pipeline/in-process.ts";

/** The second partition has more sitelinks than are read at once. */
const PAGE_STARTS = [0, 10, 600_000];

function asciiSections(name, texts) {
  const bounds = new Uint32Array(texts.length + 1);
  for (const [i, text] of texts.entries()) bounds[i + 1] = bounds[i] + text.length;
  return titleSections(name, { bounds, bytes: Buffer.from(texts.join("")) });
}

test("items and sitelinks are found in every partition and every slice", async () => {
  const store = new FolderStore(scratch());
  for (const partition of [0, 1]) {
    const [start, end] = PAGE_STARTS.slice(partition);
    const pages = Array.from({ length: end - start }, (_, i) => start + i);
    const items = pages.map((page) => `Q${page + 1}`);
    const sitelinks = ["dewiki:Seite", "enwiki:Page"].flatMap((prefix) => pages.map((page) => `${prefix} ${page}`));
    await writePack(store, `${partition}`, [
      ...asciiSections("pages", items),
      ["labelWikis", Uint16Array.from(pages, (page) => page % 2)],
      ["wikiCounts", new Uint32Array(pages.length).fill(2)],
      ...asciiSections("sitelinks", sitelinks),
      ["sitelinkTargets", Uint32Array.from([...pages, ...pages])],
    ]);
  }
  const index = new TitleIndex((partition) => Pack.open(store, `${partition}`), PAGE_STARTS, undefined);
  const atSliceEnd = 2 ** 20 - (600_000 - 10) + 10 - 1;
  const pages = [0, 9, 10, atSliceEnd, atSliceEnd + 1, 599_999];
  expect(await index.find(pages.map((page) => `enwiki:page_${page}`))).toEqual(pages);
  expect(await index.find(pages.map((page) => `q${page + 1}`))).toEqual(pages);
  expect([...(await index.labelWikis(["Q10", "Q11", "Q600000", "Q600001"]))]).toEqual([
    ["Q10", 1],
    ["Q11", 0],
    ["Q600000", 1],
  ]);
  expect((await index.suggest("Page 599999"))[0]).toBe("enwiki:Page 599999");
});
