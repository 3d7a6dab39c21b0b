// Finds the pack that holds a split's titles and links. `parse` wrote it, unless `gather` had to parse the split again.
import { Pack } from "../store/pack.ts";
import type { Task, TaskPack } from "./task.ts";

export function reparsedSplitKey(task: Task, split: number): string {
  return task.key("gather", 0, `split-${split}`);
}

export async function openSplit(task: Task, split: number): Promise<TaskPack<"parse">> {
  const { reparsed } = await task.result("gather");
  return Pack.open(task.store, reparsed.includes(split) ? reparsedSplitKey(task, split) : task.key("parse", split));
}
