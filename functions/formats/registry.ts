// Maps each format's name to its module.
import type { FormatName } from "../base/format-names.ts";
import type { Format } from "./format.ts";

/** Each module is imported on demand, so that a run loads only the formats that it tries. */
const FORMATS: Record<FormatName, () => Promise<{ format: Format }>> = {
  warc: () => import("./warc.ts"),
  xml: () => import("./xml.ts"),
  lines: () => import("./lines.ts"),
  sql: () => import("./sql.ts"),
  html: () => import("./html.ts"),
  ndjson: () => import("./ndjson.ts"),
  edges: () => import("./edges.ts"),
  adjacency: () => import("./adjacency.ts"),
  parquet: () => import("./parquet.ts"),
  graphml: () => import("./graphml.ts"),
  gexf: () => import("./gexf.ts"),
  ntriples: () => import("./ntriples.ts"),
  jsonl: () => import("./jsonl.ts"),
  json: () => import("./json.ts"),
  gml: () => import("./gml.ts"),
  dot: () => import("./dot.ts"),
  pajek: () => import("./pajek.ts"),
  gdf: () => import("./gdf.ts"),
  dimacs: () => import("./dimacs.ts"),
  "dense-mtx": () => import("./dense-mtx.ts"),
  tgf: () => import("./tgf.ts"),
  matrix: () => import("./matrix.ts"),
  metis: () => import("./metis.ts"),
  sif: () => import("./sif.ts"),
};

export async function loadFormat(name: FormatName): Promise<Format> {
  return (await FORMATS[name]()).format;
}

/** Returns the format that reads a list of nodes in the syntax of the format `name`. */
export async function loadNodeList(name: FormatName): Promise<Format> {
  const { nodeList } = await loadFormat(name);
  if (!nodeList) throw new Error(`the format ${name} reads no list of nodes`);
  return nodeList;
}
