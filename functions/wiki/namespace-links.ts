// Counts where a partition's links lead, by namespace, for the note about articles outside the ranked namespaces.

import { PAGE, REDIRECT, UNCOUNTED } from "../titles/marks.ts";
import type { MergedTitles } from "../titles/partition.ts";
import { titleAt } from "../titles/title-list.ts";
import type { TitleRules } from "./titles.ts";

/** The numbers of links to pages that the input has. Each pair of a source and a title counts once. */
export interface NamespaceLinks {
  /** The links into the ranked namespaces. */
  ranked: number;
  /** The links into each other namespace, by its number. Those to redirects are left out, as they may lead back. */
  others: Record<string, number>;
}

export function countNamespaceLinks({ titles, marks, mentions }: MergedTitles, rules: TitleRules): NamespaceLinks {
  const links: NamespaceLinks = { ranked: 0, others: {} };
  for (let id = 0; id < marks.length; id++) {
    if (!(marks[id] & PAGE) || mentions[id] === 0) continue;
    if (!(marks[id] & UNCOUNTED)) links.ranked += mentions[id];
    else if (!(marks[id] & REDIRECT)) {
      const namespace = rules.namespaceOf(titleAt(titles, id));
      links.others[namespace] = (links.others[namespace] ?? 0) + mentions[id];
    }
  }
  return links;
}
