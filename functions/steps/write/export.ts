// Writes one part of an optional result file: of one that --export asks for, or all of `changes.json`. For Parquet, the
// section `rowGroups` has what the footer must say about the part.

import { serialize } from "node:v8";
import pMap from "p-map";
import { concatenate, upTo } from "../../base/arrays.ts";
import { encodeCsv } from "../../exports/csv.ts";
import { encodeJsonl } from "../../exports/jsonl.ts";
import { encodeLinkRows } from "../../exports/links.ts";
import type { RowGroup } from "../../exports/parquet.ts";
import { encodeSitelinkRows } from "../../exports/sitelinks.ts";
import type { RankTable } from "../../exports/table.ts";
import { readBlock } from "../../graph/blocks.ts";
import { bandSpan, blocksIn, shardSpan, shardsAcross } from "../../graph/grid.ts";
import { linksOf } from "../../graph/tiles.ts";
import { rankedBlocksStep } from "../../pipeline/degrees.ts";
import { type ResultPart, ranksFileOf, verifyPart, writePart } from "../../pipeline/result-parts.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS, type Task } from "../../pipeline/task.ts";
import { titleIndexOf } from "../../pipeline/titles.ts";
import { exportTasksOf, rangesOf } from "../../pipeline/write-tasks.ts";
import { resolveResultFile } from "../../results/address.ts";
import { compareRanks } from "../../results/changes.ts";
import { columnsWith, formatHeader } from "../../results/columns.ts";
import type { ExportName } from "../../results/files.ts";
import { readPageBatches } from "../../results/rows.ts";
import { readTargetedTitles } from "../../results/title-index.ts";

/** Yields the rows of `links.tsv` for one pack of blocks. Only one shard's and one band's titles are in memory. */
async function* encodeLinks(task: Task, index: number): AsyncIterable<Uint8Array> {
  const [{ grid, dangling }, titleIndex] = await Promise.all([task.result("shard"), titleIndexOf(task)]);
  const { shard, bands } = blocksIn(grid, index);
  const [pack, sources] = await Promise.all([
    task.open(rankedBlocksStep(dangling), index),
    titleIndex.titles(shardSpan(grid, shard)),
  ]);
  for (const band of bands) {
    const block = await readBlock(pack, grid, band);
    if (block.cells.length > 0)
      yield* encodeLinkRows(linksOf(block, 0, 0), sources, await titleIndex.titles(bandSpan(grid, band)));
  }
}

/** Yields a partition's rows of `sitelinks.tsv`. Only one slice of them is in memory, with the items that it names. */
async function* encodeSitelinks(task: Task, partition: number): AsyncIterable<Uint8Array> {
  const [{ grid }, titleIndex] = await Promise.all([task.result("shard"), titleIndexOf(task)]);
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

/**
 * Returns these parts of `ranks.tsv`, once they are verified. An export made from a damaged part would get a valid
 * checksum of its own, so no later check would notice the damage.
 */
async function verifiedRanks(task: Task, ranges: number[]): Promise<ResultPart[]> {
  const verified = async (range: number): Promise<ResultPart> => {
    const { part } = await task.result("merge", range);
    await verifyPart(task, part);
    return part;
  };
  return pMap(ranges, verified, PARALLEL_READS);
}

async function openRankTable(task: Task, range: number): Promise<RankTable> {
  const [{ optionalColumns }, parts] = await Promise.all([task.result("sort"), verifiedRanks(task, [range])]);
  const columns = columnsWith(optionalColumns);
  const { store, key } = ranksFileOf(task, parts, range > 0 ? formatHeader(columns) : "");
  return { columns, continues: range > 0, batches: readPageBatches(store, key) };
}

/** Yields the bytes of `changes.json`, which compares this ranking with the previous results. */
async function* encodeChanges(task: Task): AsyncIterable<Uint8Array> {
  const [{ previous = "" }, graph] = await Promise.all([task.result("survey"), task.result("shard")]);
  const parts = await verifiedRanks(task, upTo(rangesOf(graph, task.state.shrinks)));
  const found = await compareRanks(
    await resolveResultFile(previous, "ranks.tsv", task.store),
    ranksFileOf(task, parts),
  );
  yield Buffer.from(`${JSON.stringify(found, null, 2)}\n`);
}

/** Returns the bytes of one part. Only the encoder of Parquet adds to `groups`. */
type Encoder = (task: Task, part: number, groups: RowGroup[]) => Promise<AsyncIterable<Uint8Array>>;

const ENCODERS: Record<ExportName, Encoder> = {
  "links.tsv": async (task, pack) => encodeLinks(task, pack),
  "sitelinks.tsv": async (task, partition) => encodeSitelinks(task, partition),
  "changes.json": async (task) => encodeChanges(task),
  "ranks.csv": async (task, range) => encodeCsv(await openRankTable(task, range)),
  "ranks.jsonl": async (task, range) => encodeJsonl(await openRankTable(task, range)),
  "ranks.parquet": async (task, range, groups) =>
    (await import("../../exports/parquet.ts")).encodeParquet(await openRankTable(task, range), groups),
};

export const step: WorkStep<"export"> = {
  async run(task) {
    const [request, graph] = await Promise.all([task.result("survey"), task.result("shard")]);
    const { name, part } = exportTasksOf(request, graph, task.state.shrinks)[task.index];
    const groups: RowGroup[] = [];
    const result = await writePart(task, name, await ENCODERS[name](task, part, groups));
    // JSON has no form for the groups' 64-bit integers.
    return { sections: name === "ranks.parquet" ? [["rowGroups", serialize(groups)]] : [], result };
  },
};
