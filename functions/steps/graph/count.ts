// Adds up the shards' totals, and derives the solver's options from them and from the request.

import { sum } from "../../base/arrays.ts";
import { BadInput } from "../../base/errors.ts";
import { noPagesError } from "../../pipeline/no-pages.ts";
import type { PageTotals } from "../../pipeline/receipts.ts";
import type { WorkStep } from "../../pipeline/step.ts";

export const step: WorkStep<"count"> = {
  async run(task) {
    const [request, { grid }] = await Promise.all([task.result("survey"), task.result("shard")]);
    const shards = await task.results("weigh", grid.shards);
    const total = (count: keyof PageTotals): number => sum(shards.map((shard) => shard[count]));
    const [pages, pruned] = [total("pages"), total("pruned")];
    if (pages === 0 && pruned > 0) {
      throw new BadInput(
        `${request.name} has no page left after --dangling prune: its links form no cycle.\nChoose another --dangling mode.`,
      );
    }
    if (pages === 0) throw noPagesError(request);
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
