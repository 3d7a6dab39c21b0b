// One split → its titles, each once, and its links as pairs of numbers. A fault is not thrown but kept in the receipt,
// for `gather` to report: only it knows which fault comes first, and on which line.

import { Fault, type FaultRecord } from "../../base/fault.ts";
import { type Bz2Trace, newBz2Trace } from "../../codecs/bz2/index.ts";
import { loadFormat } from "../../formats/registry.ts";
import { Feeder } from "../../inputs/feed.ts";
import { MAX_LISTED } from "../../inputs/findings.ts";
import { readText } from "../../inputs/read.ts";
import type { TaskOutput, WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { writePack } from "../../store/pack.ts";
import { SplitGraph } from "../../titles/split-graph.ts";
import type { Plan, PlannedText } from "../read/plan.ts";

export interface Parsed {
  titles: number;
  titleBytes: number;
  pages: number;
  links: number;
  lines: number;
  /** As `Reader.overrun`, or 0. */
  overrun: number;
  trace: Bz2Trace;
  tallies: Record<string, number>;
  notes: string[];
  /** Without `--allow-partial`, reading ended at the first. */
  damage: FaultRecord[];
  /** Bad input that no option lets pass. */
  fault?: FaultRecord;
}

export function textOf(plan: Plan, split: number): PlannedText {
  return plan.texts.findLast(({ firstSplit }) => firstSplit <= split) ?? plan.texts[0];
}

function nothingParsed(): Parsed {
  const counts = { titles: 0, titleBytes: 0, pages: 0, links: 0, lines: 0, overrun: 0 };
  return { ...counts, trace: newBz2Trace(), tallies: {}, notes: [], damage: [] };
}

/** `skip`, if not 0, is where in the split its first record starts. */
export async function parseSplit(
  task: Task,
  split: number,
  skip: number,
): Promise<TaskOutput<Parsed> & { result: Parsed }> {
  const [{ options }, plan] = await Promise.all([task.result("survey"), task.result("plan")]);
  const { text, layout, firstSplit } = textOf(plan, split);
  const format = await loadFormat(plan.format);
  const graph = new SplitGraph(options.columns?.length === 3, 1.25 * plan.linksInSplit);
  const result = nothingParsed();
  const notes = new Set<string>();
  let stopping: Fault | undefined;

  function damage(fault: Fault): void {
    if (result.damage.length < MAX_LISTED) result.damage.push(feeder.placed(fault).record);
    if (options.allowPartial) return;
    stopping = fault;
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
    if (error !== stopping) result.fault = feeder.placed(error).record;
  }
  if ("source" in text.where) task.store.countOutside(text.where.source.address, end - start);
  Object.assign(result, graph.counts, {
    lines: reader.lines ?? 0,
    overrun: feeder.unskipped || (reader.overrun ?? 0),
    notes: [...notes],
  });
  const failed = stopping !== undefined || result.fault !== undefined;
  return { result, sections: failed ? undefined : graph.sections(plan.partitions, !format.labelsArePages) };
}

export const step: WorkStep<Parsed> = {
  async make(task) {
    // A fault ends the run, so the splits after it are not read, and the refusal comes at once.
    const marker = task.key("parse", 0, "fault");
    const faulty = (await task.find<number>(marker))?.meta;
    if (faulty !== undefined && faulty < task.index) return { result: nothingParsed() };

    const made = await parseSplit(task, task.index, 0);
    const { guessesStarts } = await loadFormat((await task.result("plan")).format);
    if (!made.sections && (!guessesStarts || task.index === 0))
      await writePack(task.store, marker, [], () => task.index);
    return made;
  },
};
