// Follows redirects and aliases to their ends, across all partitions, and decides which titles are pages.
import pMap from "p-map";
import { concatenate } from "../../base/arrays.ts";
import { BadInput } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { grouped } from "../../base/wording.ts";
import { loadFormat } from "../../formats/registry.ts";
import { linkSections } from "../../graph/links.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS, type Task } from "../../pipeline/task.ts";
import type { Pack, Section } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { RedirectResolver } from "../../titles/redirect-resolver.ts";
import { openSplit } from "../parse/gather.ts";

const MOST_WANTED = 50;

export interface Followed {
  /** Where each partition's slots start, and its pages; one more for the end. */
  slotStarts: number[];
  pageStarts: number[];
  /** Under `--redirects keep`: the redirects' own links. */
  redirectLinks: number;
  /** The missing titles that most pages link to. */
  wanted: { slot: number; links: number }[];
}

function startsOf(counts: readonly number[]): number[] {
  const starts = [0];
  for (const count of counts) starts.push(starts[starts.length - 1] + count);
  return starts;
}

async function readPointers(
  task: Task,
  split: number,
  packs: Pack<unknown>[],
  starts: number[],
): Promise<Uint32Array[]> {
  if (packs.every((pack) => pack.size(`pointed/${split}`) === 0)) return [new Uint32Array(0), new Uint32Array(0)];
  const slotsIn = async (pack: Pack<unknown>, partition: number): Promise<Uint32Array> =>
    (await pack.array(Uint32Array, `pointed/${split}`)).map((slot) => slot + starts[partition]);
  const [pointers, slots] = await Promise.all([
    openSplit(task, split).then((pack) => pack.array(Uint32Array, "pointers")),
    pMap(packs, slotsIn, PARALLEL_READS),
  ]);
  return [pointers, concatenate(Uint32Array, slots)];
}

async function mostWanted(
  chains: RedirectResolver,
  packs: Pack<unknown>[],
  starts: number[],
): Promise<Followed["wanted"]> {
  const links = new Uint32Array(starts[packs.length]);
  for (const [partition, pack] of packs.entries()) {
    const mentions = await pack.array(Uint32Array, "mentions");
    for (let i = 0; i < mentions.length; i++) {
      const missing = mentions[i] > 0 ? chains.missingBehind(starts[partition] + i) : -1;
      if (missing >= 0) links[missing] += mentions[i];
    }
  }
  const wanted: Followed["wanted"] = [];
  for (let slot = 0, least = 0; slot < links.length; slot++) {
    if (links[slot] <= least) continue;
    wanted.splice(wanted.findLastIndex((other) => other.links >= links[slot]) + 1, 0, { slot, links: links[slot] });
    if (wanted.length > MOST_WANTED) least = wanted.pop()?.links ?? 0;
  }
  return wanted;
}

function countBits(bits: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) count += (bits[at >>> 3] >>> (at & 7)) & 1;
  return count;
}

export const step: WorkStep<Followed> = {
  async make(task) {
    const [{ options, name }, plan] = await Promise.all([task.result("survey"), task.result("plan")]);
    const packs = await task.openAll("resolve", plan.partitions);
    const slotStarts = startsOf(packs.map(({ meta }) => meta.result.slots));
    const slots = slotStarts[packs.length];
    if (slots > LIMITS.pages) {
      throw new BadInput(
        `${name} has ${grouped(slots)} titles, and the limit is ${grouped(LIMITS.pages)}.\nRank a part of it.`,
      );
    }
    if ((await loadFormat(plan.format)).labelsArePages) {
      return { result: { slotStarts, pageStarts: slotStarts, redirectLinks: 0, wanted: [] } };
    }

    const marks = new Uint8Array(slots);
    await pMap(
      packs,
      async (pack, partition) => marks.set(await pack.read("marks"), slotStarts[partition]),
      PARALLEL_READS,
    );
    const keepMissing = options.missing === "keep";
    const chains = new RedirectResolver(marks, { keepMissing, keepRedirects: options.redirects === "keep" });
    for await (const [pointers, ends] of readAhead(plan.splits, (split) =>
      readPointers(task, split, packs, slotStarts),
    )) {
      chains.add(pointers, ends);
    }
    chains.applyDeferredPointers();
    // The list is only for the report, so it gives way where its four bytes a title would not fit.
    const wanted = keepMissing || 16 * slots > task.capacity.memory ? [] : await mostWanted(chains, packs, slotStarts);
    const { outcomes, redirectLinks, items } = chains.resolve();

    const sections: Section[] = [
      ["outcomes", outcomes],
      ["ranked", chains.ranked],
      ...linkSections("links", redirectLinks),
    ];
    if (items) sections.push(["items", items]);
    const pageStarts = startsOf(packs.map((_, p) => countBits(chains.ranked, slotStarts[p], slotStarts[p + 1])));
    return { sections, result: { slotStarts, pageStarts, redirectLinks: redirectLinks.pairs.length / 2, wanted } };
  },
};
