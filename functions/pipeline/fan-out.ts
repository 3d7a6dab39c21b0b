// Describes the tasks of a Map state: how many there are, and how many may run at once.
import { upTo } from "../base/arrays.ts";
import type { Capacity } from "./sizing.ts";
import type { TaskCounts } from "./step-table.ts";

/**
 * A Map has at most this many items, which keeps the state message small. If there are more tasks, item i runs the
 * tasks i, i + MAX_MAP_ITEMS, i + 2 × MAX_MAP_ITEMS and so on, one after another.
 */
export const MAX_MAP_ITEMS = 1000;

/** The memory that an embedded run's process takes before any task, and that each worker thread adds. */
const PROCESS_BYTES = 64 * 2 ** 20;
const THREAD_BYTES = 40 * 2 ** 20;

export interface FanOut {
  /** The number of tasks. */
  count: number;
  /** The Map's items, each of which is the number of its first task. */
  items: number[];
  concurrency: number;
}

/** `one` is a Map with a single item, which is how the definition starts a child execution. */
export type FanOutName = keyof TaskCounts | "one";

export type FanOuts = Partial<Record<FanOutName, FanOut>>;

/** Plans `count` tasks that each take about `taskBytes` of memory, with as many running at once as fit. */
export function fanOutOf(count: number, taskBytes: number, capacity: Capacity): FanOut {
  const fitting = capacity.shared
    ? Math.floor((capacity.memory - PROCESS_BYTES) / (taskBytes + THREAD_BYTES))
    : Infinity;
  return {
    count,
    items: upTo(Math.min(count, MAX_MAP_ITEMS)),
    concurrency: Math.max(1, Math.min(capacity.concurrency, fitting)),
  };
}

/** Plans tasks of unequal memory. As many run at once as the largest ones fit together. */
export function fanOutOfUnequal(taskBytes: readonly number[], capacity: Capacity): FanOut {
  let room = capacity.shared ? capacity.memory - PROCESS_BYTES : Infinity;
  let fitting = 0;
  for (const bytes of taskBytes.toSorted((a, b) => b - a)) {
    room -= bytes + THREAD_BYTES;
    if (room >= 0) fitting++;
  }
  const fanOut = fanOutOf(taskBytes.length, 0, capacity);
  return room >= 0 ? fanOut : { ...fanOut, concurrency: Math.max(1, Math.min(fanOut.concurrency, fitting)) };
}

export function withFanOuts<State extends { fanOuts: FanOuts }>(state: State, fanOuts: FanOuts): State {
  return { ...state, fanOuts: { ...state.fanOuts, ...fanOuts } };
}

/** Returns a Map item's state once its current task is done. `again` says whether the item has another task. */
export function afterTask<State extends { task: number; count: number }>(state: State): State & { again: boolean } {
  const task = state.task + MAX_MAP_ITEMS;
  return { ...state, task, again: task < state.count };
}
