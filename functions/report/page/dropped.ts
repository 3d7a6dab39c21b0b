// The links that were not ranked, and the missing pages that most of them lead to.
import { counted, grouped } from "../../base/wording.ts";
import type { ReportData } from "../data.ts";
import { type Column, element, section, shortTable, table, withBar } from "./dom.ts";
import { percent } from "./numbers.ts";
import { titled } from "./titles.ts";

/** Each reason of `summary.json`, in words, and the option that ranks such links. */
const REASONS: Record<string, [why: string, flag?: string]> = {
  missingPage: ["To a page that the input lacks", "--missing keep"],
  otherNamespace: ["To another namespace", "--namespaces all"],
  otherWiki: ["To another wiki or site"],
  brokenRedirect: ["To a redirect that leads nowhere"],
  selfLink: ["From a page to itself", "--self-links keep"],
  duplicate: ["The same link again", "--duplicates count"],
  pruned: ["To a pruned page", "--dangling redistribute"],
};

const LINKS: Column = ["Links", "number"];

export function droppedSection({ dropped, links, options }: ReportData): HTMLElement {
  // The weights of repeated links add up, so nothing of them is lost.
  const joined = options.columns?.length === 3 ? dropped.duplicate : 0;
  const added = joined > 0 ? ` The weight of ${counted(joined, "repeated link")} was added to the first.` : "";
  const reasons = Object.entries(dropped)
    .filter(([reason, count]) => count > 0 && !(joined && reason === "duplicate"))
    .sort((a, b) => b[1] - a[1]);
  if (reasons.length === 0) return section("dropped", "Dropped links", `No link was dropped.${added}`);
  const total = reasons.reduce((sum, [, count]) => sum + count, 0);
  const rows = reasons.map(([reason, count]) => {
    const [why, flag] = REASONS[reason] ?? [reason];
    const way = flag && element("small", {}, "Counts with ", element("code", {}, flag));
    return [withBar(count / reasons[0][1], `${why} `, way), grouped(count)];
  });
  const lead = `${counted(total, "link")}, or ${percent(total, total + joined + links)} of all, did not count.${added}`;
  return section("dropped", "Dropped links", lead, table([["Why", "text"], LINKS], rows));
}

export function wantedSection({ wanted, wiki }: ReportData): HTMLElement | undefined {
  if (wanted.length === 0) return undefined;
  const rows = wanted.map(({ title, links }) => [
    withBar(links / wanted[0].links, titled(title, wiki)),
    grouped(links),
  ]);
  const lead = "The input lacks these pages, though others link to them.";
  return section("wanted", "Most wanted", lead, shortTable([["Missing page", "text"], LINKS], rows, 7));
}
