// Tables that a plain reading would take for another graph, without a word.
import { expect, test } from "vitest";
import { format as adjacency } from "../../../functions/formats/adjacency.ts";
import { format as edges } from "../../../functions/formats/edges.ts";
import { fileWith, rankInProcess } from "../../pipeline/in-process.ts";
import { pairs, readTable } from "./read-table.ts";

test.each([
  ["Markdown", "| page | links to |\n|:---|---:|\n| a | b |\n| b | c |\n"],
  ["psql", " from | to \n------+----\n a    | b\n b    | c\n"],
  ["sqlite3", "one  two\n---  ---\na    b\nb    c\n"],
])("the rule that %s draws under a header is no link", async (_, table) => {
  expect((await readTable(edges, table)).links).toEqual(pairs("a>b b>c"));
});

test("u and v are a header, unless they are pages", async () => {
  expect((await readTable(edges, "u,v\na,b\n")).links).toEqual(pairs("a>b"));
  expect((await readTable(edges, "u,v\nv,w\n")).links).toEqual(pairs("u>v v>w"));
});

test("the hint at weights names the column that is called so", async () => {
  expect((await readTable(edges, "Source,Target,Id,Weight\na,b,0,2\n")).notes[0]).toContain("--weights 4");
});

test("a colon with no space after it follows a source if the targets start rows", async () => {
  expect((await readTable(adjacency, "a:b,c\nb:c\nc:\n")).links).toEqual(pairs("a>b a>c b>c"));
  expect((await readTable(adjacency, "ns:a,b\nb,ns:a\n")).links).toEqual(pairs("ns:a>b b>ns:a"));
});

test.each([
  ["an accent apart from its letter", "cafe\u0301", "café", /accents apart/],
  ["a no-break space", "a\u00a0b", "a b", /no-break spaces/],
])("a label with %s stays a page of its own, with a note", async (_, odd, usual, note) => {
  const { pages, notes } = await readTable(edges, `${odd}\t${usual}\n`);
  expect([pages.length, notes]).toEqual([2, [expect.stringMatching(note)]]);
  expect((await readTable(edges, `${usual}\tx\n`)).notes).toEqual([]);
});

test.each([undefined, 1024])(
  "a hole of zeros is damage, and costs only its own rows, in splits of %s",
  async (splitSize) => {
    const input = fileWith(`${"1\t2\n".repeat(1100)}3\t${"\0".repeat(4096)}4\n5\t6\n`);
    await expect(rankInProcess({ name: "in", address: input }, { splitSize })).rejects.toThrow(
      /zero bytes .* line 1,101/,
    );
    const options = { splitSize, allowPartial: true, export: ["links"] };
    const { links, summary } = await rankInProcess({ name: "in", address: input }, options);
    expect([links, summary.partial]).toEqual([["1\t2", "5\t6"], true]);
  },
);
