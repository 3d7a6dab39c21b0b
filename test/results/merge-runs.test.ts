import fc from "fast-check";
import { expect, test } from "vitest";
import { upTo } from "../../functions/base/arrays.ts";
import { mergeRuns } from "../../functions/results/merge-runs.ts";
import { rankRange, rowsPerChunk, sampleOf } from "../../functions/results/rank-ranges.ts";
import { encodeSortedRun } from "../../functions/results/sorted-runs.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { Dictionary } from "../../functions/titles/dictionary.ts";
import { scratch } from "../pipeline/in-process.ts";
import { caseCount } from "../test-size.ts";

const byRank = (a, b) => b.score - a.score || Buffer.compare(Buffer.from(a.title), Buffer.from(b.title));
const expectedText = (pages) =>
  pages
    .toSorted(byRank)
    .map(({ title, score }, index) => `${index + 1}\t${title}\t${score}\t0\t0\n`)
    .join("");

/** Writes the pages as sorted runs, and returns the text of each range. */
async function merged(store, pages, runCount, ranges, chunkRows) {
  const keys = upTo(runCount).map(String);
  const runs = keys.map(() => []);
  for (const [run, key] of keys.entries()) {
    const own = pages.filter((page) => page.run % runCount === run).sort(byRank);
    const dictionary = new Dictionary();
    for (const { title } of own) dictionary.addText(title);
    const zeros = new Uint32Array(own.length);
    const scores = Float64Array.from(own, ({ score }) => score);
    const table = { titles: dictionary.titles, scores, inLinks: zeros, outLinks: zeros };
    await store.write(key, encodeSortedRun(Uint32Array.from(own.keys()), table, chunkRows, runs[run]));
  }
  const textOf = async (range) => {
    const pieces = [];
    for await (const piece of mergeRuns(store, keys, rankRange(sampleOf(runs), range, ranges)))
      pieces.push(Buffer.from(piece));
    return Buffer.concat(pieces).toString();
  };
  return Promise.all(upTo(ranges).map(textOf));
}

const page = fc.record({
  title: fc
    .tuple(
      fc.constantFrom("", "a".repeat(15), "https://example.org/wiki/a/long/path"),
      fc.string({ unit: fc.constantFrom("a", "b", "\x01", "é", "\uFFEE", "😀"), minLength: 1, maxLength: 5 }),
    )
    .map((parts) => parts.join("")),
  score: fc.oneof(fc.constantFrom(0, 0.1, 5e-324), fc.double({ min: 0, max: 1e9, noNaN: true })),
  run: fc.nat(50),
});

test("the ranges together are all rows in rank order, however they are divided", async () => {
  const store = new FolderStore(scratch());
  const pages = fc.uniqueArray(page, { selector: ({ title }) => title, minLength: 1, maxLength: 300, size: "max" });
  const counts = [9, 12, 20].map((max) => fc.integer({ min: 1, max }));
  const property = fc.asyncProperty(pages, ...counts, async (all, ...division) => {
    expect((await merged(store, all, ...division)).join("")).toBe(expectedText(all));
  });
  await fc.assert(property, { seed: 20261224, numRuns: caseCount(200) });
});

test.each([
  ["all scores are equal", (index) => ({ score: 0.5, run: index })],
  ["each run has its own range of scores", (index) => ({ score: index, run: Math.floor(index / 15_000) })],
])("the ranges are of about equal length if %s", async (_, pageAt) => {
  const pages = upTo(120_000).map((index) => ({ title: `Page ${index}`, ...pageAt(index) }));
  const texts = await merged(new FolderStore(scratch()), pages, 8, 6, rowsPerChunk(pages.length, 8, 6));
  expect(texts.join("") === expectedText(pages)).toBe(true);
  expect(Math.max(...texts.map((text) => text.split("\n").length))).toBeLessThan((1.3 * pages.length) / 6);
});

test("a row may be longer than the output's buffer", async () => {
  const pages = upTo(5).map((run) => ({ title: `${"x".repeat(300_000)}${run}`, score: 1, run }));
  expect((await merged(new FolderStore(scratch()), pages, 2, 2, 1)).join("") === expectedText(pages)).toBe(true);
});
