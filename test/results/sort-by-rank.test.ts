import fc from "fast-check";
import { expect, test } from "vitest";
import { RowWriter } from "../../functions/results/row-writer.ts";
import { sortByRank } from "../../functions/results/sort-by-rank.ts";
import { Dictionary } from "../../functions/titles/dictionary.ts";
import { caseCount } from "../test-size.ts";

const title = fc.string({ unit: fc.constantFrom("a", "b", "\x01", "é", "\uFFEE", "😀"), minLength: 1, maxLength: 40 });
const score = fc.oneof(
  fc.constantFrom(0, 0.1, 0.1 + 2 ** -56, 1e-7, 5e-324, 1e21, 1.2345678901234567e-6),
  fc.double({ min: 0, max: 1e9, noNaN: true }),
);
const pages = fc.uniqueArray(fc.tuple(title, score), {
  selector: ([text]) => text,
  minLength: 1,
  maxLength: 700,
  size: "max",
});

test("rows are in the order of score and then of code points, with each score in its shortest form", () => {
  const property = fc.property(pages, (all) => {
    const dictionary = new Dictionary();
    for (const [text] of all) dictionary.addText(text);
    const order = Uint32Array.from(all.keys());
    const table = {
      titles: dictionary.titles,
      scores: Float64Array.from(all, (page) => page[1]),
      inLinks: order.map((page) => 2_000_000_000 - page),
      outLinks: order.slice(),
    };
    sortByRank(order, table.scores, table.titles);
    const expected = [...all.entries()]
      .sort(([, a], [, b]) => b[1] - a[1] || Buffer.compare(Buffer.from(a[0]), Buffer.from(b[0])))
      .map(([page, [text, number]]) => `${text}\t${number}\t${2_000_000_000 - page}\t${page}\n`);
    const { bounds, bytes } = new RowWriter(order, table);
    expect(Buffer.from(bytes.subarray(0, bounds[all.length])).toString()).toBe(expected.join(""));
  });
  fc.assert(property, { seed: 20261221, numRuns: caseCount(40) });
});

/** Sorts every page but the first, and returns the first place at which a plain sort gives another page, or -1. */
function firstMisplaced(count: number, titleOf: (page: number) => string, scoreOf: (page: number) => number): number {
  const titles = Array.from({ length: count }, (_, page) => titleOf(page));
  const bounds = new Uint32Array(count + 1);
  for (const [page, text] of titles.entries()) bounds[page + 1] = bounds[page] + text.length;
  const scores = Float64Array.from(titles.keys(), scoreOf);
  const order = Uint32Array.from(titles.keys()).subarray(1);
  const expected = [...order].sort((a, b) => scores[b] - scores[a] || (titles[a] < titles[b] ? -1 : 1));
  sortByRank(order, scores, { bounds, bytes: Buffer.from(titles.join(""), "latin1") });
  return expected.findIndex((page, place) => order[place] !== page);
}

const scramble = (page: number): number => Math.imul(page, 0x9e3779b1) >>> 0;

test("a large partition with many ties is sorted, and so are a small and an empty one after it", () => {
  const scoreOf = (page: number): number => (page % 3 ? 1 / (1 + (scramble(page) % 200_000)) : 1e-7);
  for (const count of [530_000, 3000, 1]) expect(firstMisplaced(count, (page) => `${page}`, scoreOf)).toBe(-1);
});

test("scores that crowd together at every scale are sorted", () => {
  const scoreOf = (page: number): number => (page < 1000 ? 2 ** -page : (scramble(page) % 4096) * Number.MIN_VALUE);
  expect(firstMisplaced(20_000, (page) => `${page}`, scoreOf)).toBe(-1);
});

test("tied titles that differ only after a long prefix, or only in their length, are sorted", () => {
  const titleOf = (page: number): string => "\xff".repeat(60_000) + (page % 2 ? "\0".repeat(200 - page) : page);
  expect(firstMisplaced(200, titleOf, () => 0)).toBe(-1);
});
