// Writes the optional result files, one in each task: those that --export asks for, and `changes.json`.

import { concatenate } from "../../base/arrays.ts";
import { encodeCsv } from "../../exports/csv.ts";
import { encodeJsonl } from "../../exports/jsonl.ts";
import { encodeLinkRows } from "../../exports/links.ts";
import { encodeSitelinkRows } from "../../exports/sitelinks.ts";
import type { RankTable } from "../../exports/table.ts";
import { readBlock } from "../../graph/blocks.ts";
import { bandSpan, packOf, shardSpan, shardsAcross } from "../../graph/grid.ts";
import { linksOf } from "../../graph/tiles.ts";
import { rankedBlocksStep } from "../../pipeline/degrees.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { titleIndexOf } from "../../pipeline/titles.ts";
import { resolveResultFile } from "../../results/address.ts";
import { compareRanks } from "../../results/changes.ts";
import { verifyChecksum, writeChecksummed } from "../../results/checksummed-file.ts";
import { columnsWith } from "../../results/columns.ts";
import { type ExportName, exportsOf } from "../../results/files.ts";
import { readPageBatches } from "../../results/rows.ts";
import { readTargetedTitles } from "../../results/title-index.ts";

/** Yields the bytes of `links.tsv`, block by block, so that only one shard's and one band's titles are in memory. */
async function* encodeLinks(task: Task): AsyncIterable<Uint8Array> {
  const [{ grid, dangling }, titleIndex] = await Promise.all([task.result("shard"), titleIndexOf(task)]);
  for (let shard = 0; shard < grid.shards; shard++) {
    const sources = await titleIndex.titles(shardSpan(grid, shard));
    for (let band = 0; band < grid.bands; band++) {
      const block = await readBlock(await task.open(rankedBlocksStep(dangling), packOf(grid, shard, band)), grid, band);
      if (block.cells.length > 0)
        yield* encodeLinkRows(linksOf(block, 0, 0), sources, await titleIndex.titles(bandSpan(grid, band)));
    }
  }
}

/** Yields the bytes of `sitelinks.tsv`. Only one slice of sitelinks is in memory, with the range of items that it names. */
async function* encodeSitelinks(task: Task): AsyncIterable<Uint8Array> {
  const [{ grid }, titleIndex] = await Promise.all([task.result("shard"), titleIndexOf(task)]);
  for (let partition = 0; partition < titleIndex.partitions; partition++) {
    for await (const { titles, targets } of readTargetedTitles(await titleIndex.open(partition), "sitelinks")) {
      const span = {
        start: targets.reduce((a, b) => Math.min(a, b)),
        end: targets.reduce((a, b) => Math.max(a, b)) + 1,
      };
      const flags = shardsAcross(grid, span).map(async ({ shard, start, end }) =>
        (await task.open("weigh", shard)).read("alive", start, end),
      );
      const alive = concatenate(Uint8Array, await Promise.all(flags));
      const indexes = targets.map((page) => page - span.start);
      yield encodeSitelinkRows(titles, indexes, await titleIndex.titles(span), alive);
    }
  }
}

/**
 * Verifies the checksum of `ranks.tsv`, and returns its key. An export made from a damaged file would get a valid
 * checksum of its own, so no later check would notice the damage.
 */
async function verifyRanks(task: Task): Promise<string> {
  const ranks = await task.result("merge");
  await verifyChecksum(task.store, ranks);
  return ranks.key;
}

async function openRankTable(task: Task): Promise<RankTable> {
  const [{ optionalColumns }, key] = await Promise.all([task.result("sort"), verifyRanks(task)]);
  return { columns: columnsWith(optionalColumns), batches: readPageBatches(task.store, key) };
}

/** Yields the bytes of `changes.json`, which compares this ranking with the previous results. */
async function* encodeChanges(task: Task): AsyncIterable<Uint8Array> {
  const [{ previous = "" }, key] = await Promise.all([task.result("survey"), verifyRanks(task)]);
  const found = await compareRanks(await resolveResultFile(previous, "ranks.tsv", task.store), {
    store: task.store,
    key,
  });
  yield Buffer.from(`${JSON.stringify(found, null, 2)}\n`);
}

const ENCODERS: Record<ExportName, (task: Task) => Promise<AsyncIterable<Uint8Array>>> = {
  "links.tsv": async (task) => encodeLinks(task),
  "sitelinks.tsv": async (task) => encodeSitelinks(task),
  "changes.json": async (task) => encodeChanges(task),
  "ranks.csv": async (task) => encodeCsv(await openRankTable(task)),
  "ranks.jsonl": async (task) => encodeJsonl(await openRankTable(task)),
  "ranks.parquet": async (task) => (await import("../../exports/parquet.ts")).encodeParquet(await openRankTable(task)),
};

export const step: WorkStep<"export"> = {
  async run(task) {
    const name = exportsOf(await task.result("survey"))[task.index];
    return { result: await writeChecksummed(task.store, task.ownKey(name), name, await ENCODERS[name](task)) };
  },
};
