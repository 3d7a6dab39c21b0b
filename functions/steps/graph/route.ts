// Translates one list of links to page numbers, drops those that do not count, and groups the rest by the task of
// `build` that needs them. The list is a split, a part of the wiki graphs, or a pack of a stored graph. Task K's links go
// into the sections `K/…`. Under --by-item, `K/wikiEnds` has pairs of a wiki's number and the end of its links there.
import pMap from "p-map";
import { concatenate } from "../../base/arrays.ts";
import { Scratch } from "../../base/scratch.ts";
import { readBlock } from "../../graph/blocks.ts";
import { bandSpan, blocksIn, shardSpan } from "../../graph/grid.ts";
import { type Links, linkBytes, linkSections, readLinks } from "../../graph/links.ts";
import { Router, renumberEnds } from "../../graph/router.ts";
import { linksOf } from "../../graph/tiles.ts";
import type { GraphOutline, SurveyedRequest } from "../../pipeline/receipts.ts";
import { openSplit } from "../../pipeline/split-packs.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS, type Task } from "../../pipeline/task.ts";
import { openGraphPart } from "../../results/graph-files.ts";
import { PACK_CHUNK_BYTES, Pack, type Section, viewAs } from "../../store/pack.ts";
import { Numbering } from "../../titles/number-set.ts";

/** Replaces both ends of each link, in place. */
function translate(pairs: Uint32Array, pages: Uint32Array): void {
  for (let at = 0; at < pairs.length; at++) pairs[at] = pages[pairs[at]];
}

/** `order` lists a split's local ids, and `pages` has the page number or drop reason of each. */
function byLocalId(order: Uint32Array, pages: Uint32Array): Uint32Array {
  const pageOrDrop = new Uint32Array(order.length);
  for (let i = 0; i < order.length; i++) pageOrDrop[order[i]] = pages[i];
  return pageOrDrop;
}

/** Returns a function that turns the local ids of a split's links into page numbers or drop reasons, in place. */
async function translatorOf(task: Task, split: Pack<unknown>): Promise<(pairs: Uint32Array) => void> {
  const [{ partitions }, gathered] = await Promise.all([task.result("plan"), task.open("gather")]);
  if (gathered.has("numbers")) {
    const { table } = new Numbering(await gathered.array(Int32Array, "numbers"));
    return (pairs) => renumberEnds(pairs, table);
  }
  const pagesIn = async (partition: number): Promise<Uint32Array> =>
    (await task.open("number", partition)).array(Uint32Array, `pages/${task.index}`);
  const [order, pages] = await Promise.all([
    split.array(Uint32Array, "localIds"),
    pMap(Array(partitions).keys(), pagesIn, PARALLEL_READS),
  ]);
  const pageOrDrop = byLocalId(order, concatenate(Uint32Array, pages));
  return (pairs) => translate(pairs, pageOrDrop);
}

/** Streams the links `start` up to `end` of a pack. On S3 the reads are large, because each has a high latency. */
function streamLinks(task: Task, pack: Pack<unknown>, start = 0, end = Infinity): AsyncIterable<Uint8Array> {
  return pack.stream("links/pairs", 8 * start, 8 * end, task.capacity.shared ? 1 : 2 ** 24 / PACK_CHUNK_BYTES);
}

/** Yields the split's links in batches. The one task after the last split has the links of kept redirects. */
async function* parsedLinks(task: Task): AsyncIterable<Links> {
  const { splits } = await task.result("plan");
  if (task.index === splits) return yield await readLinks(await task.open("follow"), "links");
  const pack = await openSplit(task, task.index);
  const translateEnds = await translatorOf(task, pack);
  let done = 0;
  for await (const bytes of streamLinks(task, pack)) {
    const pairs = viewAs(Uint32Array, bytes);
    translateEnds(pairs);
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

/**
 * Routes this task's part of the wiki graphs, and returns the sections that say which links are of which wiki. Under
 * --undirected, a second set of tasks routes the reversed links as if they were further wikis', so the weights add up.
 */
async function routeWikiGraphs(task: Task, router: Router, { byItem }: GraphOutline): Promise<Section[][]> {
  const combined = await task.open("combine");
  const { wikis, routes } = combined.meta.result;
  const wikiEnds: number[][] = router.lists.map(() => []);
  const isMirror = task.index >= routes.length;
  for (const { wiki, start, end } of routes[task.index % routes.length]) {
    const pages = byItem ? await combined.array(Uint32Array, `pages/${wiki}`) : undefined;
    for await (const bytes of streamLinks(task, await Pack.open(task.store, wikis[wiki].key), start, end)) {
      const pairs = viewAs(Uint32Array, bytes);
      if (pages) translate(pairs, pages);
      if (isMirror) router.addMirrored({ pairs });
      else router.add({ pairs });
    }
    for (const [pack, list] of router.lists.entries())
      wikiEnds[pack].push(isMirror ? wikis.length + wiki : wiki, list.count);
  }
  return byItem ? wikiEnds.map((ends, pack) => [[`${pack}/wikiEnds`, Uint32Array.from(ends)]]) : [];
}

export const step: WorkStep<"route"> = {
  async run(task) {
    const [{ options, stored }, graph] = await Promise.all([task.result("survey"), task.result("shard")]);
    const { grid, weighted, selfLinks, links, routes, joined, mirrors } = graph;
    // --reverse is relative to the links in the dump, and a stored graph may already have been reversed.
    const reverse = options.reverse !== (stored?.manifest.options.reverse ?? false);
    // The links of wiki graphs get their weights in `build`.
    const settings = { weighted: weighted && !joined, reverse, dropSelfLinks: selfLinks === "drop" };
    const expectedLinks = (1.25 * links) / routes + 1024 * grid.bands;
    const scratch = new Scratch(linkBytes(expectedLinks + grid.bands, settings.weighted));
    const router = new Router(grid, settings, expectedLinks, scratch);
    const wikiEnds = joined ? await routeWikiGraphs(task, router, graph) : [];
    for await (const batch of joined ? [] : stored ? storedLinks(task, stored) : parsedLinks(task)) {
      router.add(batch);
      if (mirrors) router.addMirrored(batch);
    }
    const sections = router.lists.flatMap((list, pack) => [
      ...linkSections(`${pack}`, list.links),
      ...(wikiEnds[pack] ?? []),
    ]);
    return { sections: scratch.releaseAfter(sections), result: { dropped: router.dropped } };
  },
};
