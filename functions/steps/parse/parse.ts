// Parses one split into its distinct titles and its links, which are pairs of local ids. A fault is not thrown here but
// kept in the receipt. `gather` reports it, because only that step knows which fault comes first, and on which line.
import { emptyParseResult, formatOf, parseSplit, textOf } from "../../pipeline/parse-split.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { writePack } from "../../store/pack.ts";

export const step: WorkStep<"parse"> = {
  async run(task) {
    // A split with a fault leaves its number in a marker file. Later splits are then skipped, so the run fails quickly.
    const marker = task.key("parse", 0, "fault");
    const faultySplit = (await task.tryOpen<number>(marker))?.meta;
    if (faultySplit !== undefined && faultySplit < task.index) return { result: emptyParseResult() };

    const output = await parseSplit(task, task.index, 0);
    const plan = await task.result("plan");
    const { guessesStarts } = await formatOf(plan, textOf(plan, task.index));
    // Where a split's start is a guess, its fault may only mean that the guess was wrong.
    const faultIsCertain = !output.sections && (!guessesStarts || task.index === 0);
    if (faultIsCertain) await writePack(task.store, marker, [], () => task.index);
    return output;
  },
};
