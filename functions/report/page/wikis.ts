// Draws the section that lists the wikis of a ranking by item, with the dates of their dumps.
import { formatCount, groupDigits } from "../../base/wording.ts";
import type { ReportData, ReportWiki } from "../data.ts";
import { type Column, element, expandableTable, section, withBar } from "./dom.ts";

const FIRST_ROWS = 8;

const COLUMNS: Column[] = [
  ["Wiki", "text"],
  ["Dump", "number"],
  ["Items", "number"],
  ["Pages", "number minor"],
];

function formatDate(date: string): string {
  return date.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
}

/** Sums the dates up, since the table shows only its first rows at first. */
function describeDates(wikis: readonly ReportWiki[], newest: string): string {
  const dates = wikis.flatMap(({ date }) => date ?? []).sort();
  const older = dates.filter((date) => date < newest).length;
  if (dates.length < 2) return "";
  if (older === 0) return ` ${dates.length < wikis.length ? "The dated" : "All"} dumps are of ${formatDate(newest)}.`;
  return ` The newest dump is of ${formatDate(newest)}, and ${groupDigits(older)} ${older === 1 ? "is" : "are"} older, back to ${formatDate(dates[0])}.`;
}

/** Returns undefined unless the ranking is by item. */
export function wikisSection({ wikis }: ReportData): HTMLElement | undefined {
  if (!wikis?.length) return undefined;
  const newest = wikis.reduce((latest, { date = "" }) => (date > latest ? date : latest), "");
  const largestFirst = [...wikis].sort((a, b) => b.pages - a.pages);
  const rows = largestFirst.map(({ name, date, items, pages }) => [
    withBar(pages / Math.max(1, largestFirst[0].pages), name),
    date ? element("span", date < newest ? { class: "older" } : {}, formatDate(date)) : "unknown",
    groupDigits(items),
    groupDigits(pages),
  ]);
  const lead = `${formatCount(wikis.length, "wiki")}${wikis.length > 1 ? ", largest first" : ""}.${describeDates(wikis, newest)}`;
  const listing = element("div", { class: "scrolling" }, expandableTable(COLUMNS, rows, FIRST_ROWS));
  return section("wikis", "Wikis", lead, listing);
}
