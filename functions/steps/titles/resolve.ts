// Merges what all splits say about the titles of one partition, and gives each distinct title an id. A title's hash
// only chooses its partition: titles are compared whole, so two with the same hash stay apart.

import { loadFormat } from "../../formats/registry.ts";
import { openSplit } from "../../pipeline/split-packs.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { linger } from "../../pipeline/warm.ts";
import type { Section } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { readSentLabels } from "../../titles/node-labels.ts";
import { Partition, type PartitionInput } from "../../titles/partition.ts";
import { readSentTitles, sentBytes } from "../../titles/sent-titles.ts";
import { countNamespaceLinks } from "../../wiki/namespace-links.ts";
import { loadConverter } from "../../wiki/scripts/converter.ts";
import { scriptKeySections } from "../../wiki/scripts/keys.ts";
import { TitleRules } from "../../wiki/titles.ts";

/** Yields what each split sends to the task's partition. An input is overwritten once the next has been asked for. */
async function* readInputs(task: Task, splits: number): AsyncIterable<PartitionInput> {
  const idle: Uint8Array[] = [];
  async function read(split: number): Promise<PartitionInput & { buffer: Uint8Array }> {
    const pack = await openSplit(task, split);
    const bytes = sentBytes(pack, task.index);
    const used = idle.pop();
    const buffer = used && used.length >= bytes ? used : Buffer.allocUnsafeSlow(Math.ceil(1.25 * bytes));
    const sent = await readSentTitles(pack, task.index, buffer);
    return { ...sent, labels: await readSentLabels(pack, task.index), buffer };
  }
  // A folder answers at once, so reading far ahead would only push the table out of the cache.
  for await (const input of readAhead(splits, read, task.capacity.shared ? 1 : undefined)) {
    yield input;
    idle.push(input.buffer);
  }
}

export const step: WorkStep<"resolve"> = {
  async run(task) {
    const [{ splits, partitions, format, site }, { titles }] = await Promise.all([
      task.result("plan"),
      task.result("gather"),
    ]);
    const partition = new Partition(Math.ceil((1.25 * titles) / partitions));
    linger(task.step, partition);
    for await (const input of readInputs(task, splits)) partition.add(input);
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
