import type { FormatName } from "../base/format-names.ts";
import type { Format } from "./format.ts";

/** The module of each format. It is loaded only when it is needed. */
const FORMATS: Record<FormatName, () => Promise<{ format: Format }>> = {
  xml: () => import("./xml.ts"),
  lines: () => import("./lines.ts"),
  sql: () => import("./sql.ts"),
  html: () => import("./html.ts"),
  ndjson: () => import("./ndjson.ts"),
  edges: () => import("./edges.ts"),
  adjacency: () => import("./adjacency.ts"),
};

export async function loadFormat(name: FormatName): Promise<Format> {
  return (await FORMATS[name]()).format;
}
