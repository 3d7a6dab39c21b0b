// Collects the links that `route` sent to this task from all splits, and sorts them into blocks. The solver reads the
// blocks as they are, so the links are shuffled only once in a run.

import pMap from "p-map";
import { sum } from "../../base/arrays.ts";
import { copyLinks, type Links, readLinks } from "../../graph/links.ts";
import { Tiler } from "../../graph/tiler.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS } from "../../pipeline/task.ts";
import { bytesOf, type Pack, viewAs } from "../../store/pack.ts";

/** Reads links that `route` took from wiki graphs, with the number of each link's wiki in place of a weight. */
async function readLinksWithWikis(pack: Pack<unknown>, index: number, into: Links): Promise<void> {
  const [pairs, wikiEnds] = (await pack.readTogether([`${index}/pairs`, `${index}/wikiEnds`])).map((bytes) =>
    viewAs(Uint32Array, bytes),
  );
  into.pairs.set(pairs);
  for (let at = 0; at < wikiEnds.length; at += 2)
    into.weights?.fill(wikiEnds[at], at > 0 ? wikiEnds[at - 1] : 0, wikiEnds[at + 1]);
}

export const step: WorkStep<"build"> = {
  async run(task) {
    const { index } = task;
    const [{ options, stored }, { grid, weighted, byItem, routes }] = await Promise.all([
      task.result("survey"),
      task.result("shard"),
    ]);
    const packs = await task.openAll("route", routes);
    const counts = packs.map((pack) => pack.size(`${index}/pairs`) / 8);
    // A stored graph by item has its weights already.
    const countWikis = byItem && !stored;
    const mergeDuplicates = byItem || options.duplicates === "once";
    const tiler = new Tiler(grid, index, sum(counts), { weighted, byItem, mergeDuplicates, countWikis });
    const rooms = counts.map((count) => tiler.take(count));
    async function read(pack: Pack<unknown>, route: number): Promise<void> {
      if (countWikis) await readLinksWithWikis(pack, index, rooms[route]);
      else if (weighted) copyLinks(await readLinks(pack, `${index}`), rooms[route]);
      else await pack.read(`${index}/pairs`, 0, Infinity, bytesOf(rooms[route].pairs));
    }
    await pMap(packs, read, PARALLEL_READS);
    return tiler.finish();
  },
};
