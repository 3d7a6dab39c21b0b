// One round of PageRank on a range of pages. With damping d, a round computes for each page p
//
//   scores[p] = d · Σ x[q] / outDegree[q]  +  (d · dangling + 1 - d) · teleport[p]
//                  q→p
//
// where x is the vector that the round starts from, and `dangling` is the total of x over the pages without out-links.
// The work is done in three passes:
//
//   computeContributions   contributions[q] = x[q] / outDegree[q]
//   sumInLinks             inflow[p] = Σ contributions[q] over the links q→p
//   updateScores           scores[p] = d · inflow[p] + (d · dangling + 1 - d) · teleport[p]
//
// In a plain round, x is the previous round's scores. Under Anderson acceleration (anderson.ts) it is extrapolated from
// the last few rounds. Each page's sum has one writer and is added up in the order of the sources, so the result is
// reproducible. docs/ranking.md covers weights and the other modes.

import type { Weights } from "../graph/links.ts";
import { type Block, forEachTile } from "../graph/tiles.ts";

/** The solver's vectors, which all cover the same range of pages. */
export interface Vectors {
  /**
   * Each page's out-degree, which is 0 for a dangling page. In a weighted graph it is 1 or 0, because
   * `normaliseWeights` has already divided the weights. In a graph by item it is the sum of the weights.
   */
  divisors: Float64Array;
  /** The probability that a teleport lands on each page. */
  teleport: Float64Array;
  /** The previous round's result, which `updateScores` overwrites. */
  scores: Float64Array;
  /** The vector that this round starts from. */
  x: Float64Array;
  /** What each page passes along each of its links: x divided by the divisor, or 0 for a dangling page. */
  contributions: Float64Array;
}

/** The vectors that `updateScores` works on. `inflow` is the result of `sumInLinks`. */
type UpdateVectors = Omit<Vectors, "divisors" | "contributions"> & { inflow: Float64Array };

/** The sums that `computeContributions` returns. */
export interface MassSums {
  /** The total of x. */
  mass: number;
  /** The total of x over the dangling pages. */
  dangling: number;
}

/** The sums that `updateScores` returns. */
export interface UpdateSums {
  /** The L1 distance between x and the new scores. */
  change: number;
  /** The total of the new scores. */
  sum: number;
  /** The dot products of this round's residual with itself and with each earlier residual, newest first. */
  products: number[];
}

/** The scalars in `scores[p] = damping · scale · inflow[p] + teleported · teleport[p]`. */
export interface Formula {
  /** The factor that scales x, and with it the inflow, to a total of 1. It is 1 unless the state asks to rescale. */
  scale: number;
  damping: number;
  /** The total score that arrives by teleport: 1 - d, plus d times the dangling pages' score unless that leaks. */
  teleported: number;
}

/**
 * What Anderson acceleration keeps of one round. Single precision is enough, because the history only chooses where the
 * next round starts, and the error bound holds from any start.
 */
export interface AndersonHistory {
  /** This round's scores minus the previous round's. */
  step: Float32Array;
  /** (scores - x) / √(scores + x). See `recordHistory` for the reason. */
  residual: Float32Array;
}

/**
 * The number of pages in one call of an inner loop. A batch's vectors stay in the L1 cache from one loop to the next.
 * Short calls also let V8 see a whole function before it optimises it. Code that V8 optimised in the middle of one long
 * loop would be discarded at the end of each call.
 */
const PAGES_PER_BATCH = 512;

function subtractStep(x: Float64Array, coefficient: number, step: Float32Array, start: number, end: number): void {
  for (let page = start; page < end; page++) x[page] -= coefficient * step[page];
}

/** Sets x to `from` clamped at zero, divides it into contributions, and adds the batch's sums to `total`. */
function clampAndDivide(
  from: Float64Array,
  { x, contributions, divisors }: Omit<Vectors, "teleport">,
  start: number,
  end: number,
  total: MassSums,
): void {
  let mass = 0;
  let dangling = 0;
  for (let page = start; page < end; page++) {
    const score = Math.max(from[page], 0);
    const divisor = divisors[page];
    // This is arithmetic instead of a branch, because the processor cannot predict which pages are dangling.
    const isDangling = +(divisor === 0);
    x[page] = score;
    mass += score;
    dangling += isDangling * score;
    contributions[page] = (score - isDangling * score) / (divisor + isDangling);
  }
  total.mass += mass;
  total.dangling += dangling;
}

/**
 * The first pass. Sets x = max(0, scores - Σ coefficients[j] · steps[j]) and contributions = x / divisors, and returns
 * the sums over x. `steps` are those of the earlier rounds, newest first.
 */
export function computeContributions(
  vectors: Omit<Vectors, "teleport">,
  coefficients: ArrayLike<number>,
  steps: Float32Array[],
): MassSums {
  const total = { mass: 0, dangling: 0 };
  const from = coefficients.length > 0 ? vectors.x : vectors.scores;
  if (from === vectors.x) from.set(vectors.scores);
  for (let start = 0; start < vectors.x.length; start += PAGES_PER_BATCH) {
    const end = Math.min(vectors.x.length, start + PAGES_PER_BATCH);
    for (let j = 0; j < coefficients.length; j++) subtractStep(vectors.x, coefficients[j], steps[j], start, end);
    clampAndDivide(from, vectors, start, end, total);
  }
  return total;
}

/**
 * Does `inflow[target] += contributions[source]` for the links of one tile. A cell holds the source in its high bits
 * and the target in its low `bits`.
 */
function sumUnweightedTile(
  { cells, bits }: Block,
  start: number,
  end: number,
  contributions: Float64Array,
  inflow: Float64Array,
): void {
  const mask = (1 << bits) - 1;
  let link = start | 0;
  for (; (end - link) & 3; link++) inflow[cells[link] & mask] += contributions[cells[link] >>> bits];
  // Four contributions are loaded before the first is added, so that their cache misses overlap.
  for (; link < end; link += 4) {
    const a = cells[link];
    const b = cells[link + 1];
    const c = cells[link + 2];
    const d = cells[link + 3];
    const fromA = contributions[a >>> bits];
    const fromB = contributions[b >>> bits];
    const fromC = contributions[c >>> bits];
    const fromD = contributions[d >>> bits];
    inflow[a & mask] += fromA;
    inflow[b & mask] += fromB;
    inflow[c & mask] += fromC;
    inflow[d & mask] += fromD;
  }
}

/** Does `inflow[target] += weight · contributions[source]` for the links of one tile. */
function sumWeightedTile(
  block: Block,
  start: number,
  end: number,
  contributions: Float64Array,
  inflow: Float64Array,
): void {
  const { cells, bits } = block;
  const weights = block.weights as Weights;
  const mask = (1 << bits) - 1;
  let link = start | 0;
  for (; (end - link) & 3; link++) inflow[cells[link] & mask] += weights[link] * contributions[cells[link] >>> bits];
  // The loop is unrolled for the same reason as in `sumUnweightedTile`.
  for (; link < end; link += 4) {
    const a = cells[link];
    const b = cells[link + 1];
    const c = cells[link + 2];
    const d = cells[link + 3];
    const fromA = weights[link] * contributions[a >>> bits];
    const fromB = weights[link + 1] * contributions[b >>> bits];
    const fromC = weights[link + 2] * contributions[c >>> bits];
    const fromD = weights[link + 3] * contributions[d >>> bits];
    inflow[a & mask] += fromA;
    inflow[b & mask] += fromB;
    inflow[c & mask] += fromC;
    inflow[d & mask] += fromD;
  }
}

export type SumTile = typeof sumUnweightedTile;

/**
 * The second pass. Adds the contributions along one strip's links to `inflow`. `contributions` is indexed from the
 * shard's first page, and `inflow` from the strip's.
 */
export function sumInLinks(
  block: Block,
  strip: number,
  contributions: Float64Array,
  inflow: Float64Array,
  sumTile: SumTile = block.weights ? sumWeightedTile : sumUnweightedTile,
): void {
  forEachTile(block, strip, contributions, (start, end, tileContributions) =>
    sumTile(block, start, end, tileContributions, inflow),
  );
}

/**
 * Divides each link's weight, in place, by the total weight of its source's out-links. Dividing the source's score by
 * that total instead could overflow when the total is tiny.
 */
export function normaliseWeights(block: Block, outWeights: Float64Array): void {
  const { cells, weights, bits } = block;
  for (let strip = 0; weights && strip < block.strips; strip++) {
    forEachTile(block, strip, outWeights, (start, end, totals) => {
      for (let link = start; link < end; link++) if (weights[link] > 0) weights[link] /= totals[cells[link] >>> bits];
    });
  }
}

/** Returns the dot product over a range. It keeps two sums, so that an addition need not wait for the one before. */
function dotProduct(a: Float32Array, b: Float32Array, start: number, end: number): number {
  const first = start + ((end - start) & 1);
  let even = first > start ? a[start] * b[start] : 0;
  let odd = 0;
  for (let page = first; page < end; page += 2) {
    even += a[page] * b[page];
    odd += a[page + 1] * b[page + 1];
  }
  return even + odd;
}

/**
 * Records this round's step and residual. It must run before `applyFormula` overwrites the scores.
 *
 * The residual is divided by the square root of the score. Its Euclidean length then bounds its L1 norm, and the
 * highest-ranked pages do not dominate it.
 */
function recordHistory(
  vectors: UpdateVectors,
  { scale, damping, teleported }: Formula,
  history: AndersonHistory,
  start: number,
  end: number,
): void {
  const { scores, x, inflow, teleport } = vectors;
  const { step, residual } = history;
  const inflowFactor = damping * scale;
  for (let page = start; page < end; page++) {
    const score = inflowFactor * inflow[page] + teleported * teleport[page];
    const scaledX = scale * x[page];
    step[page] = score - scores[page];
    residual[page] = (score - scaledX) / Math.sqrt(score + scaledX + 1e-30);
  }
}

/** Writes the new scores, and adds the batch's change and sum to `total`. */
function applyFormula(
  vectors: UpdateVectors,
  { scale, damping, teleported }: Formula,
  start: number,
  end: number,
  total: UpdateSums,
): void {
  const { scores, x, inflow, teleport } = vectors;
  const inflowFactor = damping * scale;
  let change = 0;
  let sum = 0;
  for (let page = start; page < end; page++) {
    const next = inflowFactor * inflow[page] + teleported * teleport[page];
    change += Math.abs(next - scale * x[page]);
    sum += next;
    scores[page] = next;
  }
  total.change += change;
  total.sum += sum;
}

/**
 * The third pass. Turns the inflow into the new scores, and returns the sums that convergence.ts needs. Under Anderson
 * acceleration it also fills `history` for this round. `earlierResiduals` are newest first.
 */
export function updateScores(
  vectors: UpdateVectors,
  formula: Formula,
  history: AndersonHistory | undefined,
  earlierResiduals: Float32Array[],
): UpdateSums {
  const residuals = history ? [history.residual, ...earlierResiduals] : [];
  const total = { change: 0, sum: 0, products: residuals.map(() => 0) };
  for (let start = 0; start < vectors.x.length; start += PAGES_PER_BATCH) {
    const end = Math.min(vectors.x.length, start + PAGES_PER_BATCH);
    if (history) recordHistory(vectors, formula, history, start, end);
    applyFormula(vectors, formula, start, end, total);
    for (let j = 0; j < residuals.length; j++) total.products[j] += dotProduct(residuals[0], residuals[j], start, end);
  }
  return total;
}
