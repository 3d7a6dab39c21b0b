// A task is one unit of a step's work, such as parsing one split. This file gives it the keys of its own files, and
// access to earlier tasks' packs.
import pMap from "p-map";
import { DamagedFile } from "../base/errors.ts";
import { MeteredStore, type Traffic } from "../store/metered.ts";
import { Pack, type Section, writePack } from "../store/pack.ts";
import type { ResultOf } from "./receipts.ts";
import type { Capacity } from "./sizing.ts";
import type { WorkLocation } from "./state.ts";
import type { StepContext, TaskOutput } from "./step.ts";
import { type ReceiptStepName, STEPS, type StepName } from "./step-table.ts";

/** The options of `pMap` for a task that reads from many packs. */
export const PARALLEL_READS = { concurrency: 16 };

/** A long task saves a checkpoint when less time than this is left. */
const PAUSE_MARGIN_MS = 120_000;

/** When a task ran, in milliseconds since 1970, and what it asked of the store. */
export interface TaskMetrics extends Traffic {
  start: number;
  end: number;
}

/** The `meta` of a task's pack. */
export interface Receipt<Result> {
  result: Result;
  metrics: TaskMetrics;
}

/** The pack that a task of the step wrote. */
export type TaskPack<Name extends ReceiptStepName> = Pack<Receipt<ResultOf<Name>>>;

function now(): number {
  return Math.round((performance.timeOrigin + performance.now()) * 10) / 10;
}

/**
 * Returns the folder that holds a step's files, those of all rounds included. The path contains the counts of
 * shrinkings that the step depends on, so after a shrinking the step starts again in an empty folder.
 */
export function stepFolder({ work, shrinks }: WorkLocation, step: StepName): string {
  const titles = `${work}titles-${shrinks.splits}-${shrinks.partitions}/`;
  const graph = `${titles}graph-${shrinks.shards}/`;
  return `${{ input: work, titles, graph, round: graph }[STEPS[step].scope]}${step}/`;
}

export class Task {
  readonly store: MeteredStore;
  readonly capacity: Capacity;
  /** The number of the split, partition or shard that this task is for; 0 for a step with a single task. */
  readonly index: number;
  private readonly start = now();
  private readonly opened = new Map<string, Promise<Pack<unknown>>>();

  constructor(
    readonly step: StepName,
    readonly state: WorkLocation & { task?: number },
    readonly context: StepContext,
  ) {
    this.store = new MeteredStore(
      context.store,
      step === "unpack" ? (written) => context.onProgress?.({ written }) : undefined,
    );
    this.capacity = context.capacity;
    this.index = state.task ?? 0;
  }

  /**
   * Returns the key of a file of any task. A task's files differ only in their extension, which lets `diagnose` go from
   * a damaged file to the receipt that it must delete to have the file made again.
   */
  key(step: StepName, index = 0, extension = "pack", round = this.state.round): string {
    const roundFolder = STEPS[step].scope === "round" ? `${round}/` : "";
    return `${stepFolder(this.state, step)}${roundFolder}${index}.${extension}`;
  }

  /** Returns the key of one of this task's files. */
  ownKey(extension: string): string {
    return this.key(this.step, this.index, extension);
  }

  /** Opens the pack of an earlier task. It throws `DamagedFile` if the pack is missing or damaged. */
  open<Name extends ReceiptStepName>(step: Name, index = 0, round = this.state.round): Promise<TaskPack<Name>> {
    const key = this.key(step, index, "pack", round);
    const pack = this.opened.get(key) ?? Pack.open<unknown>(this.store, key);
    this.opened.set(key, pack);
    return pack as Promise<TaskPack<Name>>;
  }

  /** Opens the packs of the first `count` tasks of a step. */
  openAll<Name extends ReceiptStepName>(step: Name, count: number): Promise<TaskPack<Name>[]> {
    return pMap(Array(count).keys(), (index) => this.open(step, index), PARALLEL_READS);
  }

  /** Reads the result in an earlier task's receipt. */
  async result<Name extends ReceiptStepName>(step: Name, index = 0, round = this.state.round): Promise<ResultOf<Name>> {
    return (await this.open(step, index, round)).meta.result;
  }

  async results<Name extends ReceiptStepName>(step: Name, count: number): Promise<ResultOf<Name>[]> {
    return (await this.openAll(step, count)).map((pack) => pack.meta.result);
  }

  /** Opens a pack that need not exist. A damaged one counts as absent, so that the caller makes it again. */
  async tryOpen<Meta>(key: string): Promise<Pack<Meta> | undefined> {
    try {
      return await Pack.open<Meta>(this.store, key);
    } catch (error) {
      if (error instanceof DamagedFile) return undefined;
      throw error;
    }
  }

  /** Writes the task's output as a pack with a receipt, and returns the result. */
  async finish<Result>(output: TaskOutput<Result>, key = this.ownKey("pack")): Promise<Result> {
    let result = output.result;
    await writePack(this.store, key, output.sections ?? [], (): Receipt<Result> => {
      result = output.result instanceof Function ? output.result() : output.result;
      return { result, metrics: this.metrics() };
    });
    return result as Result;
  }

  /** Returns the task's time and traffic so far. */
  metrics(): TaskMetrics {
    return { start: this.start, end: now(), ...this.store.traffic };
  }

  /** Says whether the task should pause now rather than start work that takes `nextMs` milliseconds. */
  mustPause(nextMs = 0): boolean {
    return this.context.timeLeft() < PAUSE_MARGIN_MS + nextMs;
  }

  saveCheckpoint(sections: Iterable<Section>, meta: unknown): Promise<void> {
    return writePack(this.store, this.ownKey("checkpoint"), sections, () => meta);
  }

  loadCheckpoint<Meta>(): Promise<Pack<Meta> | undefined> {
    return this.tryOpen<Meta>(this.ownKey("checkpoint"));
  }
}
