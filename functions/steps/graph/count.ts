// Adds up the shards' counts, and sets the goal of the rounds.

import { sum } from "../../base/arrays.ts";
import { BadInput } from "../../base/errors.ts";
import type { SolverOptions } from "../../pagerank/convergence.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { noPages } from "./shard.ts";
import type { Weighed } from "./weigh.ts";

export interface Counted extends Weighed {
  solverOptions: SolverOptions;
}

export const step: WorkStep<Counted> = {
  async make(task) {
    const [request, { grid }] = await Promise.all([task.result("survey"), task.result("shard")]);
    const shards = await task.results("weigh", grid.shards);
    const total = (count: keyof Weighed): number => sum(shards.map((shard) => shard[count]));
    const [pages, pruned] = [total("pages"), total("pruned")];
    if (pages === 0 && pruned > 0) {
      throw new BadInput(
        `${request.name} has no page left after --dangling prune: its links form no cycle.\nChoose another --dangling mode.`,
      );
    }
    if (pages === 0) throw noPages(request);
    const { damping, dangling, scale, maxIterations, tolerance, iterations, untilChange } = request.options;
    const outputScale = scale === "pages" ? pages : 1;
    const solverOptions = {
      damping,
      leaks: dangling === "ignore",
      outputScale,
      maxIterations,
      tolerance,
      iterations,
      untilChange,
    };
    return {
      result: {
        pages,
        pruned,
        dangling: total("dangling"),
        teleport: total("teleport"),
        start: total("start"),
        solverOptions,
      },
    };
  },
};
