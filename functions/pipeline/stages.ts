// Adds up the tasks' efforts into the summary's stages.
import { sum } from "../base/arrays.ts";
import type { Stage } from "../results/summary.ts";
import type { TaskMetrics } from "./task.ts";

/** `start` is still in seconds since 1970. */
export function stageOf(name: string, efforts: readonly TaskMetrics[]): Stage {
  const total = (of: (metrics: TaskMetrics) => number): number => sum(efforts.map(of));
  const inOrder = efforts.toSorted((a, b) => a.start - b.start);
  let busy = 0;
  let until = 0;
  for (const { start, end } of inOrder) {
    busy += Math.max(0, end - Math.max(start, until));
    until = Math.max(until, end);
  }
  return {
    name,
    tasks: efforts.length,
    seconds: busy / 1000,
    taskSeconds: total(({ start, end }) => end - start) / 1000,
    start: inOrder[0].start / 1000,
    bytesRead: total(({ bytesRead }) => bytesRead),
    bytesWritten: total(({ bytesWritten }) => bytesWritten),
    reads: total(({ reads }) => reads),
    writes: total(({ writes }) => writes),
  };
}

/** Adds later work to the stages of the same names. */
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
