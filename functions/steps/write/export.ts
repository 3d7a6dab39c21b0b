// Writes one further result file.

import { csvOf } from "../../exports/csv.ts";
import { jsonlOf } from "../../exports/jsonl.ts";
import { linkRows } from "../../exports/links.ts";
import { pageBatches, type RankTable } from "../../exports/table.ts";
import { readBlock } from "../../graph/blocks.ts";
import { bandSpan, packOf, shardSpan } from "../../graph/grid.ts";
import { linksOf } from "../../graph/tiles.ts";
import { rankedBlocksStep } from "../../pipeline/degrees.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { titleIndexOf } from "../../pipeline/titles.ts";
import { compareRanks } from "../../results/changes.ts";
import { verifyChecksum, writeChecksummed } from "../../results/checksummed-file.ts";
import { type ExportName, exportsOf } from "../../results/files.ts";
import { resultFile } from "../../results/manifest.ts";

async function* links(task: Task): AsyncIterable<Uint8Array> {
  const [{ grid, dangling }, titleIndex] = await Promise.all([task.result("shard"), titleIndexOf(task)]);
  for (let shard = 0; shard < grid.shards; shard++) {
    const sources = await titleIndex.titles(shardSpan(grid, shard));
    for (let band = 0; band < grid.bands; band++) {
      const block = await readBlock(await task.open(rankedBlocksStep(dangling), packOf(grid, shard, band)), grid, band);
      if (block.cells.length > 0)
        yield* linkRows(linksOf(block, 0, 0), sources, await titleIndex.titles(bandSpan(grid, band)));
    }
  }
}

/** The key of `ranks.tsv`, once it is seen to be sound: what is made of it gets a checksum of its own. */
async function soundRanks(task: Task): Promise<string> {
  const ranks = await task.result("merge");
  await verifyChecksum(task.store, ranks);
  return ranks.key;
}

async function tableOf(task: Task): Promise<RankTable> {
  const [{ hasItems }, key] = await Promise.all([task.result("sort"), soundRanks(task)]);
  return { hasItems, batches: pageBatches(task.store, key) };
}

async function* changes(task: Task): AsyncIterable<Uint8Array> {
  const [{ previous = "" }, key] = await Promise.all([task.result("survey"), soundRanks(task)]);
  const found = await compareRanks(await resultFile(previous, "ranks.tsv", task.store), { store: task.store, key });
  yield Buffer.from(`${JSON.stringify(found, null, 2)}\n`);
}

const WRITERS: Record<ExportName, (task: Task) => Promise<AsyncIterable<Uint8Array>>> = {
  "links.tsv": async (task) => links(task),
  "changes.json": async (task) => changes(task),
  "ranks.csv": async (task) => csvOf(await tableOf(task)),
  "ranks.jsonl": async (task) => jsonlOf(await tableOf(task)),
  "ranks.parquet": async (task) => (await import("../../exports/parquet.ts")).parquetOf(await tableOf(task)),
};

export const step: WorkStep<"export"> = {
  async run(task) {
    const name = exportsOf(await task.result("survey"))[task.index];
    return { result: await writeChecksummed(task.store, task.ownKey(name), name, await WRITERS[name](task)) };
  },
};
