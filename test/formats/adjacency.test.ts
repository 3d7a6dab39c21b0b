import { expect, test } from "vitest";
import { format } from "../../functions/formats/adjacency.ts";
import { fileWith, rankInProcess } from "../pipeline/in-process.ts";
import { pairs, readTable } from "./table/read-table.ts";

const read = (content, options, plan) => readTable(format, content, options, plan);

test.each([
  ["spaces", "a b c\nb c\nc\nd\n"],
  ["tabs", "# comment\r\na\tb\tc\r\nb\tc\r\n\r\nc\r\nd"],
  ["tabs and spaces mixed", "a b c\nb\tc\nc\nd\n"],
  ["padded commas", "a,b,c\nb,c,\nc,,\nd,,\n"],
  ["commas and spaces", "a, b, c\nb, c\nc\nd\n"],
  ["quotes", '"a";"b";"c"\n"b";"c"\n"c"\n"d"\n'],
  ["colons", "a: b c\nb : c\nc:\nd\n"],
  ["colons and commas", "a: b, c\nb: c\nc:\nd:\n"],
  ["arrows", "a -> b c\nb -> c\nc ->\nd\n"],
  ["a tab and commas", "a\tb,c\nb\tc\nc\t\nd\n"],
  ["a tab and spaces", "a\tb c\nb\tc\nc\nd\n"],
  ["a space and commas", "a b,c\nb c\nc\nd\n"],
  ["a semicolon and commas", "a;b,c\nb;c\nc\nd\n"],
  ["a list in quotes", 'page,links\na,"b, c"\nb,c\nc,\nd,\n'],
  ["a title and a header", "My site\nsource,targets\na,b,c\nb,c\nc\nd\n"],
])("a list with %s gives each pair, and a page for a label alone", async (_, content) => {
  for (const plan of [{}, { split: 2, piece: 1 }]) {
    const { links, pages } = await read(content, {}, plan);
    expect(links).toEqual(pairs("a>b a>c b>c"));
    expect(pages).toEqual(["a", "b", "c", "d"]);
  }
});

test.each([
  ["1:2,3\n2:1\n", "1>2|1>3|2>1"],
  ["http://a: http://b\nhttp://b: http://a\n", "http://a>http://b|http://b>http://a"],
  ["Help:A Help:B x\nHelp:B x\n", "Help:A>Help:B|Help:A>x|Help:B>x"],
  ["New York: San Jose\nSan Jose: New York\n", "New York>San Jose|San Jose>New York"],
  ["A, B\tC, D\nC, D\tA, B\nE F\n", "A, B>C, D|C, D>A, B"],
  ["a A,_B c\nc a\nA,_B a c\n", "a>A,_B|a>c|c>a|A,_B>a|A,_B>c"],
  ["a b c\nb a c\nc A,_B\n", "a>b|a>c|b>a|b>c|c>A,_B"],
])("marks inside the labels of %j stay there", async (content, expected) => {
  expect((await read(content)).links).toEqual(pairs(expected, "|"));
});

test("a cell that may be a label or a list is refused until --separator settles it", async () => {
  const content = "a\tx,y\nb\tz\n";
  await expect(read(content)).rejects.toThrow(/line 1: "x,y".*--separator tab.*--separator comma/s);
  expect((await read(content, { separator: "tab" })).links).toEqual(pairs("a>x,y b>z"));
  expect((await read(content, { separator: "comma" })).links).toEqual(pairs("a>x a>y b>z"));
});

test("a plain list is read without a note", async () => {
  expect((await read("1 2 3\n2\n")).notes).toEqual([]);
});

test("a row may have more targets than the head shows", async () => {
  const targets = Array.from({ length: 100_000 }, (_, index) => index);
  const { links } = await read(`hub ${targets.join(" ")}\n1 hub\n`, {}, { split: 2 ** 17, piece: 2 ** 14 });
  expect(links).toHaveLength(100_001);
  expect(links.slice(-2)).toEqual(pairs("hub>99999 1>hub"));
});

test("a row without a source is a fault with its line", async () => {
  expect((await read("a,b\n\n,c\n")).fault).toMatchObject({ line: 3, what: "has a row without a source" });
});

test("--columns is refused", async () => {
  const input = { name: "in", address: fileWith("a b\n") };
  await expect(rankInProcess(input, { format: "adjacency", columns: "2,1" })).rejects.toThrow(/has no columns/);
});
