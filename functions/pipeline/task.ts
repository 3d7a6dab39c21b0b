import pMap from "p-map";
import { DamagedFile } from "../base/errors.ts";
import { MeteredStore, type Traffic } from "../store/metered.ts";
import { Pack, type Section, writePack } from "../store/pack.ts";
import type { StepResults } from "./receipts.ts";
import type { RunState } from "./state.ts";
import type { Capacity, StepContext, TaskOutput } from "./step.ts";
import { STEPS, type StepName } from "./step-table.ts";

/** Requests in flight when a task reads from many packs. */
export const PARALLEL_READS = { concurrency: 16 };

/** Long work saves its place when less time than this is left. */
const MARGIN_MS = 120_000;

export interface TaskMetrics extends Traffic {
  /** Milliseconds since 1970. */
  start: number;
  end: number;
}

/** The `meta` of a task's pack. */
export interface Receipt<Result> {
  result: Result;
  metrics: TaskMetrics;
}

function now(): number {
  return Math.round((performance.timeOrigin + performance.now()) * 10) / 10;
}

/** The folder that holds a step's files. */
export function folderOf(state: RunState, step: StepName, round = state.round): string {
  const { scope } = STEPS[step];
  const titles = `${state.work}titles-${state.shrinks.splits}-${state.shrinks.partitions}/`;
  const graph = `${titles}graph-${state.shrinks.shards}/`;
  const folder = { input: state.work, titles, graph, round: graph }[scope];
  return scope === "round" ? `${folder}${step}/${round}/` : `${folder}${step}/`;
}

/** One call of a step: which task it is, and the way to what earlier tasks made. */
export class Task {
  readonly store: MeteredStore;
  readonly capacity: Capacity;
  readonly index: number;
  private readonly start = now();
  private readonly opened = new Map<string, Promise<Pack<unknown>>>();

  constructor(
    readonly step: StepName,
    readonly state: RunState,
    readonly context: StepContext,
  ) {
    this.store = new MeteredStore(
      context.store,
      step === "unpack" ? (written) => context.onProgress?.({ written }) : undefined,
    );
    this.capacity = context.capacity;
    this.index = state.task ?? 0;
  }

  /** A task's files differ in their ending alone, so a damaged one leads to the task that makes it again. */
  key(step: StepName, index = 0, ending = "pack", round = this.state.round): string {
    return `${folderOf(this.state, step, round)}${index}.${ending}`;
  }

  /** The key of a further file of this task. */
  ownKey(ending: string): string {
    return this.key(this.step, this.index, ending);
  }

  open<S extends keyof StepResults>(
    step: S,
    index = 0,
    round = this.state.round,
  ): Promise<Pack<Receipt<StepResults[S]>>> {
    const key = this.key(step, index, "pack", round);
    const pack = this.opened.get(key) ?? Pack.open<unknown>(this.store, key);
    this.opened.set(key, pack);
    return pack as Promise<Pack<Receipt<StepResults[S]>>>;
  }

  openAll<S extends keyof StepResults>(step: S, count: number): Promise<Pack<Receipt<StepResults[S]>>[]> {
    return pMap(Array(count).keys(), (index) => this.open(step, index), PARALLEL_READS);
  }

  async result<S extends keyof StepResults>(step: S, index = 0, round = this.state.round): Promise<StepResults[S]> {
    return (await this.open(step, index, round)).meta.result;
  }

  async results<S extends keyof StepResults>(step: S, count: number): Promise<StepResults[S][]> {
    return (await this.openAll(step, count)).map((pack) => pack.meta.result);
  }

  /** The pack at a key, unless it is absent or damaged and so has to be made. */
  async find<Meta>(key: string): Promise<Pack<Meta> | undefined> {
    try {
      return await Pack.open<Meta>(this.store, key);
    } catch (error) {
      if (error instanceof DamagedFile) return undefined;
      throw error;
    }
  }

  /** Writes what was made, and returns its result. */
  async finish<Result>(made: TaskOutput<Result>, key = this.ownKey("pack")): Promise<Result> {
    let result = made.result;
    await writePack(this.store, key, made.sections ?? [], (): Receipt<Result> => {
      result = made.result instanceof Function ? made.result() : made.result;
      return { result, metrics: this.metrics() };
    });
    return result as Result;
  }

  metrics(): TaskMetrics {
    return { start: this.start, end: now(), ...this.store.traffic };
  }

  /** Whether work that takes `nextMs` more should wait for the next call. */
  mustPause(nextMs = 0): boolean {
    return this.context.timeLeft() < MARGIN_MS + nextMs;
  }

  saveCheckpoint(sections: Iterable<Section>, meta: unknown): Promise<void> {
    return writePack(this.store, this.ownKey("checkpoint"), sections, () => meta);
  }

  loadCheckpoint<Meta>(): Promise<Pack<Meta> | undefined> {
    return this.find<Meta>(this.ownKey("checkpoint"));
  }
}
