// What is decided between two rounds, from a few sums alone: whether the mass is right, whether to stop, and where the
// next round starts. The in-memory loop and the sharded loop both steer by it.

import { sum } from "../base/arrays.ts";
import { RunFailed } from "../base/errors.ts";
import { counted } from "../base/wording.ts";
import { extrapolate } from "./anderson.ts";
import type { Formula, MassSums, UpdateSums } from "./kernel.ts";

/** How many earlier rounds the extrapolation draws on. */
export const ANDERSON_DEPTH = 5;

/** While each round shrinks the change to less than this share, plain rounds are as good, and cheaper. */
const SLOW = 0.5;

/** Far above what rounding does to a sum of billions of scores, and far below what a lost block of links does. */
const MASS_SLACK = 1e-9;

export interface SolverOptions {
  damping: number;
  /** Dangling pages' score leaks away. */
  leaks: boolean;
  /** What the output multiplies scores by. */
  outputScale: number;
  maxIterations: number;
  tolerance?: number;
  iterations?: number;
  untilChange?: number;
}

export interface SolverState {
  /** Rounds done. */
  round: number;
  done: boolean;
  /** How many rounds' memories the next round has: its own, and earlier ones. */
  historyLength: number;
  /** The products of the earlier rounds' residuals, newest first. */
  gram: number[][];
  /** The next round starts from the scores, less each earlier step times its number here. */
  coefficients: number[];
  /** The next round's start may not have a mass of 1. */
  rescale: boolean;
  change: number;
  errorBound: number;
  sum: number;
  /** Pairs of a round and its error bound; every round at first, then ever fewer. */
  bounds: [round: number, errorBound: number][];
}

export function initialSolverState(warm: boolean): SolverState {
  const unknown = { change: 2, errorBound: 2, sum: 1 };
  return { round: 0, done: false, historyLength: 0, gram: [], coefficients: [], rescale: warm, bounds: [], ...unknown };
}

/** What a round's rounding errors may add to the bound. No tolerance below it can be proven. */
export function roundingAllowance(damping: number): number {
  return (2 * Number.EPSILON) / (1 - damping);
}

export function totalMass(parts: readonly MassSums[]): MassSums {
  return { mass: sum(parts.map(({ mass }) => mass)), dangling: sum(parts.map(({ dangling }) => dangling)) };
}

export function formulaOf(
  { damping, leaks }: SolverOptions,
  state: SolverState,
  { mass, dangling }: MassSums,
): Formula {
  const scale = state.rescale && !leaks ? 1 / mass : 1;
  return { scale, damping, teleported: 1 - damping + (leaks ? 0 : damping * scale * dangling) };
}

function checkMass(options: SolverOptions, state: SolverState, outflow: MassSums, found: number): void {
  const { scale, damping, teleported } = formulaOf(options, state, outflow);
  const expected = damping * scale * (outflow.mass - outflow.dangling) + teleported;
  if (Math.abs(found - expected) <= MASS_SLACK) return;
  throw new RunFailed(
    `round ${state.round + 1} failed its mass check: the scores add up to ${found}, and should to ${expected}.\n` +
      "This is a fault in dumprank or in the machine, not in the input. Nothing was published.",
  );
}

function isDone(options: SolverOptions, round: number, change: number, errorBound: number): boolean {
  if (options.iterations !== undefined) return round >= options.iterations;
  const { tolerance = 0, untilChange = 0 } = options;
  if (errorBound <= tolerance || change * options.outputScale < untilChange) return true;
  if (round < options.maxIterations) return false;
  const [what, reached, wanted, flag] = untilChange
    ? ["last change", change * options.outputScale, untilChange, "--until-change"]
    : ["error bound", errorBound, tolerance, "--tolerance"];
  throw new RunFailed(
    `the ranks have not converged after ${counted(round, "round")}: the ${what} is ${reached.toExponential(2)}, ` +
      `and ${wanted.toExponential()} was asked for.\nRaise --max-iterations or ${flag}.`,
  );
}

/** The course after a round. `parts` are in the order of their pages. */
export function nextSolverState(
  options: SolverOptions,
  state: SolverState,
  outflow: MassSums,
  parts: readonly UpdateSums[],
): SolverState {
  const round = state.round + 1;
  const change = sum(parts.map((part) => part.change));
  const total = sum(parts.map((part) => part.sum));
  checkMass(options, state, outflow, total);
  const errorBound = (options.damping / (1 - options.damping)) * change + roundingAllowance(options.damping);
  const done = isDone(options, round, change, errorBound);

  const products = parts[0].products.map((_, j) => sum(parts.map((part) => part.products[j])));
  const gram = products.map((first, i) =>
    i === 0 ? products : [first, ...state.gram[i - 1].slice(0, products.length - 1)],
  );
  const mix = extrapolate(gram);
  const slow = options.tolerance !== undefined && round > 1 && change > SLOW * state.change;
  const listed = done || round % 10 ** Math.max(0, Math.floor(Math.log10(round)) - 2) === 0;
  return {
    round,
    done,
    historyLength: state.historyLength > 0 || slow ? Math.min(state.historyLength, ANDERSON_DEPTH) + 1 : 0,
    gram,
    coefficients: mix,
    rescale: mix.length > 0,
    change,
    errorBound,
    sum: total,
    bounds: listed ? [...state.bounds, [round, errorBound]] : state.bounds,
  };
}
