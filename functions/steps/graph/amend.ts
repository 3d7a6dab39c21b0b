// Rebuilds one pack of blocks for --dangling prune, which removes links, or for --dangling backlink, which adds some.
// The solver then ranks an ordinary graph, and needs no special case for either mode.
import { sum } from "../../base/arrays.ts";
import { readBlock } from "../../graph/blocks.ts";
import { bandSpan, bandsOf, blocksIn, type Grid, packOf, shardSpan } from "../../graph/grid.ts";
import { LinkList, type Links } from "../../graph/links.ts";
import { Tiler } from "../../graph/tiler.ts";
import { linksOf } from "../../graph/tiles.ts";
import { outLinksOf, outWeightsOf } from "../../pipeline/degrees.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";

/** Removes, in place, the links that have a pruned page at either end. */
function withoutPruned({ pairs, weights }: Links, firstSource: number, pruned: Uint8Array): Links {
  let kept = 0;
  for (let at = 0; at < pairs.length; at += 2) {
    if (pruned[firstSource + pairs[at]] || pruned[pairs[at + 1]]) continue;
    if (weights) weights[kept] = weights[at / 2];
    pairs[2 * kept] = pairs[at];
    pairs[2 * kept + 1] = pairs[at + 1];
    kept++;
  }
  return { pairs: pairs.subarray(0, 2 * kept), weights: weights?.subarray(0, kept) };
}

/**
 * Returns a link from each of the shard's dangling pages to each page that links to it, for the targets in this pack.
 */
async function backlinks(task: Task, grid: Grid, weighted: boolean): Promise<Links> {
  const { shard, bands } = blocksIn(grid, task.index);
  const sources = shardSpan(grid, shard);
  const [lowest, highest] = [bandSpan(grid, bands[0]).start, bandSpan(grid, bands[bands.length - 1]).end];
  const out = await (weighted ? outWeightsOf : outLinksOf)(task, "build", grid, shard);
  const list = new LinkList(weighted);
  for (let from = 0; from < grid.shards; from++) {
    for (const band of bandsOf(grid, shard)) {
      const block = await readBlock(await task.open("build", packOf(grid, from, band)), grid, band);
      const { pairs } = linksOf(block, shardSpan(grid, from).start, bandSpan(grid, band).start - sources.start);
      for (let at = 0; at < pairs.length; at += 2) {
        const [source, page] = [pairs[at], pairs[at + 1]];
        // A block is sorted, so duplicate links are neighbours.
        const repeat = at > 0 && source === pairs[at - 2] && page === pairs[at - 1];
        if (out[page] === 0 && !repeat && source >= lowest && source < highest) list.addWeighted(page, source, 1);
      }
    }
  }
  return list.links;
}

export const step: WorkStep<"amend"> = {
  async run(task) {
    const { grid, weighted, byItem, dangling } = await task.result("shard");
    const { shard, bands } = blocksIn(grid, task.index);
    const pack = await task.open("build", task.index);
    const pruned = dangling === "prune" ? await (await task.open("prune")).read("pruned") : undefined;
    const lists: Links[] = [];
    for (const band of bands) {
      const links = linksOf(await readBlock(pack, grid, band), 0, bandSpan(grid, band).start);
      lists.push(pruned ? withoutPruned(links, shardSpan(grid, shard).start, pruned) : links);
    }
    if (!pruned) lists.push(await backlinks(task, grid, weighted));
    const links = sum(lists.map(({ pairs }) => pairs.length / 2));
    const tiler = new Tiler(grid, task.index, links, { weighted, byItem, mergeDuplicates: false });
    for (const list of lists) tiler.add(list);
    return tiler.finish();
  },
};
