// What changed since the earlier results.
import { counted, grouped } from "../../base/wording.ts";
import type { Listed, Move, Standing } from "../../results/changes.ts";
import type { ReportData } from "../data.ts";
import { type Column, element, section, shortTable } from "./dom.ts";
import { titled } from "./titles.ts";

export function changesSection({ changes, wiki }: ReportData): HTMLElement | undefined {
  if (!changes) return undefined;
  const { oldPages, newPages, commonPages, correlation } = changes;

  function part(heading: string, { count, pages }: Listed<Standing | Move>, ...ranks: string[]): HTMLElement {
    const columns: Column[] = [["Page", "text"], ...ranks.map((rank): Column => [rank, "number"])];
    const rows = pages.map((page) => [
      titled(page.title, wiki),
      ...(ranks.length > 1 && "oldRank" in page ? [grouped(page.oldRank)] : []),
      grouped(page.rank),
    ]);
    const head = element("h3", {}, `${heading} `, element("small", {}, grouped(count)));
    return element(
      "div",
      {},
      head,
      count > 0 ? shortTable(columns, rows, 5) : element("p", { class: "lead" }, "None."),
    );
  }

  const lead =
    `The earlier results had ${counted(oldPages, "page")} and these have ${grouped(newPages)}, with ${grouped(commonPages)} in common.` +
    (correlation === null ? "" : ` The rank correlation of those is ${correlation.toFixed(4)}.`);
  const parts = [
    part("Risers", changes.risers, "Was", "Now"),
    part("Fallers", changes.fallers, "Was", "Now"),
    part("New", changes.added, "Now"),
    part("Vanished", changes.vanished, "Was"),
  ];
  return section("changes", "Changes", lead, element("div", { class: "parts" }, ...parts));
}
