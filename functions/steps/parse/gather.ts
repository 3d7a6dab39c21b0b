// Checks that the splits have read each text whole, lets the format judge what they have counted, and adds them up.
// If all labels are numeric, it also numbers the pages. The section `numbers` then has their labels in that order.
import pMap from "p-map";
import { sum, upTo } from "../../base/arrays.ts";
import { loadFormat } from "../../formats/registry.ts";
import { MAX_LISTED } from "../../inputs/findings.ts";
import { addTallies, SplitChecker } from "../../pipeline/check-splits.ts";
import { fanOutOf, withFanOuts } from "../../pipeline/fan-out.ts";
import { parseSplit } from "../../pipeline/parse-split.ts";
import type { ParseResult } from "../../pipeline/receipts.ts";
import { resolveBytes } from "../../pipeline/sizing.ts";
import { openSplit } from "../../pipeline/split-packs.ts";
import { PAUSED, type WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS, type Receipt, type Task } from "../../pipeline/task.ts";
import { Pack } from "../../store/pack.ts";
import { readAhead } from "../../store/read-ahead.ts";
import { addTemplateCounts, templateNotes } from "../../templates/counts.ts";
import { startsOf } from "../../titles/global-ids.ts";
import { countMembers, type NumberSet, NumberUnion, partOf } from "../../titles/number-set.ts";

async function uniteNumbers(task: Task, { parsed, reparsed }: SplitChecker<ParseResult>): Promise<NumberSet> {
  const read = async (split: number): Promise<NumberSet> =>
    parsed[split].numbered ? (await openSplit(task, split, reparsed)).array(Int32Array, "numbers") : new Int32Array(0);
  const union = new NumberUnion();
  for await (const numbers of readAhead(parsed.length, read, 2)) union.add(numbers);
  return union.dealt;
}

function pageStartsOf(numbers: NumberSet, partitions: number): number[] {
  const membersOf = (part: number): number =>
    countMembers(numbers.subarray(...partOf(numbers.length, part, partitions)));
  return startsOf(upTo(partitions).map(membersOf));
}

export const step: WorkStep<"gather"> = {
  async run(task) {
    const [{ options, name }, plan] = await Promise.all([task.result("survey"), task.result("plan")]);
    const receipt = async (split: number): Promise<ParseResult> =>
      (await Pack.open<Receipt<ParseResult>>(task.store, task.key("parse", split))).meta.result;
    const checker = new SplitChecker(
      task,
      await pMap(Array(plan.splits).keys(), receipt, PARALLEL_READS),
      options.allowPartial,
      { step: "gather", read: parseSplit },
    );
    for (const text of plan.texts) if (!(await checker.checkText(text))) return PAUSED;

    const { parsed, reparsed, warnings } = checker;
    const format = await loadFormat(plan.format);
    const ofLinks = plan.texts.filter(({ text }) => !text.listsNodes);
    format.review?.(
      ofLinks.map((text) => checker.forReview(text, ofLinks.length === 1)),
      options,
    );
    format.conclude?.(addTallies(parsed), name, options);
    const total = (count: "links" | "undirectedLinks" | "titles" | "titleBytes"): number =>
      sum(parsed.map((split) => split[count]));
    const templates = plan.expands ? addTemplateCounts(parsed.flatMap((split) => split.templates ?? [])) : undefined;
    if (templates) checker.notes.push(...templateNotes(templates, (await task.result("catalog")).templates, name));
    const notes = [...new Set([...parsed.flatMap((split) => split.notes), ...checker.notes])].slice(0, MAX_LISTED);
    // One label that is no number makes titles of them all.
    if (total("titles") > 0) for (const text of plan.texts) if (!(await checker.spellNumbers(text))) return PAUSED;
    const numbers = parsed.some((split) => split.numbered) ? await uniteNumbers(task, checker) : undefined;
    return {
      sections: numbers && [["numbers", numbers]],
      result: {
        reparsed,
        pageStarts: numbers && pageStartsOf(numbers, plan.partitions),
        links: total("links"),
        undirectedLinks: total("undirectedLinks"),
        titles: total("titles"),
        titleBytes: total("titleBytes"),
        templates,
        notes,
        warnings,
      },
    };
  },

  async nextState({ titles, titleBytes, pageStarts }, state, task) {
    const { partitions } = await task.result("plan");
    const bytes = resolveBytes((pageStarts?.at(-1) ?? titles) / partitions, titleBytes / partitions);
    return withFanOuts(
      { ...state, numbered: pageStarts !== undefined },
      { partitions: fanOutOf(partitions, bytes, task.capacity) },
    );
  },
};
