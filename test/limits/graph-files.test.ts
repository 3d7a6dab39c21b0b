// Each flood is so large that time which grew with its square would pass the cap many times over.
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../functions/base/limits.ts";
import { readGraph } from "../formats/graph-files/read-graph.ts";
import { inputFolder } from "../inputs/input-folder.ts";
import { stressSize } from "../test-size.ts";
import { rankCapped } from "./capped.ts";

const SIZE = stressSize(2 ** 19);

const flood = (unit) => unit.repeat(Math.ceil(SIZE / unit.length));
const floods = (units, around) => units.map((unit) => around(flood(unit))).join("");
const many = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join(" ");

const graphml = (inside) => `<graphml><graph>${inside}<edge source="a" target="b"/></graph></graphml>`;
const gexf = (inside) =>
  `<gexf><graph defaultedgetype="directed">${inside}<edge source="a" target="b"/></graph></gexf>`;
const gml = (inside) => `graph [ directed 1 ${inside} edge [ source 1 target 2 ] ]`;
const dot = (inside) => `digraph { ${inside} a -> b }`;
const json = (inside) => `{"links": [{"source": "a", "target": "b"}], ${inside} "z": 0}`;
const gdf = (rows) => `nodedef>name,label\n${rows}edgedef>node1,node2,directed\na,b,true\n`;
const triple = (object) => `<a:a> <a:p> ${object} .\n`;

describe("floods of what is costly to scan leave the one link", () => {
  const attributes = many(SIZE / 10, (i) => `a${i}=""`);
  const markup = `${floods(["<a/>", "<!---->", "&amp;", "<![CDATA[]]>", " ", "]"], String)}<a ${attributes}/>`;

  test.each([
    ["graphml", graphml(markup)],
    ["gexf", gexf(markup)],
    [
      "gml",
      gml(floods(["#\n", "a 1 ", "a[]", " "], String) + floods(["&", "&a", "#", "\n"], (text) => ` a "${text}" `)),
    ],
    [
      "dot",
      dot(
        floods(["/**/", ";", "a,a ", "{a}", "a[]", "#\n"], String) +
          floods(['""+', '"\\\n"+'], (text) => ` x=${text}"" `),
      ),
    ],
    [
      "json",
      json(
        floods(["[],", "0,", '"\\n",'], (text) => `"x": [${text}0],`) +
          floods(["\\\\", "é"], (text) => `"x": "${text}",`),
      ),
    ],
    [
      "pajek",
      `*Vertices 2\n${floods([" ", '" ', '"x', "&#"], (text) => `1 a ${text}\n`)}*Arcs\n${flood("%\n")}1 2${flood(" ")}c\n`,
    ],
    ["gdf", gdf(floods([",", "',", "'a,", '"",', "' ", '"a"",', "'\\',", " "], (text) => `a,a,${text}x\n`))],
    ["dimacs", `p sp 2 1\n${flood("c\n")}a 1 2${flood(" ")}1\n`],
    ["metis", `2 0\n${flood("%\n")}${flood("2 ")}\n${flood("\n")}`],
    ["tgf", `1 a\n2 b\n${flood("\n")}#\n1 2${flood(" x")}\n`],
    ["sif", `a pp ${flood("b ")}\n${flood("a\n")}`],
    [
      "ntriples",
      triple("<a:b>") + floods(["\\\\", " ", "<"], (text) => triple(`"${text}"`)) + triple(flood("<<(") + flood(")>>")),
    ],
    ["matrix", `,a,b\na,0,1\n${flood("\n")}b,0,0.${flood("0")}\n`],
    ["dense-mtx", `%%MatrixMarket matrix array real general\n2 2\n${flood("%\n")}0\n1${flood(" ")}\n0\n0\n`],
    [
      "jsonl",
      `{"source": "a", "target": "b"}\n${floods([" ", "\\\\", "1"], (text) => `{"source": "a", "target": "b", "x": "${text}"}\n`)}`,
    ],
  ])("in %s", async (format, text) => {
    const { status, errors, summary } = await rankCapped(inputFolder({ in: text }), "in", "--format", format);
    expect([status, summary?.pages, summary?.links], errors).toEqual([0, 2, 1]);
  });
});

describe("a record past the limit is refused by name", () => {
  const filler = Array(LIMITS.recordBytes / 2 ** 23 + 1).fill(gzipSync(Buffer.alloc(2 ** 23, "x"), { level: 1 }));

  // There is one format for each way of dividing a text: into elements, tokens, JSON values, lines, and lines of a split.
  test.each([
    ["graphml", graphml("<desc>…</desc>")],
    ["gml", gml('a "…"')],
    ["json", json('"x": "…",')],
    ["pajek", "*Vertices 2\n*Arcs\n1 2 …\n"],
    ["ntriples", triple("<a:b>") + triple('"…"')],
  ])("in %s", async (_, text) => {
    const [before, after] = text.split("…").map((part) => gzipSync(part));
    const { status, errors } = await rankCapped(inputFolder({ in: Buffer.concat([before, ...filler, after]) }), "in");
    expect([status, errors]).toEqual([2, expect.stringMatching(/in has a record of over 128 MiB.*limit/)]);
  });
});

test.each([
  ["graphml", (label) => graphml(`<node id="${label}"/>`)],
  ["gexf", (label) => gexf(`<node id="a" label="${label}"/>`)],
  ["gml", (label) => gml(`node [ id 1 label "${label}" ]`)],
  ["dot", (label) => dot(`a [label="${label}"]`)],
  ["json", (label) => json(`"nodes": [{"id": "a", "name": "${label}"}],`)],
  ["pajek", (label) => `*Vertices 1\n1 "${label}"\n*Arcs\n`],
  ["gdf", (label) => gdf(`a,${label}\n`)],
  ["tgf", (label) => `1 ${label}\n#\n`],
  ["sif", (label) => `a pp ${label}\n`],
  ["ntriples", (label) => triple(`<${label}>`)],
  ["matrix", (label) => `,a,${label}\na,0,1\n${label},0,0\n`],
])("a label in %s is read at the limit, and refused by name past it", async (format, holding) => {
  const longest = "x".repeat(LIMITS.labelBytes);
  expect((await readGraph(holding(longest), { format })).refusal).toBeUndefined();
  expect((await readGraph(holding(`${longest}x`), { format })).refusal).toMatch(/64 KiB/);
});

test.each([
  ["graphml", graphml, "<a>", "</a>"],
  ["gexf", gexf, "<a>", "</a>"],
  ["gml", gml, "a [ ", "] "],
  ["dot", dot, "{", "}"],
  ["json", (inside) => json(`"x": ${inside},`), "[", "]"],
])("nesting in %s is read near the limit, and refused by name past it", async (_, holding, open, close) => {
  const nested = (depth) => readGraph(holding(open.repeat(depth) + close.repeat(depth)));
  expect((await nested(LIMITS.depth - 2)).links).toHaveLength(1);
  expect((await nested(LIMITS.depth + 1)).refusal).toMatch(/nested over 100 deep/);
});

test.each([
  ["pajek", "*Vertices …\n*Arcs\n"],
  ["dimacs", "p sp … 0\n"],
  ["metis", "… 0\n"],
  ["dense-mtx", "%%MatrixMarket matrix array real general\n… …\n"],
])("a count of pages past the limit in %s is refused by name", async (format, text) => {
  const { refusal } = await readGraph(text.replaceAll("…", LIMITS.declaredPages + 1), { format });
  expect(refusal).toMatch(/declares 33,554,433 pages.*limit/);
});

test("DOT groups that imply more links than the limit are refused by name", async () => {
  const group = `{${many(2 * Math.sqrt(LIMITS.impliedLinks), String)}}`;
  expect((await readGraph(dot(`${group} -> ${group}`))).refusal).toMatch(/imply over 16,777,216 links.*limit/);
});
