import { expect, test } from "vitest";
import { format } from "../../functions/formats/lines.ts";
import { headOf, read } from "../wiki/recording.ts";

const line = (title, text) => `<title>${title}</title><revision><text xml:space="preserve">${text}</text></revision>`;

test("every line is a page once, whatever its prefix and wherever the splits fall", async () => {
  const lines = [line("A &amp; B", "[[Talk:C]] &lt;!--[[X]]--&gt; a < b"), "", line("Talk:C", "#REDIRECT [[D]]")];
  const text = [...lines, "<title>D</title><text/>", line("E", "[[D]]")].join("\r\n");
  for (let split = 1; split <= text.length; split += 1) {
    const graph = await read(format, text, { split, piece: 1 + (split % 9) });
    expect(graph.summary).toEqual({ "A & B": ["Talk:C"], "Talk:C": "→ D", D: [], E: ["D"] });
    expect([graph.records, graph.uncounted.size, graph.damage]).toEqual([4, 0, []]);
  }
});

test("a target stays as written, and falls back on its first letter raised", async () => {
  const graph = await read(format, line("A", "[[iPod]] [[caf%C3%A9]] [[help:ж]] [[B]]"));
  expect(graph.summary.A).toEqual(["B", "iPod", "café", "Help:ж"]);
  expect(Object.fromEntries(graph.fallbacks)).toEqual({ iPod: "IPod", café: "Café", "Help:ж": "Help:Ж" });
});

test.each([
  ["a b", /without a usable <title>/],
  ["<title>B</title>", /without a <text>/],
  ["<title>B</title><text>[[A]]", /incomplete line/],
  [line("B", "") + line("D", ""), /two pages/],
])("the line %j is reported by its number, and the others are kept", async (bad, what) => {
  const graph = await read(format, [line("A", ""), "", bad, line("C", "")].join("\n"), { split: 40 });
  expect(graph.damage).toMatchObject([{ what: expect.stringMatching(what), line: 3 }]);
  expect(Object.keys(graph.summary)).toEqual(["A", "C"]);
});

test("the format is told by a title and a text on the first line", () => {
  const heads = [`\n${line("A", "")}`, "<title>Moved</title><h1>Moved</h1>", `<mediawiki>${line("A", "")}`];
  expect(heads.map((text) => format.recognises(headOf(text)))).toEqual([true, false, false]);
});
