// Collects the links that `route` sent to this task from all splits, and sorts them into blocks. The solver reads the
// blocks as they are, so the links are shuffled only once in a run.
import pMap from "p-map";
import { sum } from "../../base/arrays.ts";
import { BadInput } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { groupDigits } from "../../base/wording.ts";
import { buildBlocks } from "../../graph/blocks.ts";
import { readLinks } from "../../graph/links.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS } from "../../pipeline/task.ts";

export const step: WorkStep<"build"> = {
  async run(task) {
    const [{ options, name }, { grid, weighted, routes }] = await Promise.all([
      task.result("survey"),
      task.result("shard"),
    ]);
    const packs = await task.openAll("route", routes);
    const links = sum(packs.map((pack) => pack.size(`${task.index}/pairs`) / 8));
    if (links > LIMITS.linksInShard) {
      throw new BadInput(
        `${name} puts ${groupDigits(links)} links in one shard, and the limit is ${groupDigits(LIMITS.linksInShard)}.\nRaise --shards.`,
      );
    }
    const lists = await pMap(packs, (pack) => readLinks(pack, `${task.index}`), PARALLEL_READS);
    return buildBlocks(grid, task.index, lists, { weighted, mergeDuplicates: options.duplicates === "once" });
  },
};
