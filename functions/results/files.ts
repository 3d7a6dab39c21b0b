// The names of a job's result files.
import type { Export, Options } from "../base/options.ts";

interface RequestedFiles {
  options: Pick<Options, "export">;
  previous?: string;
}

export const REPORT = "report.html";
export const CHANGES = "changes.json";

export type ExportName = "links.tsv" | `ranks.${Exclude<Export, "links">}` | typeof CHANGES;

/** The files that only some jobs write, each by one task of the step `export`. */
export function exportsOf({ options, previous }: RequestedFiles): ExportName[] {
  const asked = [...new Set(options.export)].map(
    (kind): ExportName => (kind === "links" ? "links.tsv" : `ranks.${kind}`),
  );
  return previous ? [...asked, CHANGES] : asked;
}

/** All but the graph's packs, whose number the run decides. */
export function resultFilesOf(job: RequestedFiles): string[] {
  return ["ranks.tsv", REPORT, ...exportsOf(job), "graph/manifest.json", "summary.json"];
}
