// Tables that say something about themselves, and the data sets that they come in.
import { expect, test } from "vitest";
import { rankFiles } from "./rank-files.ts";

const MATRIX = "%%MatrixMarket matrix coordinate real";

test.each([
  ["SNAP, undirected", "# Undirected graph: x.txt\n# Nodes: 9 Edges: 2\n1\t2\n2\t2\n", "1>2 2>1 2>2", "1 2"],
  ["SNAP, directed", "# Directed graph (each unordered pair of nodes is saved once)\n1\t2\n", "1>2", "1 2"],
  ["KONECT, symmetric", "% sym unweighted\n% 1 3 3\n1 2\n", "1>2 2>1", "1 2 3"],
  ["KONECT, bipartite", "% bip unweighted\n1 1\n", "left 1>right 1 right 1>left 1", "left 1 right 1"],
  ["Matrix Market, symmetric", `${MATRIX} symmetric\n3 3 1\n2 1 -4\n`, "1>2 2>1", "1 2 3"],
  [
    "Matrix Market, not square",
    `${MATRIX} general\n1 2 1\n1 1 4\n`,
    "column 1>row 1 row 1>column 1",
    "column 1 column 2 row 1",
  ],
  ["counts without a banner", "3\n2\n0 1\n1 0\n", "0>1 1>0", "0 1 2"],
  ["a lone count", "2\n1 2\n2 1\n", "1>2 2>1", "1 2"],
  ["Gephi", "Source,Target,Type\na,b,Undirected\nb,c,Directed\n", "a>b b>a b>c", "a b c"],
  ["Gephi, with an odd type", "Source,Target,Type\na,b,Undirected\nb,c,Directed\nc,a,?\n", "a>b b>a b>c c>a", "a b c"],
  ["Screaming Frog", "Type,Source,Destination,Anchor,Follow\nCSS,a,s,,\nHyperlink,a,b,x,true\n", "a>b", "a b"],
  ["Neo4j's id spaces", ":START_ID(A),role,:END_ID(B)\n1,x,1\n", "A:1>B:1", "A:1 B:1"],
  ["APOC", "_id,_labels,name,_start,_end\n0,:P,a,,\n1,:P,b,,\n2,:P,c,,\n,,,0,1\n", "a>b", "a b c"],
  [
    "a KONECT archive",
    { "in/out.x": "% asym\n1 2\n", "in/meta.x": "name: X\n", "in/ent.x.name": "a b\n" },
    "1>2",
    "1 2",
  ],
  [
    "SuiteSparse",
    { "in/m/m.mtx": `${MATRIX} general\n2 2 1\n1 2 1\n`, "in/m/m_nodename.txt": "a b\nc d\n" },
    "1>2",
    "1 2",
  ],
  [
    "Graphalytics",
    { "in/g.e": "1 2\n", "in/g.v": "1\n2\n3\n", "in/g-PR": "1 0.4\n", "in/g.properties": "graph.g.directed = false\n" },
    "1>2 2>1",
    "1 2 3",
  ],
])("%s is read as it describes itself", async (_, files, arrows, titles) => {
  expect(await rankFiles(files)).toMatchObject({ arrows, titles });
});

test.each([
  ["NetworkX's attributes", "a b {'note': \"'weight': 9\", 'weight': np.float64(3.0)}\na c {}\n"],
  ["a third column without a name", "a b 3\na c 1\n"],
])("--weights weight finds the weights in %s", async (_, table) => {
  const { scores } = await rankFiles(table, { weights: "weight", tolerance: 1e-12 });
  expect((scores.get("b") - scores.get("a")) / (scores.get("c") - scores.get("a"))).toBeCloseTo(3, 6);
});

test.each([
  ["fewer rows than it declares", "% asym\n% 3 2 2\n1 2\n", /ends after 1 of the 3 links/],
  ["an entry outside its matrix", `${MATRIX} general\n2 2 2\n1 2 1\n3 1 1\n`, /outside its matrix, at line 4/],
  ["NetworkX's labels with spaces", "New York Boston {}\nSan Jose Boston {}\n", /labels hold the separator/],
  ["printed tuples", "(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", /tuples in brackets/],
  ["LGL's blocks", "# a\nb 2\nc 1\n# b\nc 3\n# c\na 1\n", /an LGL file/],
  ["the sources above the targets", `${"1 2 3 ".repeat(5)}\n${"2 3 1 ".repeat(5)}\n`, /Transpose/],
  [
    "a matrix that is not square",
    `"1" "2" "3" "4" "5" "6"\n${[7, 8, 9, 10].map((row) => `"${row}" 0 1 0 0 1 0\n`).join("")}`,
    /matrix/,
  ],
  ["nodes after a data frame's index", ",id,name\n0,7,a\n1,9,b\n", /--nodes/],
])("a table with %s is refused", async (_, table, message) => {
  await expect(rankFiles(table)).rejects.toThrow(message);
});
