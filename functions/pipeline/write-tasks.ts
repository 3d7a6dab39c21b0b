// Says which tasks the steps `merge` and `export` have.
import { upTo } from "../base/arrays.ts";
import { type ExportName, exportsOf } from "../results/files.ts";
import { rangeCount } from "../results/rank-ranges.ts";
import type { ShardResult, SurveyedRequest } from "./receipts.ts";
import type { Shrinks } from "./state.ts";
import type { TaskCounts } from "./step-table.ts";

/** One task of `export`, which writes one part of a file. */
export interface ExportTask {
  name: ExportName;
  part: number;
}

type Counts = Pick<TaskCounts, "partitions" | "bands" | "ranges">;

/** What each export has one part for. */
const DIVIDED_BY: Record<ExportName, keyof Counts | undefined> = {
  "ranks.csv": "ranges",
  "ranks.jsonl": "ranges",
  "ranks.parquet": "ranges",
  "links.tsv": "bands",
  "sitelinks.tsv": "partitions",
  // The comparison matches all old titles with all new ones, and dividing that would take two more shuffles.
  "changes.json": undefined,
};

export function listExportTasks(request: Parameters<typeof exportsOf>[0], counts: Counts): ExportTask[] {
  return exportsOf(request).flatMap((name) => {
    const unit = DIVIDED_BY[name];
    return upTo(unit ? counts[unit] : 1).map((part) => ({ name, part }));
  });
}

/** Returns how many tasks `merge` has, which is one for each range of ranks. */
export function rangesOf({ size, pageStarts }: ShardResult, shrinks: Shrinks): number {
  return rangeCount(size, pageStarts.length - 1, shrinks.partitions);
}

export function exportTasksOf(request: SurveyedRequest, graph: ShardResult, shrinks: Shrinks): ExportTask[] {
  const counts = { partitions: graph.pageStarts.length - 1, bands: graph.grid.bands, ranges: rangesOf(graph, shrinks) };
  return listExportTasks(request, counts);
}
