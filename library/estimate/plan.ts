// Works out the plan that the steps `plan` and `shard` would make for an input with a given profile.
import { sum } from "../../functions/base/arrays.ts";
import { BadInput } from "../../functions/base/errors.ts";
import type { Options } from "../../functions/base/options.ts";
import { groupDigits } from "../../functions/base/wording.ts";
import { loadFormat } from "../../functions/formats/registry.ts";
import { type Capacity, gridFor, partitionCount, splitCount, splitSizeFor } from "../../functions/pipeline/sizing.ts";
import type { Profile } from "./profile.ts";

/** The walk through the state machine calls every task, so it would take too long with more splits than this. */
const MAX_SPLITS = 100_000;

export interface Plan {
  /** The input declares its pages, as a wiki does. Otherwise every label is one. */
  declared: boolean;
  weighted: boolean;
  pages: number;
  links: number;
  splitSize: number;
  splits: number;
  partitions: number;
  routes: number;
  shards: number;
  bands: number;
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

export async function planOf(profile: Profile, options: Options, capacity: Capacity, rounds?: number): Promise<Plan> {
  const { texts, stored, redirects, titles } = profile;
  const { bytesPerLink, labelsArePages } = await loadFormat(profile.format);
  const sizes = splitSizeFor(texts, bytesPerLink, options.splitSize, capacity, 0);
  const splits = sum(texts.map((text) => splitCount(text, sizes.splitSize)));
  if (splits > MAX_SPLITS) {
    throw new BadInput(
      `the plan has ${groupDigits(splits)} splits, and an estimate takes ${groupDigits(MAX_SPLITS)}.\nRaise --split-size.`,
    );
  }
  const keptRedirects = options.redirects === "keep" ? redirects : 0;
  const keptMissing = options.missing === "keep" ? Math.max(0, titles - profile.pages - redirects) : 0;
  const pages = Math.round(profile.pages + keptRedirects + keptMissing);
  const links = profile.links + keptRedirects;
  const weighted = (stored?.options ?? options).columns?.length === 3;
  const { shards, bands } = gridFor({ size: pages, links, weighted }, options.shards, capacity, 0);
  return {
    declared: !labelsArePages,
    weighted,
    pages,
    links,
    splitSize: stored ? 0 : sizes.splitSize,
    splits,
    partitions: stored ? stored.pageStarts.length - 1 : partitionCount(sizes.links, 0),
    routes: stored ? stored.grid.bands : splits + Math.sign(keptRedirects),
    shards,
    bands,
    rounds: rounds ?? roundsFor(options, pages),
  };
}
