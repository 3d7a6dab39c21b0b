import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readTeleports } from "../../functions/inputs/teleports.ts";

const read = (content) => readTeleports(Buffer.from(content), "start.tsv");
const weights = (content) => read(content).map(({ title, weight }) => [title, weight]);
const PLAIN = "Café\t3\nNew York\t0.5\nZebra\n";

test("a row has its line, and weighs 1 unless it says otherwise", () => {
  expect(read("# mine\n\nParis, Texas\t0\nC#\t\n")).toEqual([
    { title: "Paris, Texas", weight: 0, line: 3 },
    { title: "C#", weight: 1, line: 4 },
  ]);
});

test.each([
  ["a byte order mark and CRLF", `\ufeff${PLAIN.replaceAll("\n", "\r\n")}\x1a`],
  ["lone CRs", PLAIN.replaceAll("\n", "\r")],
  ["UTF-16", Buffer.from(`\ufeff${PLAIN}`, "utf16le")],
  ["big-endian UTF-16 without a mark", Buffer.from(PLAIN, "utf16le").swap16()],
  ["UTF-32", Buffer.from(Uint32Array.from(PLAIN, (letter) => letter.codePointAt(0)).buffer)],
  ["Windows-1252", Buffer.from(PLAIN, "latin1")],
  ["a header", `Title\tWeight\n${PLAIN}`],
  ["commas", PLAIN.replaceAll("\t", ",")],
  ["semicolons and decimal commas", '"Café";3\nNew York;0,5\nZebra;\n'],
])("a file with %s reads like the plain one", (_, content) => {
  expect(weights(content)).toEqual([
    ["Café", 3],
    ["New York", 0.5],
    ["Zebra", 1],
  ]);
});

test("--encoding holds for this file too, unless it is UTF-8", () => {
  expect(readTeleports(Buffer.from("Аб"), "start.tsv", "windows-1251")[0].title).toBe("Аб");
  expect(readTeleports(Buffer.from([0xc0, 0xe1]), "start.tsv", "windows-1251")[0].title).toBe("Аб");
});

test("a compressed file is refused as such", () => {
  expect(() => read(gzipSync(PLAIN))).toThrow(/start.tsv is compressed/);
});

test("a number at a title's end is no weight", () => {
  expect(weights("May 1, 2020\nApollo 11\n")).toEqual([
    ["May 1, 2020", 1],
    ["Apollo 11", 1],
  ]);
});

test.each([
  ["a\t1\nb\t-2\n", /start.tsv has a bad weight, at line 2: "-2" is negative/],
  ["a\tmuch\nb\t1\n", /line 1: "much" is not a number/],
  ["a\n\t2\n", /without a title, at line 2/],
  ["# nothing\n", /names no page/],
])("%j is refused", (content, message) => {
  expect(() => read(content)).toThrow(message);
});
