// Follows redirects and aliases to their ends, decides which titles are pages, and numbers those pages. It is a single
// task because a chain of redirects may cross all partitions. Its pack has these sections:
//
//   pageOrDrop   for each global id, the page that links to this title lead to, or the reason why they are dropped
//   ranked       one bit for each global id, set if the title is a page
//   links/…      the redirects' own links, under --redirects keep
//   items        each page's Wikidata number, where the input has any

import pMap from "p-map";
import { addCounts, concatenate, sum } from "../../base/arrays.ts";
import { BadInput } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { groupDigits } from "../../base/wording.ts";
import { loadFormat } from "../../formats/registry.ts";
import { linkSections } from "../../graph/links.ts";
import type { FollowResult } from "../../pipeline/receipts.ts";
import { openSplit } from "../../pipeline/split-packs.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS, type Task } from "../../pipeline/task.ts";
import type { Pack, Section } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { mostWanted } from "../../titles/most-wanted.ts";
import { chooseNames } from "../../titles/node-labels.ts";
import { RedirectResolver } from "../../titles/redirect-resolver.ts";
import { contentNamespacesNote } from "../../wiki/content-namespaces.ts";
import type { NamespaceLinks } from "../../wiki/namespace-links.ts";
import { joinScriptKeys } from "../../wiki/scripts/key-join.ts";
import type { Site } from "../../wiki/site.ts";

/** The share of the task's memory that matching titles across scripts may take. */
const SCRIPT_KEYS_SHARE = 0.25;

/** Returns where each of several runs starts, given their lengths, and then their total length. */
function startsOf(counts: readonly number[]): number[] {
  const starts = [0];
  for (const count of counts) starts.push(starts[starts.length - 1] + count);
  return starts;
}

/** Reads one split's redirects and aliases, and the global ids of the titles at their ends. */
async function readPointers(
  task: Task,
  split: number,
  packs: Pack<unknown>[],
  starts: number[],
): Promise<Uint32Array[]> {
  if (packs.every((pack) => pack.size(`pointerEnds/${split}`) === 0)) return [new Uint32Array(0), new Uint32Array(0)];
  const globalIdsIn = async (pack: Pack<unknown>, partition: number): Promise<Uint32Array> =>
    (await pack.array(Uint32Array, `pointerEnds/${split}`)).map((id) => id + starts[partition]);
  const [pointers, ids] = await Promise.all([
    openSplit(task, split).then((pack) => pack.array(Uint32Array, "pointers")),
    pMap(packs, globalIdsIn, PARALLEL_READS),
  ]);
  return [pointers, concatenate(Uint32Array, ids)];
}

/** Finds the missing titles that the most pages link to, directly or through redirects. */
async function findWanted(
  resolver: RedirectResolver,
  packs: Pack<unknown>[],
  starts: number[],
): Promise<FollowResult["wanted"]> {
  const links = new Uint32Array(starts[packs.length]);
  for (const [partition, pack] of packs.entries()) {
    const mentions = await pack.array(Uint32Array, "mentions");
    for (let i = 0; i < mentions.length; i++) {
      const missing = mentions[i] > 0 ? resolver.findMissingTarget(starts[partition] + i) : -1;
      if (missing >= 0) links[missing] += mentions[i];
    }
  }
  return mostWanted(links);
}

function namespaceNotes(counts: NamespaceLinks[], site: Site | undefined, ranked: number[] | "all"): string[] {
  if (!site || ranked === "all") return [];
  const others = addCounts(counts.map((partition) => partition.others));
  const note = contentNamespacesNote(site, ranked, others, sum(counts.map((partition) => partition.ranked)));
  return note ? [note] : [];
}

function countBits(bits: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) count += (bits[at >>> 3] >>> (at & 7)) & 1;
  return count;
}

export const step: WorkStep<"follow"> = {
  async run(task) {
    const [{ options, name }, plan] = await Promise.all([task.result("survey"), task.result("plan")]);
    const packs = await task.openAll("resolve", plan.partitions);
    const idStarts = startsOf(packs.map(({ meta }) => meta.result.titles));
    const titles = idStarts[packs.length];
    if (titles > LIMITS.pages) {
      throw new BadInput(
        `${name} has ${groupDigits(titles)} titles, and the limit is ${groupDigits(LIMITS.pages)}.\nRank a part of it.`,
      );
    }
    const names = chooseNames(
      packs.map(({ meta }) => meta.result.labels),
      titles,
    );
    // In a list of links every title is a page, so its global id is already its page number.
    if ((await loadFormat(plan.format)).labelsArePages) {
      return { result: { idStarts, pageStarts: idStarts, redirectLinks: 0, wanted: [], ...names } };
    }

    const marks = new Uint8Array(titles);
    await pMap(
      packs,
      async (pack, partition) => marks.set(await pack.read("marks"), idStarts[partition]),
      PARALLEL_READS,
    );
    const keepMissing = options.missing === "keep";
    const resolver = new RedirectResolver(marks, { keepMissing, keepRedirects: options.redirects === "keep" });
    for await (const [pointers, ends] of readAhead(plan.splits, (split) =>
      readPointers(task, split, packs, idStarts),
    )) {
      resolver.addPointers(pointers, ends);
    }
    resolver.applyDeferredPointers();
    if (packs[0].has("pageKeys/ids"))
      resolver.addOtherScripts(await joinScriptKeys(packs, idStarts, SCRIPT_KEYS_SHARE * task.capacity.memory));
    // Counting the wanted pages takes four more bytes for each title. Only the report needs them, so they are left out
    // when memory is short.
    const wanted = keepMissing || 16 * titles > task.capacity.memory ? [] : await findWanted(resolver, packs, idStarts);
    const { pageOrDrop, redirectLinks, items } = resolver.resolve();

    const sections: Section[] = [
      ["pageOrDrop", pageOrDrop],
      ["ranked", resolver.pageBitmap],
      ...linkSections("links", redirectLinks),
    ];
    if (items) sections.push(["items", items]);
    const pageStarts = startsOf(packs.map((_, p) => countBits(resolver.pageBitmap, idStarts[p], idStarts[p + 1])));
    const namespaceLinks = packs.flatMap(({ meta }) => meta.result.namespaceLinks ?? []);
    const notes = [...names.notes, ...namespaceNotes(namespaceLinks, plan.site, options.namespaces)];
    return {
      sections,
      result: { idStarts, pageStarts, redirectLinks: redirectLinks.pairs.length / 2, wanted, ...names, notes },
    };
  },
};
