// Sorts one partition's pages by score, and writes their rows as a run.
import { concatenate } from "../../base/arrays.ts";
import { shardsAcross } from "../../graph/grid.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { titleIndexOf } from "../../pipeline/titles.ts";
import { type Density, densityOf } from "../../results/density.ts";
import { sortByRank } from "../../results/sort-by-rank.ts";
import { chunkSections } from "../../results/sorted-runs.ts";
import type { Pack, Section } from "../../store/pack.ts";
import { readTitles } from "../../titles/title-list.ts";

/** What merging holds of all runs together. */
const ROWS_IN_MEMORY = 2 ** 18;

export interface Sorted {
  density: Density;
  hasItems: boolean;
}

function alivePages(alive: Uint8Array): Uint32Array {
  const pages = new Uint32Array(alive.length);
  let count = 0;
  for (let page = 0; page < alive.length; page++) if (alive[page]) pages[count++] = page;
  return pages.subarray(0, count);
}

export const step: WorkStep<"sort"> = {
  async run(task) {
    const [{ grid }, { solverOptions }, titleIndex] = await Promise.all([
      task.result("shard"),
      task.result("count"),
      titleIndexOf(task),
    ]);
    const [start, end] = titleIndex.starts.slice(task.index);
    const parts = shardsAcross(grid, { start, end });
    const read = <T>(
      step: "weigh" | "reduce" | "solve",
      slice: (pack: Pack<unknown>, start: number, end: number) => Promise<T>,
    ): Promise<T[]> =>
      Promise.all(parts.map(async (part) => slice(await task.open(step, part.shard), part.start, part.end)));
    const counts = async (name: string): Promise<Uint32Array> =>
      concatenate(Uint32Array, await read("weigh", (pack, a, b) => pack.array(Uint32Array, name, a, b)));

    const listed = await titleIndex.open(task.index);
    const table = {
      titles: await readTitles(listed, "pages"),
      scores: concatenate(
        Float64Array,
        await read(grid.shards > 1 ? "reduce" : "solve", (pack, a, b) => pack.array(Float64Array, "scores", a, b)),
      ),
      inLinks: await counts("inLinks"),
      outLinks: await counts("outLinks"),
      items: listed.has("items") ? await listed.array(Uint32Array, "items") : undefined,
    };
    // Scaling comes first, since it may round two scores to one.
    if (solverOptions.outputScale !== 1) table.scores = table.scores.map((score) => score * solverOptions.outputScale);
    const pages = alivePages(concatenate(Uint8Array, await read("weigh", (pack, a, b) => pack.read("alive", a, b))));
    sortByRank(pages, table.scores, table.titles);

    const rows = Math.max(2048, Math.min(2 ** 14, Math.ceil(ROWS_IN_MEMORY / titleIndex.partitions)));
    function* sections(): Iterable<Section> {
      for (let chunk = 0; chunk * rows < pages.length; chunk++)
        yield* chunkSections(chunk, pages.subarray(chunk * rows, (chunk + 1) * rows), table);
    }
    return {
      sections: sections(),
      result: { density: densityOf(pages, table.scores, table.inLinks), hasItems: table.items !== undefined },
    };
  },
};
