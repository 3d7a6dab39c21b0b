// Checks that the splits have read each text whole, lets the format judge what they have counted, and adds them up.
import pMap from "p-map";
import { sum } from "../../base/arrays.ts";
import { loadFormat } from "../../formats/registry.ts";
import { MAX_LISTED } from "../../inputs/findings.ts";
import { addTallies, SplitChecker } from "../../pipeline/check-splits.ts";
import { fanOutOf, withFanOuts } from "../../pipeline/fan-out.ts";
import { parseSplit } from "../../pipeline/parse-split.ts";
import type { ParseResult } from "../../pipeline/receipts.ts";
import { resolveBytes } from "../../pipeline/sizing.ts";
import { PAUSED, type WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS, type Receipt } from "../../pipeline/task.ts";
import { Pack } from "../../store/pack.ts";
import { addTemplateCounts, templateNotes } from "../../templates/counts.ts";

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
    return {
      result: {
        reparsed,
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

  async nextState({ titles, titleBytes }, state, task) {
    const { partitions } = await task.result("plan");
    const bytes = resolveBytes(titles / partitions, titleBytes / partitions);
    return withFanOuts(state, { partitions: fanOutOf(partitions, bytes, task.capacity) });
  },
};
