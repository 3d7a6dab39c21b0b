// Which row is the header, and which columns hold the links, where no usual name says so.
import { expect, test } from "vitest";
import { format } from "../../../functions/formats/edges.ts";
import { readTable } from "./read-table.ts";

const NUMBERS = Array.from({ length: 80 }, (_, row) =>
  [100 + (row % 20), 100 + ((7 * row + (row >> 4) + 3) % 20)].map(String),
);
const WORDS = NUMBERS.map((link) => link.map((id) => `p${String.fromCharCode(Number(id))}x`));
const shuffled = (row) => (37 * row) % 80;

test.each([
  ["pandas' index and numbered columns", ",0,1\n", NUMBERS, (a, b, row) => `${shuffled(row)},${a},${b}`],
  ["pandas' numbered columns above words", "0,1\n", WORDS, (a, b) => `${a},${b}`],
  ["an index that was read back", ",Unnamed: 0,x,y\n", NUMBERS, (a, b, row) => `${row},${shuffled(row)},${a},${b}`],
  ["R's row names, after a subset", '"x" "y"\n', NUMBERS, (a, b, row) => `"${shuffled(row)}" ${a} ${b}`],
  ["R's row names, without quotes", "from\tto\n", WORDS, (a, b, row) => `${row + 1}\t${a}\t${b}`],
  ["R's default names", "V1,V2\n", WORDS, (a, b) => `${a},${b}`],
  ["Cypher's names", "a.name,b.name\n", WORDS, (a, b) => `${a},${b}`],
  ["a link's number first", "", NUMBERS, (a, b, row) => `${row} ${a} ${b} 0.5`],
  ["a time first", "", NUMBERS, (a, b, row) => `${31220 + 20 * (row >> 1)} ${a} ${b}`],
  ["a date first", "", WORDS, (a, b) => `2020-01-05,${a},${b}`],
  ["a relation in the middle", "", WORDS, (a, b, row) => `${a}\t${row % 2 ? "likes" : "knows"}\t${b}`],
  ["an airline's code and id first", "", WORDS, (a, b, row) => `${row < 30 ? "2B,410" : "AA,24"},${a},${b},0`],
  ["each end's id and name", "", NUMBERS, (a, b) => `${a},n${a},${b},n${b}`],
  ["weights without a name", "from,to\n", NUMBERS, (a, b, row) => `${a},${b},${row % 5}`],
])("a table with %s gives its links", async (_, header, links, write) => {
  const table = header + links.map(([a, b], row) => `${write(a, b, row)}\n`).join("");
  expect((await readTable(format, table)).links).toEqual(links);
});

test.each([
  ["numbered pages from 0", "0,1\n2,3\n3,2\n"],
  ["pages that are named like R's columns", "V1,V2\nV3,V4\nV4,V3\n"],
  ["pages with codes", "A1,A2\nB1,C2\nC2,B1\n"],
  ["a weighted chain", "1,2,3\n2,3,4\n3,4,2\n4,1,1\n"],
  [
    "a weighted tree",
    Array.from({ length: 90 }, (_, row) => `${row + 2},${1 + (row >> 2)},${1 + (row % 5)}\n`).join(""),
  ],
  ["a comment above each source", "# a\na,b\n# b\nb,c\n# c\nc,a\n"],
])("a table of %s keeps every row and its first two columns", async (_, table) => {
  const rows = table.match(/^[^#\n].*/gm).map((row) => row.split(",").slice(0, 2));
  expect((await readTable(format, table)).links).toEqual(rows);
});
