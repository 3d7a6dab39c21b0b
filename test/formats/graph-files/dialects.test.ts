// Each text has a habit of a real program or data set.
import { describe, expect, test } from "vitest";
import { readGraph } from "./read-graph.ts";

const WEIGHTS = { weights: "weight" };

const graphml = (inside, keys = "") => `<graphml>${keys}<graph edgedefault="directed">${inside}</graph></graphml>`;
const json = JSON.stringify;
const link = (source, target) => ({ source, target });

/** Each row has a behaviour, a text, the links that it holds, and perhaps options and the file's name. */
function reads(format, rows) {
  test.each(rows.map(([behaviour, ...rest]) => [behaviour, rest]))("%s", async (_, [text, links, options, name]) => {
    const { refusal, ...read } = await readGraph(text, options, { name });
    expect([refusal, read.format, read.links?.join(" ")]).toEqual([undefined, format, links]);
  });
}

function refuses(rows) {
  test.each(rows)("%s is refused", async (_, text, message) => {
    expect((await readGraph(text)).refusal).toMatch(message);
  });
}

describe("GraphML", () => {
  const yed = (id, label) =>
    `<node id="${id}"><data key="g"><y:ShapeNode><y:NodeLabel>${label}<y:LabelModel>\n<y:Smart/></y:LabelModel>\n</y:NodeLabel></y:ShapeNode></data></node>`;
  const weighed = (weight) => `<edge source="a" target="b"><data key="weight">${weight}</data></edge>`;
  reads("graphml", [
    [
      "a yEd label is the text before its layout",
      graphml(`${yed(1, "A")}${yed(2, "B")}<edge source="1" target="2"/>`),
      "A>B",
    ],
    ["a key that is not declared is named by its id", graphml(weighed(2)), "a>b*2", WEIGHTS],
    [
      "an empty value is the default",
      graphml(weighed(""), '<key id="weight"><default>3</default></key>'),
      "a>b*3",
      WEIGHTS,
    ],
    [
      "a nested graph inherits the direction",
      '<graphml><graph edgedefault="Undirected"><node id="a"><graph><edge source="a" target="b"/></graph></node></graph></graphml>',
      "a>b b>a",
    ],
  ]);
  refuses([
    ["a hyperedge", graphml("<hyperedge/>"), /hyperedge, at line 1/],
    ["a graph that is kept elsewhere", graphml("<locator/>"), /keeps a part of its graph elsewhere/],
    ["a mistake below empty lines", `\n\n<?xml version="1.0"?>\n${graphml("<a>")}`, /not valid XML, at line 4/],
  ]);
});

describe("GEXF", () => {
  const gexf = (inside) =>
    `<gexf><graph defaultEdgeType="Directed"><edges><edge source="a" target="b">${inside}</edge></edges></graph></gexf>`;
  const timed =
    '<attvalues><attvalue for="weight" value="2" start="1"/><attvalue for="weight" value="5" start="2"/></attvalues>';
  reads("gexf", [
    ["the direction may be capitalised", gexf(""), "a>b"],
    ["the last of a link's weights over time counts", gexf(timed), "a>b*5", WEIGHTS],
  ]);
});

describe("GML", () => {
  const edge = (more) => `edge [ source 1 target 2 ${more} ]`;
  reads("gml", [
    ["an edge may have its own direction", `graph [ ${edge("directed 1")} edge [ source 2 target 3 ] ]`, "1>2 2>3 3>2"],
    ["a text named directed is only an attribute", `graph [ directed 1 ${edge('directed "N"')} ]`, "1>2"],
    ["a carriage return ends a comment", `Creator\r"x"\r# note\rgraph [ directed 1 # one way\r${edge("")} ]`, "1>2"],
  ]);
  refuses([["a second graph", "graph [ ]\ngraph [ ]", /second graph, at line 2/]]);
});

describe("DOT", () => {
  reads("dot", [
    ["a node's name may be empty", 'digraph { "" -> a }', '"">a'],
    ["a compass point is no node", "digraph { a:p:ne -> b:sw }", "a>b"],
    ["strings are joined, also across lines", 'digraph { "a" + "b" -> "c\\\r\nd" }', "ab>cd"],
    ["a named subgraph keeps its nodes", "digraph { subgraph s { a } subgraph s { b } -> c }", "a>c b>c"],
    ["a default weight ends with its subgraph", "digraph { { edge [weight=2] a -> b } b -> c }", "a>b*2 b>c", WEIGHTS],
    [
      "a strict graph keeps an edge's last weight",
      "strict graph { a -- b [weight=2] b -- a [weight=3] a -- b }",
      "a>b*3 b>a*3",
      WEIGHTS,
    ],
    [
      "a strict graph has no repeats to count",
      "strict digraph { a -> b -> a -> b }",
      "a>b b>a",
      { duplicates: "count" },
    ],
  ]);
  refuses([["an edge of the wrong kind", "digraph {\na -- b }", /not valid DOT, at line 2/]]);

  test("several graphs are ranked as one, with a note", async () => {
    const { links, notes } = await readGraph("digraph { a -> b } graph { b -- c }");
    expect([links, notes]).toEqual([["a>b", "b>c", "c>b"], [expect.stringMatching(/ranked as one/)]]);
  });
});

describe("Pajek", () => {
  const network = "*Vertices 2\n*Arcs\n1 2\n";
  reads("pajek", [
    [
      "a project may start with a partition",
      `% Bay\n*partition kinds\n*vertices 2\n1\n1\n*network bay\n${network}`,
      "1>2",
    ],
    ["a title may stand above the first section", `Monks, as of 1968\n\n${network}`, "1>2"],
    ["a row may start with its relation", "*Vertices 2\n*Arcs\n10: 2 1 4\n", "2>1*4", WEIGHTS],
    ["a label may hold quotes", '*vertices 2\n1 "a "b"c" 0.0\n2 d 0.0\n*arcs\n1 2\n', 'a "b"c>d'],
    ["an empty last section leaves arcs one way", `${network}*Edges\n`, "1>2"],
    ["a two-mode matrix links the modes", "*Vertices 3 1\n*Matrix\n0 1\n", "1>3 3>1"],
  ]);
  refuses([
    ["a second network", network + network, /second network, at line 4/],
    ["a partition alone", "*Partition kinds\n*Vertices 2\n1\n1\n", /has no network/],
  ]);
});

describe("JSON", () => {
  const named = [
    { id: 7, name: "a" },
    { id: 8, name: "b" },
  ];
  reads("json", [
    ["links may name labels", json({ nodes: named, links: [link("a", "b")] }), "a>b"],
    ["links may name positions, though nodes have ids", json({ nodes: named, links: [link(1, 0)] }), "b>a"],
    ["a position may be a string", json({ nodes: [{ name: "a" }, { name: "b" }], links: [link("0", "1")] }), "a>b"],
    ["nodes at two positions stay apart", json({ nodes: [{ id: "x" }, { id: "x" }], links: [link(0, 1)] }), "0>1"],
    ["Neo4j's relationships are links", json({ nodes: named, relationships: [{ startNode: 7, endNode: 8 }] }), "a>b"],
    ["a list of links may be empty", json({ nodes: named, links: [] }), ""],
    ["a square array is a matrix", "[[0,2,0],[0,0,1],[0,0,0]]", "1>2*2 2>3", WEIGHTS],
    ["an array of pairs is a list of links", "[[0,1],[1,0]]", "0>1 1>0"],
  ]);
  refuses([
    ["a list of links under an unknown name", json({ nodes: named, ties: [link(7, 8)] }), /JSON without a graph/],
    [
      "a graph whose links name no node",
      json({ nodes: [{ title: "a" }], links: [link("a", "b")] }),
      /name none of its nodes/,
    ],
    ["a link with other ends", json({ edges: [{ tail: 0, head: 1 }] }), /its fields are "tail", "head"/],
    ["a hyperedge", json({ graph: { nodes: { a: {} }, hyperedges: [{ nodes: ["a"] }] } }), /hyperedge/],
    ["a second graph", json({ graphs: [{ nodes: named }, { nodes: named }] }), /second graph/],
    ["an array of lists of neighbours", "[[1,2],[0,2,3],[0,1],[1,2]]", /differ in length/],
    ["a file that is cut off in its nodes", '{"links":[{"source":0,"target":5}],"nodes":[{},', /ends before/],
  ]);

  test("a label with a space at its end is another page, with a note", async () => {
    const { pages, notes } = await readGraph(json([link("a", "b"), link("b ", "a")]));
    expect([pages, notes]).toEqual([["a", "b", "b "], [expect.stringMatching(/a space at an end/)]]);
  });

  test("a link to a node that is not listed adds it, with a note", async () => {
    const { pages, notes } = await readGraph(json({ nodes: [{ id: "a" }], links: [link("a", "b")] }));
    expect([pages, notes]).toEqual([["a", "b"], [expect.stringMatching(/1 page that the list of nodes lacks/)]]);
  });
});

describe("GDF", () => {
  reads("gdf", [
    ["a hashtag is a node", "nodedef>name\n# a comment\n#a\n#b\nedgedef>node1,node2\n#a,#b\n", "#a>#b #b>#a"],
    ["the nodes may be left out", "edgedef>node1,node2,weight LONG\na,b,2\n", "a>b*2 b>a*2", WEIGHTS],
    ["a doubled quote does not end a cell", 'edgedef>node1,node2,directed\n"a"",b",c,true\n', 'a",b>c'],
    ["a quote need not be escaped", "edgedef>node1,node2,directed\n'it's, so','c:\\',true\n", "it's, so>c:\\"],
  ]);
});

describe("DIMACS", () => {
  reads("dimacs", [
    ["a comment needs no space", "c-----\np sp 2 1\nc-----\na 1 2 5\n", "1>2"],
    ["a whole lower triangle may declare each edge twice", "p edge 3 4\ne 2 1\ne 3 2\n", "1>2 2>1 2>3 3>2"],
  ]);
  refuses([
    ["half of a lower triangle", "p edge 4 4\ne 2 1\ne 3 2\n", /after 2 of the 4 links/],
    ["a file of coordinates", "p aux sp co 2\nv 1 5 6\nv 2 7 8\n", /no p line with the counts of a graph/],
    ["a hypergraph", "p hs 4 1\n1 2 3 4\n", /not valid DIMACS, at line 2/],
  ]);
});

describe("nodes above links", () => {
  reads("tgf", [
    ["rows may start with n and e", "n 0 http://a/\nn 1 http://b/\n\ne 0 1\n", "http://a/>http://b/"],
    ["a label may repeat its id", "1 1\n2 2\n#\n1 2\n", "1>2"],
  ]);
  refuses([["a link without a target", "n 0 a\nn 1 b\ne 0\ne 0 1\n", /empty id, at line 3/]]);
});

describe("SIF", () => {
  reads("sif", [["a row without a target is a page", "a pp b\nb pp c\nc pp\n", "a>b b>c", {}, "x.sif"]]);
});

describe("N-Triples", () => {
  reads("ntriples", [
    ["a literal's type may follow a space", '<a:s> <a:p> "2" ^^ <a:t> .\n<a:s> <a:p> <a:o> .\n', "a:s>a:o"],
  ]);
  refuses([["a mistake in the first statement", "<a:s> <a:p> <a:o>, <a:q> .\n", /not valid N-Triples, at line 1/]]);
});

describe("a matrix", () => {
  refuses([
    ["a row of totals", ",a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\nSum,1,1,1\n", /no square matrix, at line 5/],
    ["a cell with an error", ",a,b,c\na,0,#REF!,0\nb,0,0,1\nc,1,0,0\n", /bad cell, at line 2/],
    ["a table with its row names last", "a,b,c,name\n0,1,0,a\n0,0,1,b\n1,0,0,c\n", /bad cell, at line 2/],
    ["a row that is named twice", ",a,b,c\na,0,1,0\nb,0,0,1\nb,1,0,0\n", /a second row is named "b"/],
    ["a cut inside a row", "0 1 0 0 0 0\n0 0 1 0 0 0\n0 0 0 1", /fewer than 6 cells/],
    [
      "a file whose second row is beyond its head",
      `${"0.000000000000000000e+00 ".repeat(6000)}\n`.repeat(2),
      /only 2 rows/,
    ],
    [
      "a dense matrix with several cells on a line",
      "%%MatrixMarket matrix array real general\n2 2\n0 1\n1 0\n",
      /no cell/,
    ],
  ]);
});

test("an id reads the same whatever other bytes share its chunk", async () => {
  const text = Buffer.concat([
    Buffer.from("digraph { é -> "),
    Buffer.from("\xfc\xfc; ", "latin1"),
    Buffer.from("x -> é }"),
  ]);
  for (const chunk of [3, 20, 100]) expect((await readGraph(text, {}, { chunk })).links).toEqual(["x>é", "é>üü"]);
});
