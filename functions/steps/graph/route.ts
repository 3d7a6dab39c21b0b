// Turns one split's links into links between pages, and sorts them into the section `K/…` for each build task K.
import pMap from "p-map";
import { concatenate } from "../../base/arrays.ts";
import { readBlock } from "../../graph/blocks.ts";
import { bandSpan, blocksIn, shardSpan } from "../../graph/grid.ts";
import { type Links, linkSections, readLinks } from "../../graph/links.ts";
import { Router } from "../../graph/router.ts";
import { linksOf } from "../../graph/tiles.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS, type Task } from "../../pipeline/task.ts";
import { openGraphPart } from "../../results/manifest.ts";
import { PACK_CHUNK, viewAs } from "../../store/pack.ts";
import { openSplit } from "../parse/gather.ts";
import type { SurveyedRequest } from "../read/survey.ts";

export interface Routed {
  dropped: Record<string, number>;
}

/** Each of a split's titles' outcome: see functions/titles/flags.ts. */
class Outcomes {
  private readonly least: number;
  private readonly outcomes: Uint32Array;

  /** `order` has the titles' numbers, and `answers` their outcomes in that order. */
  constructor(order: Int32Array, answers: Uint32Array) {
    this.least = leastOf(order);
    this.outcomes = new Uint32Array(order.length - this.least);
    for (let i = 0; i < order.length; i++) this.outcomes[order[i] - this.least] = answers[i];
  }

  /** In place. */
  translate(pairs: Int32Array): void {
    const { outcomes, least } = this;
    for (let at = 0; at < pairs.length; at++) pairs[at] = outcomes[pairs[at] - least];
  }
}

function leastOf(numbers: Int32Array): number {
  let least = 0;
  for (let i = 0; i < numbers.length; i++) least = Math.min(least, numbers[i]);
  return least;
}

async function* parsedLinks(task: Task): AsyncIterable<Links> {
  const { splits, partitions } = await task.result("plan");
  if (task.index === splits) return yield await readLinks(await task.open("follow"), "links");
  const pack = await openSplit(task, task.index);
  const pagesIn = async (partition: number): Promise<Uint32Array> =>
    (await task.open("number", partition)).array(Uint32Array, `pages/${task.index}`);
  const [order, answers] = await Promise.all([
    pack.array(Int32Array, "order"),
    pMap(Array(partitions).keys(), pagesIn, PARALLEL_READS),
  ]);
  const outcomes = new Outcomes(order, concatenate(Uint32Array, answers));
  let done = 0;
  for await (const bytes of pack.stream("links/pairs", 0, Infinity, task.capacity.shared ? 1 : 2 ** 24 / PACK_CHUNK)) {
    const pairs = viewAs(Uint32Array, bytes);
    outcomes.translate(viewAs(Int32Array, bytes));
    const end = done + pairs.length / 2;
    yield {
      pairs,
      weights: pack.has("links/weights") ? await pack.array(Float64Array, "links/weights", done, end) : undefined,
    };
    done = end;
  }
}

async function* storedLinks(
  task: Task,
  { address, manifest }: NonNullable<SurveyedRequest["stored"]>,
): AsyncIterable<Links> {
  const { grid } = manifest;
  const pack = await openGraphPart(address, "links", task.index, task.store);
  const { shard, bands } = blocksIn(grid, task.index);
  for (const band of bands)
    yield linksOf(await readBlock(pack, grid, band), shardSpan(grid, shard).start, bandSpan(grid, band).start);
}

export const step: WorkStep<Routed> = {
  async make(task) {
    const [{ options, stored }, { grid, weighted, selfLinks, links, routes }] = await Promise.all([
      task.result("survey"),
      task.result("shard"),
    ]);
    // A stored graph lies as it was ranked, and --reverse always speaks of the links as the dump had them.
    const reverse = options.reverse !== (stored?.manifest.options.reverse ?? false);
    const router = new Router(grid, { weighted, reverse, dropSelfLinks: selfLinks === "drop" }, links / routes);
    for await (const some of stored ? storedLinks(task, stored) : parsedLinks(task)) router.add(some);
    return {
      sections: router.lists.flatMap((list, pack) => linkSections(`${pack}`, list.links)),
      result: { dropped: router.dropped },
    };
  },
};
