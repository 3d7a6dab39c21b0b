// Finds the pages that --dangling prune removes, by peeling: a page goes once its last link that carries score has
// gone. Each link is looked at once, however long the chain. The section `pruned` has a byte for each page.
import pMap from "p-map";
import { prefixSums, Uint32List, upTo } from "../../base/arrays.ts";
import { readBlock } from "../../graph/blocks.ts";
import { bandSpan, type Grid, lengthOf, packOf, shardSpan, widthOf } from "../../graph/grid.ts";
import type { Links } from "../../graph/links.ts";
import { linksOf } from "../../graph/tiles.ts";
import { PAUSED, type WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS, type Task } from "../../pipeline/task.ts";

const WAITING = 2;
const PRUNED = 1;

/** A band's in-links that carry score: those of its page r come from `sources[bounds[r]]` up to `sources[bounds[r + 1]]`. */
interface Rows {
  bounds: Uint32Array;
  sources: Uint32Array;
}

function rowsOf(lists: readonly Links[], pages: number): Rows {
  function eachCarrying(visit: (source: number, target: number) => void): void {
    for (const { pairs, weights } of lists) {
      for (let at = 0; at < pairs.length; at += 2) if (!weights || weights[at / 2] > 0) visit(pairs[at], pairs[at + 1]);
    }
  }
  // Counted two places on, so that each row's cursor ends where the next row starts.
  const bounds = new Uint32Array(pages + 2);
  eachCarrying((_, target) => bounds[target + 2]++);
  prefixSums(bounds);
  const sources = new Uint32Array(bounds[pages + 1]);
  eachCarrying((source, target) => {
    sources[bounds[target + 1]++] = source;
  });
  return { bounds, sources };
}

/** The rows of each band, as many bands as fit in a third of the memory. */
class Bands {
  private readonly held = new Map<number, Rows>();
  private bytes = 0;

  constructor(
    private readonly task: Task,
    private readonly grid: Grid,
  ) {}

  atHand(band: number): Rows | undefined {
    return this.held.get(band);
  }

  async read(band: number): Promise<Rows> {
    const { task, grid } = this;
    const bytesOf = ({ bounds, sources }: Rows): number => bounds.byteLength + sources.byteLength;
    for (const [oldest, rows] of this.held) {
      if (this.bytes <= task.capacity.memory / 3) break;
      this.bytes -= bytesOf(rows);
      this.held.delete(oldest);
    }
    const read = async (shard: number): Promise<Links> => {
      const block = await readBlock(await task.open("build", packOf(grid, shard, band)), grid, band);
      return linksOf(block, shardSpan(grid, shard).start, 0);
    };
    const rows = rowsOf(await pMap(upTo(grid.shards), read, PARALLEL_READS), lengthOf(bandSpan(grid, band)));
    this.held.set(band, rows);
    this.bytes += bytesOf(rows);
    return rows;
  }
}

function countSources({ sources }: Rows, counts: Uint32Array): void {
  for (let link = 0; link < sources.length; link++) counts[sources[link]]++;
}

export const step: WorkStep<null> = {
  async make(task) {
    const { grid } = await task.result("shard");
    const width = widthOf(grid.size, grid.bands);
    const bands = new Bands(task, grid);
    const place = await task.loadCheckpoint<number>();
    const left = (await place?.array(Uint32Array, "left")) ?? new Uint32Array(grid.size);
    const state = (await place?.read("state")) ?? new Uint8Array(grid.size);
    let loads = 0;

    async function pause(counted: number): Promise<typeof PAUSED> {
      await task.saveCheckpoint(
        [
          ["left", left],
          ["state", state],
        ],
        counted,
      );
      return PAUSED;
    }

    for (let band = place?.meta ?? 0; band < grid.bands; band++) {
      if (loads++ > 0 && task.mustPause()) return pause(band);
      countSources(await bands.read(band), left);
    }

    const waiting = upTo(grid.bands).map(() => new Uint32List());
    /** The bands where pages wait, first come first served. */
    const busy = new Set<number>();
    function remove(page: number): void {
      const band = Math.floor(page / width);
      state[page] = WAITING;
      waiting[band].push(page);
      busy.add(band);
    }
    for (let page = 0; page < grid.size; page++) if (left[page] === 0 && state[page] !== PRUNED) remove(page);

    for (const band of busy) {
      if (!bands.atHand(band) && loads++ > 0 && task.mustPause()) return pause(grid.bands);
      const { bounds, sources } = bands.atHand(band) ?? (await bands.read(band));
      while (waiting[band].length > 0) {
        const page = waiting[band].pop();
        const row = page - band * width;
        state[page] = PRUNED;
        for (let link = bounds[row]; link < bounds[row + 1]; link++)
          if (--left[sources[link]] === 0) remove(sources[link]);
      }
      busy.delete(band);
    }
    return { sections: [["pruned", state]], result: null };
  },
};
