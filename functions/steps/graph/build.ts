// Collects the links that `route` sent to this task from all splits, and sorts them into blocks. The solver reads the
// blocks as they are, so the links are shuffled only once in a run.

import pMap from "p-map";
import { sum } from "../../base/arrays.ts";
import { BadInput } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { Scratch } from "../../base/scratch.ts";
import { groupDigits } from "../../base/wording.ts";
import { buildBlocks } from "../../graph/blocks.ts";
import { type Links, linkBytes, readLinks } from "../../graph/links.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS } from "../../pipeline/task.ts";
import { type Pack, viewAs } from "../../store/pack.ts";

/** Reads links that `route` took from wiki graphs, with the number of each link's wiki in place of a weight. */
async function readLinksWithWikis(pack: Pack<unknown>, index: number): Promise<Links> {
  const [pairs, wikiEnds] = (await pack.readTogether([`${index}/pairs`, `${index}/wikiEnds`])).map((bytes) =>
    viewAs(Uint32Array, bytes),
  );
  const weights = new Uint16Array(pairs.length / 2);
  for (let at = 0; at < wikiEnds.length; at += 2)
    weights.fill(wikiEnds[at], at > 0 ? wikiEnds[at - 1] : 0, wikiEnds[at + 1]);
  return { pairs, weights };
}

export const step: WorkStep<"build"> = {
  async run(task) {
    const [{ options, name, stored }, { grid, weighted, byItem, routes }] = await Promise.all([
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
    // A stored graph by item has its weights already.
    const countWikis = byItem && !stored;
    // The links are there as pairs and as cells. Each page has up to three counts.
    const scratch = new Scratch(2 * linkBytes(links, weighted) + (weighted ? 18 : 10) * grid.size);
    const read = (pack: Pack<unknown>): Promise<Links> =>
      countWikis ? readLinksWithWikis(pack, task.index) : readLinks(pack, `${task.index}`, scratch);
    const settings = { weighted, byItem, mergeDuplicates: byItem || options.duplicates === "once", countWikis };
    const { sections, result } = buildBlocks(
      grid,
      task.index,
      await pMap(packs, read, PARALLEL_READS),
      settings,
      scratch,
    );
    return { sections: scratch.releaseAfter(sections), result };
  },
};
