// Compares the two parsers that are written by hand with libraries that parse the same syntax.
import { parse } from "@ts-graphviz/ast";
import fc from "fast-check";
import { Parser } from "n3";
import { expect, test } from "vitest";
import { caseCount } from "../../test-size.ts";
import { readGraph } from "./read-graph.ts";

const seeded = { seed: 1315, numRuns: caseCount(300) };
const oneOf = fc.constantFrom;
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
const several = (part, between, minLength = 1) =>
  fc.array(part, { minLength, maxLength: 4 }).map((texts) => texts.join(between));

test("N-Triples and N-Quads have the links that N3.js finds", async () => {
  const address = joined(
    oneOf("<http://e.org/"),
    several(oneOf("a", "é", "\\u00E9", "\\U0001F600", "#", ".", "%20", "_:", "(", "'"), ""),
    oneOf(">"),
  );
  const node = fc.oneof(address, oneOf("_:a ", "_:a.b ", "_:1-x "));
  const text = several(oneOf("x", '\\"', "\\\\", "\\n", " . ", "<http://e.org/a>", "#", ")>>"), "", 0);
  const literal = joined(oneOf('"'), text, oneOf('"', '"@en-GB ', '"^^<http://e.org/t>'));
  const gap = oneOf("", " ", "\t ");
  const tripleTerm = joined(oneOf("<<( "), node, address, fc.oneof(node, literal), oneOf(" )>>"));
  const object = fc.oneof(node, node, literal, tripleTerm);
  const graphName = fc.oneof(gap, node);
  const end = oneOf(".", " . ", '. # "<a> .', ".\n", ".\n# <a> <b> <c> .");
  const statement = joined(gap, node, gap, address, gap, object, gap, graphName, end);
  const property = fc.asyncProperty(several(statement, "\n"), async (document) => {
    const nameOf = ({ termType, value }) => (termType === "BlankNode" ? `_:${value}` : value);
    const links = new Parser({ format: "N-Quads", blankNodePrefix: "" })
      .parse(document)
      .filter(({ object }) => ["NamedNode", "BlankNode"].includes(object.termType))
      .map(({ subject, object }) => `${nameOf(subject)}>${nameOf(object)}`);
    expect(await readGraph(document)).toMatchObject({ format: "ntriples", links: links.sort() });
  });
  await fc.assert(property, seeded);
});

/** Adds the nodes and edges of a tree of @ts-graphviz/ast. */
function collect(tree, pages, links) {
  const idsOf = (target) => [
    ...new Set((target.type === "NodeRef" ? [target] : target.children).map(({ id }) => id.value)),
  ];
  if (tree.type === "Node") pages.add(tree.id.value);
  const groups = tree.type === "Edge" ? tree.targets.map(idsOf) : [];
  for (const [index, group] of groups.entries()) {
    for (const id of group) pages.add(id);
    for (const source of groups[index - 1] ?? []) links.push(...group.map((target) => `${source}>${target}`));
  }
  for (const child of tree.children ?? []) collect(child, pages, links);
}

test("DOT has the nodes and edges that @ts-graphviz/ast finds", async () => {
  const id = oneOf(
    "a",
    "b_1",
    "é",
    "12",
    "-1.5",
    ".5",
    '"a"',
    '"x y"',
    '"q\\"r"',
    '"a -> b"',
    '"{;}"',
    '"/*"',
    '"node"',
  );
  const port = oneOf("", "", ":p", ":p:n", ':"f 0"');
  const end = fc.oneof(joined(id, port), joined(oneOf("{"), several(id, " "), oneOf("}")));
  const attributes = oneOf("", "", " [color=red]", ' [a=1, b="]"; c=<<i>x</i>>]', " []");
  const chain = joined(several(end, " -> ", 2), attributes);
  const other = oneOf("rankdir=LR", "node [shape=box]", "EDGE [color=blue]", 'graph [label="a -> z"]');
  const separator = oneOf(";", ";\n", "; // y -> z\n", "; /* y -> z */ ", ";\n# 1 y\n");
  const { body } = fc.letrec((tie) => ({
    subgraph: joined(oneOf("subgraph {", "subgraph s {"), tie("body"), oneOf("}")),
    // The library accepts no semicolon after a subgraph.
    statement: fc.oneof(
      { maxDepth: 2 },
      joined(fc.oneof(chain, joined(id, attributes), other), separator),
      tie("subgraph"),
    ),
    body: several(tie("statement"), " "),
  }));
  const property = fc.asyncProperty(
    joined(oneOf("digraph {", '/* x */ DiGraph "G" {'), body, oneOf("}")),
    async (document) => {
      const [pages, links] = [new Set(), []];
      collect(parse(document), pages, links);
      expect(await readGraph(document)).toMatchObject({ format: "dot", pages: [...pages].sort(), links: links.sort() });
    },
  );
  await fc.assert(property, seeded);
});
