// Reads what earlier rounds of the sharded loop left in the store, for the steps of the next round.
import { upTo } from "../base/arrays.ts";
import { lengthOf, shardSpan } from "../graph/grid.ts";
import { initialSolverState } from "../pagerank/convergence.ts";
import type { SolverResult } from "./receipts.ts";
import type { WorkLocation } from "./state.ts";
import { stepFolder, type Task } from "./task.ts";
import { fillStart } from "./vectors.ts";

/** Returns the highest round that has a receipt of `check` among `keys`, or 0. */
export function lastCheckedRound(location: WorkLocation, keys: readonly string[]): number {
  const folder = stepFolder(location, "check");
  const roundOf = (key: string): number => (key.startsWith(folder) ? Number.parseInt(key.slice(folder.length), 10) : 0);
  return keys.reduce((last, key) => Math.max(last, roundOf(key)), 0);
}

/** Returns where the solver stood before the task's round. */
export async function previousRound(task: Task): Promise<SolverResult> {
  const { round } = task.state;
  if (round > 1) return task.result("check", 0, round - 1);
  return { solver: initialSolverState((await task.result("count")).start > 0), stages: [] };
}

/** Reads the scores that the task's shard had before this round. */
export async function previousScores(task: Task): Promise<Float64Array> {
  const { round } = task.state;
  if (round > 1) return (await task.open("reduce", task.index, round - 1)).array(Float64Array, "scores");
  return fillStart(task, new Float64Array(lengthOf(shardSpan((await task.result("shard")).grid, task.index))));
}

/** Reads one vector of the Anderson history from each of the last `count` rounds, newest first. */
export function historyVectors(task: Task, name: "step" | "residual", count: number): Promise<Float32Array[]> {
  const read = async (age: number): Promise<Float32Array> =>
    (await task.open("reduce", task.index, task.state.round - 1 - age)).array(Float32Array, name);
  return Promise.all(upTo(count).map(read));
}
