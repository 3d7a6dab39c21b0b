// Lists the names of the result files that a request produces.
import type { Export, Options } from "../base/options.ts";

/** The parts of a request that decide which files are written. */
interface RequestedFiles {
  options: Pick<Options, "export">;
  /** The address of earlier results to compare with. */
  previous?: string;
}

export const REPORT = "report.html";
export const CHANGES = "changes.json";

const EXPORT_FILES = {
  links: "links.tsv",
  csv: "ranks.csv",
  jsonl: "ranks.jsonl",
  parquet: "ranks.parquet",
  sitelinks: "sitelinks.tsv",
} as const satisfies Record<Export, string>;

export type ExportName = (typeof EXPORT_FILES)[Export] | typeof CHANGES;

/** Returns the optional files that a request asks for. */
export function exportsOf({ options, previous }: RequestedFiles): ExportName[] {
  const requested = [...new Set(options.export)].map((kind) => EXPORT_FILES[kind]);
  return previous ? [...requested, CHANGES] : requested;
}

/** Returns all result files except the graph's packs, whose number is known only during the run. */
export function resultFilesOf(request: RequestedFiles): string[] {
  return ["ranks.tsv", REPORT, ...exportsOf(request), "graph/manifest.json", "summary.json"];
}
