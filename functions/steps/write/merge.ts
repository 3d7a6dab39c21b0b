// Merges the sorted runs into `ranks.tsv`.

import { fanOutOf, withFanOuts } from "../../pipeline/fan-out.ts";
import { roundBytes } from "../../pipeline/sizing.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { writeChecksummed } from "../../results/checksummed-file.ts";
import { columnsWith, formatHeader } from "../../results/columns.ts";
import { exportsOf } from "../../results/files.ts";
import { mergeRuns } from "../../results/sorted-runs.ts";

export const step: WorkStep<"merge"> = {
  async run(task) {
    const { pageStarts } = await task.result("shard");
    const runs = await task.openAll("sort", pageStarts.length - 1);
    async function* rows(): AsyncIterable<Uint8Array> {
      yield Buffer.from(formatHeader(columnsWith(runs[0].meta.result.optionalColumns)));
      yield* mergeRuns(runs);
    }
    return { result: await writeChecksummed(task.store, task.ownKey("tsv"), "ranks.tsv", rows()) };
  },

  async nextState(_, state, task) {
    const [request, graph] = await Promise.all([task.result("survey"), task.result("shard")]);
    return withFanOuts(state, {
      exports: fanOutOf(exportsOf(request).length, roundBytes(graph, graph.grid), task.capacity),
    });
  },
};
