// Reads how far a run has come from the files that its tasks leave. It is how a run on the stack is watched.

import { sum } from "../base/arrays.ts";
import { DamagedFile } from "../base/errors.ts";
import type { Progress } from "../base/progress.ts";
import { readJson } from "../store/json.ts";
import type { Store } from "../store/store.ts";
import { readShrinks } from "./shrinks.ts";
import type { StepName } from "./step-table.ts";
import { folderOf, Task } from "./task.ts";

async function progressOf(task: Task, keys: string[]): Promise<Progress> {
  const done = (step: StepName): number =>
    keys.filter((key) => key.startsWith(folderOf(task.state, step)) && key.endsWith(".pack")).length;
  const waiting = (totals: Partial<Record<StepName, number>>): Progress | undefined =>
    (Object.entries(totals) as [StepName, number][])
      .map(([step, total]) => ({ step, total, done: done(step) }))
      .find(({ done, total }) => done < total);

  const request = await task.result("survey");
  if (!request.stored) {
    const early = waiting({ unpack: request.survey.streams.length, plan: 1 });
    if (early) return early;
    const { splits, partitions, texts } = await task.result("plan");
    const titles = waiting({ parse: splits, gather: 1, resolve: partitions, follow: 1, number: partitions });
    if (titles)
      return { ...titles, bytes: titles.step === "parse" ? sum(texts.map(({ text }) => text.size)) : undefined };
  }
  if (done("shard") === 0) return { step: "shard", done: 0, total: 1 };
  const { routes, grid, pageStarts } = await task.result("shard");
  const graph = waiting({ route: routes, build: grid.bands, weigh: grid.shards, count: 1 });
  if (graph) return graph;

  const checked = Math.max(0, ...keys.map((key) => Number(/\/check\/(\d+)\//.exec(key)?.[1] ?? 0)));
  const rounds =
    checked > 0 ? await task.result("check", 0, checked) : done("solve") > 0 ? await task.result("solve") : undefined;
  if (!rounds?.solver.done) {
    return {
      step: grid.shards > 1 ? "map" : "solve",
      done: 0,
      total: 1,
      round: rounds?.solver.round,
      errorBound: rounds?.solver.errorBound,
    };
  }
  return waiting({ sort: pageStarts.length - 1, merge: 1 }) ?? { step: "publish", done: 0, total: 1 };
}

export async function readProgress(store: Store, run: string): Promise<Progress> {
  const starting: Progress = { step: "survey", done: 0, total: 1 };
  const { work } = (await readJson<{ work: string }>(store, `work/${run}/current.json`)) ?? {};
  if (!work) return starting;
  const cuts = await readShrinks(store, work);
  const keys: string[] = [];
  for await (const { key } of store.list(work)) keys.push(key);
  const capacity = { memory: 0, shared: false, concurrency: 1, threads: 1 };
  try {
    return await progressOf(
      new Task("locate", { work, shrinks: cuts, round: 1 }, { store, capacity, timeLeft: () => Infinity }),
      keys,
    );
  } catch (error) {
    // A receipt that was listed a moment ago has since been deleted, as those of past rounds are.
    if (error instanceof DamagedFile) return { ...starting, step: "locate" };
    throw error;
  }
}
