// Writes a graph in each format, for the tests and the benchmark. It shares no code with the readers.
//
// A graph is `{ directed, labels, links }`. A link is `[source, target, weight]`, whose ends are indexes into `labels`.
// An undirected graph has each pair once.
import { crc32, deflateRawSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";

const lines = (...parts) => `${parts.flat().join("\n")}\n`;
const xml = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.codePointAt(0)};`);
const ascii = (text) => text.replace(/[&"]|[^ -~]/gu, (character) => `&#${character.codePointAt(0)};`);
const kindOf = ({ directed }) => (directed ? "directed" : "undirected");
const numbered = ([source, target, weight]) => `${source + 1} ${target + 1} ${weight}`;
const addressOf = (label) => `http://example.org/${encodeURIComponent(label)}`;

/** Returns the links of a graph with each undirected one both ways. */
export function oneWayLinks({ directed, links }) {
  if (directed) return links;
  return links.flatMap((link) => (link[0] === link[1] ? [link] : [link, [link[1], link[0], link[2]]]));
}

/** Returns each page's links as `[target, weight]`. */
function neighboursOf(graph) {
  const lists = graph.labels.map(() => []);
  for (const [source, target, weight] of oneWayLinks(graph)) lists[source].push([target, weight]);
  return lists;
}

function matrixOf(graph) {
  return neighboursOf(graph).map((list) => {
    const row = graph.labels.map(() => 0);
    for (const [target, weight] of list) row[target] = weight;
    return row;
  });
}

function recordsOf(graph) {
  const { labels } = graph;
  return oneWayLinks(graph).map(([from, to, weight]) => ({ source: labels[from], target: labels[to], weight }));
}

/** Packs little-endian fields, each given as `[bytes, value]`. */
function fields(...values) {
  return Buffer.concat(
    values.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

function zip(members) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [path, text] of Object.entries(members)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(text)];
    const packed = deflateRawSync(plain, { level: 1 });
    const method = fields([2, 20], [2, 0], [2, 8], [2, 0], [2, 33]);
    const sizes = fields([4, crc32(plain)], [4, packed.length], [4, plain.length], [2, name.length], [2, 0]);
    bodies.push(Buffer.concat([fields([4, 0x04034b50]), method, sizes, name, packed]));
    directory.push(fields([4, 0x02014b50], [2, 20]), method, sizes, fields([6, 0], [4, 0], [4, offset]), name);
    offset += bodies.at(-1).length;
  }
  const index = Buffer.concat(directory);
  const counts = fields([2, bodies.length], [2, bodies.length], [4, index.length], [4, offset], [2, 0]);
  return Buffer.concat([...bodies, index, fields([4, 0x06054b50], [4, 0]), counts]);
}

function workbook(rows) {
  const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const cell = (value) =>
    typeof value === "number" ? `<c><v>${value}</v></c>` : `<c t="inlineStr"><is><t>${xml(value)}</t></is></c>`;
  const sheet = rows.map((row) => `<row>${row.map(cell).join("")}</row>`).join("");
  return zip({
    "[Content_Types].xml": "<Types/>",
    "xl/workbook.xml": `<workbook xmlns:r="${relations}"><sheets><sheet name="Links" r:id="s"/></sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="s" Type="${relations}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
    "xl/worksheets/sheet1.xml": `<worksheet><sheetData>${sheet}</sheetData></worksheet>`,
  });
}

const byNumber = (_, page) => String(page + 1);

/**
 * Each writer has `write(graph)` and the file's `extension`, and says where the format differs from the usual:
 *
 * - `nameOf(label, index)` gives a page's name, if that is not its label.
 * - `lacks` lists what the format cannot hold: "lone pages", "weights", "direction" or "self-links".
 * - `ending` says what shows that a file is whole: a closing "mark", or the "counts" at its start.
 */
export const WRITERS = {
  graphml: {
    extension: "graphml",
    ending: "mark",
    write: (graph) =>
      lines(
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        '<key id="d0" for="node" attr.name="label"/><key id="d1" for="edge" attr.name="weight"/>',
        `<graph edgedefault="${kindOf(graph)}">`,
        graph.labels.map((label, id) => `<node id="n${id}"><data key="d0">${xml(label)}</data></node>`),
        graph.links.map(
          ([a, b, weight]) => `<edge source="n${a}" target="n${b}"><data key="d1">${weight}</data></edge>`,
        ),
        "</graph></graphml>",
      ),
  },
  gexf: {
    extension: "gexf",
    ending: "mark",
    write: (graph) =>
      lines(
        `<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph defaultedgetype="${kindOf(graph)}"><nodes>`,
        graph.labels.map((label, id) => `<node id="${id}" label="${xml(label)}"/>`),
        "</nodes><edges>",
        graph.links.map(([a, b, weight], id) => `<edge id="${id}" source="${a}" target="${b}" weight="${weight}"/>`),
        "</edges></graph></gexf>",
      ),
  },
  gml: {
    extension: "gml",
    ending: "mark",
    write: ({ directed, labels, links }) =>
      lines(
        `graph [\n  directed ${Number(directed)}`,
        labels.map((label, id) => `  node [ id ${id} label "${ascii(label)}" ]`),
        links.map(([a, b, weight]) => `  edge [ source ${a} target ${b} weight ${weight} ]`),
        "]",
      ),
  },
  dot: {
    extension: "dot",
    ending: "mark",
    write: ({ directed, labels, links }) =>
      lines(
        `${directed ? "digraph" : "graph"} {`,
        labels.map((label, id) => `  n${id} [label="${label.replaceAll('"', '\\"')}"];`),
        links.map(([a, b, weight]) => `  n${a} ${directed ? "->" : "--"} n${b} [weight=${weight}];`),
        "}",
      ),
  },
  pajek: {
    extension: "net",
    write: ({ directed, labels, links }) =>
      lines(
        `*Vertices ${labels.length}`,
        labels.map((label, id) => `${id + 1} "${ascii(label)}"`),
        directed ? "*Arcs" : "*Edges",
        links.map(numbered),
      ),
  },
  json: {
    extension: "json",
    ending: "mark",
    write: ({ directed, labels, links }) =>
      JSON.stringify({
        directed,
        nodes: labels.map((name, id) => ({ id, name })),
        links: links.map(([source, target, weight]) => ({ source, target, weight })),
      }),
  },
  "json array": {
    extension: "json",
    ending: "mark",
    lacks: ["lone pages"],
    write: (graph) => JSON.stringify(recordsOf(graph)),
  },
  gdf: {
    extension: "gdf",
    write: ({ directed, labels, links }) =>
      lines(
        "nodedef>name VARCHAR,label VARCHAR",
        labels.map((label, id) => `n${id},"${label.replaceAll('"', '""')}"`),
        "edgedef>node1 VARCHAR,node2 VARCHAR,weight DOUBLE,directed BOOLEAN",
        links.map(([a, b, weight]) => `n${a},n${b},${weight},${directed}`),
      ),
  },
  dimacs: {
    extension: "gr",
    ending: "counts",
    nameOf: byNumber,
    write: ({ directed, labels, links }) =>
      lines(
        `p ${directed ? "sp" : "edge"} ${labels.length} ${links.length}`,
        links.map((link) => `${directed ? "a" : "e"} ${numbered(link)}`),
      ),
  },
  metis: {
    extension: "graph",
    ending: "counts",
    nameOf: byNumber,
    lacks: ["direction", "self-links"],
    write: (graph) =>
      lines(
        `${graph.labels.length} ${graph.links.length} 1`,
        neighboursOf(graph).map((list) => list.map(([target, weight]) => `${target + 1} ${weight}`).join(" ")),
      ),
  },
  tgf: {
    extension: "tgf",
    write: (graph) =>
      lines(
        graph.labels.map((label, id) => `${id + 1} ${label}`),
        "#",
        oneWayLinks(graph).map(numbered),
      ),
  },
  sif: {
    extension: "sif",
    nameOf: (label) => `p ${label}`,
    lacks: ["weights"],
    write(graph) {
      const nameAt = (page) => `p ${graph.labels[page]}`;
      const rowOf = (list, page) => [
        nameAt(page),
        ...(list.length > 0 ? ["pp"] : []),
        ...list.map(([to]) => nameAt(to)),
      ];
      return lines(neighboursOf(graph).map((list, page) => rowOf(list, page).join("\t")));
    },
  },
  ntriples: {
    extension: "nt",
    nameOf: addressOf,
    lacks: ["weights", "lone pages"],
    write: (graph) =>
      lines(
        recordsOf(graph).map(
          ({ source, target }) => `<${addressOf(source)}> <http://example.org/linksTo> <${addressOf(target)}> .`,
        ),
      ),
  },
  matrix: {
    extension: "csv",
    ending: "counts",
    write(graph) {
      const names = graph.labels.map((label) => `"${label.replaceAll('"', '""')}"`);
      return lines(
        `,${names}`,
        matrixOf(graph).map((row, page) => `${names[page]},${row}`),
      );
    },
  },
  "dense-mtx": {
    extension: "mtx",
    ending: "counts",
    nameOf: byNumber,
    write(graph) {
      const rows = matrixOf(graph);
      const columns = rows.map((_, column) => rows.slice(graph.directed ? 0 : column).map((row) => row[column]));
      return lines(
        `%%MatrixMarket matrix array real ${graph.directed ? "general" : "symmetric"}`,
        `${rows.length} ${rows.length}`,
        columns.map((column) => column.join("\n")),
      );
    },
  },
  "Matrix Market": {
    extension: "mtx",
    ending: "counts",
    nameOf: byNumber,
    write: ({ directed, labels, links }) =>
      lines(
        `%%MatrixMarket matrix coordinate real ${directed ? "general" : "symmetric"}`,
        `${labels.length} ${labels.length} ${links.length}`,
        links.map(numbered),
      ),
  },
  KONECT: {
    extension: "tsv",
    ending: "counts",
    nameOf: byNumber,
    write: ({ directed, labels, links }) =>
      lines(
        `% ${directed ? "asym" : "sym"} posweighted`,
        `% ${links.length} ${labels.length} ${labels.length}`,
        links.map(numbered),
      ),
  },
  SNAP: {
    extension: "txt",
    ending: "counts",
    nameOf: byNumber,
    lacks: ["weights", "lone pages"],
    write: ({ directed, labels, links }) =>
      lines(
        `# ${directed ? "Directed" : "Undirected"} graph: example.txt`,
        `# Nodes: ${labels.length} Edges: ${links.length}`,
        "# FromNodeId\tToNodeId",
        links.map(([source, target]) => `${source + 1}\t${target + 1}`),
      ),
  },
  jsonl: {
    extension: "jsonl",
    lacks: ["lone pages"],
    write: (graph) => lines(recordsOf(graph).map((record) => JSON.stringify(record))),
  },
  parquet: {
    extension: "parquet",
    ending: "mark",
    lacks: ["lone pages"],
    write(graph) {
      const records = recordsOf(graph);
      const column = (name, type) => ({ name, type, data: records.map((record) => record[name]) });
      const columnData = [column("source", "STRING"), column("target", "STRING"), column("weight", "DOUBLE")];
      return Buffer.from(parquetWriteBuffer({ columnData }));
    },
  },
  xlsx: {
    extension: "xlsx",
    ending: "mark",
    lacks: ["lone pages"],
    write: (graph) => workbook([["source", "target", "weight"], ...recordsOf(graph).map(Object.values)]),
  },
};
