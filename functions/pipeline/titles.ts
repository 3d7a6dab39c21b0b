// Opens the titles of the run's pages, which `number` or `label` wrote, or which a stored graph holds.
import { openGraphPart } from "../results/graph-files.ts";
import { TitleIndex } from "../results/title-index.ts";
import { Pack } from "../store/pack.ts";
import type { GraphOutline } from "./receipts.ts";
import type { Task } from "./task.ts";

/** Returns the step that wrote the title index. */
export function titleStepOf({ joined, numbered }: GraphOutline): "label" | "number" {
  return joined || numbered ? "label" : "number";
}

/** The step `shard` passes the outline, because its own receipt does not exist yet. */
export async function titleIndexOf(task: Task, outline?: GraphOutline): Promise<TitleIndex> {
  const graph = outline ?? (await task.result("shard"));
  const { stored } = await task.result("survey");
  const open = (partition: number): Promise<Pack<unknown>> =>
    stored
      ? openGraphPart(stored.address, "titles", partition, task.store)
      : Pack.open(task.store, task.key(titleStepOf(graph), partition, "titles"));
  return new TitleIndex(open, graph.pageStarts, graph.site);
}
