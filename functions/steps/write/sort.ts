// Sorts one partition's pages by score, and writes their rows as a sorted run for the step `merge`. For the
// summary and the report, it also counts the partition's pages by score and finds its most wanted missing titles.
import { concatenate } from "../../base/arrays.ts";
import { shardsAcross } from "../../graph/grid.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { titleIndexOf } from "../../pipeline/titles.ts";
import { findWanted } from "../../pipeline/wanted.ts";
import { rangesOf } from "../../pipeline/write-tasks.ts";
import { densityOf } from "../../results/density.ts";
import { rowsPerChunk } from "../../results/rank-ranges.ts";
import { listOptionalColumns } from "../../results/row-writer.ts";
import { sortByRank } from "../../results/sort-by-rank.ts";
import { type Chunk, encodeSortedRun } from "../../results/sorted-runs.ts";
import { isPackOfItems } from "../../results/title-index.ts";
import type { Pack } from "../../store/pack.ts";
import { readTitles } from "../../titles/title-list.ts";

/** Lists the pages that are ranked, which are those whose `alive` flag is set. */
function alivePages(alive: Uint8Array): Uint32Array {
  const pages = new Uint32Array(alive.length);
  let count = 0;
  for (let page = 0; page < alive.length; page++) if (alive[page]) pages[count++] = page;
  return pages.subarray(0, count);
}

export const step: WorkStep<"sort"> = {
  async run(task) {
    const [graph, { solverOptions }, titleIndex] = await Promise.all([
      task.result("shard"),
      task.result("count"),
      titleIndexOf(task),
    ]);
    const { grid } = graph;
    const [start, end] = titleIndex.pageStarts.slice(task.index);
    const parts = shardsAcross(grid, { start, end });
    // A partition's pages may span several shards, so each vector is read in one slice from each of them.
    const readSlices = <T>(
      step: "weigh" | "reduce" | "solve",
      slice: (pack: Pack<unknown>, start: number, end: number) => Promise<T>,
    ): Promise<T[]> =>
      Promise.all(parts.map(async (part) => slice(await task.open(step, part.shard), part.start, part.end)));
    const readDegrees = async (name: string): Promise<Uint32Array> =>
      concatenate(Uint32Array, await readSlices("weigh", (pack, a, b) => pack.array(Uint32Array, name, a, b)));

    const titlePack = await titleIndex.open(task.index);
    const table = {
      titles: await readTitles(titlePack, "pages"),
      scores: concatenate(
        Float64Array,
        await readSlices(grid.shards > 1 ? "reduce" : "solve", (pack, a, b) =>
          pack.array(Float64Array, "scores", a, b),
        ),
      ),
      inLinks: await readDegrees("inLinks"),
      outLinks: await readDegrees("outLinks"),
      optionalColumns: listOptionalColumns({
        wikidata: titlePack.has("items") ? await titlePack.array(Uint32Array, "items") : undefined,
        ...(isPackOfItems(titlePack) && {
          label: await readTitles(titlePack, "labels"),
          wikis: await titlePack.array(Uint32Array, "wikiCounts"),
        }),
      }),
    };
    // Scores are scaled before the sort, because rounding may make two of them equal, and ties go by title.
    if (solverOptions.outputScale !== 1) table.scores = table.scores.map((score) => score * solverOptions.outputScale);
    const pages = alivePages(
      concatenate(Uint8Array, await readSlices("weigh", (pack, a, b) => pack.read("alive", a, b))),
    );
    sortByRank(pages, table.scores, table.titles);

    const { partitions } = titleIndex;
    const chunkRows = rowsPerChunk(grid.size, partitions, rangesOf(graph, task.state.shrinks));
    const chunks: Chunk[] = [];
    await task.store.write(task.ownKey("run"), encodeSortedRun(pages, table, chunkRows, chunks));
    return {
      result: {
        chunks,
        wanted: await findWanted(task),
        density: densityOf(pages, table.scores, table.inLinks),
        optionalColumns: table.optionalColumns.map(({ name }) => name),
      },
    };
  },
};
