// Tables and texts whose first two columns are not a link.
import { expect, test } from "vitest";
import { fileWith, rankInProcess } from "../../pipeline/in-process.ts";

const rank = (text) => rankInProcess(fileWith(text), { export: ["links"] });
const ring = (middle) => Array.from({ length: 20 }, (_, i) => `n${i},${middle(i)},n${(i + 1) % 20}\n`).join("");

test("a column of fractions between two that share labels is no end of a link", async () => {
  const { links, summary } = await rank(ring((i) => `0.${i}5`));
  expect([summary.pages, links[0]]).toEqual([20, "n0\tn1"]);
});

test("whole numbers there are read as pages, and the note names the other reading", async () => {
  const { links, summary } = await rank(ring((i) => 100 + i));
  expect(links[0]).toBe("n0\t100");
  expect(summary.notes.join()).toContain("--columns 1,3");
});

test.each([
  ["0 1 2 2 2 3 3 5 5 6 7 8 9\n4 0 3 9 5 7 9 8 4 9 8 1 2\n", /edge_index/],
  ["graph 1 7.6 8.5\nnode a 0.5 1.2 0.7 0.5 a solid ellipse black grey\nstop\n", /Graphviz's plain format/],
  ['<?xml version="1.0"?>\n<rdf:RDF xmlns:rdf="urn:x"></rdf:RDF>\n', /RDF in XML.\nConvert it to N-Triples/],
])("%j is refused by its name", (text, message) => expect(rank(text)).rejects.toThrow(message));
