// Loads the vectors and blocks of the task's shard in the form that the kernel needs.
import type { Allocate } from "../base/arrays.ts";
import { readBlock } from "../graph/blocks.ts";
import { packOf } from "../graph/grid.ts";
import type { Block } from "../graph/tiles.ts";
import { normaliseWeights } from "../pagerank/kernel.ts";
import { rankedBlocksStep } from "./degrees.ts";
import type { Task } from "./task.ts";

/** Fills `vector` with a section that `weigh` wrote, divided by `total`. */
async function fill(task: Task, name: string, total: number, vector: Float64Array): Promise<Float64Array> {
  const pack = await task.open("weigh", task.index);
  const values = name === "alive" ? await pack.read(name) : await pack.array(Float64Array, name);
  vector.set(values);
  for (let page = 0; page < vector.length; page++) vector[page] /= total;
  return vector;
}

/** Fills `vector` with the teleport probabilities, which are uniform unless the ranking is personalised. */
export async function fillTeleport(task: Task, vector: Float64Array): Promise<Float64Array> {
  const { teleport, pages } = await task.result("count");
  return teleport > 0 ? fill(task, "teleport", teleport, vector) : fill(task, "alive", pages, vector);
}

/**
 * Fills `vector` with the scores before the first round. `--iterations` and `--until-change` start from the uniform
 * vector by definition. The error bound of `--tolerance` holds from any start, and starting from the teleport vector
 * leaves unreachable pages at exactly 0.
 */
export async function fillStart(task: Task, vector: Float64Array): Promise<Float64Array> {
  const { start, pages, solverOptions } = await task.result("count");
  if (start > 0) return fill(task, "start", start, vector);
  return solverOptions.tolerance === undefined ? fill(task, "alive", pages, vector) : fillTeleport(task, vector);
}

/**
 * Fills in `divisors`, and returns a function that reads the shard's block for a band. In a weighted graph the weights
 * are normalised to a sum of 1 for each source, so the divisor is 1, or 0 for a dangling page. The counts of a graph by
 * item stay whole numbers, which take less memory, and the divisor is their sum.
 */
export async function prepareLinks(
  task: Task,
  divisors: Float64Array,
): Promise<(band: number, allocate?: Allocate) => Promise<Block>> {
  const [{ grid, weighted, byItem, dangling }, pack] = await Promise.all([
    task.result("shard"),
    task.open("weigh", task.index),
  ]);
  const outWeights = weighted ? await pack.array(Float64Array, "outWeights") : undefined;
  divisors.set((byItem ? outWeights : outWeights?.map(Math.sign)) ?? (await pack.array(Uint32Array, "outLinks")));
  return async (band, allocate) => {
    const block = await readBlock(
      await task.open(rankedBlocksStep(dangling), packOf(grid, task.index, band)),
      grid,
      band,
      allocate,
    );
    if (outWeights && !byItem) normaliseWeights(block, outWeights);
    return block;
  };
}
