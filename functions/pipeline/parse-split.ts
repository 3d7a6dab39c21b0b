// Parses one split. `parse` does this for every split, and `gather` does it again for a split that turns out to have
// begun inside a record.
import { isWeighted } from "../base/options.ts";
import { Scratch } from "../base/scratch.ts";
import { newBz2Trace } from "../codecs/bz2/index.ts";
import { addShareOfPages } from "../formats/declared-counts.ts";
import type { Format, ReaderContext } from "../formats/format.ts";
import { loadFormat, loadNodeList } from "../formats/registry.ts";
import { linkBytes } from "../graph/links.ts";
import { MAX_LISTED } from "../inputs/findings.ts";
import { readSplit } from "../inputs/read-split.ts";
import type { ExpandingPages } from "../templates/expanding-pages.ts";
import { SplitGraph } from "../titles/split-graph.ts";
import type { ParsePlan, ParseResult, PlannedText } from "./receipts.ts";
import type { TaskOutput } from "./step.ts";
import type { Task } from "./task.ts";
import { linger } from "./warm.ts";

export function textOf(plan: ParsePlan, split: number): PlannedText {
  return plan.texts.findLast(({ firstSplit }) => firstSplit <= split) ?? plan.texts[0];
}

/** Returns the format that reads one of the plan's texts. */
export function formatOf(plan: ParsePlan, { text }: PlannedText): Promise<Format> {
  return text.listsNodes && plan.nodesFormat ? loadNodeList(plan.nodesFormat) : loadFormat(plan.format);
}

export function emptyParseResult(): ParseResult {
  const counts = { titles: 0, titleBytes: 0, pages: 0, links: 0, undirectedLinks: 0, lines: 0, overrun: 0 };
  return { ...counts, trace: newBz2Trace(), tallies: {}, notes: [], damage: [] };
}

/** Returns the format, with readers that outlive their tasks for a moment (see `linger`). */
function withLingeringReader(task: Task, format: Format): Format {
  if (!("reader" in format)) return format;
  return {
    ...format,
    async reader(context) {
      const reader = await format.reader(context);
      linger(task.step, reader);
      return reader;
    },
  };
}

/**
 * Reads a split into `sinks`. If `skip` is above 0, the first record is known to start that many bytes into the split.
 * A fault is not thrown but returned in the result.
 */
export async function readPlannedSplit(
  task: Task,
  split: number,
  skip: number,
  sinks: Pick<ReaderContext<unknown>, "graph" | "pages">,
): Promise<{ result: ParseResult; failed: boolean }> {
  const [{ options }, plan] = await Promise.all([task.result("survey"), task.result("plan")]);
  const planned = textOf(plan, split);
  const { text, layout, splits } = planned;
  const index = split - planned.firstSplit;
  const format = await formatOf(plan, planned);
  const result = emptyParseResult();
  const notes = new Set<string>();

  result.fault = addShareOfPages(format.declaredPages?.(layout) ?? [], index, splits, sinks.graph);
  if (result.fault) return { result, failed: true };
  const start = index * plan.splitSize;
  const end = index === splits - 1 ? text.size : start + plan.splitSize;
  const range = { text, start, end, skip, trace: result.trace };
  const { lines, overrun, fault, failed } = await readSplit(withLingeringReader(task, format), range, task.store, {
    layout,
    options,
    ...sinks,
    onDamage(damage) {
      if (result.damage.length < MAX_LISTED) result.damage.push(damage);
      return options.allowPartial;
    },
    note: (note) => notes.size < MAX_LISTED && notes.add(note),
    tally(name, count = 1) {
      result.tallies[name] = (result.tallies[name] ?? 0) + count;
    },
  });
  if ("source" in text.where) task.store.countExternalRead(text.where.source.address, end - start);
  return { result: { ...result, lines, overrun, fault, notes: [...notes] }, failed };
}

/**
 * Parses a split into its distinct titles and its links. After a fault, the output has no sections. Numeric labels stay
 * numbers if the split has no others, unless `spellsNumbers` says that another split has.
 */
export async function parseSplit(
  task: Task,
  split: number,
  skip: number,
  spellsNumbers = false,
): Promise<TaskOutput<ParseResult> & { result: ParseResult }> {
  const [{ options }, plan] = await Promise.all([task.result("survey"), task.result("plan")]);
  const planned = textOf(plan, split);
  const { labelsArePages, linksAsWritten } = await formatOf(plan, planned);
  const settings = { weighted: isWeighted(options), routeMirrors: options.undirected === true };
  // Wikis differ widely in their bytes for each link, and room that is never used costs nothing.
  const expectedLinks = (linksAsWritten ? 4 : 1.25) * plan.linksInSplit;
  const scratch = new Scratch(linkBytes(expectedLinks + 1, settings.weighted));
  const graph = new SplitGraph(settings, expectedLinks, scratch);
  async function read(pages?: ExpandingPages): ReturnType<typeof parseSplit> {
    const { result, failed } = await readPlannedSplit(task, split, skip, { graph, pages });
    // A list of nodes usually has labels.
    const numbered = graph.isNumbered && !spellsNumbers && !plan.nodesFormat;
    if (!numbered) graph.spellNumbers();
    const sections = numbered ? graph.numberedSections() : graph.sections(plan.partitions, !labelsArePages);
    return {
      result: { ...result, ...graph.counts, numbered, templates: pages?.counts },
      sections: failed ? undefined : scratch.releaseAfter(sections),
    };
  }
  return plan.expands ? (await import("./expand-split.ts")).withExpansion(task, graph, read) : read();
}
