// Finds the pages that --dangling prune removes. It peels the graph: a page is removed once the last of its out-links
// with a weight above zero leads to a removed page. Each link is looked at once, however long the chain. The section
// `pruned` has one byte for each page.
import pMap from "p-map";
import { prefixSums, Uint32List, upTo } from "../../base/arrays.ts";
import { readBlock } from "../../graph/blocks.ts";
import { bandSpan, type Grid, lengthOf, packOf, shardSpan, widthOf } from "../../graph/grid.ts";
import type { Links } from "../../graph/links.ts";
import { linksOf } from "../../graph/tiles.ts";
import { PAUSED, type WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS, type Task } from "../../pipeline/task.ts";

/** A page's status. A queued page is known to be dangling, and its in-links have yet to be removed. */
const QUEUED = 2;
const PRUNED = 1;

/** A band's in-links in CSR form: page r's sources are `sources[bounds[r]]` up to `sources[bounds[r + 1]]`. */
interface InLinks {
  bounds: Uint32Array;
  sources: Uint32Array;
}

/** Groups links by their target, and leaves out those of weight zero, which carry no score. */
function inLinksOf(lists: readonly Links[], pages: number): InLinks {
  function eachLink(visit: (source: number, target: number) => void): void {
    for (const { pairs, weights } of lists) {
      for (let at = 0; at < pairs.length; at += 2) if (!weights || weights[at / 2] > 0) visit(pairs[at], pairs[at + 1]);
    }
  }
  // A counting sort. Each count is stored two entries ahead, so that filling a row moves its cursor to the next row's start.
  const bounds = new Uint32Array(pages + 2);
  eachLink((_, target) => bounds[target + 2]++);
  prefixSums(bounds);
  const sources = new Uint32Array(bounds[pages + 1]);
  eachLink((source, target) => {
    sources[bounds[target + 1]++] = source;
  });
  return { bounds, sources };
}

/** Keeps the in-links of as many bands as fit in a third of the memory. */
class InLinkCache {
  private readonly byBand = new Map<number, InLinks>();
  private bytes = 0;

  constructor(
    private readonly task: Task,
    private readonly grid: Grid,
  ) {}

  cached(band: number): InLinks | undefined {
    return this.byBand.get(band);
  }

  async read(band: number): Promise<InLinks> {
    const { task, grid } = this;
    const bytesOf = ({ bounds, sources }: InLinks): number => bounds.byteLength + sources.byteLength;
    for (const [oldest, inLinks] of this.byBand) {
      if (this.bytes <= task.capacity.memory / 3) break;
      this.bytes -= bytesOf(inLinks);
      this.byBand.delete(oldest);
    }
    const read = async (shard: number): Promise<Links> => {
      const block = await readBlock(await task.open("build", packOf(grid, shard, band)), grid, band);
      return linksOf(block, shardSpan(grid, shard).start, 0);
    };
    const inLinks = inLinksOf(await pMap(upTo(grid.shards), read, PARALLEL_READS), lengthOf(bandSpan(grid, band)));
    this.byBand.set(band, inLinks);
    this.bytes += bytesOf(inLinks);
    return inLinks;
  }
}

function addOutDegrees({ sources }: InLinks, counts: Uint32Array): void {
  for (let link = 0; link < sources.length; link++) counts[sources[link]]++;
}

export const step: WorkStep<"prune"> = {
  async run(task) {
    const { grid } = await task.result("shard");
    const width = widthOf(grid.size, grid.bands);
    const bands = new InLinkCache(task, grid);
    const checkpoint = await task.loadCheckpoint<number>();
    const outDegrees = (await checkpoint?.array(Uint32Array, "outDegrees")) ?? new Uint32Array(grid.size);
    const status = (await checkpoint?.read("status")) ?? new Uint8Array(grid.size);
    let loads = 0;

    async function pause(bandsCounted: number): Promise<typeof PAUSED> {
      await task.saveCheckpoint(
        [
          ["outDegrees", outDegrees],
          ["status", status],
        ],
        bandsCounted,
      );
      return PAUSED;
    }

    for (let band = checkpoint?.meta ?? 0; band < grid.bands; band++) {
      if (loads++ > 0 && task.mustPause()) return pause(band);
      addOutDegrees(await bands.read(band), outDegrees);
    }

    const queues = upTo(grid.bands).map(() => new Uint32List());
    // These are the bands that have queued pages. Iterating over a Set also visits what is added to it meanwhile.
    const busy = new Set<number>();
    function remove(page: number): void {
      const band = Math.floor(page / width);
      status[page] = QUEUED;
      queues[band].push(page);
      busy.add(band);
    }
    for (let page = 0; page < grid.size; page++) if (outDegrees[page] === 0 && status[page] !== PRUNED) remove(page);

    for (const band of busy) {
      if (!bands.cached(band) && loads++ > 0 && task.mustPause()) return pause(grid.bands);
      const { bounds, sources } = bands.cached(band) ?? (await bands.read(band));
      while (queues[band].length > 0) {
        const page = queues[band].pop();
        const row = page - band * width;
        status[page] = PRUNED;
        for (let link = bounds[row]; link < bounds[row + 1]; link++)
          if (--outDegrees[sources[link]] === 0) remove(sources[link]);
      }
      busy.delete(band);
    }
    return { sections: [["pruned", status]], result: null };
  },
};
