// The cost model of each step: the requests that one of its tasks makes to S3, and the rate at which it computes. The
// models mirror the code in functions/steps/, and test/estimate/counts.test.ts compares them with real runs.
import { sum } from "../../functions/base/arrays.ts";
import type { Options } from "../../functions/base/options.ts";
import { ANDERSON_DEPTH } from "../../functions/pagerank/convergence.ts";
import { rankedBlocksStep } from "../../functions/pipeline/degrees.ts";
import { KEPT_TABLE_BYTES } from "../../functions/pipeline/hop-tables.ts";
import { splitCount } from "../../functions/pipeline/sizing.ts";
import { MAX_UNSTAMPED_BYTES } from "../../functions/pipeline/stamps.ts";
import type { StepName } from "../../functions/pipeline/step-table.ts";
import { PARALLEL_READS } from "../../functions/pipeline/task.ts";
import { listExportTasks } from "../../functions/pipeline/write-tasks.ts";
import { exportsOf } from "../../functions/results/files.ts";
import { rowsPerChunk } from "../../functions/results/rank-ranges.ts";
import { combineWork, GZIP_HEAD_BYTES, joinedRouteWork, joinWork, labelWork } from "./join-models.ts";
import { PackSizes } from "./packs.ts";
import type { Plan } from "./plan.ts";
import type { Profile } from "./profile.ts";
import { type RateName, rateNameOf } from "./rates.ts";
import { catalogWork, expansionEffort, loadTemplates, templateSizes } from "./template-models.ts";
import { type PackSize, task, Work } from "./work.ts";

const MIB = 2 ** 20;
const MANY_AT_ONCE = PARALLEL_READS.concurrency;
const READ_AHEAD = 8;
const FEW_AT_ONCE = 4;

/**
 * Returns how many earlier rounds' vectors a round reads on average. Anderson acceleration starts in the fourth round.
 */
function meanDepth(rounds: number): number {
  const accelerated = Math.max(0, rounds - 3);
  const growing = Math.min(ANDERSON_DEPTH, accelerated);
  return ((growing * (growing + 1)) / 2 + ANDERSON_DEPTH * (accelerated - growing)) / rounds;
}

/**
 * Returns the tasks of each step, in groups of tasks that do the same. A step of the sharded loop has those of one
 * round.
 */
export function workOf(profile: Profile, plan: Plan, options: Options): Record<StepName, Work[]> {
  const { streams, texts, stored, redirects, titles, format, folders = 0, numbered } = profile;
  const { declared, weighted, pages, links, splits, splitSize, partitions, routes, shards, bands, ranges, rounds } =
    plan;
  const depth = options.tolerance === undefined ? 0 : meanDepth(rounds);
  const packs = new PackSizes(profile, plan, depth > 0);
  const { of, pagesPerShard, pagesPerPartition, titlesPerSplit } = packs;
  const sharded = shards > 1;
  const joined = plan.batches.length > 0;
  const rateOf = (step: StepName): RateName | undefined => rateNameOf(step, { byItem: plan.byItem, joined });
  const inPlace = texts.filter(({ where }) => "source" in where);
  const packed = texts.filter(({ codec }) => codec === "bz2").length;
  const gzipped = texts.filter(({ codec }) => codec === "gzip");
  const files = sum(streams.map((stream) => stream.files)) + inPlace.length;
  const unpacked: PackSize = {
    sections: 1,
    bytes: sum(streams.map(({ textBytes }) => textBytes)) / (streams.length || 1),
  };
  const blockBytes = (links * packs.linkBytes) / shards / bands + pages / bands;
  const sectionsInBlock = weighted ? 3 : 2;
  const blocks = (work: Work, count: number, atOnce: number): Work =>
    work.read(of.build, blockBytes / sectionsInBlock, count * sectionsInBlock, atOnce * sectionsInBlock);
  const ranksBytes = pages * packs.rowBytes;
  const exportTasks = listExportTasks({ options }, plan);
  const exports = exportsOf({ options }).map((name) => ({
    name,
    bytes: name === "links.tsv" ? 2 * links * profile.titleBytes : ranksBytes,
    parts: exportTasks.filter((other) => other.name === name).length,
  }));

  /** A file in a folder needs no request for its size, because the folder's listings give that. */
  function survey(): Work {
    const perFile = folders > 0 ? 2 : 3;
    const reads = perFile * Math.min(files, streams.length + inPlace.length) + 4 * folders + packed + 1;
    return new Work(1)
      .get(0, reads)
      .list(3 * folders)
      .put(undefined, 2);
  }

  const templates = templateSizes(profile, plan);

  /** A task that reads one split of a text. `effort` is as in `Work`. */
  function readSplit(text: Profile["texts"][number], effort: (rate: RateName) => number = () => 1): Work {
    const count = splitCount(text, splitSize);
    const bytes = text.size / count;
    const beyond = (count - 1) / count;
    const rate: RateName = text.codec === "bz2" ? "parse bz2" : `parse ${format}`;
    const work = task(count, 3, rate, effort(rate));
    if ("pack" in text.where) {
      const reads = Math.ceil(bytes / (8 * MIB));
      work
        .open(unpacked)
        .read(unpacked, bytes / reads, reads)
        .fetch(unpacked, Math.min(MIB, bytes), beyond);
    } else if (text.codec === "bz2") {
      const wanted = bytes + beyond * Math.min(MIB / 2, bytes);
      const reads = Math.ceil(wanted / (4 * MIB));
      work.streaming(() => work.get(wanted / reads, reads));
    } else work.streaming(() => work.get(bytes)).get(Math.min(2 ** 14, bytes), beyond);
    return work;
  }

  function parse(text: Profile["texts"][number]): Work {
    if (!plan.expands) return readSplit(text).put(of.parse.bytes);
    return loadTemplates(
      readSplit(text, (rate) => expansionEffort(text, rate)),
      templates,
      plan,
    ).put(of.parse.bytes);
  }

  function scatter(): Work {
    const work = task(splits, 2, "scatter").open(of.parse);
    if (redirects > 0) {
      work.read(of.parse, of.scatter.bytes);
      work.fetch(of.resolve, (8 * redirects) / splits / partitions, partitions, MANY_AT_ONCE);
    }
    return work.put(of.scatter.bytes);
  }

  function forward(): Work {
    const work = task(partitions, 3, "forward")
      .fetch(of.resolve, titles / partitions)
      .fetch(of.scatter, of.scatter.bytes / partitions, splits, MANY_AT_ONCE);
    // SQL's rows have keys, so a task looks for its neighbours among all pointers, and then applies theirs.
    if (format === "sql") {
      work.read(of.scatter, of.scatter.bytes, 2 * splits, 2).fetch(of.resolve, titles / partitions, partitions - 1);
    }
    return work.put(of.forward.bytes);
  }

  /** Adds following chains. Nearly all end after two hops, and the second reads the tables that were not kept. */
  const followChains = (work: Work): Work =>
    work.fetch(of.forward, of.forward.bytes, partitions * (2 - Math.min(1, KEPT_TABLE_BYTES / (4 * titles))));

  function follow(): Work {
    const work = task(1, 1).open(of.forward, declared ? partitions : 0, MANY_AT_ONCE);
    if (routes === splits) return work.put();
    return followChains(work.read(of.forward, (8 * redirects) / partitions, partitions, READ_AHEAD)).put(8 * redirects);
  }

  function number(): Work {
    const work = task(partitions, 3, "number").fetch(of.resolve, (titles * packs.titleBytes) / partitions);
    if (declared) work.read(of.resolve, (2.5 * titles) / partitions, 2, 2).fetch(of.forward, of.forward.bytes);
    if (redirects > 0) followChains(work);
    return work
      .read(of.resolve, (4 * titlesPerSplit) / partitions, splits, READ_AHEAD)
      .put(of.titles.bytes)
      .put(of.number.bytes);
  }

  /** Adds what `sort` reads to find a partition's most wanted titles. */
  const findWanted = (work: Work): Work =>
    declared && !stored && !joined
      ? work
          .receipts(1)
          .open(of.number, partitions, READ_AHEAD)
          .read(of.number, packs.wantedBytes)
          .fetch(of.resolve, (titles * packs.titleBytes) / partitions)
      : work;

  function route(): Work {
    if (joined) return joinedRouteWork(plan, packs);
    const work = task(routes, stored ? 2 : 4, "route");
    if (stored) return work.fetch(of.build, (links * packs.linkBytes) / routes).put(of.route.bytes);
    const pieces = Math.ceil((8 * links) / routes / (16 * MIB)) * (weighted ? 2 : 1);
    if (numbered) work.open(of.parse).read(of.gather, of.gather.bytes);
    else {
      work
        .fetch(of.parse, 4 * titlesPerSplit)
        .fetch(of.number, (4 * titlesPerSplit) / partitions, partitions, MANY_AT_ONCE);
    }
    return work.read(of.parse, of.route.bytes / pieces, pieces).put(of.route.bytes);
  }

  const graphPacks: [PackSize, number][] = [
    [of.titles, partitions],
    [of.build, rankedBlocksStep(options.dangling) === "amend" ? 2 * bands : bands],
    [of.weigh, shards],
    [of.scores, shards],
  ];
  /** Adds checking `count` files by their stamps. A file that is too small to have one is read. */
  const check = (work: Work, bytes: number, count: number): Work =>
    work.get(bytes > MAX_UNSTAMPED_BYTES ? 0 : bytes, count, READ_AHEAD);

  function merge(): Work {
    const work = task(ranges, 2, "merge").open(of.sort, partitions, MANY_AT_ONCE);
    const overlap = ranges > 1 ? rowsPerChunk(pages, partitions, ranges) * packs.runRowBytes : 0;
    work.get((pagesPerPartition * packs.runRowBytes) / ranges + overlap, partitions, MANY_AT_ONCE);
    work.streaming(() => work.put(ranksBytes / ranges)).get(0);
    for (const [pack, count] of graphPacks) {
      const reads = Math.max(pack.sections, pack.sections / 2 + pack.bytes / (4 * MIB));
      work.get(0, count / ranges);
      if (pack.bytes > MAX_UNSTAMPED_BYTES)
        work.open(pack, count / ranges).read(pack, pack.bytes / reads, (count * reads) / ranges);
    }
    return work.put();
  }

  function exportParts({ name, bytes, parts }: (typeof exports)[number]): Work {
    const work = task(parts, 4, "export");
    if (name === "links.tsv") {
      const bandsInPack = sharded ? bands : 1;
      blocks(work.open(of.build), bandsInPack, 1)
        .fetch(
          of.titles,
          (pagesPerShard * packs.titleBytes) / Math.ceil(partitions / shards),
          2 * Math.ceil(partitions / shards),
          partitions,
        )
        .fetch(of.titles, (pages * packs.titleBytes) / bands, bandsInPack);
    } else check(work, ranksBytes / parts, 1).get(ranksBytes / parts);
    return work
      .streaming(() => work.put(bytes / parts))
      .get(0)
      .put();
  }

  function publish(): Work {
    const work = new Work(1, "publish").get(0).receipts(4, 2);
    for (const { bytes, parts } of [{ bytes: ranksBytes, parts: ranges }, ...exports])
      check(work.receipts(parts, MANY_AT_ONCE), bytes / parts, parts).concatenate(bytes, parts);
    for (const [pack, count] of graphPacks) check(work, pack.bytes, count).copy(pack.bytes, count, READ_AHEAD);
    // The summary reads every task's receipt, and the report the top rows.
    if (joined) work.receipts(2 + streams.length).open(of.combine);
    else if (!stored) {
      work.receipts(3 + streams.length).open(of.parse, splits, MANY_AT_ONCE);
      if (numbered) work.receipts(partitions, MANY_AT_ONCE);
      else work.receipts(1).open(of.resolve, partitions, MANY_AT_ONCE).open(of.number, partitions, MANY_AT_ONCE);
      if (declared) work.open(of.scatter, splits, MANY_AT_ONCE).open(of.forward, partitions, MANY_AT_ONCE);
    }
    work
      .open(of.route, routes, MANY_AT_ONCE)
      .open(of.build, graphPacks[1][1], MANY_AT_ONCE)
      .open(of.weigh, shards, MANY_AT_ONCE);
    return work
      .open(of.sort, partitions, MANY_AT_ONCE)
      .get(Math.min(MIB, ranksBytes / ranges))
      .put(undefined, 3);
  }

  const scoresBefore = (work: Work): Work =>
    work
      .fetch(of.scores, 8 * pagesPerShard)
      .open(of.scores, Math.max(0, depth - 1), ANDERSON_DEPTH)
      .read(of.scores, 4 * pagesPerShard, depth, ANDERSON_DEPTH);
  // Pruning needs the degrees before it and after.
  const graphs = options.dangling === "prune" ? 2 : 1;
  const across = Math.max(1, shards / partitions);

  return {
    survey: [survey()],
    unpack: streams.map(({ compression, size, files, textBytes }) =>
      task(1, 1, `unpack ${compression}`)
        .streaming((work) => work.get(size / files, files, 2 * MANY_AT_ONCE).put(textBytes))
        .put(),
    ),
    plan: [
      task(1, 1 + streams.length)
        .get(MIB / 4, inPlace.length - gzipped.length + packed, MANY_AT_ONCE)
        .get(
          sum(gzipped.map(({ size }) => Math.min(size, GZIP_HEAD_BYTES))) / (gzipped.length || 1),
          gzipped.length,
          MANY_AT_ONCE,
        )
        .fetch(unpacked, MIB, texts.length - inPlace.length, MANY_AT_ONCE)
        .put(),
    ],
    collect: texts.map((text) => readSplit(text).put(templates.collected.bytes)),
    catalog: [catalogWork(templates, plan)],
    parse: texts.map(parse),
    gather: [
      task(1, 2)
        .open(of.parse, splits, MANY_AT_ONCE)
        .fetch(of.parse, of.gather.bytes, numbered ? splits : 0, 2)
        .put(of.gather.bytes),
    ],
    join: plan.batches.map((batch) => joinWork(batch, plan)),
    combine: joined ? [combineWork(plan, packs)] : [],
    label: [
      joined
        ? labelWork(plan, packs)
        : task(partitions, 2, "label").fetch(of.gather, of.gather.bytes).put(of.titles.bytes).put(),
    ],
    resolve: [
      task(partitions, 2, "resolve")
        .fetch(of.parse, packs.partitionInputBytes, splits, READ_AHEAD)
        .put(of.resolve.bytes),
    ],
    tally: [task(1, 2).open(of.resolve, partitions, MANY_AT_ONCE).put()],
    scatter: [scatter()],
    forward: [forward()],
    follow: [follow()],
    number: [number()],
    shard: [
      task(1, stored ? 1 : joined ? 3 : 4)
        .fetch(of.titles, of.titles.bytes, options.from || options.personalize ? partitions : 0)
        .put(),
    ],
    route: [route()],
    build: [
      task(bands, 2, rateOf("build"))
        .fetch(of.route, of.route.bytes / bands, routes, MANY_AT_ONCE)
        .put(of.build.bytes),
    ],
    prune: [blocks(task(1, 2, "prune").open(of.build, bands), shards * bands, 1).put(pages)],
    amend: [
      blocks(
        task(bands, 2, "amend").open(of.build),
        (options.dangling === "prune" ? 0 : bands) + (sharded ? bands : 1),
        1,
      ).put(of.build.bytes),
    ],
    weigh: [
      task(shards, 2, "weigh")
        .fetch(of.build, pages / bands, graphs * bands, READ_AHEAD)
        .read(of.build, pagesPerShard * (weighted ? 4.5 : 1), (sharded ? 1 : bands) * (graphs + +weighted), FEW_AT_ONCE)
        .open(of.titles, Math.max(1, partitions / shards), partitions)
        .put(of.weigh.bytes),
    ],
    count: [task(1, 2).open(of.weigh, shards, MANY_AT_ONCE).put()],
    locate: [sharded ? new Work(1).list(2).receipts(1) : new Work(1).receipts(1)],
    solve: [
      blocks(task(1, 3, rateOf("solve")).open(of.build, bands, FEW_AT_ONCE), bands, FEW_AT_ONCE)
        .fetch(of.weigh, 4 * pages)
        .read(of.weigh, pages, 2)
        .put(of.scores.bytes),
    ],
    map: [
      // A Lambda keeps nothing from one round to the next, so it reads its links in each.
      blocks(
        scoresBefore(task(shards, 2, "map"))
          .fetch(of.weigh, 4 * pagesPerShard)
          .open(of.build),
        bands,
        FEW_AT_ONCE,
      ).put(of.map.bytes),
    ],
    reduce: [
      scoresBefore(task(shards, 3, "reduce"))
        .open(of.map, shards, MANY_AT_ONCE)
        .read(of.map, packs.partialSumBytes, shards, FEW_AT_ONCE)
        .read(of.map, 8 * pagesPerShard)
        .fetch(of.weigh, pagesPerShard)
        .put(of.scores.bytes),
    ],
    check: [task(1, 3).open(of.map, shards, MANY_AT_ONCE).open(of.scores, shards, MANY_AT_ONCE).put()],
    sort: [
      findWanted(task(partitions, 3, "sort"))
        .fetch(of.titles, pagesPerPartition * packs.titleBytes)
        .fetch(of.scores, (8 * pagesPerPartition) / across, across, across)
        .open(of.weigh, across, across)
        .read(of.weigh, (3 * pagesPerPartition) / across, 3 * across, across)
        .put(pagesPerPartition * packs.runRowBytes)
        .put(of.sort.bytes),
    ],
    merge: [merge()],
    export: exports.map(exportParts),
    publish: [publish()],
    // An estimate starts with the input in S3, and assumes that no task fails.
    fetch: [],
    note: [],
    diagnose: [],
  };
}
