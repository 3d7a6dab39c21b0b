// The WebAssembly scanner of link rows, against a regular expression.
import fc from "fast-check";
import { expect, test } from "vitest";
import { LinkRows } from "../../../functions/formats/sql/link-rows.ts";
import { caseCount } from "../../test-size.ts";

const number = fc.integer({ min: 1, max: 10 }).chain((digits) => fc.stringMatching(new RegExp(`^\\d{${digits}}$`)));
const namespace = fc.constantFrom("0", "0", "1", "14", "16383", "16384");
const usual = fc.tuple(
  fc.nat(999_999_999),
  namespace.filter((text) => text !== "16384"),
  fc.nat(99_999),
  fc.constantFrom(",", ",\n"),
);
const odd = fc.tuple(
  fc.oneof(number, fc.constantFrom("", "-1", " 1", "NULL")),
  namespace,
  number,
  fc.constantFrom(",", ";", ", ", ",\r\n"),
);

test("the scanner takes exactly the leading usual rows, and passes on those whose namespace counts", () => {
  const rows = fc.array(fc.oneof({ arbitrary: usual, weight: 40 }, { arbitrary: odd, weight: 1 }), {
    maxLength: 80,
    size: "max",
  });
  const property = fc.property(
    rows,
    fc.constantFrom([0, 1, 2], [0, 2, 1], [2, 0, 1]),
    fc.constantFrom([0], [14], "all"),
    (rows, columns, namespaces) => {
      const spell = (row) => `(${[0, 1, 2].map((at) => row[columns.indexOf(at)])})${row[3]}`;
      const text = `${rows.map(spell).join("")}(the end)${" ".repeat(40)}`;
      const expected = [];
      let stop = 0;
      for (const match of text.matchAll(/\((\d{1,9}),(\d{1,9}),(\d{1,9})\),\n?(?=\()/gy)) {
        const [from, namespace, target] = columns.map((at) => Number(match[at + 1]));
        if (namespace >= 2 ** 14) break;
        if (namespace === 0 || namespaces === "all" || namespaces.includes(namespace)) expected.push(from, target);
        stop += match[0].length;
      }
      const found = [];
      const scanner = new LinkRows(columns, namespaces, (pairs, count) => found.push(...pairs.subarray(0, 2 * count)));
      expect([scanner.scan(Buffer.from(text), 0, text.length), found]).toEqual([stop, expected]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: caseCount(500) });
});

test("the shortest rows fill a window without overflowing it, and no byte from `end` on is used", () => {
  const text = Buffer.from("(1,0,2),".repeat(20_000));
  let links = 0;
  const scanner = new LinkRows([0, 1, 2], [0], (pairs, count) => {
    expect(new Set(pairs.subarray(0, 2 * count))).toEqual(new Set([1, 2]));
    links += count;
  });
  const stop = scanner.scan(text, 0, 150_000);
  expect(stop).toBe(8 * links);
  expect(150_000 - stop).toBeGreaterThan(0);
  expect(150_000 - stop).toBeLessThanOrEqual(36);
});
