// The interfaces that steps implement. Each file in functions/steps/PHASE/ exports one of the two kinds as `step`.
import type { Section } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import type { ResultOf } from "./receipts.ts";
import type { Capacity } from "./sizing.ts";
import type { ExecutionState, InputOf } from "./state.ts";
import type { ReceiptStepName, StepName } from "./step-table.ts";
import type { Task } from "./task.ts";

/** What a long task reports while it runs: the bytes that it has just unpacked or parsed, or its last finished round. */
export type TaskProgress = { written: number } | { round: number; errorBound: number };

/** What a step is given by its caller, which is a worker thread or a Lambda. */
export interface StepContext {
  store: Store;
  capacity: Capacity;
  /** Returns the milliseconds until the call is ended by force. An embedded run has no such limit. */
  timeLeft(): number;
  onProgress?(progress: TaskProgress): void;
  /** Memory that lasts from one task to the next, in which `map` keeps its blocks. A Lambda has none. */
  blockCache?: Map<string, unknown>;
}

/** What a task produces. It is written as one pack, whose presence marks the task as done. */
export interface TaskOutput<Result> {
  /** The bulk data. */
  sections?: Iterable<Section> | AsyncIterable<Section>;
  /** The small result that goes into the receipt. If it is a function, it is called after the sections are written. */
  result: Result | (() => Result);
}

/** What `run` returns when the task has saved a checkpoint and must be called again. */
export const PAUSED = Symbol("paused");

/**
 * A step whose tasks each run once: a second call finds the task's pack and does nothing. A task may still run twice at
 * the same time, so its output must depend on nothing but the task and the receipts of earlier steps.
 */
export interface WorkStep<Name extends ReceiptStepName> {
  run(task: Task): Promise<TaskOutput<ResultOf<Name>> | typeof PAUSED>;
  /** Returns the state after the step, for a step outside a Map that changes it. */
  nextState?(result: ResultOf<Name>, state: InputOf<Name>, task: Task): InputOf<Name> | Promise<InputOf<Name>>;
}

/** A step that looks at the store afresh on every call, and returns the next state. */
export interface ControlStep<Name extends StepName> {
  control(state: InputOf<Name>, context: StepContext, execution?: string): Promise<ExecutionState>;
}
