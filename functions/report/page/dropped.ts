// Draws the sections on the links that were not ranked, and on the missing pages that have the most links to them.
import { formatCount, groupDigits } from "../../base/wording.ts";
import type { ReportData } from "../data.ts";
import { type Column, element, expandableTable, section, table, withBar } from "./dom.ts";
import { formatPercent } from "./numbers.ts";
import { titleElement } from "./titles.ts";

/** For each key of the summary's `dropped`: its description, and the option that would keep such links. */
const REASONS: Record<string, [why: string, flag?: string]> = {
  missingPage: ["To a page that the input lacks", "--missing keep"],
  otherNamespace: ["To another namespace", "--namespaces all"],
  otherWiki: ["To another wiki or site"],
  brokenRedirect: ["To a redirect that leads nowhere"],
  noItem: ["From or to a page that has no Wikidata item"],
  selfLink: ["From a page to itself", "--self-links keep"],
  duplicate: ["The same link again", "--duplicates count"],
  pruned: ["To a pruned page", "--dangling redistribute"],
};

const LINKS_COLUMN: Column = ["Links", "number"];

export function droppedSection({ dropped, links, options, weighted }: ReportData): HTMLElement {
  // In a weighted graph the weights of repeated links are added up, so those links are merged and not dropped.
  const merged = weighted ? (dropped.duplicate ?? 0) : 0;
  const mergedNote = options.byItem
    ? " A link that several wikis have is not dropped: it weighs their number."
    : merged > 0
      ? ` The weight of ${formatCount(merged, "repeated link")} was added to the first.`
      : "";
  const reasons = Object.entries(dropped)
    .filter(([reason, count]) => count > 0 && !(merged && reason === "duplicate"))
    .sort((a, b) => b[1] - a[1]);
  if (reasons.length === 0) return section("dropped", "Dropped links", `No link was dropped.${mergedNote}`);
  const total = reasons.reduce((sum, [, count]) => sum + count, 0);
  const rows = reasons.map(([reason, count]) => {
    const [why, flag] = REASONS[reason] ?? [reason];
    // A missing page has no item, so keeping it would not make its links count.
    const wouldCount = flag !== undefined && !(options.byItem && reason === "missingPage");
    const hint = wouldCount && element("small", {}, "Counts with ", element("code", {}, flag));
    return [withBar(count / reasons[0][1], `${why} `, hint), groupDigits(count)];
  });
  const lead = `${formatCount(total, "link")}, or ${formatPercent(total, total + merged + links)} of all, did not count.${mergedNote}`;
  return section("dropped", "Dropped links", lead, table([["Why", "text"], LINKS_COLUMN], rows));
}

export function wantedSection({ wanted, wiki }: ReportData): HTMLElement | undefined {
  if (wanted.length === 0) return undefined;
  const rows = wanted.map(({ title, links }) => [
    withBar(links / wanted[0].links, titleElement(title, wiki)),
    groupDigits(links),
  ]);
  const lead = "The input lacks these pages, though others link to them.";
  return section("wanted", "Most wanted", lead, expandableTable([["Missing page", "text"], LINKS_COLUMN], rows, 7));
}
