// Parses one split. `parse` does this for every split, and `gather` does it again for a split that turns out to have
// begun inside a record.
import { Fault } from "../base/fault.ts";
import { newBz2Trace } from "../codecs/bz2/index.ts";
import { loadFormat } from "../formats/registry.ts";
import { Feeder } from "../inputs/feeder.ts";
import { MAX_LISTED } from "../inputs/findings.ts";
import { readText } from "../inputs/read-text.ts";
import { SplitGraph } from "../titles/split-graph.ts";
import type { ParsePlan, ParseResult, PlannedText } from "./receipts.ts";
import type { TaskOutput } from "./step.ts";
import type { Task } from "./task.ts";

function textOf(plan: ParsePlan, split: number): PlannedText {
  return plan.texts.findLast(({ firstSplit }) => firstSplit <= split) ?? plan.texts[0];
}

export function emptyParseResult(): ParseResult {
  const counts = { titles: 0, titleBytes: 0, pages: 0, links: 0, lines: 0, overrun: 0 };
  return { ...counts, trace: newBz2Trace(), tallies: {}, notes: [], damage: [] };
}

/**
 * Parses a split into its distinct titles and its links. If `skip` is above 0, the first record is known to start that
 * many bytes into the split. A fault is not thrown but returned in the result, and the output then has no sections.
 */
export async function parseSplit(
  task: Task,
  split: number,
  skip: number,
): Promise<TaskOutput<ParseResult> & { result: ParseResult }> {
  const [{ options }, plan] = await Promise.all([task.result("survey"), task.result("plan")]);
  const { text, layout, firstSplit } = textOf(plan, split);
  const format = await loadFormat(plan.format);
  const graph = new SplitGraph(options.columns?.length === 3, 1.25 * plan.linksInSplit);
  const result = emptyParseResult();
  const notes = new Set<string>();
  let fatalDamage: Fault | undefined;

  function damage(fault: Fault): void {
    if (result.damage.length < MAX_LISTED) result.damage.push(feeder.withByteOffset(fault).record);
    if (options.allowPartial) return;
    fatalDamage = fault;
    throw fault;
  }

  const first = split === firstSplit;
  const reader = await format.reader({
    layout,
    options,
    graph,
    first,
    aligned: first || skip > 0,
    damage,
    note: (note) => notes.size < MAX_LISTED && notes.add(note),
    tally(name, count = 1) {
      result.tallies[name] = (result.tallies[name] ?? 0) + count;
    },
  });
  const feeder: Feeder = new Feeder(reader, { first, skip, truncated: text.truncated, damage }, text.codec === "plain");
  const start = (split - firstSplit) * plan.splitSize;
  const end = Math.min(text.size, start + plan.splitSize);
  try {
    await feeder.feed(readText(text, task.store, start, end, result.trace));
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    if (error !== fatalDamage) result.fault = feeder.withByteOffset(error).record;
  }
  if ("source" in text.where) task.store.countExternalRead(text.where.source.address, end - start);
  Object.assign(result, graph.counts, {
    lines: reader.lines ?? 0,
    overrun: feeder.remainingSkip || (reader.overrun ?? 0),
    notes: [...notes],
  });
  const failed = fatalDamage !== undefined || result.fault !== undefined;
  return { result, sections: failed ? undefined : graph.sections(plan.partitions, !format.labelsArePages) };
}
