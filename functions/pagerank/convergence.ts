// The decisions between two rounds: whether the scores have the right total, whether to stop, and where the next round
// starts. They need only the few sums that kernel.ts returns, so the in-memory loop and the sharded loop share them.

import { sum } from "../base/arrays.ts";
import { RunFailed } from "../base/errors.ts";
import { formatCount } from "../base/wording.ts";
import { andersonCoefficients } from "./anderson.ts";
import type { Formula, MassSums, UpdateSums } from "./kernel.ts";

/** The number of earlier rounds that Anderson acceleration uses. */
export const ANDERSON_DEPTH = 5;

/**
 * Anderson acceleration starts once a round's change exceeds this fraction of the previous round's. Until then, plain
 * rounds converge as fast and cost less.
 */
const SLOW_CONVERGENCE_RATIO = 0.5;

/**
 * How far the scores' total may be from its expected value. This is far above the rounding error in a sum of billions
 * of scores, and far below the effect of a lost block of links.
 */
const MASS_TOLERANCE = 1e-9;

/** The formula's settings and the stopping rule, which is one of `tolerance`, `iterations` and `untilChange`. */
export interface SolverOptions {
  damping: number;
  /** Whether the score of dangling pages is lost (`--dangling ignore`) instead of being redistributed. */
  leaks: boolean;
  /** The factor by which the output multiplies scores: 1, or the number of pages under `--scale pages`. */
  outputScale: number;
  maxIterations: number;
  /** Stop once the error bound is at most this. Only this rule allows Anderson acceleration. */
  tolerance?: number;
  /** Stop after exactly this many rounds. */
  iterations?: number;
  /** Stop once a round's change, in the output's scale, is below this. */
  untilChange?: number;
}

/** What one round passes to the next, apart from the vectors. It is stored as JSON in receipts and checkpoints. */
export interface SolverState {
  /** The number of rounds completed. */
  round: number;
  done: boolean;
  /** How many rounds of `AndersonHistory` the next round uses, including its own. It is 0 until acceleration starts. */
  historyLength: number;
  /** The dot products of the recent rounds' residuals with one another, newest first. */
  gram: number[][];
  /** The next round starts from x = scores - Σ coefficients[j] · step[j]. The list is empty for a plain round. */
  coefficients: number[];
  /** Whether the next round must scale x to a total of 1, because x is extrapolated or comes from earlier results. */
  rescale: boolean;
  /** The L1 distance between the last round's x and its result. */
  change: number;
  /** An upper bound on the L1 distance between the scores and the exact solution. */
  errorBound: number;
  /** The total of the scores. */
  sum: number;
  /** The error bound after each round up to 1,000, then every 10th up to 10,000 and so on, and after the last. */
  bounds: [round: number, errorBound: number][];
}

/** Returns the state before the first round. A warm start is one from the scores of an earlier run. */
export function initialSolverState(warmStart: boolean): SolverState {
  // No two probability vectors are more than 2 apart in L1 distance.
  const placeholders = { change: 2, errorBound: 2, sum: 1 };
  return {
    round: 0,
    done: false,
    historyLength: 0,
    gram: [],
    coefficients: [],
    rescale: warmStart,
    bounds: [],
    ...placeholders,
  };
}

/** Returns the amount added to the error bound for a round's rounding errors. No smaller tolerance can be proven. */
export function roundingAllowance(damping: number): number {
  return (2 * Number.EPSILON) / (1 - damping);
}

/** Adds up the sums of all strips or shards, in the order given. */
export function totalMass(parts: readonly MassSums[]): MassSums {
  return { mass: sum(parts.map(({ mass }) => mass)), dangling: sum(parts.map(({ dangling }) => dangling)) };
}

/** Returns the formula's scalars for the next round, given the sums over that round's x. */
export function formulaOf(
  { damping, leaks }: SolverOptions,
  state: SolverState,
  { mass, dangling }: MassSums,
): Formula {
  const scale = state.rescale && !leaks ? 1 / mass : 1;
  return { scale, damping, teleported: 1 - damping + (leaks ? 0 : damping * scale * dangling) };
}

/** Throws unless the new scores add up to what the formula implies. This catches lost or repeated links. */
function checkMass(options: SolverOptions, state: SolverState, massSums: MassSums, actual: number): void {
  const { scale, damping, teleported } = formulaOf(options, state, massSums);
  const expected = damping * scale * (massSums.mass - massSums.dangling) + teleported;
  if (Math.abs(actual - expected) <= MASS_TOLERANCE) return;
  throw new RunFailed(
    `round ${state.round + 1} failed its mass check: the scores add up to ${actual}, and should to ${expected}.\n` +
      "This is a fault in dumprank or in the machine, not in the input. Nothing was published.",
  );
}

/** Applies the stopping rule. Throws `RunFailed` if `maxIterations` rounds have not met it. */
function isDone(options: SolverOptions, round: number, change: number, errorBound: number): boolean {
  if (options.iterations !== undefined) return round >= options.iterations;
  const { tolerance = 0, untilChange = 0 } = options;
  if (errorBound <= tolerance || change * options.outputScale < untilChange) return true;
  if (round < options.maxIterations) return false;
  const [measure, reached, wanted, flag] = untilChange
    ? ["last change", change * options.outputScale, untilChange, "--until-change"]
    : ["error bound", errorBound, tolerance, "--tolerance"];
  throw new RunFailed(
    `the ranks have not converged after ${formatCount(round, "round")}: the ${measure} is ${reached.toExponential(2)}, ` +
      `and ${wanted.toExponential()} was asked for.\nRaise --max-iterations or ${flag}.`,
  );
}

/**
 * Returns the state after a round, from the sums of its first pass (`massSums`) and its last (`parts`, one for each
 * strip or shard). The order of `parts` must be fixed, because floating-point addition is not associative.
 */
export function nextSolverState(
  options: SolverOptions,
  state: SolverState,
  massSums: MassSums,
  parts: readonly UpdateSums[],
): SolverState {
  const round = state.round + 1;
  const change = sum(parts.map((part) => part.change));
  const total = sum(parts.map((part) => part.sum));
  checkMass(options, state, massSums, total);
  // A round is a contraction by the factor d in the L1 norm, so this bound holds for any x.
  const errorBound = (options.damping / (1 - options.damping)) * change + roundingAllowance(options.damping);
  const done = isDone(options, round, change, errorBound);

  // The newest residual's dot products become the first row and column of the Gram matrix.
  const products = parts[0].products.map((_, j) => sum(parts.map((part) => part.products[j])));
  const gram = products.map((first, i) =>
    i === 0 ? products : [first, ...state.gram[i - 1].slice(0, products.length - 1)],
  );
  const coefficients = andersonCoefficients(gram);
  const convergesSlowly =
    options.tolerance !== undefined && round > 1 && change > SLOW_CONVERGENCE_RATIO * state.change;
  const recordsBound = done || round % 10 ** Math.max(0, Math.floor(Math.log10(round)) - 2) === 0;
  return {
    round,
    done,
    historyLength: state.historyLength > 0 || convergesSlowly ? Math.min(state.historyLength, ANDERSON_DEPTH) + 1 : 0,
    gram,
    coefficients,
    rescale: coefficients.length > 0,
    change,
    errorBound,
    sum: total,
    bounds: recordsBound ? [...state.bounds, [round, errorBound]] : state.bounds,
  };
}
