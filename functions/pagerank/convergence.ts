// What is decided between two rounds, from a few sums alone: whether the mass is right, whether to stop, and where the
// next round starts. The in-memory loop and the sharded loop both steer by it.

import { sum } from "../base/arrays.ts";
import { counted, RunFailed } from "../base/errors.ts";
import { extrapolate } from "./anderson.ts";
import type { Formula, Outflow, Settled } from "./kernel.ts";

/** How many earlier rounds the extrapolation draws on. */
export const DEPTH = 5;

/** While each round shrinks the change to less than this share, plain rounds are as good, and cheaper. */
const SLOW = 0.5;

/** Far above what rounding does to a sum of billions of scores, and far below what a lost block of links does. */
const MASS_SLACK = 1e-9;

export interface Goal {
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

export interface Course {
  /** Rounds done. */
  round: number;
  done: boolean;
  /** How many rounds' memories the next round has: its own, and earlier ones. */
  memories: number;
  /** The products of the earlier rounds' residuals, newest first. */
  gram: number[][];
  /** The next round starts from the scores, less each earlier step times its number here. */
  mix: number[];
  /** The next round's start may not have a mass of 1. */
  rescale: boolean;
  change: number;
  errorBound: number;
  sum: number;
  /** Pairs of a round and its error bound; every round at first, then ever fewer. */
  bounds: [round: number, errorBound: number][];
}

export function firstCourse(warm: boolean): Course {
  const unknown = { change: 2, errorBound: 2, sum: 1 };
  return { round: 0, done: false, memories: 0, gram: [], mix: [], rescale: warm, bounds: [], ...unknown };
}

/** What a round's rounding errors may add to the bound. No tolerance below it can be proven. */
export function roundingAllowance(damping: number): number {
  return (2 * Number.EPSILON) / (1 - damping);
}

export function totalOutflow(parts: readonly Outflow[]): Outflow {
  return { mass: sum(parts.map(({ mass }) => mass)), dangling: sum(parts.map(({ dangling }) => dangling)) };
}

export function formulaOf({ damping, leaks }: Goal, course: Course, { mass, dangling }: Outflow): Formula {
  const scale = course.rescale && !leaks ? 1 / mass : 1;
  return { scale, damping, teleported: 1 - damping + (leaks ? 0 : damping * scale * dangling) };
}

function checkMass(goal: Goal, course: Course, outflow: Outflow, found: number): void {
  const { scale, damping, teleported } = formulaOf(goal, course, outflow);
  const expected = damping * scale * (outflow.mass - outflow.dangling) + teleported;
  if (Math.abs(found - expected) <= MASS_SLACK) return;
  throw new RunFailed(
    `round ${course.round + 1} failed its mass check: the scores add up to ${found}, and should to ${expected}.\n` +
      "This is a fault in dumprank or in the machine, not in the input. Nothing was published.",
  );
}

function isDone(goal: Goal, round: number, change: number, errorBound: number): boolean {
  if (goal.iterations !== undefined) return round >= goal.iterations;
  const { tolerance = 0, untilChange = 0 } = goal;
  if (errorBound <= tolerance || change * goal.outputScale < untilChange) return true;
  if (round < goal.maxIterations) return false;
  const [what, reached, wanted, flag] = untilChange
    ? ["last change", change * goal.outputScale, untilChange, "--until-change"]
    : ["error bound", errorBound, tolerance, "--tolerance"];
  throw new RunFailed(
    `the ranks have not converged after ${counted(round, "round")}: the ${what} is ${reached.toExponential(2)}, ` +
      `and ${wanted.toExponential()} was asked for.\nRaise --max-iterations or ${flag}.`,
  );
}

/** The course after a round. `parts` are in the order of their pages. */
export function nextCourse(goal: Goal, course: Course, outflow: Outflow, parts: readonly Settled[]): Course {
  const round = course.round + 1;
  const change = sum(parts.map((part) => part.change));
  const total = sum(parts.map((part) => part.sum));
  checkMass(goal, course, outflow, total);
  const errorBound = (goal.damping / (1 - goal.damping)) * change + roundingAllowance(goal.damping);
  const done = isDone(goal, round, change, errorBound);

  const products = parts[0].products.map((_, j) => sum(parts.map((part) => part.products[j])));
  const gram = products.map((first, i) =>
    i === 0 ? products : [first, ...course.gram[i - 1].slice(0, products.length - 1)],
  );
  const mix = extrapolate(gram);
  const slow = goal.tolerance !== undefined && round > 1 && change > SLOW * course.change;
  const listed = done || round % 10 ** Math.max(0, Math.floor(Math.log10(round)) - 2) === 0;
  return {
    round,
    done,
    memories: course.memories > 0 || slow ? Math.min(course.memories, DEPTH) + 1 : 0,
    gram,
    mix,
    rescale: mix.length > 0,
    change,
    errorBound,
    sum: total,
    bounds: listed ? [...course.bounds, [round, errorBound]] : course.bounds,
  };
}
