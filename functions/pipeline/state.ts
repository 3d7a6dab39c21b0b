// The message that passes from state to state: where a run stands. Everything larger is in the store.

import type { Capacity } from "./step.ts";
import type { StepName } from "./step-table.ts";

/** A Map has at most this many items, which keeps messages small. Item i does tasks i, i + LANES, i + 2 LANES… */
export const MAX_MAP_ITEMS = 1000;

/** What the process takes before any task, and each further thread. */
const PROCESS_BYTES = 64 * 2 ** 20;
const THREAD_BYTES = 40 * 2 ** 20;

/** The tasks of a Map. */
export interface FanOut {
  count: number;
  items: number[];
  concurrency: number;
}

export type FanOutName = "streams" | "splits" | "partitions" | "routes" | "builds" | "shards" | "exports" | "one";

/** How often each kind of task has been cut to a quarter. */
export interface Shrinks {
  splits: number;
  partitions: number;
  shards: number;
}

/** An error as a Catch passes it on. */
export interface Caught {
  Error: string;
  Cause?: string;
}

export interface RunState {
  /** The run's folder in the store. */
  work: string;
  shrinks: Shrinks;
  /** The round in progress, from 1. */
  round: number;
  fanOuts?: Partial<Record<FanOutName, FanOut>>;
  /** Inside a Map: this task, and how many there are. */
  task?: number;
  count?: number;
  /** The step saved its place, or its lane has more tasks. */
  again?: boolean;
  /** The bytes to parse. */
  bytes?: number;
  /** The input is an earlier run's graph. */
  stored?: boolean;
  dangling?: string;
  sharded?: boolean;
  converged?: boolean;
  errorBound?: number;
  /** Names this pass through the state machine. Another starts after each repair or cut. */
  pass?: string;
  /** How often damaged work files were made again. */
  repairs?: number;
  caught?: Partial<Record<StepName | "tasks", Caught>>;
  /** Why the run ends. */
  failure?: { name: string; message: string };
  /** How many result files `publish` has checked and copied, where one call was too short. */
  checked?: number;
  copied?: number;
  /** The folder of the published results. */
  results?: string;
}

/** `count` tasks that each take about `taskBytes` of memory, as many at once as fit. */
export function fanOutOf(count: number, taskBytes: number, capacity: Capacity): FanOut {
  const fitting = capacity.shared
    ? Math.floor((capacity.memory - PROCESS_BYTES) / (taskBytes + THREAD_BYTES))
    : Infinity;
  return {
    count,
    items: Array.from({ length: Math.min(count, MAX_MAP_ITEMS) }, (_, lane) => lane),
    concurrency: Math.max(1, Math.min(capacity.concurrency, fitting)),
  };
}

export function withFanOuts(state: RunState, fans: RunState["fanOuts"]): RunState {
  return { ...state, fanOuts: { ...state.fanOuts, ...fans } };
}
