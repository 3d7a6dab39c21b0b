// Runs the state machine in this process, with worker threads in place of Lambdas and a folder in place of S3.

import { availableParallelism, totalmem } from "node:os";
import { BadInput, RunFailed } from "../../functions/base/errors.ts";
import type { Progress } from "../../functions/base/progress.ts";
import { fanOutOf } from "../../functions/pipeline/fan-out.ts";
import { type Capacity, parseBytes } from "../../functions/pipeline/sizing.ts";
import type { ExecutionState, Message, PublishedState, RunRequest } from "../../functions/pipeline/state.ts";
import { STEPS, type StepName } from "../../functions/pipeline/step-table.ts";
import { definition } from "../definition.ts";
import { interpret, StateError } from "./interpret.ts";
import { ProgressTracker } from "./progress-tracker.ts";
import { WorkerPool } from "./worker-pool.ts";

export interface EmbeddedOptions {
  /** The folder that serves as the store. */
  folder: string;
  threads?: number;
  memory?: number;
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** Called with the run's work folder, as soon as `survey` has named it. */
  onWork?(work: string): void;
}

/**
 * The default memory is rounded to a multiple of this. A machine's total differs a little from one boot to the next,
 * and a run is resumed only with the same memory.
 */
const MEMORY_STEP = 32 * 2 ** 20;

/** The memory of a thread that a task starts to help it. Such threads may together take an eighth of the memory. */
const HELPER_THREAD_BYTES = 12 * 2 ** 20;
/** So many threads start with the run, whatever its size. */
const FIRST_THREADS = 2;
const BYTES_WORTH_A_THREAD = 2 * 2 ** 20;

function capacityOf({ threads = availableParallelism(), memory }: EmbeddedOptions): Capacity {
  const machine = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const half = Math.max(1, Math.round(machine / 2 / MEMORY_STEP)) * MEMORY_STEP;
  const budget = memory ?? half;
  const helpers = Math.floor(budget / 8 / HELPER_THREAD_BYTES);
  return { memory: budget, shared: true, concurrency: threads, threads: Math.min(threads, 1 + helpers) };
}

export class EmbeddedRun {
  private readonly pool: WorkerPool;
  private readonly tracker: ProgressTracker;
  private readonly capacity: Capacity;
  private readonly bytesAtStart = process.memoryUsage.rss();
  /** The step that was last called, and when the threads are fit to run it. */
  private current?: { step: StepName; prepared: Promise<void> };

  /** The first threads start at once, so that they are ready by the time the request is. */
  constructor(private readonly options: EmbeddedOptions) {
    this.tracker = new ProgressTracker((progress) => options.onProgress?.(progress));
    this.capacity = capacityOf(options);
    const keepLinks = process.env.DUMPRANK_KEEP_LINKS !== "0";
    this.pool = new WorkerPool({ folder: options.folder, capacity: this.capacity, keepLinks }, (progress) =>
      this.tracker.onTaskProgress(progress),
    );
    this.pool.warm(FIRST_THREADS);
  }

  /** Starts the threads that will parse so many bytes. A thread takes longer to start than a small task does to run. */
  expectInput(bytes: number): void {
    const { count, concurrency } = fanOutOf(Math.floor(bytes / BYTES_WORTH_A_THREAD), parseBytes(0), this.capacity);
    // Each start takes this thread a millisecond or two, so the first task is sent ahead of them.
    setImmediate(() => this.pool.warm(Math.min(count, concurrency)));
  }

  /** Runs a request to its end, and returns the folder of the store that holds the results, or "" for `joinOnly`. */
  async execute(request: RunRequest): Promise<string> {
    const { signal } = this.options;
    const abort = (): void => void this.pool.close();
    signal?.addEventListener("abort", abort);
    try {
      const host = { name: "embedded", signal, call: (message: unknown) => this.call(message as Message) };
      const { results = "" } = (await interpret(definition(String), request, host)) as Partial<PublishedState>;
      return results;
    } catch (error) {
      if (!(error instanceof StateError)) throw error;
      throw error.name === "BadInput" ? new BadInput(error.message) : new RunFailed(error.message);
    } finally {
      signal?.removeEventListener("abort", abort);
    }
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  /**
   * A step's tasks are planned as if they had the memory to themselves, but threads keep buffers and WebAssembly's
   * memories from earlier steps. So once those amount to much, the next step gets new threads. The steps of the rounds
   * keep theirs, which hold the shards' links.
   */
  private async makeRoomFor(step: StepName): Promise<void> {
    if ([this.current?.step ?? step, step].every((name) => STEPS[name].scope === "round")) return;
    if (process.memoryUsage.rss() - this.bytesAtStart > this.capacity.memory / 4) await this.pool.retireIdle();
  }

  private async call(message: Message): Promise<ExecutionState> {
    this.tracker.onCall(message);
    if (message.step !== this.current?.step)
      this.current = { step: message.step, prepared: this.makeRoomFor(message.step) };
    await this.current.prepared;
    const state = await this.pool.call(message);
    this.tracker.onAnswer(message, state);
    if (message.step === "survey" && "work" in state) this.options.onWork?.(state.work);
    return state;
  }
}
