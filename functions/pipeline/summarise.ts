// Builds `summary.json` and the manifest of the stored graph from the receipts of a finished run.

import { addCounts, sum } from "../base/arrays.ts";
import type { Manifest } from "../results/manifest.ts";
import { FORMAT_VERSION, type Stage, type Summary } from "../results/summary.ts";
import { MAX_WANTED } from "../titles/most-wanted.ts";
import { rankedBlocksStep } from "./degrees.ts";
import { readRunShape } from "./run-shape.ts";
import { stageOf, stageOfPacks } from "./stages.ts";
import { hasReceipt, STEP_NAMES, STEPS, taskCount } from "./step-table.ts";
import type { Task } from "./task.ts";

type InputFacts = Pick<
  Summary,
  "inputs" | "skipped" | "notes" | "warnings" | "dropped" | "wanted" | "splits" | "splitSize" | "wikis" | "templates"
>;

function byLinks(a: Summary["wanted"][number], b: Summary["wanted"][number]): number {
  return b.links - a.links || (a.title < b.title ? -1 : 1);
}

/** Collects what the summary says about the input. A stored graph passes on what its own run found. */
async function inputFactsOf(task: Task): Promise<InputFacts> {
  const { stored, survey, options } = await task.result("survey");
  if (stored) {
    const { inputs, warnings, dropped, wanted, wikis, templates } = stored.manifest;
    const reversedBack = stored.manifest.options.reverse && !options.reverse;
    const notes = reversedBack
      ? ["the earlier run had --reverse and this one has not, so the links point as in the dump"]
      : [];
    return { inputs, warnings, dropped, wanted, wikis, templates, skipped: [], notes, splits: 0, splitSize: 0 };
  }
  const { splits, splitSize, skipped, partitions, ...plan } = await task.result("plan");
  if (plan.batches.length > 0) {
    const { wikis, warnings } = await task.result("combine");
    return {
      inputs: survey.inputs,
      skipped,
      notes: plan.notes,
      warnings: [...plan.warnings, ...warnings],
      dropped: addCounts(wikis.map(({ dropped }) => dropped)),
      wanted: wikis.flatMap(({ wanted }) => wanted).sort(byLinks),
      // A batch of wikis is what one task parses.
      splits: plan.batches.length,
      splitSize: Math.max(...plan.batches.map((batch) => sum(batch.map(({ bytes }) => bytes)))),
      wikis: options.byItem
        ? wikis.map(({ name, date, articles, pages }) => ({ name, date, pages: articles, items: pages }))
        : undefined,
    };
  }
  const gathered = await task.result("gather");
  const isNumbered = gathered.pageStarts !== undefined;
  const notes = isNumbered ? [] : (await task.result("tally")).notes;
  // The sort is stable, so of titles with as many links those with the lowest global ids stay.
  const wanted = (await task.results("sort", partitions))
    .flatMap((partition) => partition.wanted)
    .sort((a, b) => b.links - a.links)
    .slice(0, MAX_WANTED);
  return {
    inputs: survey.inputs,
    skipped,
    notes: [...new Set([...plan.notes, ...gathered.notes, ...notes])],
    warnings: [...plan.warnings, ...gathered.warnings],
    templates: gathered.templates,
    dropped: {},
    wanted: wanted.sort(byLinks),
    splits,
    splitSize,
  };
}

function rounded(seconds: number): number {
  return Math.round(seconds * 1000) / 1000;
}

/** Returns the metrics of each step that ran. `rounds` has those of the solver's steps, which add them up themselves. */
async function stagesOf(task: Task, rounds: Stage[]): Promise<Stage[]> {
  const shape = await readRunShape(task);
  const all: Stage[] = [];
  for (const step of STEP_NAMES) {
    const tasks = taskCount(step, shape);
    if (step === task.step) all.push(stageOf(step, [task.metrics()]));
    else if (STEPS[step].phase === "rank") all.push(...rounds.filter(({ name }) => name === step));
    else if (tasks > 0 && hasReceipt(step)) all.push(stageOfPacks(step, await task.openAll(step, tasks)));
  }
  const first = Math.min(...all.map(({ start }) => start));
  return all.map((stage) => ({
    ...stage,
    seconds: rounded(stage.seconds),
    taskSeconds: rounded(stage.taskSeconds),
    start: rounded(stage.start - first),
  }));
}

/** Brings the last stage, which is that of the task itself, up to date. */
export function withOwnStage(summary: Summary, task: Task): Summary {
  const own = stageOf(task.step, [task.metrics()]);
  const seconds = rounded(own.seconds);
  const stages = summary.stages.map((stage) =>
    stage.name === task.step ? { ...own, seconds, taskSeconds: seconds, start: stage.start } : stage,
  );
  return { ...summary, stages };
}

/** `files` are the names of all the result files. */
export async function summarise(task: Task, files: string[]): Promise<{ summary: Summary; manifest: Manifest }> {
  const [request, graph, counted, inputFacts] = await Promise.all([
    task.result("survey"),
    task.result("shard"),
    task.result("count"),
    inputFactsOf(task),
  ]);
  const { grid, format, site, pageStarts, selfLinks, dangling } = graph;
  const { solver, stages } = await task.result(grid.shards > 1 ? "check" : "solve");
  const built = await task.results("build", grid.bands);
  const builtLinks = sum(built.map(({ links }) => links));
  const links = sum((await task.results(rankedBlocksStep(dangling), grid.bands)).map((pack) => pack.links));

  const dropped = addCounts([
    inputFacts.dropped,
    ...(await task.results("route", graph.routes)).map((routed) => routed.dropped),
    { duplicate: sum(built.map(({ duplicates }) => duplicates)) },
  ]);
  const { inputs, wanted, warnings, wikis } = inputFacts;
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
    ...inputFacts,
    notes:
      links > 0 ? inputFacts.notes : [...inputFacts.notes, `${request.name} has no link between two of its pages.`],
    dropped: { ...dropped, pruned: Math.max(0, builtLinks - links) },
    convergence: solver.bounds,
    stages: await stagesOf(task, stages),
    files,
  };
  const id = task.state.work.split("/").at(-2) ?? "";
  const manifest: Manifest = {
    formatVersion: FORMAT_VERSION,
    id,
    format,
    site,
    dumpDate: request.stored ? request.stored.manifest.dumpDate : (await task.result("plan")).dumpDate,
    wikis,
    templates: inputFacts.templates,
    options,
    grid,
    pageStarts,
    links: builtLinks,
    undirectedLinks: graph.undirectedLinks,
    inputs,
    dropped,
    wanted,
    warnings,
  };
  return { summary, manifest };
}
