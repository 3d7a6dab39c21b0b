// Adds up the metrics of a step's tasks into a stage, which is that step's entry in the summary.
import { sum } from "../base/arrays.ts";
import type { Stage } from "../results/summary.ts";
import type { TaskMetrics } from "./task.ts";

/** The stage's `start` is in seconds since 1970. The summary later makes it relative to the run's start. */
export function stageOf(name: string, tasks: readonly TaskMetrics[]): Stage {
  const total = (of: (metrics: TaskMetrics) => number): number => sum(tasks.map(of));
  const inOrder = tasks.toSorted((a, b) => a.start - b.start);
  // Tasks overlap, so the time on the clock is the length of the union of their intervals.
  let busy = 0;
  let until = 0;
  for (const { start, end } of inOrder) {
    busy += Math.max(0, end - Math.max(start, until));
    until = Math.max(until, end);
  }
  return {
    name,
    tasks: tasks.length,
    seconds: busy / 1000,
    taskSeconds: total(({ start, end }) => end - start) / 1000,
    start: inOrder[0].start / 1000,
    bytesRead: total(({ bytesRead }) => bytesRead),
    bytesWritten: total(({ bytesWritten }) => bytesWritten),
    reads: total(({ reads }) => reads),
    writes: total(({ writes }) => writes),
  };
}

export function stageOfPacks(name: string, packs: readonly { meta: { metrics: TaskMetrics } }[]): Stage {
  return stageOf(
    name,
    packs.map(({ meta }) => meta.metrics),
  );
}

/** Returns the `later` stages, each with the `earlier` stage of the same name added to it. */
export function addStages(earlier: readonly Stage[], later: readonly Stage[]): Stage[] {
  return later.map((stage) => {
    const before = earlier.find(({ name }) => name === stage.name);
    if (!before) return stage;
    const total = { ...before };
    for (const count of ["tasks", "seconds", "taskSeconds", "bytesRead", "bytesWritten", "reads", "writes"] as const) {
      total[count] += stage[count];
    }
    return total;
  });
}
