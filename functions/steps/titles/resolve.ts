// Joins what all splits say of one partition's titles. The hash only routes: titles are compared whole.

import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { viewAs } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { Partition, type PartitionInput } from "../../titles/partition.ts";
import { openSplit } from "../parse/gather.ts";

export interface Resolved {
  slots: number;
}

async function readDelivery(task: Task, split: number): Promise<PartitionInput> {
  const pack = await openSplit(task, split);
  const names = ["bounds", "bytes", "marks", "mentions", "stamps"].map((name) => `${task.index}/${name}`);
  const [bounds, bytes, marks, mentions, stamps] = await pack.readTogether(names.filter((name) => pack.has(name)));
  return {
    titles: { bounds: viewAs(Uint32Array, bounds), bytes },
    details: marks && {
      marks: new Uint8Array(marks),
      mentions: viewAs(Uint32Array, mentions),
      stamps: viewAs(Float64Array, stamps),
    },
  };
}

export const step: WorkStep<Resolved> = {
  async make(task) {
    const [{ splits, partitions }, { titles }] = await Promise.all([task.result("plan"), task.result("gather")]);
    const partition = new Partition(Math.ceil(titles / splits / partitions));
    for await (const delivery of readAhead(splits, (split) => readDelivery(task, split))) partition.add(delivery);
    return { sections: partition.sections(), result: { slots: partition.size } };
  },
};
