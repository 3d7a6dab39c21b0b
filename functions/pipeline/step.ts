import type { Section } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import type { RunState } from "./state.ts";
import type { Task } from "./task.ts";

/** What the place where the steps run can give them. */
export interface Capacity {
  /** Bytes that one task may use. */
  memory: number;
  /** Whether tasks that run at once share those bytes, as threads do, or each has its own, as Lambdas do. */
  shared: boolean;
  /** Tasks that may run at once. */
  concurrency: number;
  /** Threads that one task may use. */
  threads: number;
}

/** What a long task says of itself while it runs. */
export type TaskProgress = { written: number } | { round: number; errorBound: number };

/** All that a step knows of who calls it. */
export interface StepContext {
  store: Store;
  capacity: Capacity;
  /** Milliseconds until the call is cut off. Long work saves its place before then, and asks to be called again. */
  timeLeft(): number;
  onProgress?(news: TaskProgress): void;
  /** Memory that lasts from one task to the next, where the caller has any. */
  blockCache?: Map<string, unknown>;
}

/** What a task makes. It is written as one pack, whose presence says that the task is done. */
export interface TaskOutput<Result> {
  sections?: Iterable<Section> | AsyncIterable<Section>;
  /** A function is called once the sections are written. */
  result: Result | (() => Result);
}

/** A task has saved its place, and wants to be called again. */
export const PAUSED = Symbol("paused");

/** A step that does work, once: a second call finds its pack. Its bytes may depend on the task alone. */
export interface WorkStep<Result> {
  make(task: Task): Promise<TaskOutput<Result> | typeof PAUSED>;
  /** The position after the step, for a step that is not inside a Map. */
  nextState?(result: Result, task: Task): RunState | Promise<RunState>;
}

/** A step that looks at the store and steers, afresh on every call. */
export interface ControlStep {
  steer(state: RunState, context: StepContext, execution?: string): Promise<RunState>;
}

export type Step<Result> = WorkStep<Result> | ControlStep;
