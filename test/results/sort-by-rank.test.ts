import fc from "fast-check";
import { expect, test } from "vitest";
import { sortByRank } from "../../functions/results/sort-by-rank.ts";
import { chunkSections } from "../../functions/results/sorted-runs.ts";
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
    expect(Buffer.from(chunkSections(0, order, table).at(-1)[1]).toString()).toBe(expected.join(""));
  });
  fc.assert(property, { seed: 20261221, numRuns: caseCount(40) });
});
