// Runs rounds in shared memory. The work is cut into the blocks' strips, which depend on the graph alone, and each strip
// leaves its own sums, so the result does not depend on how many threads there are or which takes what.
import { Worker } from "node:worker_threads";
import { sum, upTo } from "../base/arrays.ts";
import { assetPath } from "../base/assets.ts";
import type { Allocate } from "../graph/blocks.ts";
import { bandSpan, type Grid, type Span } from "../graph/grid.ts";
import type { Block } from "../graph/tiles.ts";
import {
  ANDERSON_DEPTH,
  formulaOf,
  nextSolverState,
  type SolverOptions,
  type SolverState,
  totalMass,
} from "./convergence.ts";
import { type AndersonHistory, computeContributions, sumInLinks, updateScores, type Vectors } from "./kernel.ts";

/** With fewer links and pages for each thread, the rounds are over before it has started. */
const WORK_FOR_A_THREAD = 1.5e6;
const LINKS_A_PAGE_COSTS = 8;

/** The counters: jobs taken, jobs open to be taken, and jobs done, since the start. */
const TAKEN = 0;
const OPEN = 1;
const DONE = 2;
const FAILED = 3;

/** The orders for the open jobs. */
const ROUND = 0;
const MEMORIES = 1;
const SCALE = 2;
const DAMPING = 3;
const TELEPORTED = 4;
const MIXED = 5;
const MIX = 6;

const SUMS = 2 + ANDERSON_DEPTH + 1;

export const inSharedMemory: Allocate = (bytes) => new SharedArrayBuffer(bytes);

interface Strip extends Span {
  block: number;
  /** Its number in the block. */
  index: number;
}

/** All that a thread needs. Every array is in shared memory. */
export interface SharedState {
  blocks: Block[];
  vectors: Vectors;
  /** Round r's memory is at r modulo the length. */
  ring: AndersonHistory[];
  strips: Strip[];
  counters: Int32Array;
  parameters: Float64Array;
  sums: Float64Array;
}

/** Those with the most links come first, so that no thread is left with a long one at the end. */
function stripsOf(grid: Grid, blocks: readonly Block[]): Strip[] {
  const strips = blocks.flatMap(({ strips, bits, across, starts }, block) => {
    const band = bandSpan(grid, block);
    return upTo(strips).map((index) => ({
      block,
      index,
      start: band.start + (index << bits),
      end: Math.min(band.end, band.start + ((index + 1) << bits)),
      links: starts[(index + 1) * across] - starts[index * across],
    }));
  });
  return strips.sort((a, b) => b.links - a.links);
}

/** The memories of `count` rounds up to `round`, newest first. */
function recall(ring: readonly AndersonHistory[], round: number, count: number): AndersonHistory[] {
  return Array.from({ length: count }, (_, age) => ring[(round - age) % ring.length]);
}

/** This thread's room for a strip's inflow. */
let room = new Float64Array(0);

/** A round is two jobs for each strip: first all are spread, then all get their inflow and are settled. */
function doJob({ blocks, vectors, ring, strips, parameters: orders, sums }: SharedState, job: number): void {
  const place = job % strips.length;
  const { block, index, start, end } = strips[place];
  const scores = vectors.scores.subarray(start, end);
  const x = vectors.x.subarray(start, end);
  const memoriesUpTo = (round: number, count: number): AndersonHistory[] =>
    recall(ring, round, count).map(({ step, residual }) => ({
      step: step.subarray(start, end),
      residual: residual.subarray(start, end),
    }));
  if (job % (2 * strips.length) < strips.length) {
    const [divisors, contributions] = [
      vectors.divisors.subarray(start, end),
      vectors.contributions.subarray(start, end),
    ];
    const steps = memoriesUpTo(orders[ROUND] - 1, orders[MIXED]).map(({ step }) => step);
    const { mass, dangling } = computeContributions(
      { scores, divisors, x, contributions },
      orders.subarray(MIX, MIX + orders[MIXED]),
      steps,
    );
    sums.set([mass, dangling], place * SUMS);
    return;
  }
  if (room.length < end - start) room = new Float64Array(end - start);
  const inflow = room.fill(0, 0, end - start);
  sumInLinks(blocks[block], index, vectors.contributions, inflow);
  const formula = { scale: orders[SCALE], damping: orders[DAMPING], teleported: orders[TELEPORTED] };
  const [memory, ...earlier] = memoriesUpTo(orders[ROUND], orders[MEMORIES]);
  const residuals = earlier.map(({ residual }) => residual);
  const settled = updateScores(
    { x, scores, teleport: vectors.teleport.subarray(start, end), inflow },
    formula,
    memory,
    residuals,
  );
  sums.set([settled.change, settled.sum, ...settled.products], place * SUMS);
}

/** Does open jobs until there is none, and returns how many have been opened. */
function doOpenJobs(workshop: SharedState): number {
  const { counters } = workshop;
  for (;;) {
    const open = Atomics.load(counters, OPEN);
    const job = Atomics.load(counters, TAKEN);
    if (job >= open) return open;
    if (Atomics.compareExchange(counters, TAKEN, job, job + 1) !== job) continue;
    try {
      doJob(workshop, job);
    } catch (error) {
      Atomics.store(counters, FAILED, 1);
      throw error;
    } finally {
      Atomics.add(counters, DONE, 1);
      Atomics.notify(counters, DONE);
    }
  }
}

/** What each further thread does until it is ended. */
export function runSolverThread(workshop: SharedState): never {
  for (;;) Atomics.wait(workshop.counters, OPEN, doOpenJobs(workshop));
}

export class ParallelSolver {
  private readonly workshop: SharedState;
  private readonly helpers: Worker[];
  private failure: Error | undefined;

  constructor(grid: Grid, blocks: Block[], vectors: Vectors, ring: AndersonHistory[], threads: number) {
    const strips = stripsOf(grid, blocks);
    const counters = new Int32Array(inSharedMemory(16));
    const orders = new Float64Array(inSharedMemory(8 * (MIX + ANDERSON_DEPTH)));
    const sums = new Float64Array(inSharedMemory(8 * SUMS * strips.length));
    this.workshop = { blocks, vectors, ring, strips, counters, parameters: orders, sums };
    const work = sum(blocks.map(({ cells }) => cells.length)) + LINKS_A_PAGE_COSTS * grid.size;
    const length = Math.min(threads - 1, strips.length - 1, Math.floor(work / WORK_FOR_A_THREAD));
    this.helpers = Array.from({ length }, () =>
      new Worker(assetPath("solver.js"), { workerData: this.workshop, execArgv: [] }).on("error", (error) => {
        this.failure = error;
      }),
    );
  }

  round(options: SolverOptions, state: SolverState): SolverState {
    const { parameters: orders } = this.workshop;
    orders.set([state.round + 1, state.historyLength], ROUND);
    orders.set([state.coefficients.length, ...state.coefficients], MIXED);
    const outflow = totalMass(this.doAllStrips().map(([mass, dangling]) => ({ mass, dangling })));
    const { scale, damping, teleported } = formulaOf(options, state, outflow);
    orders.set([scale, damping, teleported], SCALE);
    const parts = this.doAllStrips().map(([change, sum, ...rest]) => ({
      change,
      sum,
      products: rest.slice(0, state.historyLength),
    }));
    return nextSolverState(options, state, outflow, parts);
  }

  async close(): Promise<void> {
    await Promise.all(this.helpers.map((helper) => helper.terminate()));
    if (this.failure) throw this.failure;
  }

  private doAllStrips(): number[][] {
    const { counters, strips, sums } = this.workshop;
    Atomics.add(counters, OPEN, strips.length);
    Atomics.notify(counters, OPEN);
    const open = doOpenJobs(this.workshop);
    for (let done = Atomics.load(counters, DONE); done < open; done = Atomics.load(counters, DONE)) {
      Atomics.wait(counters, DONE, done);
    }
    if (Atomics.load(counters, FAILED)) throw new Error("a thread of the solver failed");
    return strips.map((_, index) => Array.from(sums.subarray(index * SUMS, (index + 1) * SUMS)));
  }
}
