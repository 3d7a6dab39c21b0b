// Runs the state machine in this process, with worker threads for Lambdas and a folder for S3.
import { randomUUID } from "node:crypto";
import { availableParallelism, totalmem } from "node:os";
import { BadInput, RunFailed } from "../../functions/base/errors.ts";
import type { Progress } from "../../functions/base/progress.ts";
import type { RunState } from "../../functions/pipeline/state.ts";
import type { Capacity } from "../../functions/pipeline/step.ts";
import type { RunRequest } from "../../functions/steps/read/survey.ts";
import type { Message } from "../../functions/steps/run.ts";
import { definition } from "../definition.ts";
import { interpret, StateError } from "./interpret.ts";
import { WorkerPool } from "./worker-pool.ts";

export interface EmbeddedOptions {
  /** The store. */
  folder: string;
  threads?: number;
  memory?: number;
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** Told the run's folder in the store, once it is known. */
  onWork?(work: string): void;
}

/** A machine's total differs by a little from one boot to the next, and a run with another memory is not resumed. */
const MEMORY_STEP = 32 * 2 ** 20;

function capacityOf({ threads = availableParallelism(), memory }: EmbeddedOptions): Capacity {
  const machine = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const half = Math.max(1, Math.round(machine / 2 / MEMORY_STEP)) * MEMORY_STEP;
  return { memory: memory ?? half, shared: true, concurrency: threads, threads };
}

/** Turns the calls that pass into progress. */
class Watcher {
  private progress: Progress = { step: "survey", done: 0, total: 1 };
  private inputBytes: number | undefined;

  constructor(private readonly tell: (progress: Progress) => void) {}

  called({ step, state }: Message): void {
    if (step === this.progress.step || step === "note" || step === "locate") return;
    const { round, errorBound } =
      state.round > 1 && ["map", "reduce", "check"].includes(step) ? this.progress : ({} as Progress);
    this.progress = {
      step,
      done: 0,
      total: state.count ?? 1,
      bytes: step === "parse" ? this.inputBytes : undefined,
      round,
      errorBound,
    };
    this.tell(this.progress);
  }

  answered({ step }: Message, state: RunState): void {
    this.inputBytes = state.bytes ?? this.inputBytes;
    if (step !== this.progress.step) return;
    const round = step === "check" ? { round: state.round - 1, errorBound: state.errorBound } : {};
    this.update({ done: Math.min(this.progress.total, this.progress.done + 1), ...round });
  }

  update(change: Partial<Progress> | { written: number }): void {
    this.progress = {
      ...this.progress,
      ...("written" in change ? { bytes: (this.progress.bytes ?? 0) + change.written } : change),
    };
    this.tell(this.progress);
  }
}

export class EmbeddedRun {
  private readonly pool: WorkerPool;
  private readonly watcher: Watcher;

  /** Its first threads start at once, and are ready by the time that the request is. */
  constructor(private readonly embedding: EmbeddedOptions) {
    this.watcher = new Watcher((progress) => embedding.onProgress?.(progress));
    const keepLinks = process.env.DUMPRANK_KEEP_LINKS !== "0";
    this.pool = new WorkerPool({ folder: embedding.folder, capacity: capacityOf(embedding), keepLinks }, (news) =>
      this.watcher.update(news),
    );
    this.pool.warm(2);
  }

  /** Returns the folder of the store that holds the results. */
  async execute(request: RunRequest): Promise<string> {
    const { signal } = this.embedding;
    const abort = (): void => void this.pool.close();
    signal?.addEventListener("abort", abort);
    try {
      const host = { name: randomUUID(), signal, call: (message: unknown) => this.call(message as Message) };
      const { results = "" } = (await interpret(definition(String), request, host)) as RunState;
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

  private async call(message: Message): Promise<RunState> {
    this.watcher.called(message);
    const state = await this.pool.call(message);
    this.watcher.answered(message, state);
    if (message.step === "survey") this.embedding.onWork?.(state.work);
    return state;
  }
}
