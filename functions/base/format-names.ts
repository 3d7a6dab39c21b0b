/**
 * The values of `--format`, in the order in which detection tries them on an input. functions/formats/registry.ts must
 * have a module for each, or the source does not compile. Formats that announce themselves come first, then those that
 * are told by the shape of their rows, and last `edges`, which recognises any table.
 */
export const FORMAT_NAMES = [
  "warc",
  "parquet",
  "graphml",
  "gexf",
  "ntriples",
  "xml",
  "lines",
  "sql",
  "html",
  "ndjson",
  "jsonl",
  "json",
  "gml",
  "dot",
  "pajek",
  "gdf",
  "dimacs",
  "dense-mtx",
  "adjacency",
  "tgf",
  "matrix",
  "metis",
  "sif",
  "edges",
] as const;

export type FormatName = (typeof FORMAT_NAMES)[number];
