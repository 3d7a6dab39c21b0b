// Finds the pack of a split. `parse` or `collect` wrote it, unless the step after that had to read the split again.
import { Pack } from "../store/pack.ts";
import type { Task, TaskPack } from "./task.ts";

export function reparsedSplitKey(task: Task, step: "gather" | "catalog", split: number): string {
  return task.key(step, 0, `split-${split}`);
}

/** The step `gather` passes the splits that it has `given` another pack, because its own receipt does not exist yet. */
export async function openSplit(task: Task, split: number, given?: number[]): Promise<TaskPack<"parse">> {
  const reparsed = given ?? (await task.result("gather")).reparsed;
  const key = reparsed.includes(split) ? reparsedSplitKey(task, "gather", split) : task.key("parse", split);
  return Pack.open(task.store, key);
}

export function openCollectedSplit(task: Task, split: number, reparsed: number[]): Promise<TaskPack<"collect">> {
  if (!reparsed.includes(split)) return task.open("collect", split);
  return Pack.open(task.store, reparsedSplitKey(task, "catalog", split));
}
