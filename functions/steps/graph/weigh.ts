// Computes the vectors over one shard's pages that the solver needs. Each is a section of the task's pack:
//
//   alive                1 for a page that is ranked; 0 if it is pruned, or is a missing page that nothing links to
//   inLinks, outLinks    the degrees in the graph that is ranked
//   outWeights           the sum of each page's out-links' weights, for a weighted graph
//   teleport             the teleport weights of a personalised ranking, not yet scaled to a sum of 1
//   start                the scores of the earlier results, if the run starts from them
import { BadInput } from "../../base/errors.ts";
import { quoteInput } from "../../base/wording.ts";
import { lengthOf, type Span, shardSpan } from "../../graph/grid.ts";
import { inLinksOf, outLinksOf, outWeightsOf, rankedBlocksStep } from "../../pipeline/degrees.ts";
import type { PageTotals } from "../../pipeline/receipts.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { titleIndexOf } from "../../pipeline/titles.ts";
import { resolveResultFile } from "../../results/address.ts";
import { readRowBytes } from "../../results/rows.ts";
import type { TitleIndex } from "../../results/title-index.ts";
import type { Section } from "../../store/pack.ts";
import { Dictionary } from "../../titles/dictionary.ts";

const TAB = 9;
const LINE_FEED = 10;

function total(numbers: Float64Array | undefined): number {
  return numbers?.reduce((sum, number) => sum + number, 0) ?? 0;
}

/** Returns the shard's part of the teleport vector, or undefined unless the ranking is personalised. */
async function teleportOf(
  task: Task,
  span: Span,
  alive: Uint8Array,
  titleIndex: TitleIndex,
): Promise<Float64Array | undefined> {
  const pack = await task.open("shard");
  if (!pack.has("teleportPages")) return undefined;
  const [pages, weights] = await Promise.all([
    pack.array(Uint32Array, "teleportPages"),
    pack.array(Float64Array, "teleportWeights"),
  ]);
  const teleport = new Float64Array(lengthOf(span));
  for (const [row, page] of pages.entries()) {
    if (page < span.start || page >= span.end) continue;
    if (!alive[page - span.start]) {
      const why = pack.meta.result.dangling === "prune" ? "--dangling prune removes it" : "no ranked page links to it";
      throw new BadInput(
        `the page to teleport to, ${quoteInput(await titleIndex.title(page))}, is not in the graph: ${why}.\nChoose another page.`,
      );
    }
    teleport[page - span.start] += weights[row];
  }
  return teleport;
}

/**
 * Reads the shard's starting scores from earlier results. A new page starts at 0, and gains a score in the first
 * round.
 */
async function earlierScores(
  task: Task,
  address: string,
  span: Span,
  alive: Uint8Array,
  titleIndex: TitleIndex,
): Promise<Float64Array> {
  const pages = new Dictionary(lengthOf(span));
  pages.addAll(await titleIndex.titles(span));
  const scores = new Float64Array(lengthOf(span));
  const { store, key } = await resolveResultFile(address, "ranks.tsv", task.store);
  for await (const rows of readRowBytes(store, key)) {
    for (let at = 0; at < rows.length; at = rows.indexOf(LINE_FEED, at) + 1) {
      const start = rows.indexOf(TAB, at) + 1;
      const end = rows.indexOf(TAB, start);
      const page = start > 0 && end > 0 ? pages.find(rows, start, end) : -1;
      const score = page >= 0 && alive[page] ? Number(rows.toString("latin1", end + 1, rows.indexOf(TAB, end + 1))) : 0;
      if (score > 0 && Number.isFinite(score)) scores[page] = score;
    }
  }
  return scores;
}

interface PageFacts {
  undeclared: Uint8Array;
  /** The degrees before any pruning. */
  builtIn: Uint32Array;
  builtOut: Uint32Array;
  pruned: Uint8Array | undefined;
  /** Is 0 for a dangling page. */
  out: Uint32Array | Float64Array;
}

/** Sets the flag of each page that is ranked, and counts the pages. */
function markAlive(alive: Uint8Array, facts: PageFacts): Pick<PageTotals, "pages" | "pruned" | "dangling"> {
  const { undeclared, builtIn, builtOut, pruned, out } = facts;
  const counts = { pages: 0, pruned: 0, dangling: 0 };
  for (let page = 0; page < alive.length; page++) {
    if (undeclared[page] && builtIn[page] + builtOut[page] === 0) continue;
    if (pruned?.[page]) counts.pruned++;
    else {
      alive[page] = 1;
      counts.pages++;
      counts.dangling += +(out[page] === 0);
    }
  }
  return counts;
}

export const step: WorkStep<"weigh"> = {
  async run(task) {
    const [request, { grid, weighted, dangling }, titleIndex] = await Promise.all([
      task.result("survey"),
      task.result("shard"),
      titleIndexOf(task),
    ]);
    const span = shardSpan(grid, task.index);
    const degrees = (of: "build" | "amend"): Promise<Uint32Array[]> =>
      Promise.all([inLinksOf(task, of, grid, task.index), outLinksOf(task, of, grid, task.index)]);
    const [inLinks, outLinks] = await degrees(rankedBlocksStep(dangling));
    const outWeights = weighted ? await outWeightsOf(task, rankedBlocksStep(dangling), grid, task.index) : undefined;
    const overflowing = outWeights?.indexOf(Infinity) ?? -1;
    if (overflowing >= 0) {
      const title = quoteInput(await titleIndex.title(span.start + overflowing));
      throw new BadInput(
        `${request.name} has weights from ${title} that add up to more than a double holds.\nScale the weights down.`,
      );
    }

    const pruned =
      dangling === "prune" ? await (await task.open("prune")).read("pruned", span.start, span.end) : undefined;
    const [builtIn, builtOut] = pruned ? await degrees("build") : [inLinks, outLinks];
    const undeclared = await titleIndex.undeclared(span);
    const alive = new Uint8Array(lengthOf(span));
    const counts = markAlive(alive, { undeclared, builtIn, builtOut, pruned, out: outWeights ?? outLinks });

    const teleport = await teleportOf(task, span, alive, titleIndex);
    const warm =
      request.previous !== undefined && request.options.tolerance !== undefined && !teleport && dangling !== "ignore";
    const start = warm ? await earlierScores(task, request.previous ?? "", span, alive, titleIndex) : undefined;
    const sections = Object.entries({ alive, inLinks, outLinks, outWeights, teleport, start }).filter(
      ([, vector]) => vector,
    ) as Section[];
    return { sections, result: { ...counts, teleport: total(teleport), start: total(start) } };
  },
};
