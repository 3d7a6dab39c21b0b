import { type Grid, widthOf } from "./grid.ts";
import { LinkList, type Links } from "./links.ts";
import { DROP_REASONS, FIRST_DROP, ID_MASK } from "./page-numbers.ts";

/** The index at which self-links are counted, after the drop reasons. */
const SELF_LINK = DROP_REASONS.length;

/** Distributes links to the packs of blocks that will hold them, and counts the links that are dropped. */
export class Router {
  /** The links for each pack. Sources are relative to the shard's first page, and targets are page numbers. */
  readonly lists: LinkList[];
  private readonly drops = new Float64Array(DROP_REASONS.length + 1);

  constructor(
    private readonly grid: Grid,
    private readonly options: { weighted: boolean; reverse: boolean; dropSelfLinks: boolean },
    expectedLinks: number,
  ) {
    this.lists = Array.from(
      { length: grid.bands },
      () => new LinkList(options.weighted, (1.5 * expectedLinks) / grid.bands),
    );
  }

  /** Routes links whose ends are `pageOrDrop` values (see page-numbers.ts). */
  add({ pairs, weights }: Links): void {
    const { lists, drops } = this;
    const { reverse, dropSelfLinks } = this.options;
    const sharded = this.grid.shards > 1;
    const width = widthOf(this.grid.size, this.grid.bands) | 0;
    for (let at = 0; at < pairs.length; at += 2) {
      const from = pairs[at] | 0;
      const to = pairs[at + 1] & ID_MASK;
      // IGNORE_LINKS is the sign bit. Such a link was never part of the graph, so it does not count as dropped.
      if (from < 0) continue;
      if (to >= FIRST_DROP) drops[to - FIRST_DROP]++;
      else if (from === to && dropSelfLinks) drops[SELF_LINK]++;
      else {
        const source = reverse ? to : from;
        const target = reverse ? from : to;
        const pack = ((sharded ? source : target) / width) | 0;
        const sourceInShard = sharded ? source - pack * width : source;
        if (weights) lists[pack].addWeighted(sourceInShard, target, weights[at >>> 1]);
        else lists[pack].add(sourceInShard, target);
      }
    }
  }

  /** Routes the reverse of each link. Self-links are left out, and `add` alone counts the dropped links. */
  addMirrored({ pairs, weights }: Links): void {
    const mirrored = new LinkList(weights !== undefined, pairs.length / 2);
    for (let at = 0; at < pairs.length; at += 2) {
      const from = pairs[at] | 0;
      const to = pairs[at + 1] & ID_MASK;
      if (from >= 0 && to < FIRST_DROP && from !== to) mirrored.addWeighted(to, from, weights?.[at >>> 1] ?? 1);
    }
    this.add(mirrored.links);
  }

  /** The number of links dropped for each reason. */
  get dropped(): Record<string, number> {
    return Object.fromEntries([...DROP_REASONS, "selfLink"].map((reason, index) => [reason, this.drops[index]]));
  }
}
