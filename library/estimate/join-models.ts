// The cost models of the steps that make and read wiki graphs: `join`, `combine`, `label`, and `route` after them. The
// other steps' models are in cost-models.ts.
import { sum } from "../../functions/base/arrays.ts";
import type { Text } from "../../functions/inputs/text.ts";
import { PARALLEL_READS } from "../../functions/pipeline/task.ts";
import { PACK_CHUNK_BYTES } from "../../functions/store/pack.ts";
import type { PackSizes } from "./packs.ts";
import type { Plan } from "./plan.ts";
import { ASSUMED, type Counts, type WikiProfile } from "./profile.ts";
import { rateNameOf } from "./rates.ts";
import { type PackSize, task, type Work } from "./work.ts";

const READ_AHEAD = 8;
/** How much of a gzip file is read to see what it holds. */
export const GZIP_HEAD_BYTES = 2 ** 16;
/** `route` reads a wiki graph's links in pieces of this size. */
const LINK_PIECE_BYTES = 2 ** 24;
const TITLE_BYTES = 4 + ASSUMED.wikiTitleBytes;

/** The assumed CPU time of `join` for a byte of each codec, relative to a byte of gzip, on which its rate is measured. */
const EFFORT: Record<Text["codec"], number> = { gzip: 1, plain: 0.25, bz2: 5 };

/** The bytes of a wiki graph apart from its links: the titles, and an item or a target for each. */
function titleBytesOf({ pages, redirects }: Counts, { byItem }: Plan): number {
  return pages * (TITLE_BYTES + (byItem ? 12 : 4)) + redirects * (TITLE_BYTES + (byItem ? 0 : 4));
}

function graphOf(wiki: Counts, plan: Plan): PackSize {
  return { sections: 8, bytes: 8 * wiki.links + titleBytesOf(wiki, plan) };
}

function readResults(work: Work, wiki: WikiProfile, packs: Required<WikiProfile>["packs"], plan: Plan): void {
  const titles = { sections: 6, bytes: titleBytesOf(wiki, plan) / packs.titles };
  const links = { sections: 3, bytes: wiki.bytes / packs.links };
  work.open(titles, packs.titles).read(titles, titles.bytes / titles.sections, titles.sections * packs.titles);
  work
    .open(links, packs.links)
    .read(links, links.bytes / 2, 2 * packs.links)
    .receipts(1);
}

/** Returns the model of the task of `join` that takes these wikis. */
export function joinWork(batch: readonly WikiProfile[], plan: Plan): Work {
  const files = batch.flatMap((wiki) => wiki.files);
  const effort = sum(files.map(({ size, codec }) => size * EFFORT[codec])) / sum(files.map(({ size }) => size));
  const work = task(1, 2, "join", effort || 1);
  for (const wiki of batch) {
    // The task looks for a graph that an earlier call or run has made.
    work.get(0);
    if (wiki.packs) readResults(work, wiki, wiki.packs, plan);
    for (const { size } of wiki.files) {
      if (wiki.kind === "listed") work.get(0).get(Math.min(size, GZIP_HEAD_BYTES), 2);
      work.streaming(() => work.get(size));
    }
    work.streaming(() => work.put(graphOf(wiki, plan).bytes));
  }
  return work.put();
}

export function combineWork(plan: Plan, { of }: PackSizes): Work {
  const work = task(1, 2, rateNameOf("combine", { ...plan, joined: true }));
  work.receipts(plan.batches.length, PARALLEL_READS.concurrency);
  if (plan.byItem) readFromEach(work, plan, READ_AHEAD, (wiki, graph) => work.fetch(graph, 4 * wiki.pages));
  return work.put(of.combine.bytes);
}

/** Adds the requests that `read` makes for each wiki. Up to `atOnce` wikis are read at a time. */
function readFromEach(
  work: Work,
  plan: Plan,
  atOnce: number,
  read: (wiki: WikiProfile, graph: PackSize) => void,
): void {
  const wikis = plan.batches.flat();
  work.inParallel(Math.min(atOnce, wikis.length), () => {
    for (const wiki of wikis) read(wiki, graphOf(wiki, plan));
  });
}

export function labelWork(plan: Plan, { of }: PackSizes): Work {
  const { partitions, byItem } = plan;
  const work = task(partitions, 1, rateNameOf("label", { ...plan, joined: true })).open(of.combine);
  if (byItem) work.read(of.combine, (2 * plan.pages) / partitions, 2);
  readFromEach(work, plan, READ_AHEAD, (wiki, graph) => {
    // A wiki with few pages has none in some partitions.
    const share = Math.min(1, wiki.pages / partitions);
    const sections = byItem ? 7 : 6;
    // A read is rounded to whole chunks, which adds one on average.
    const sectionBytes = titleBytesOf(wiki, plan) / sections;
    const bytes = Math.min(sectionBytes, sectionBytes / partitions + PACK_CHUNK_BYTES);
    work.open(graph, share).read(graph, bytes, share * sections);
  });
  return work.put(of.titles.bytes).put();
}

export function joinedRouteWork(plan: Plan, { of }: PackSizes): Work {
  const { routes, links, byItem } = plan;
  const work = task(routes, 2, rateNameOf("route", { ...plan, joined: true })).open(of.combine);
  // A task reads one wiki after another.
  readFromEach(work, plan, 1, (wiki, graph) => {
    // Each boundary between two tasks cuts one wiki's links in two. These are the wiki's parts in the mean task.
    const parts = (1 + ((routes - 1) * wiki.links) / Math.max(1, links)) / routes;
    const pieces = parts * Math.max(1, Math.ceil((8 * wiki.links) / routes / parts / LINK_PIECE_BYTES));
    if (byItem) work.read(of.combine, 4 * wiki.pages, parts);
    work.open(graph, parts).read(graph, (8 * wiki.links) / routes / pieces, pieces);
  });
  return work.put(of.route.bytes);
}
