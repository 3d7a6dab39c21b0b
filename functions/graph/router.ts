import { type Grid, widthOf } from "./grid.ts";
import { LinkList, type Links } from "./links.ts";
import { DROP_REASONS, FIRST_DROP, ID_MASK } from "./page-numbers.ts";

const SELF_LINK = DROP_REASONS.length;

/** Sorts links into the packs of blocks that will hold them, and counts those that are dropped on the way. */
export class Router {
  readonly lists: LinkList[];
  private readonly drops = new Float64Array(DROP_REASONS.length + 1);

  constructor(
    private readonly grid: Grid,
    private readonly how: { weighted: boolean; reverse: boolean; dropSelfLinks: boolean },
    expected: number,
  ) {
    this.lists = Array.from({ length: grid.bands }, () => new LinkList(how.weighted, (1.5 * expected) / grid.bands));
  }

  /** The links' ends are outcomes. */
  add({ pairs, weights }: Links): void {
    const { lists, drops } = this;
    const { reverse, dropSelfLinks } = this.how;
    const sharded = this.grid.shards > 1;
    const width = widthOf(this.grid.size, this.grid.bands) | 0;
    for (let at = 0; at < pairs.length; at += 2) {
      const from = pairs[at] | 0;
      const to = pairs[at + 1] & ID_MASK;
      // A muted source's links were never the graph's, so they do not count as dropped.
      if (from < 0) continue;
      if (to >= FIRST_DROP) drops[to - FIRST_DROP]++;
      else if (from === to && dropSelfLinks) drops[SELF_LINK]++;
      else {
        const source = reverse ? to : from;
        const target = reverse ? from : to;
        const pack = ((sharded ? source : target) / width) | 0;
        const local = sharded ? source - pack * width : source;
        if (weights) lists[pack].addWeighted(local, target, weights[at >>> 1]);
        else lists[pack].add(local, target);
      }
    }
  }

  get dropped(): Record<string, number> {
    return Object.fromEntries([...DROP_REASONS, "selfLink"].map((reason, index) => [reason, this.drops[index]]));
  }
}
