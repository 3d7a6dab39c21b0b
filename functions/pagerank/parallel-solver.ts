// Runs rounds on several threads in shared memory. A job is half a round on one strip. The strips depend only on the
// graph, and each strip records its own sums, so the result does not depend on the number of threads or on which thread
// takes which job.

import { Worker } from "node:worker_threads";
import { type Allocate, sum, upTo } from "../base/arrays.ts";
import { assetPath } from "../base/assets.ts";
import { bandSpan, type Grid, type Span } from "../graph/grid.ts";
import { type Block, tilingOf } from "../graph/tiles.ts";
import {
  ANDERSON_DEPTH,
  formulaOf,
  nextSolverState,
  type SolverOptions,
  type SolverState,
  totalMass,
} from "./convergence.ts";
import {
  type AndersonHistory,
  computeContributions,
  type SumTile,
  sumInLinks,
  updateScores,
  type Vectors,
} from "./kernel.ts";
import { inSharedBuffer, sharedMemoryFor, sumTileIn } from "./shared-memory.ts";

/** The work, in links, that justifies a worker thread. With less, the rounds end before the thread has started. */
const MIN_WORK_PER_THREAD = 1.5e6;
/** The work on one page in a round, measured in links. */
const WORK_PER_PAGE = 8;

// Indexes into `SharedState.counters`. The three job counts run on from one round to the next.
const JOBS_TAKEN = 0;
const JOBS_OPENED = 1;
const JOBS_DONE = 2;
const FAILED = 3;

// Indexes into `SharedState.parameters`. The coefficients come last, because their number varies.
const ROUND = 0;
const HISTORY_LENGTH = 1;
const SCALE = 2;
const DAMPING = 3;
const TELEPORTED = 4;
const COEFFICIENT_COUNT = 5;
const COEFFICIENTS = 6;

/** A strip returns at most its change, its sum, and a dot product for each round of history. */
const SUMS_PER_STRIP = 2 + ANDERSON_DEPTH + 1;

/** A strip's range of target pages, and where its links are. */
interface Strip extends Span {
  block: number;
  /** The strip's index within its block. */
  index: number;
}

/** Everything that a solver thread needs. All arrays that a round changes are in shared memory, as are the links. */
interface SharedState {
  /** The memory of the links, the contributions and the inflows, if WebAssembly is to add them up. */
  memory: WebAssembly.Memory | undefined;
  /** Each thread's buffer for a strip's inflow. */
  inflows: Float64Array[];
  blocks: Block[];
  vectors: Vectors;
  /** A ring buffer: the history of round r is at r modulo the length. */
  history: AndersonHistory[];
  strips: Strip[];
  /** The job queue, which the threads update atomically. */
  counters: Int32Array;
  /** The scalars that the open jobs need. The main thread writes them before it opens the jobs. */
  parameters: Float64Array;
  /** The results of each strip's latest job. */
  sums: Float64Array;
}

/** The shared state, with what one thread has of its own. */
interface ThreadState extends SharedState {
  inflow: Float64Array;
  sumTile: SumTile | undefined;
}

function stateOfThread(shared: SharedState, thread: number): ThreadState {
  return { ...shared, inflow: shared.inflows[thread], sumTile: shared.memory && sumTileIn(shared.memory) };
}

/** Lists all strips, those with the most links first, so that no thread is left with a long job at the end. */
function listStrips(grid: Grid, blocks: readonly Block[]): Strip[] {
  const strips = blocks.flatMap(({ strips, bits, tilesPerStrip, starts }, block) => {
    const band = bandSpan(grid, block);
    return upTo(strips).map((index) => ({
      block,
      index,
      start: band.start + (index << bits),
      end: Math.min(band.end, band.start + ((index + 1) << bits)),
      links: starts[(index + 1) * tilesPerStrip] - starts[index * tilesPerStrip],
    }));
  });
  return strips.sort((a, b) => b.links - a.links);
}

/** Returns a span's part of the history of the `count` rounds up to and including `round`, newest first. */
function recentHistory(
  history: readonly AndersonHistory[],
  span: Span,
  round: number,
  count: number,
): AndersonHistory[] {
  return upTo(count).map((age) => {
    const { step, residual } = history[(round - age) % history.length];
    return { step: step.subarray(span.start, span.end), residual: residual.subarray(span.start, span.end) };
  });
}

/** Runs the kernel's first pass on one strip, and returns its sums. */
function computeStripContributions({ vectors, history, parameters }: SharedState, strip: Strip): number[] {
  const { start, end } = strip;
  const count = parameters[COEFFICIENT_COUNT];
  const { mass, dangling } = computeContributions(
    {
      scores: vectors.scores.subarray(start, end),
      divisors: vectors.divisors.subarray(start, end),
      x: vectors.x.subarray(start, end),
      contributions: vectors.contributions.subarray(start, end),
    },
    parameters.subarray(COEFFICIENTS, COEFFICIENTS + count),
    recentHistory(history, strip, parameters[ROUND] - 1, count).map(({ step }) => step),
  );
  return [mass, dangling];
}

/** Runs the kernel's second and third passes on one strip, and returns its sums. */
function updateStripScores(thread: ThreadState, strip: Strip): number[] {
  const { blocks, vectors, history, parameters } = thread;
  const { block, index, start, end } = strip;
  const inflow = thread.inflow.fill(0, 0, end - start);
  sumInLinks(blocks[block], index, vectors.contributions, inflow, thread.sumTile);
  const [current, ...earlier] = recentHistory(history, strip, parameters[ROUND], parameters[HISTORY_LENGTH]);
  const { change, sum, products } = updateScores(
    {
      x: vectors.x.subarray(start, end),
      scores: vectors.scores.subarray(start, end),
      teleport: vectors.teleport.subarray(start, end),
      inflow,
    },
    { scale: parameters[SCALE], damping: parameters[DAMPING], teleported: parameters[TELEPORTED] },
    current,
    earlier.map(({ residual }) => residual),
  );
  return [change, sum, ...products];
}

/** Runs a job by its number. A round has two jobs for each strip: all contributions first, and then all scores. */
function runJob(shared: ThreadState, job: number): void {
  const { strips, sums } = shared;
  const index = job % strips.length;
  const run = job % (2 * strips.length) < strips.length ? computeStripContributions : updateStripScores;
  sums.set(run(shared, strips[index]), index * SUMS_PER_STRIP);
}

/** Takes and runs open jobs until none is left. Returns the number of jobs that have been opened so far. */
function runOpenJobs(shared: ThreadState): number {
  const { counters } = shared;
  for (;;) {
    const opened = Atomics.load(counters, JOBS_OPENED);
    const job = Atomics.load(counters, JOBS_TAKEN);
    if (job >= opened) return opened;
    if (Atomics.compareExchange(counters, JOBS_TAKEN, job, job + 1) !== job) continue;
    try {
      runJob(shared, job);
    } catch (error) {
      Atomics.store(counters, FAILED, 1);
      throw error;
    } finally {
      Atomics.add(counters, JOBS_DONE, 1);
      Atomics.notify(counters, JOBS_DONE);
    }
  }
}

/** Runs jobs on a worker thread until the thread is terminated. */
export function runSolverThread(given: { shared: SharedState; thread: number }): never {
  const shared = stateOfThread(given.shared, given.thread);
  for (;;) Atomics.wait(shared.counters, JOBS_OPENED, runOpenJobs(shared));
}

/** Runs the rounds for a graph of one shard. The calling thread takes jobs too. */
export class ParallelSolver {
  /** Makes the arrays of the blocks' cells and of the contributions. */
  readonly allocate: Allocate;
  private readonly memory: WebAssembly.Memory | undefined;
  private shared!: ThreadState;
  private readonly workers: Worker[];
  private failure: Error | undefined;

  /** The threads start at once, so that they are ready by the time the links have been read. */
  constructor(
    private readonly grid: Grid,
    { links, weighted }: { links: number; weighted: boolean },
    threads: number,
  ) {
    const strips = sum(upTo(grid.bands).map((band) => tilingOf(grid, band).strips));
    const work = links + WORK_PER_PAGE * grid.size;
    const workerCount = Math.min(threads - 1, strips - 1, Math.floor(work / MIN_WORK_PER_THREAD));
    const bytes = 4 * links + 8 * grid.size + (workerCount + 1) * (8 << grid.stripBits);
    const room = weighted ? { allocate: inSharedBuffer } : sharedMemoryFor(grid.bands + workerCount + 2, bytes);
    this.allocate = room.allocate;
    this.memory = room.memory;
    this.workers = Array.from({ length: workerCount }, () =>
      new Worker(assetPath("solver.js"), { execArgv: [] }).on("error", (error) => {
        this.failure = error;
      }),
    );
  }

  /** Gives the threads the graph. The rounds then update `vectors` and `history` in place. */
  load(blocks: Block[], vectors: Vectors, history: AndersonHistory[]): void {
    const strips = listStrips(this.grid, blocks);
    const shared: SharedState = {
      memory: this.memory,
      inflows: upTo(this.workers.length + 1).map(() => this.allocate(Float64Array, 1 << this.grid.stripBits)),
      blocks,
      vectors,
      history,
      strips,
      counters: inSharedBuffer(Int32Array, 4),
      parameters: inSharedBuffer(Float64Array, COEFFICIENTS + ANDERSON_DEPTH),
      sums: inSharedBuffer(Float64Array, SUMS_PER_STRIP * strips.length),
    };
    for (const [index, worker] of this.workers.entries()) worker.postMessage({ shared, thread: index + 1 });
    this.shared = stateOfThread(shared, 0);
  }

  /** Runs one round and returns the state after it. It blocks until all threads have finished their jobs. */
  round(options: SolverOptions, state: SolverState): SolverState {
    const { parameters } = this.shared;
    parameters.set([state.round + 1, state.historyLength], ROUND);
    parameters.set([state.coefficients.length, ...state.coefficients], COEFFICIENT_COUNT);
    const massSums = totalMass(this.runOnAllStrips().map(([mass, dangling]) => ({ mass, dangling })));
    const { scale, damping, teleported } = formulaOf(options, state, massSums);
    parameters.set([scale, damping, teleported], SCALE);
    const parts = this.runOnAllStrips().map(([change, sum, ...rest]) => ({
      change,
      sum,
      products: rest.slice(0, state.historyLength),
    }));
    return nextSolverState(options, state, massSums, parts);
  }

  /** Terminates the worker threads, and throws the error of one that failed. */
  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
    if (this.failure) throw this.failure;
  }

  /** Opens one job for each strip, waits until all are done, and returns each strip's sums. */
  private runOnAllStrips(): number[][] {
    const { counters, strips, sums } = this.shared;
    Atomics.add(counters, JOBS_OPENED, strips.length);
    Atomics.notify(counters, JOBS_OPENED);
    const opened = runOpenJobs(this.shared);
    for (let done = Atomics.load(counters, JOBS_DONE); done < opened; done = Atomics.load(counters, JOBS_DONE)) {
      Atomics.wait(counters, JOBS_DONE, done);
    }
    if (Atomics.load(counters, FAILED)) throw new Error("a thread of the solver failed");
    return strips.map((_, index) => Array.from(sums.subarray(index * SUMS_PER_STRIP, (index + 1) * SUMS_PER_STRIP)));
  }
}
