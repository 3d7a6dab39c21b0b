// Makes small graphs with lone pages, self-links and labels that each format must escape.
import fc from "fast-check";

const LABELS = [
  ...["a b", "Zoë", "日本", "😀", 'say "hi", twice', "it's", "R&D", "&amp;", "<b>", "x,y", "x;y", "007", "7", "1e3"],
  ...["#tag", "% off", "*Arcs", "a -> b", "graph", "[x]", "{y}", "// no", "c:\\dir", "null", "__proto__", "1 2"],
];

/** Returns the graph without what a writer's format `lacks`. */
export function fittedTo({ lacks = [] }, graph) {
  const directed = graph.directed && !lacks.includes("direction");
  const pairs = new Map();
  for (const [a, b, weight] of graph.links) {
    const [source, target] = directed ? [a, b] : [Math.max(a, b), Math.min(a, b)];
    if (a !== b || !lacks.includes("self-links")) pairs.set(`${source} ${target}`, [source, target, weight]);
  }
  return { directed, labels: graph.labels, links: [...pairs.values()] };
}

export const graphs = fc.shuffledSubarray(LABELS, { minLength: 5, maxLength: 12 }).chain((labels) => {
  const page = fc.nat(labels.length - 1);
  const link = fc.tuple(page, page, fc.constantFrom(1, 2, 0.5, 12.25, 1000));
  // The first link keeps a graph from having only self-links.
  const links = fc.array(link, { minLength: 2, maxLength: 25 }).map((more) => [[0, 1, 3], ...more]);
  return fc.record({ directed: fc.boolean(), labels: fc.constant(labels), links });
});

/** The formats that `readGraph` reads from a text. */
export const TEXT_FORMATS = [
  ...["graphml", "gexf", "gml", "dot", "pajek", "json", "json array", "gdf", "dimacs", "metis", "tgf", "sif"],
  ...["ntriples", "matrix", "dense-mtx", "jsonl"],
];
