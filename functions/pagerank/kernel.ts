// One round of PageRank on a span of pages, in three passes:
//
//   spread   x = the last scores, extrapolated; share = x / out-links
//   flow     inflow = the sum of the shares of a page's in-links
//   settle   scores = d inflow + (d dangling + 1 - d) teleport
//
// Each page's sum has one writer, and is made in the order of the sources. docs/ranking.md has the formula.
import { type Block, eachTile } from "../graph/tiles.ts";

/** Vectors over the same pages. */
export interface Vectors {
  /** What a page's score is divided by to give each of its links a share; 0 for a dangling page. */
  divisors: Float64Array;
  teleport: Float64Array;
  /** The last round's result, which `settle` replaces. */
  scores: Float64Array;
  x: Float64Array;
  contributions: Float64Array;
}

type Settling = Omit<Vectors, "divisors" | "contributions"> & { inflow: Float64Array };

/** What `spread` finds in x. */
export interface MassSums {
  mass: number;
  dangling: number;
}

/** What `settle` finds. */
export interface UpdateSums {
  /** The L1 distance between x and the new scores. */
  change: number;
  sum: number;
  /** This round's residual times itself and each earlier one, newest first. */
  products: number[];
}

/** How inflow turns into scores. */
export interface Formula {
  /** Scales x, and with it the inflow, to a mass of 1. */
  scale: number;
  damping: number;
  /** The mass that lands by teleport. */
  teleported: number;
}

/**
 * The extrapolation's memory of one round. It only chooses where the next round starts, and the error bound holds from
 * any start, so single precision is enough.
 */
export interface AndersonHistory {
  /** The scores, less those of the round before. */
  step: Float32Array;
  /** The scores less x, over the root of the score. */
  residual: Float32Array;
}

/**
 * Pages for one call of an inner loop. Their vectors stay in the first cache from one loop to the next, and V8 has seen
 * all of a function before it optimises it; entered in mid-loop, the code would be thrown away at the end of each call.
 */
const BATCH = 512;

function subtract(x: Float64Array, factor: number, step: Float32Array, start: number, end: number): void {
  for (let page = start; page < end; page++) x[page] -= factor * step[page];
}

function share(
  { x, contributions, divisors }: Omit<Vectors, "teleport">,
  start: number,
  end: number,
  total: MassSums,
): void {
  let mass = 0;
  let dangling = 0;
  for (let page = start; page < end; page++) {
    const score = Math.max(x[page], 0);
    const divisor = divisors[page];
    // Without branches, since which pages dangle cannot be predicted.
    const dangles = +(divisor === 0);
    x[page] = score;
    mass += score;
    dangling += dangles * score;
    contributions[page] = (score - dangles * score) / (divisor + dangles);
  }
  total.mass += mass;
  total.dangling += dangling;
}

/** x = scores - Σ mix[j] steps[j], clamped at zero. */
export function computeContributions(
  v: Omit<Vectors, "teleport">,
  mix: ArrayLike<number>,
  steps: Float32Array[],
): MassSums {
  const total = { mass: 0, dangling: 0 };
  v.x.set(v.scores);
  for (let start = 0; start < v.x.length; start += BATCH) {
    const end = Math.min(v.x.length, start + BATCH);
    for (let j = 0; j < mix.length; j++) subtract(v.x, mix[j], steps[j], start, end);
    share(v, start, end, total);
  }
  return total;
}

function flowPlain(
  { cells, bits }: Block,
  start: number,
  end: number,
  contributions: Float64Array,
  inflow: Float64Array,
): void {
  const mask = (1 << bits) - 1;
  let link = start | 0;
  for (; (end - link) & 3; link++) inflow[cells[link] & mask] += contributions[cells[link] >>> bits];
  // Four shares are loaded before the first is added, so that their cache misses overlap.
  for (; link < end; link += 4) {
    const a = cells[link];
    const b = cells[link + 1];
    const c = cells[link + 2];
    const d = cells[link + 3];
    const shareA = contributions[a >>> bits];
    const shareB = contributions[b >>> bits];
    const shareC = contributions[c >>> bits];
    const shareD = contributions[d >>> bits];
    inflow[a & mask] += shareA;
    inflow[b & mask] += shareB;
    inflow[c & mask] += shareC;
    inflow[d & mask] += shareD;
  }
}

function flowWeighted(
  block: Block,
  start: number,
  end: number,
  contributions: Float64Array,
  inflow: Float64Array,
): void {
  const { cells, bits } = block;
  const weights = block.weights as Float64Array;
  const mask = (1 << bits) - 1;
  for (let link = start; link < end; link++)
    inflow[cells[link] & mask] += weights[link] * contributions[cells[link] >>> bits];
}

/** Adds what a strip's pages get to `inflow`, which starts at the strip's first page. */
export function sumInLinks(block: Block, strip: number, contributions: Float64Array, inflow: Float64Array): void {
  const flowTile = block.weights ? flowWeighted : flowPlain;
  eachTile(block, strip, contributions, (start, end, tileShares) => flowTile(block, start, end, tileShares, inflow));
}

/** Turns each weight into its part of the source's total. Dividing the score by a tiny total could overflow instead. */
export function normaliseWeights(block: Block, outWeights: Float64Array): void {
  const { cells, weights, bits } = block;
  for (let strip = 0; weights && strip < block.strips; strip++) {
    eachTile(block, strip, outWeights, (start, end, totals) => {
      for (let link = start; link < end; link++) if (weights[link] > 0) weights[link] /= totals[cells[link] >>> bits];
    });
  }
}

/** Two sums, because one addition would wait for the last. */
function product(a: Float32Array, b: Float32Array, start: number, end: number): number {
  const first = start + ((end - start) & 1);
  let even = first > start ? a[start] * b[start] : 0;
  let odd = 0;
  for (let page = first; page < end; page += 2) {
    even += a[page] * b[page];
    odd += a[page + 1] * b[page + 1];
  }
  return even + odd;
}

/** Measured against the root of the score, the residual's length bounds its L1 norm, and hubs do not drown the rest. */
function remember(
  v: Settling,
  { scale, damping, teleported }: Formula,
  memory: AndersonHistory,
  start: number,
  end: number,
): void {
  const { scores, x, inflow, teleport } = v;
  const { step, residual } = memory;
  const passed = damping * scale;
  for (let page = start; page < end; page++) {
    const score = passed * inflow[page] + teleported * teleport[page];
    const before = scale * x[page];
    step[page] = score - scores[page];
    residual[page] = (score - before) / Math.sqrt(score + before + 1e-30);
  }
}

function renew(
  v: Settling,
  { scale, damping, teleported }: Formula,
  start: number,
  end: number,
  total: UpdateSums,
): void {
  const { scores, x, inflow, teleport } = v;
  const passed = damping * scale;
  let change = 0;
  let sum = 0;
  for (let page = start; page < end; page++) {
    const next = passed * inflow[page] + teleported * teleport[page];
    change += Math.abs(next - scale * x[page]);
    sum += next;
    scores[page] = next;
  }
  total.change += change;
  total.sum += sum;
}

/** `memory`, if the round has one, is filled. `earlier` are the residuals of the rounds before, newest first. */
export function updateScores(
  v: Settling,
  formula: Formula,
  memory: AndersonHistory | undefined,
  earlier: Float32Array[],
): UpdateSums {
  const residuals = memory ? [memory.residual, ...earlier] : [];
  const total = { change: 0, sum: 0, products: residuals.map(() => 0) };
  for (let start = 0; start < v.x.length; start += BATCH) {
    const end = Math.min(v.x.length, start + BATCH);
    if (memory) remember(v, formula, memory, start, end);
    renew(v, formula, start, end, total);
    for (let j = 0; j < residuals.length; j++) total.products[j] += product(residuals[0], residuals[j], start, end);
  }
  return total;
}
