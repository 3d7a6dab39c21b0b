// Puts together what the receipts say of a run.
import { sum } from "../base/arrays.ts";
import { exportsOf } from "../results/files.ts";
import type { Manifest } from "../results/manifest.ts";
import { FORMAT_VERSION, type Stage, type Summary } from "../results/summary.ts";
import { rankedBlocksStep } from "./degrees.ts";
import type { StepResults } from "./receipts.ts";
import { stageOf } from "./stages.ts";
import type { Task } from "./task.ts";

type Reading = Pick<
  Summary,
  "inputs" | "skipped" | "notes" | "warnings" | "dropped" | "wanted" | "splits" | "splitSize"
>;

async function readingOf(task: Task): Promise<Reading> {
  const { stored, survey, options } = await task.result("survey");
  if (stored) {
    const { inputs, warnings, dropped, wanted } = stored.manifest;
    const turnedBack = stored.manifest.options.reverse && !options.reverse;
    const notes = turnedBack
      ? ["the earlier run had --reverse and this one has not, so the links point as in the dump"]
      : [];
    return { inputs, warnings, dropped, wanted, skipped: [], notes, splits: 0, splitSize: 0 };
  }
  const [{ splits, splitSize, skipped, partitions, ...plan }, gathered] = await Promise.all([
    task.result("plan"),
    task.result("gather"),
  ]);
  const wanted = (await task.results("number", partitions)).flatMap((partition) => partition.wanted);
  return {
    inputs: survey.inputs,
    skipped,
    notes: [...new Set([...plan.notes, ...gathered.notes])],
    warnings: [...plan.warnings, ...gathered.warnings],
    dropped: {},
    wanted: wanted.sort((a, b) => b.links - a.links || (a.title < b.title ? -1 : 1)),
    splits,
    splitSize,
  };
}

async function stagesOf(task: Task, splits: number, rounds: Stage[]): Promise<Stage[]> {
  const [request, { grid, pageStarts, routes, dangling }] = await Promise.all([
    task.result("survey"),
    task.result("shard"),
  ]);
  const partitions = pageStarts.length - 1;
  async function stages(counts: Partial<Record<keyof StepResults, number>>): Promise<Stage[]> {
    const found: Stage[] = [];
    for (const [step, count] of Object.entries(counts) as [keyof StepResults, number][]) {
      if (count > 0)
        found.push(
          stageOf(
            step,
            (await task.openAll(step, count)).map(({ meta }) => meta.metrics),
          ),
        );
    }
    return found;
  }
  const parsing = {
    unpack: request.survey.streams.length,
    plan: 1,
    parse: splits,
    gather: 1,
    resolve: partitions,
    follow: 1,
    number: partitions,
  };
  const amending = {
    prune: dangling === "prune" ? 1 : 0,
    amend: rankedBlocksStep(dangling) === "amend" ? grid.bands : 0,
  };
  const all = [
    ...(await stages({
      survey: 1,
      ...(request.stored ? {} : parsing),
      shard: 1,
      route: routes,
      build: grid.bands,
      ...amending,
      weigh: grid.shards,
      count: 1,
    })),
    ...rounds,
    ...(await stages({ sort: partitions, merge: 1, export: exportsOf(request).length })),
    stageOf("publish", [task.metrics()]),
  ];
  const first = Math.min(...all.map(({ start }) => start));
  const rounded = (seconds: number): number => Math.round(seconds * 1000) / 1000;
  return all.map((stage) => ({
    ...stage,
    seconds: rounded(stage.seconds),
    taskSeconds: rounded(stage.taskSeconds),
    start: rounded(stage.start - first),
  }));
}

export async function summarise(task: Task, files: string[]): Promise<{ summary: Summary; manifest: Manifest }> {
  const [request, graph, counted, reading] = await Promise.all([
    task.result("survey"),
    task.result("shard"),
    task.result("count"),
    readingOf(task),
  ]);
  const { grid, format, site, pageStarts, selfLinks, dangling } = graph;
  const { solver, stages } = await task.result(grid.shards > 1 ? "check" : "solve");
  const built = await task.results("build", grid.bands);
  const builtLinks = sum(built.map(({ links }) => links));
  const links = sum((await task.results(rankedBlocksStep(dangling), grid.bands)).map((pack) => pack.links));

  const dropped = { ...reading.dropped };
  const drops = (await task.results("route", graph.routes)).flatMap((routed) => Object.entries(routed.dropped));
  for (const [reason, count] of [...drops, ["duplicate", sum(built.map(({ duplicates }) => duplicates))] as const]) {
    dropped[reason] = (dropped[reason] ?? 0) + count;
  }
  const { inputs, wanted, warnings } = reading;
  const options = { ...request.options, selfLinks };
  const { outputScale, tolerance } = counted.solverOptions;
  const summary: Summary = {
    formatVersion: FORMAT_VERSION,
    pages: counted.pages,
    links,
    danglingPages: counted.dangling,
    prunedPages: counted.pruned,
    rounds: solver.round,
    lastChange: solver.change * outputScale,
    errorBound: solver.errorBound,
    scoreSum: solver.sum * outputScale,
    partial: warnings.length > 0,
    format,
    wiki: site && { name: site.name, language: site.language, pageAddress: site.pageAddress },
    partitions: pageStarts.length - 1,
    shards: grid.shards,
    start:
      counted.start > 0
        ? String(request.previous)
        : counted.teleport > 0 && tolerance !== undefined
          ? "teleport"
          : "uniform",
    options,
    ...reading,
    notes: links > 0 ? reading.notes : [...reading.notes, `${request.name} has no link between two of its pages.`],
    dropped: { ...dropped, pruned: Math.max(0, builtLinks - links) },
    convergence: solver.bounds,
    stages: await stagesOf(task, reading.splits, stages),
    files,
  };
  const id = task.state.work.split("/").at(-2) ?? "";
  const manifest: Manifest = {
    formatVersion: FORMAT_VERSION,
    id,
    format,
    site,
    options,
    grid,
    pageStarts,
    links: builtLinks,
    inputs,
    dropped,
    wanted,
    warnings,
  };
  return { summary, manifest };
}
