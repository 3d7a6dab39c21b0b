// Merges what the tasks of `collect` have recorded into one catalog of the dump's titles. Damage is reported here, so
// that no time goes to expanding a dump that is then refused.
import pMap from "p-map";
import { sum, upTo } from "../../base/arrays.ts";
import { SplitChecker } from "../../pipeline/check-splits.ts";
import { collectSplit } from "../../pipeline/collect-split.ts";
import { fanOutOf, withFanOuts } from "../../pipeline/fan-out.ts";
import { expandBytes, parseBytes } from "../../pipeline/sizing.ts";
import { openCollectedSplit } from "../../pipeline/split-packs.ts";
import { PAUSED, type WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS } from "../../pipeline/task.ts";
import { CATALOG_BYTES_PER_PAGE, catalogSections } from "../../templates/library/catalog.ts";

export const step: WorkStep<"catalog"> = {
  async run(task) {
    const [{ options }, plan] = await Promise.all([task.result("survey"), task.result("plan")]);
    const again = { step: "catalog", read: collectSplit } as const;
    const checker = new SplitChecker(task, await task.results("collect", plan.splits), options.allowPartial, again);
    for (const text of plan.texts) if (!(await checker.checkText(text))) return PAUSED;

    const { reparsed } = checker;
    const counts = checker.parsed.map(({ collected }) => collected);
    const total = (name: "entries" | "templates" | "bytes"): number => sum(counts.map((count) => count[name]));
    const newest = counts.reduce((time, count) => Math.max(time, count.newest), 0);
    const packs = await pMap(upTo(plan.splits), (split) => openCollectedSplit(task, split, reparsed), PARALLEL_READS);
    return {
      result: { entries: total("entries"), templates: total("templates"), bytes: total("bytes"), newest, reparsed },
      sections: catalogSections(packs, plan.partitions),
    };
  },

  async nextState({ entries, bytes }, state, task) {
    const { splits, linksInSplit } = await task.result("plan");
    const taskBytes = parseBytes(linksInSplit) + expandBytes(CATALOG_BYTES_PER_PAGE * entries, bytes, task.capacity);
    return withFanOuts(state, { splits: fanOutOf(splits, taskBytes, task.capacity) });
  },
};
