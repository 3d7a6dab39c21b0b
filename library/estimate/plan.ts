// Works out the plan that the steps `plan`, `combine` and `shard` would make for an input with a given profile.
import { sum } from "../../functions/base/arrays.ts";
import { BadInput } from "../../functions/base/errors.ts";
import { isWeighted, type Options } from "../../functions/base/options.ts";
import { groupDigits } from "../../functions/base/wording.ts";
import { bytesPerLinkOf, EXPANSION_FACTOR, expandsTemplates } from "../../functions/formats/expansion.ts";
import { loadFormat } from "../../functions/formats/registry.ts";
import {
  type Capacity,
  gridFor,
  joinedPartitionCount,
  linksPerRoute,
  partitionCount,
  splitCount,
  splitSizeFor,
} from "../../functions/pipeline/sizing.ts";
import { rangeCount } from "../../functions/results/rank-ranges.ts";
import { batchWikis } from "../../functions/wiki-graphs/plan-wikis.ts";
import type { Profile, WikiProfile } from "./profile.ts";

/** The walk through the state machine calls every task, so it would take too long with more splits than this. */
const MAX_SPLITS = 100_000;

export interface Plan {
  /** The input declares its pages, as a wiki does. Otherwise every label is one. */
  declared: boolean;
  weighted: boolean;
  byItem: boolean;
  /** Templates are expanded. */
  expands: boolean;
  pages: number;
  links: number;
  splitSize: number;
  splits: number;
  /** The wikis of each task of `join`. A plan has either these or splits. */
  batches: WikiProfile[][];
  partitions: number;
  routes: number;
  shards: number;
  bands: number;
  ranges: number;
  rounds: number;
}

/**
 * Estimates the number of rounds. A plain round shrinks the change at least by the damping factor. Anderson
 * acceleration is assumed to converge as fast as Chebyshev acceleration.
 */
function roundsFor(
  { iterations, tolerance, untilChange = 0, damping, scale, maxIterations }: Options,
  pages: number,
): number {
  if (iterations !== undefined) return iterations;
  const [change, shrinking] =
    tolerance === undefined
      ? [untilChange / (scale === "pages" ? pages : 1), damping]
      : [(tolerance * (1 - damping)) / damping, damping / (1 + Math.sqrt(1 - damping ** 2))];
  return Math.min(maxIterations, Math.max(1, Math.ceil(Math.log(change) / Math.log(shrinking))));
}

/** What the plan says about how the input is divided. */
type Division = Pick<Plan, "splitSize" | "splits" | "batches" | "partitions" | "routes">;

async function divideIntoSplits(profile: Profile, options: Options, capacity: Capacity): Promise<Division> {
  const { texts, redirects } = profile;
  const format = await loadFormat(profile.format);
  const wanted =
    "readWhole" in format ? texts.reduce((largest, { size }) => Math.max(largest, size), 0) : options.splitSize;
  const { splitSize, links } = splitSizeFor(texts, bytesPerLinkOf(format, options), wanted, capacity, 0);
  const splits = sum(texts.map((text) => splitCount(text, splitSize)));
  const routes = splits + (options.redirects === "keep" ? Math.sign(redirects) : 0);
  return { splitSize, splits, batches: [], partitions: partitionCount(links, 0), routes };
}

function divideIntoBatches(wikis: WikiProfile[], links: number, options: Options, capacity: Capacity): Division {
  const planned = wikis.map((wiki) => ({ ...wiki, source: { texts: [] } }));
  return {
    splitSize: 0,
    splits: 0,
    batches: batchWikis(planned, "the estimate") as (typeof planned)[],
    partitions: joinedPartitionCount(sum(wikis.map(({ pages }) => pages)), links, 0),
    routes: Math.max(1, Math.ceil(links / Math.max(1, linksPerRoute(links, options.splitSize, capacity, 0)))),
  };
}

export async function planOf(profile: Profile, options: Options, capacity: Capacity, rounds?: number): Promise<Plan> {
  const { stored, wikis, redirects, titles } = profile;
  const byItem = (stored?.options ?? options).byItem === true;
  const keptRedirects = options.redirects === "keep" && !byItem ? redirects : 0;
  const keptMissing = options.missing === "keep" && !byItem ? Math.max(0, titles - profile.pages - redirects) : 0;
  const pages = Math.round(profile.pages + keptRedirects + keptMissing);
  const mirrors = options.undirected && stored?.undirectedLinks !== "all";
  const format = await loadFormat(profile.format);
  const expands = !stored && expandsTemplates(format, options);
  const links = (profile.links * (expands ? EXPANSION_FACTOR : 1) + keptRedirects) * (mirrors ? 2 : 1);
  const division: Division = stored
    ? { splitSize: 0, splits: 0, batches: [], partitions: stored.pageStarts.length - 1, routes: stored.grid.bands }
    : wikis
      ? divideIntoBatches(wikis, links, options, capacity)
      : await divideIntoSplits(profile, options, capacity);
  const splits = Math.max(division.splits, wikis ? division.routes : 0);
  if (splits > MAX_SPLITS) {
    throw new BadInput(
      `the plan has ${groupDigits(splits)} splits, and an estimate takes ${groupDigits(MAX_SPLITS)}.\nRaise --split-size.`,
    );
  }
  const weighted = isWeighted(stored?.options ?? options);
  const { shards, bands } = gridFor({ size: pages, links, weighted, byItem }, options.shards, capacity, 0);
  return {
    declared: !format.labelsArePages,
    expands,
    weighted,
    byItem,
    pages,
    links,
    ...division,
    shards,
    bands,
    ranges: rangeCount(pages, division.partitions, 0),
    rounds: rounds ?? roundsFor(options, pages),
  };
}
