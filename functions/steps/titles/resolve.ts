// Merges what all splits say about the titles of one partition, and gives each distinct title an id. A title's hash
// only chooses its partition: titles are compared whole, so two with the same hash stay apart.

import { loadFormat } from "../../formats/registry.ts";
import { openSplit } from "../../pipeline/split-packs.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { type Section, viewAs } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { readSentLabels } from "../../titles/node-labels.ts";
import { Partition, type PartitionInput } from "../../titles/partition.ts";
import { countNamespaceLinks } from "../../wiki/namespace-links.ts";
import { loadConverter } from "../../wiki/scripts/converter.ts";
import { scriptKeySections } from "../../wiki/scripts/key-join.ts";
import { TitleRules } from "../../wiki/titles.ts";

async function readPartitionInput(task: Task, split: number): Promise<PartitionInput> {
  const pack = await openSplit(task, split);
  const names = ["count", "titles", "marks", "mentions", "stamps"].map((name) => `${task.index}/${name}`);
  const [count, bytes, marks, mentions, stamps] = await pack.readTogether(names.filter((name) => pack.has(name)));
  return {
    titles: { count: viewAs(Uint32Array, count)[0], bytes },
    labels: await readSentLabels(pack, task.index),
    details: marks && {
      marks,
      mentions: viewAs(Uint32Array, mentions),
      stamps: viewAs(Float64Array, stamps),
    },
  };
}

export const step: WorkStep<"resolve"> = {
  async run(task) {
    const [{ splits, partitions, format, site }, { titles }] = await Promise.all([
      task.result("plan"),
      task.result("gather"),
    ]);
    const partition = new Partition(Math.ceil((1.25 * titles) / partitions));
    for await (const input of readAhead(splits, (split) => readPartitionInput(task, split))) partition.add(input);
    const merged = partition.merge();
    const result = { titles: merged.titles.bounds.length - 1, labels: partition.labelCounts(merged) };
    if (!site || !(await loadFormat(format)).linksAsWritten) return { sections: partition.sections(merged), result };
    const converter = await loadConverter(site);
    function* sections(): Iterable<Section> {
      if (converter) yield* scriptKeySections(merged, converter);
      yield* partition.sections(merged);
    }
    return {
      sections: sections(),
      result: { ...result, namespaceLinks: countNamespaceLinks(merged, new TitleRules(site)) },
    };
  },
};
