// Runs the state machine in this process, with worker threads in place of Lambdas and a folder in place of S3.

import { availableParallelism, totalmem } from "node:os";
import { BadInput, RunFailed } from "../../functions/base/errors.ts";
import type { Progress } from "../../functions/base/progress.ts";
import type { Capacity } from "../../functions/pipeline/sizing.ts";
import type { ExecutionState, Message, PublishedState, RunRequest } from "../../functions/pipeline/state.ts";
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

function capacityOf({ threads = availableParallelism(), memory }: EmbeddedOptions): Capacity {
  const machine = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const half = Math.max(1, Math.round(machine / 2 / MEMORY_STEP)) * MEMORY_STEP;
  return { memory: memory ?? half, shared: true, concurrency: threads, threads };
}

export class EmbeddedRun {
  private readonly pool: WorkerPool;
  private readonly tracker: ProgressTracker;

  /** The first threads start at once, so that they are ready by the time the request is. */
  constructor(private readonly options: EmbeddedOptions) {
    this.tracker = new ProgressTracker((progress) => options.onProgress?.(progress));
    const keepLinks = process.env.DUMPRANK_KEEP_LINKS !== "0";
    this.pool = new WorkerPool({ folder: options.folder, capacity: capacityOf(options), keepLinks }, (progress) =>
      this.tracker.onTaskProgress(progress),
    );
    this.pool.warm(2);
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

  private async call(message: Message): Promise<ExecutionState> {
    this.tracker.onCall(message);
    const state = await this.pool.call(message);
    this.tracker.onAnswer(message, state);
    if (message.step === "survey" && "work" in state) this.options.onWork?.(state.work);
    return state;
  }
}
