// Gives the ends of one split's redirects and aliases their global ids, and groups them by partition. The sections of its
// pack are listed in functions/titles/scattered-pointers.ts.

import pMap from "p-map";
import { concatenate } from "../../base/arrays.ts";
import { openSplit } from "../../pipeline/split-packs.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS } from "../../pipeline/task.ts";
import type { Section } from "../../store/pack.ts";
import { scatterPointers } from "../../titles/scattered-pointers.ts";

function addTo(ids: Uint32Array, first: number): Uint32Array {
  for (let i = 0; i < ids.length; i++) ids[i] += first;
  return ids;
}

export const step: WorkStep<"scatter"> = {
  async run(task) {
    const [{ idStarts }, split] = await Promise.all([task.result("tally"), openSplit(task, task.index)]);
    if (!split.has("pointers") || split.size("pointers") === 0) return { result: { kinds: 0 } };
    const globalIdsIn = async (first: number, partition: number): Promise<Uint32Array> =>
      addTo(await (await task.open("resolve", partition)).array(Uint32Array, `pointerEnds/${task.index}`), first);
    const [pointers, ends] = await Promise.all([
      split.array(Uint32Array, "pointers"),
      pMap(idStarts.slice(0, -1), globalIdsIn, PARALLEL_READS),
    ]);
    const { byPartition, keyed, kinds } = scatterPointers(pointers, concatenate(Uint32Array, ends), idStarts);
    const sections = byPartition.map((triples, partition): Section => [`${partition}`, triples]);
    return { sections: [...sections, ["keyed", keyed]], result: { kinds } };
  },
};
