// Merges one range of ranks from all sorted runs into a part of `ranks.tsv`. The tasks also share out the verifying of the
// graph's packs, which `publish` would otherwise do alone.

import { listGraphPacks, verifyPack } from "../../pipeline/graph-packs.ts";
import { writePart } from "../../pipeline/result-parts.ts";
import { passOf, type Stamp, stampOf } from "../../pipeline/stamps.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { withWarm } from "../../pipeline/warm.ts";
import { rangesOf } from "../../pipeline/write-tasks.ts";
import { columnsWith, formatHeader } from "../../results/columns.ts";
import { mergeRuns } from "../../results/merge-runs.ts";
import { rankRange, type Sample, sampleOf } from "../../results/rank-ranges.ts";
import type { SortedRun } from "../../results/sorted-runs.ts";

/** Verifies this task's share of the packs, and returns their stamps by name. It leaves to `publish` any that it skips. */
async function stampGraphPacks(task: Task, tasks: number): Promise<Record<string, Stamp>> {
  const stamps: Record<string, Stamp> = {};
  for (const pack of (await listGraphPacks(task)).filter((_, index) => index % tasks === task.index)) {
    // The stamp is taken first, so that it cannot cover a change that the verifying missed.
    const stamp = await stampOf(task, pack.store, pack.key);
    if (!stamp || task.mustPause()) continue;
    await verifyPack(pack);
    stamps[pack.name] = stamp;
  }
  return stamps;
}

async function readRuns(
  task: Task,
  count: number,
): Promise<{ keys: string[]; sample: Sample } & Pick<SortedRun, "optionalColumns">> {
  const runs = await task.results("sort", count);
  return {
    keys: runs.map((_, run) => task.key("sort", run, "run")),
    sample: sampleOf(runs.map(({ chunks }) => chunks)),
    optionalColumns: runs[0].optionalColumns,
  };
}

export const step: WorkStep<"merge"> = {
  async run(task) {
    const graph = await task.result("shard");
    const ranges = rangesOf(graph, task.state.shrinks);
    // The next task on this thread would parse the same receipts, and sort the same sample.
    const { range, keys, optionalColumns } = await withWarm(
      "merge",
      `${task.key("sort")} ${passOf(task)}`,
      () => readRuns(task, graph.pageStarts.length - 1),
      async (runs) => ({ ...runs, range: rankRange(runs.sample, task.index, ranges) }),
    );
    async function* rows(): AsyncIterable<Uint8Array> {
      if (task.index === 0) yield Buffer.from(formatHeader(columnsWith(optionalColumns)));
      yield* mergeRuns(task.store, keys, range);
    }
    return { result: { part: await writePart(task, "tsv", rows()), stamps: await stampGraphPacks(task, ranges) } };
  },
};
