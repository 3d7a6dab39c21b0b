// Reads one split in the pass before templates are expanded. `collect` does this for every split, and `catalog` does it
// again for a split that turns out to have begun inside a record.
import { PageCollector } from "../templates/library/collector.ts";
import { SplitGraph } from "../titles/split-graph.ts";
import { loadConverter } from "../wiki/scripts/converter.ts";
import { defaultSite } from "../wiki/titles.ts";
import { readPlannedSplit } from "./parse-split.ts";
import type { CollectResult } from "./receipts.ts";
import type { TaskOutput } from "./step.ts";
import type { Task } from "./task.ts";

export async function collectSplit(task: Task, split: number, skip: number): Promise<TaskOutput<CollectResult>> {
  const { site = defaultSite(), partitions } = await task.result("plan");
  const pages = new PageCollector(site, partitions, await loadConverter(site));
  // The reader gives all that it finds to `pages`, so the graph stays empty.
  const graph = new SplitGraph({ weighted: false, routeMirrors: false }, 0);
  const { result, failed } = await readPlannedSplit(task, split, skip, { graph, pages });
  const sections = pages.finish();
  return {
    result: { ...result, pages: pages.counts.pages, collected: pages.counts },
    sections: failed ? undefined : sections,
  };
}
