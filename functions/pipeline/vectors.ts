// Turns what `weigh` wrote into the vectors and blocks of a round.
import { type Allocate, readBlock } from "../graph/blocks.ts";
import { packOf } from "../graph/grid.ts";
import type { Block } from "../graph/tiles.ts";
import { normaliseWeights } from "../pagerank/kernel.ts";
import { rankedBlocksStep } from "./degrees.ts";
import type { Task } from "./task.ts";

async function fill(task: Task, name: string, total: number, vector: Float64Array): Promise<Float64Array> {
  const pack = await task.open("weigh", task.index);
  const values = name === "alive" ? await pack.read(name) : await pack.array(Float64Array, name);
  vector.set(values);
  for (let page = 0; page < vector.length; page++) vector[page] /= total;
  return vector;
}

export async function fillTeleport(task: Task, vector: Float64Array): Promise<Float64Array> {
  const { teleport, pages } = await task.result("count");
  return teleport > 0 ? fill(task, "teleport", teleport, vector) : fill(task, "alive", pages, vector);
}

/**
 * The scores before the first round. Counted rounds start from the uniform vector by definition. A proof may start
 * anywhere, and starting from the teleport vector leaves the pages that it cannot reach at exactly 0.
 */
export async function fillStart(task: Task, vector: Float64Array): Promise<Float64Array> {
  const { start, pages, solverOptions } = await task.result("count");
  if (start > 0) return fill(task, "start", start, vector);
  return solverOptions.tolerance === undefined ? fill(task, "alive", pages, vector) : fillTeleport(task, vector);
}

/** Fills in the divisors, and returns the way to the shard's blocks, ready to be pulled. */
export async function prepareLinks(
  task: Task,
  divisors: Float64Array,
): Promise<(band: number, allocate?: Allocate) => Promise<Block>> {
  const [{ grid, weighted, dangling }, pack] = await Promise.all([
    task.result("shard"),
    task.open("weigh", task.index),
  ]);
  const outWeights = weighted ? await pack.array(Float64Array, "outWeights") : undefined;
  divisors.set(outWeights?.map(Math.sign) ?? (await pack.array(Uint32Array, "outLinks")));
  return async (band, allocate) => {
    const block = await readBlock(
      await task.open(rankedBlocksStep(dangling), packOf(grid, task.index, band)),
      grid,
      band,
      allocate,
    );
    if (outWeights) normaliseWeights(block, outWeights);
    return block;
  };
}
