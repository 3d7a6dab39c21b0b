// Merges the sorted runs into `ranks.tsv`.

import { roundBytes } from "../../pipeline/sizing.ts";
import { fanOutOf, withFanOuts } from "../../pipeline/state.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { type ResultFile, writeChecksummed } from "../../results/checksummed-file.ts";
import { exportsOf } from "../../results/files.ts";
import { mergeRuns } from "../../results/sorted-runs.ts";

export const step: WorkStep<ResultFile> = {
  async make(task) {
    const { pageStarts } = await task.result("shard");
    const runs = await task.openAll("sort", pageStarts.length - 1);
    async function* rows(): AsyncIterable<Uint8Array> {
      yield Buffer.from(`rank\ttitle\tscore\tin_links\tout_links${runs[0].meta.result.hasItems ? "\twikidata" : ""}\n`);
      yield* mergeRuns(runs);
    }
    return { result: await writeChecksummed(task.store, task.ownKey("tsv"), "ranks.tsv", rows()) };
  },

  async nextState(_, task) {
    const [request, graph] = await Promise.all([task.result("survey"), task.result("shard")]);
    return withFanOuts(task.state, {
      exports: fanOutOf(exportsOf(request).length, roundBytes(graph, graph.grid), task.capacity),
    });
  },
};
