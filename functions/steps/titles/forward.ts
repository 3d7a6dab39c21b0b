// Decides for each title of one partition whether it is a page, leads on to another title, or is dropped. Its pack has the
// arrays of a `HopTable` (see functions/titles/hop-table.ts), and `items` if the input has any.

import { upTo } from "../../base/arrays.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { linger } from "../../pipeline/warm.ts";
import { type Section, viewAs } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { hopTableOf, itemsOf } from "../../titles/hop-table.ts";
import { POINTER } from "../../titles/marks.ts";
import { matchOtherScripts } from "../../titles/other-scripts.ts";
import { applyPointers, type PointerSource } from "../../titles/partition-pointers.ts";

async function pointerSourceOf(task: Task): Promise<PointerSource> {
  const [{ splits, partitions }, { idStarts }, resolved] = await Promise.all([
    task.result("plan"),
    task.result("tally"),
    task.open("resolve", task.index),
  ]);
  const packs = (await task.openAll("scatter", splits)).filter(({ meta }) => meta.result.kinds !== 0);
  async function* read(names: string[], window?: number): AsyncIterable<Uint32Array> {
    for await (const sections of readAhead(packs.length, (split) => packs[split].readTogether(names), window))
      for (const bytes of sections) yield viewAs(Uint32Array, bytes);
  }
  const own: Uint32Array[] = [];
  for await (const pointers of read([`${task.index}`])) own.push(pointers);
  return {
    idStarts,
    kinds: packs.reduce((kinds, { meta }) => kinds | meta.result.kinds, 0),
    own,
    all: () => read([...upTo(partitions).map(String), "keyed"], 2),
    marksOf: async (partition) => (await task.open("resolve", partition)).read("marks"),
    otherScripts: resolved.has("pageKeys/ids")
      ? await matchOtherScripts(await task.openAll("resolve", partitions), idStarts, task.index)
      : new Uint32Array(0),
  };
}

export const step: WorkStep<"forward"> = {
  async run(task) {
    const [{ options }, source] = await Promise.all([task.result("survey"), pointerSourceOf(task)]);
    const applied = await applyPointers(source, task.index);
    linger(task.step, applied);
    const table = hopTableOf(applied, {
      keepMissing: options.missing === "keep",
      keepRedirects: options.redirects === "keep",
    });
    const { pages, ...arrays } = table;
    const sections: Section[] = Object.entries(arrays);
    if (source.kinds & (1 << POINTER.item)) sections.push(["items", itemsOf(applied, table)]);
    return { sections, result: { pages } };
  },
};
