// Copies the templates of one split, and records where its other pages lie, so that `parse` can transclude any page.
import { collectSplit } from "../../pipeline/collect-split.ts";
import type { WorkStep } from "../../pipeline/step.ts";

export const step: WorkStep<"collect"> = {
  run: (task) => collectSplit(task, task.index, 0),
};
