import { expect, test } from "vitest";
import { LIMITS } from "../../functions/base/limits.ts";
import { RowWriter } from "../../functions/results/row-writer.ts";
import { caseCount } from "../test-size.ts";

/** Returns a function that gives the same random 32-bit words in every run. */
function randomWords(): () => number {
  let state = 20261224;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
}

/** Returns the rows that differ from what a template string gives, each beside that. */
function wrongRows(scores: number[], links: number[] = [], titles: string[] = []): string[][] {
  const bounds = new Uint32Array(scores.length + 1);
  for (const page of scores.keys()) bounds[page + 1] = bounds[page] + (titles[page] ?? "").length;
  const inLinks = Uint32Array.from(scores, (_, page) => links[page] ?? 0);
  const outLinks = inLinks.toReversed();
  const written = new RowWriter(Uint32Array.from(scores.keys()), {
    titles: { bounds, bytes: Buffer.from(titles.join("")) },
    scores: Float64Array.from(scores),
    inLinks,
    outLinks,
  });
  const text = Buffer.from(written.bytes).toString("latin1");
  return scores
    .map((score, page) => [
      text.slice(written.bounds[page], written.bounds[page + 1]),
      `${titles[page] ?? ""}\t${score}\t${inLinks[page]}\t${outLinks[page]}\n`,
    ])
    .filter(([row, expected]) => row !== expected)
    .slice(0, 10);
}

function range(from: number, to: number): number[] {
  return Array.from({ length: to - from + 1 }, (_, index) => from + index);
}

/** Returns the number and the two doubles on each side of it, as far as those are finite and not negative. */
function withNeighbours(number: number): number[] {
  const [bits] = new BigInt64Array(Float64Array.of(number).buffer);
  const near = new Float64Array(BigInt64Array.from(range(-2, 2), (step) => bits + BigInt(step)).buffer);
  return [...near].filter(Number.isFinite);
}

test("random bit patterns are printed as String prints them", () => {
  const next = randomWords();
  const doubles = new Float64Array(Uint32Array.from({ length: 2 * caseCount(200_000) }, next).buffer);
  expect(wrongRows([...doubles].map(Math.abs).filter(Number.isFinite))).toEqual([]);
});

test("powers of two, short decimals of every exponent, and their neighbours are printed as String prints them", () => {
  const decimals = range(-324, 308).flatMap((power) => [1, 2, 5, 9, 1.5, 9.99].map((lead) => +`${lead}e${power}`));
  const numbers = [...range(-1074, 1023).map((power) => 2 ** power), ...decimals, Number.MAX_VALUE];
  expect(wrongRows(numbers.flatMap(withNeighbours))).toEqual([]);
});

test("numbers of every length are printed as String prints them, on both sides of each change of notation", () => {
  const next = randomWords();
  const digits = (count: number) => Array.from({ length: count }, () => next() % 10).join("");
  const numbers = range(-9, 23).flatMap((power) => range(0, 339).map((i) => +`0.${digits(1 + (i % 17))}e${power}`));
  expect(wrongRows(numbers)).toEqual([]);
});

test("zero, subnormals, integers and doubles halfway between two decimals are printed as String prints them", () => {
  const numbers = range(0, 5000).flatMap((i) => [i * Number.MIN_VALUE, i, 2 ** 53 - i, 2 ** 50 + i / 4, i * 2 ** 60]);
  expect(wrongRows([-0, ...numbers])).toEqual([]);
});

test("counts of links of every length are printed in full", () => {
  const next = randomWords();
  const edges = range(0, 9).flatMap((power) => [10 ** power - 1, 10 ** power, 10 ** power + 1]);
  const links = [...edges, 2 ** 32 - 1, ...range(0, 9999).map((i) => next() >>> i)];
  const scores = links.map((_, page) => (page >> 2) / 7);
  expect(wrongRows(scores, links)).toEqual([]);
});

test("titles of the greatest length are written whole, among short ones and before others", () => {
  const titles = range(0, 1199).map((page) => `${page}`.padEnd(page > 900 && page % 3 ? LIMITS.labelBytes : page, "x"));
  const scores = titles.map((_, page) => 1 / (1 + (page >> 1)));
  expect(wrongRows(scores, [], titles)).toEqual([]);
  expect(wrongRows([0.5, 0.25], [], ["a", "b"])).toEqual([]);
});
