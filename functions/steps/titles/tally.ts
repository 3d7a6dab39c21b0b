// Adds up the partitions' titles, which gives them their global ids, and decides whether labels name the pages.

import { addCounts, sum } from "../../base/arrays.ts";
import { BadInput } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { groupDigits } from "../../base/wording.ts";
import { loadFormat } from "../../formats/registry.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import { startsOf } from "../../titles/global-ids.ts";
import { chooseNames } from "../../titles/node-labels.ts";
import { contentNamespacesNote } from "../../wiki/content-namespaces.ts";
import type { NamespaceLinks } from "../../wiki/namespace-links.ts";
import type { Site } from "../../wiki/site.ts";

function namespaceNotes(counts: NamespaceLinks[], site: Site | undefined, ranked: number[] | "all"): string[] {
  if (!site || ranked === "all") return [];
  const others = addCounts(counts.map((partition) => partition.others));
  const note = contentNamespacesNote(site, ranked, others, sum(counts.map((partition) => partition.ranked)));
  return note ? [note] : [];
}

export const step: WorkStep<"tally"> = {
  async run(task) {
    const [{ options, name }, plan] = await Promise.all([task.result("survey"), task.result("plan")]);
    const partitions = await task.results("resolve", plan.partitions);
    const idStarts = startsOf(partitions.map(({ titles }) => titles));
    const titles = idStarts[partitions.length];
    if (titles > LIMITS.pages) {
      throw new BadInput(
        `${name} has ${groupDigits(titles)} titles, and the limit is ${groupDigits(LIMITS.pages)}.\nRank a part of it.`,
      );
    }
    const { namedByLabel, notes } = chooseNames(
      partitions.map(({ labels }) => labels),
      titles,
    );
    const declaresPages = !(await loadFormat(plan.format)).labelsArePages;
    const namespaceLinks = partitions.flatMap((partition) => partition.namespaceLinks ?? []);
    if (declaresPages) notes.push(...namespaceNotes(namespaceLinks, plan.site, options.namespaces));
    return { result: { idStarts, declaresPages, namedByLabel, notes } };
  },

  nextState({ declaresPages }, state) {
    return { ...state, declaresPages };
  },
};
