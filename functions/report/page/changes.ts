// Draws the section on what changed since the earlier results.
import { formatCount, groupDigits } from "../../base/wording.ts";
import type { PageList, RankChange, RankEntry } from "../../results/changes.ts";
import type { ReportData } from "../data.ts";
import { type Column, element, expandableTable, section } from "./dom.ts";
import { pageElement } from "./titles.ts";

/** Returns undefined if the run was not compared with earlier results. */
export function changesSection(data: ReportData): HTMLElement | undefined {
  const { changes, changedLabelWikis } = data;
  if (!changes) return undefined;
  const { oldPages, newPages, commonPages, correlation } = changes;

  function changeList(
    heading: string,
    { count, pages }: PageList<RankEntry | RankChange>,
    ...rankHeadings: string[]
  ): HTMLElement {
    const columns: Column[] = [["Page", "text"], ...rankHeadings.map((rank): Column => [rank, "number"])];
    const rows = pages.map((page) => [
      pageElement(data, page.title, page.label, changedLabelWikis?.[page.title]),
      ...(rankHeadings.length > 1 && "oldRank" in page ? [groupDigits(page.oldRank)] : []),
      groupDigits(page.rank),
    ]);
    const head = element("h3", {}, `${heading} `, element("small", {}, groupDigits(count)));
    return element(
      "div",
      {},
      head,
      count > 0 ? expandableTable(columns, rows, 5) : element("p", { class: "lead" }, "None."),
    );
  }

  const lead =
    `The earlier results had ${formatCount(oldPages, "page")} and these have ${groupDigits(newPages)}, with ${groupDigits(commonPages)} in common.` +
    (correlation === null ? "" : ` The rank correlation of those is ${correlation.toFixed(4)}.`);
  const parts = [
    changeList("Risers", changes.risers, "Was", "Now"),
    changeList("Fallers", changes.fallers, "Was", "Now"),
    changeList("New", changes.added, "Now"),
    changeList("Vanished", changes.vanished, "Was"),
  ];
  return section("changes", "Changes", lead, element("div", { class: "parts" }, ...parts));
}
