// Writes one partition's part of the title index (see functions/results/title-index.ts), from the wiki graphs or from
// the numbers of a numbered graph. Under --by-item that includes each item's label and sitelinks.
import { upTo } from "../../base/arrays.ts";
import type { CombineResult } from "../../pipeline/receipts.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { Pack, type Section, writePack } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { partOf, spellNumbers } from "../../titles/number-set.ts";
import { readTitles, titleSections } from "../../titles/title-list.ts";
import { ItemTitles, readWikiSlice, type WikiSlice } from "../../wiki-graphs/item-titles.ts";
import type { JoinedWiki } from "../../wiki-graphs/wiki-graph.ts";

const DEFAULT_LABELS = ["enwiki"];

/** Copies a slice of one wiki's pages, and the same share of its redirects. */
async function sliceOfWiki(task: Task, { wikis, pageStarts }: CombineResult): Promise<Section[]> {
  const pack = await Pack.open(task.store, wikis[0].key);
  const [start, end] = pageStarts.slice(task.index);
  const redirects = pack.size("redirectTargets") / Uint32Array.BYTES_PER_ELEMENT;
  const [first, last] = [task.index, task.index + 1].map((index) =>
    Math.floor((index * redirects) / (pageStarts.length - 1)),
  );
  const sections: Section[] = [
    ...titleSections("pages", await readTitles(pack, "pages", start, end)),
    ...titleSections("redirects", await readTitles(pack, "redirects", first, last)),
    ["redirectTargets", await pack.array(Uint32Array, "redirectTargets", first, last)],
  ];
  if (pack.has("undeclared")) sections.push(["undeclared", await pack.read("undeclared", start, end)]);
  if (pack.has("items")) sections.push(["items", await pack.array(Uint32Array, "items", start, end)]);
  return sections;
}

/** Returns the wikis' numbers in the order in which they may give a label: those of `--labels`, then the largest. */
function labelOrder(wikis: readonly JoinedWiki[], labels: readonly string[]): number[] {
  const preference = (wiki: number): number =>
    labels.includes(wikis[wiki].name) ? labels.indexOf(wikis[wiki].name) : labels.length;
  return upTo(wikis.length).sort((a, b) => preference(a) - preference(b) || wikis[b].articles - wikis[a].articles);
}

async function sliceOfItems(task: Task, labels: readonly string[]): Promise<Section[]> {
  const combined = await task.open("combine");
  const { wikis, pageStarts } = combined.meta.result;
  const [start, end] = pageStarts.slice(task.index);
  const ranges = await combined.array(Uint32Array, `ranges/${task.index}`);
  const titles = new ItemTitles(await combined.array(Uint32Array, "itemKeys", start, end), start);
  const order = labelOrder(wikis, labels).filter((wiki) => ranges[2 * wiki + 1] > ranges[2 * wiki]);
  async function read(index: number): Promise<[number, WikiSlice]> {
    const wiki = order[index];
    return [
      wiki,
      await readWikiSlice(await Pack.open(task.store, wikis[wiki].key), ranges[2 * wiki], ranges[2 * wiki + 1]),
    ];
  }
  for await (const [wiki, slice] of readAhead(order.length, read)) titles.add(wiki, wikis[wiki].name, slice);
  return titles.sections();
}

async function sliceOfNumbers(task: Task, partitions: number): Promise<Section[]> {
  const gathered = await task.open("gather");
  const range = partOf(gathered.size("numbers") / Int32Array.BYTES_PER_ELEMENT, task.index, partitions);
  return titleSections("pages", spellNumbers(await gathered.array(Int32Array, "numbers", ...range)));
}

async function sliceOf(task: Task): Promise<Section[]> {
  const [{ options }, { batches, partitions }] = await Promise.all([task.result("survey"), task.result("plan")]);
  if (batches.length === 0) return sliceOfNumbers(task, partitions);
  if (options.byItem) return sliceOfItems(task, options.labels ?? DEFAULT_LABELS);
  return sliceOfWiki(task, await task.result("combine"));
}

export const step: WorkStep<"label"> = {
  async run(task) {
    await writePack(task.store, task.ownKey("titles"), await sliceOf(task));
    return { result: null };
  },
};
