// Reads a run's shape, which says what tasks it has, from the receipts of the steps that decide it.
import type { RunShape } from "./step-table.ts";
import type { Task } from "./task.ts";
import { exportTasksOf, rangesOf } from "./write-tasks.ts";

/** For a run that is under way, `isDone` says which of the steps have finished. The counts that the others decide are 0. */
export async function readRunShape(
  task: Task,
  isDone: (step: "plan" | "gather" | "tally" | "combine" | "shard") => boolean = () => true,
): Promise<RunShape> {
  const request = await task.result("survey");
  const stored = request.stored !== undefined;
  const plan = !stored && isDone("plan") ? await task.result("plan") : undefined;
  const graph = isDone("shard") ? await task.result("shard") : undefined;
  const combined = !graph && plan?.batches.length && isDone("combine") ? await task.result("combine") : undefined;
  const gathered = plan?.splits && isDone("gather") ? await task.result("gather") : undefined;
  const tallied = gathered && !gathered.pageStarts && isDone("tally") ? await task.result("tally") : undefined;
  const pageStarts = (graph ?? combined)?.pageStarts;
  return {
    stored,
    expands: plan?.expands === true,
    numbered: gathered?.pageStarts !== undefined,
    declaresPages: tallied?.declaresPages === true,
    dangling: request.options.dangling,
    streams: request.survey.streams.length,
    splits: plan?.splits ?? 0,
    batches: plan?.batches.length ?? 0,
    partitions: pageStarts ? pageStarts.length - 1 : (plan?.partitions ?? 0),
    routes: graph?.routes ?? 0,
    bands: graph?.grid.bands ?? 0,
    shards: graph?.grid.shards ?? 0,
    ranges: graph ? rangesOf(graph, task.state.shrinks) : 0,
    exports: graph ? exportTasksOf(request, graph, task.state.shrinks).length : 0,
  };
}
