import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseRankOptions } from "../../../functions/base/options.ts";
import { format as adjacency } from "../../../functions/formats/adjacency.ts";
import { format as edges } from "../../../functions/formats/edges.ts";
import { Feeder } from "../../../functions/inputs/feeder.ts";
import { headOf, pairs, readTable, seeded } from "./read-table.ts";

const MARKS = { comma: ",", semicolon: ";", tab: "\t", pipe: "|" };
const textOf = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength });
const lineEnd = fc.constantFrom("\n", "\r\n", "\r");
const plan = fc.record({ split: fc.integer({ min: 3, max: 40 }), piece: fc.integer({ min: 3, max: 20 }) });
const label = fc.oneof(textOf("0019", 11), textOf([...'ab0é語 ,;|\t"#\n\r'], 6));

test("a well-formed table gives the cells that csv-parse finds", async () => {
  const cell = fc.record({ text: label, quote: fc.boolean(), pad: fc.constantFrom("", "", " ") });
  const row = fc.tuple(fc.array(cell, { minLength: 2, maxLength: 4 }), lineEnd);
  const written = ({ text, quote, pad }) =>
    pad + (quote || /[^\w語é]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text) + pad;
  const escaped = (text) => text.replaceAll("\t", "\\t").replace(/\r\n|\r|\n/g, "\\n");
  const separators = fc.constantFrom(...Object.keys(MARKS));
  await fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 1 }), separators, plan, async (rows, separator, cut) => {
      const delimiter = MARKS[separator];
      const content = rows.map(([cells, end]) => cells.map(written).join(delimiter) + end).join("");
      const options = { delimiter, record_delimiter: ["\r\n", "\n", "\r"], trim: true, relax_column_count: true };
      const expected = parse(content, options).map((cells) => cells.slice(0, 2).map(escaped));
      const result = await readTable(edges, content, { separator, header: "no", columns: "1,2" }, cut);
      expect(result.links).toEqual(expected);
      expect(result.lines).toBe(content.match(/\r\n|\r|\n/g).length);
    }),
    seeded,
  );
});

test("rows of numbers give what cutting them at their blanks gives", async () => {
  const number = fc.oneof(textOf("0019", 11), fc.nat(5000).map(String), fc.nat(2 ** 25).map(String));
  const row = fc.tuple(number, textOf(" \t", 2), number, fc.constantFrom("", "", " ", " 0.5", "x"), lineEnd);
  await fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 1200, size: "max" }), async (rows) => {
      const lines = rows.map((parts) => parts.join(""));
      const { links } = await readTable(edges, lines.join(""), { separator: "space", header: "no", columns: "2,1" });
      expect(links.join("\n")).toBe(lines.map((line) => line.split(/\s+/).slice(0, 2).reverse()).join("\n"));
    }),
    { ...seeded, numRuns: Math.ceil(seeded.numRuns / 15) },
  );
});

test("long runs of plain rows, with any further cells and line ends, are read across the scanner's windows", async () => {
  const number = fc.integer({ min: 1, max: 9 }).chain((digits) => fc.nat(10 ** digits - 1));
  const weight = fc.oneof({ weight: 50, arbitrary: fc.nat(999).map(String) }, fc.constantFrom("0.25", "1e-3"));
  const extra = fc.oneof({ weight: 50, arbitrary: fc.constant("x") }, fc.constant("y".repeat(400)));
  const rows = fc.array(fc.tuple(number, number, weight, extra), { minLength: 1500, maxLength: 3000 });
  await fc.assert(
    fc.asyncProperty(rows, fc.integer({ min: 2, max: 4 }), lineEnd, fc.boolean(), async (all, width, end, swap) => {
      const content = all.map((cells) => cells.slice(0, width).join(",") + end).join("");
      const columns = `${swap ? "2,1" : "1,2"}${width === 3 ? ",3" : ""}`;
      const { links, lines } = await readTable(edges, content, { separator: "comma", header: "no", columns });
      const expected = all.map(([a, b, w]) => [...(swap ? [b, a] : [a, b]), ...(width === 3 ? [Number(w)] : [])]);
      expect(links.join("\n")).toBe(expected.join("\n"));
      expect(lines).toBe(all.length);
    }),
    { ...seeded, numRuns: Math.ceil(seeded.numRuns / 15) },
  );
});

test("a weight is the double that Number reads", async () => {
  const weight = fc.tuple(textOf("0123456789", 9), fc.constantFrom("", "."), textOf("0123456789", 9));
  await fc.assert(
    fc.asyncProperty(fc.array(weight, { minLength: 1 }), async (parts) => {
      const texts = parts.map((part) => part.join(""));
      const { links } = await readTable(edges, texts.map((text, row) => `${row % 2 ? "a" : 1},2,${text}\n`).join(""), {
        columns: "1,2,3",
      });
      expect(links.map((link) => link[2])).toEqual(texts.map(Number));
    }),
    seeded,
  );
});

test.each([
  ["edges", edges],
  ["adjacency", adjacency],
])("any text read as %s gives the same links or the same fault, however it is cut", async (_, format) => {
  const whole = ["1,2\n", "a,b\r\n", "1 2\r", '"x\n1,2\n",y\n', "from,to\n", "# c\n", "% c\n", "a: b\n", "\ufeff"];
  const text = textOf([...whole, ...whole, ...'""a1, \t\n\r#é'], 30);
  const separator = fc.constantFrom("auto", "comma", "space");
  const outcome = (...given) => readTable(format, ...given).catch((error) => ({ [error.name]: error.message }));
  await fc.assert(
    fc.asyncProperty(text, separator, plan, async (content, separator, cut) => {
      const expected = await outcome(content, { separator });
      expect(Object.keys(expected)[0]).toMatch(/^(links|fault|BadInput)$/);
      expect(await outcome(content, { separator }, cut)).toEqual(expected);
    }),
    { ...seeded, numRuns: 4 * seeded.numRuns },
  );
});

test("a title and header below a split's end are no links", async () => {
  const content = `${"# a long preamble\n".repeat(20)}My links\nfrom,to\na,b\nb\n`;
  expect((await readTable(edges, content, {}, { split: 50 })).fault.line).toBe(24);
  expect((await readTable(edges, content.slice(0, -2), {}, { split: 50 })).links).toEqual(pairs("a>b"));
});

test("damage costs the rows that it touches, and no others", async () => {
  const options = parseRankOptions({});
  const links = [];
  const graph = { numberedLinks: (pairs) => links.push([...pairs]) };
  const layout = edges.prepare(headOf("1 2\n"), options, () => {});
  const reader = edges.reader({ layout, options, graph, first: true, aligned: true, tally() {} });
  const piece = (text) => ({ bytes: Buffer.from(text), own: true, byte: 0 });
  const pieces = [piece("1 2\n3 4"), { damage: new Error("lost"), own: true }, piece("5 6\n7 8\n9 1")];
  await new Feeder(reader, { first: true, truncated: true, damage() {} }).feed(pieces);
  expect(links).toEqual([
    [1, 2],
    [7, 8],
  ]);
});
