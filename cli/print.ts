// Formats tables for the terminal, and prints a finished ranking.
import { join } from "node:path";
import { formatCount } from "../functions/base/wording.ts";
import { toIsoDate } from "../functions/dumps/wiki-input.ts";
import type { RankedPage } from "../functions/results/columns.ts";
import { exportsOf } from "../functions/results/files.ts";
import type { WikiSummary } from "../functions/results/summary.ts";
import type { Ranking } from "../library/rank.ts";

/** Replaces control characters with `\xNN`, so that a title cannot send escape sequences to the terminal. */
export function escapeControls(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/**
 * Formats rows as a table with right-aligned columns. The last column is not padded, because it holds titles, whose
 * width on screen is unknown. To print a table in batches, pass the same `widths` array each time: it is updated in
 * place.
 */
export function formatTable(rows: readonly string[][], widths: number[] = []): string {
  for (const row of rows)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  const line = (row: string[]): string =>
    row
      .map((cell, column) => (column < row.length - 1 ? cell.padStart(widths[column]) : escapeControls(cell)))
      .join("  ");
  return `${rows.map(line).join("\n")}\n`;
}

/** Returns a page's title for a table's last column. An item is followed by its label, and padded so that labels align. */
export function titleCell({ title, label }: Pick<RankedPage, "title" | "label">): string {
  return label === undefined ? title : `${title.padEnd("Q123456789".length)}  ${label}`;
}

/** Formats ranked pages as a table. Only the first batch, for which `widths` is still empty, gets the header row. */
export function pageTable(pages: readonly RankedPage[], widths: number[] = []): string {
  const byItem = pages[0]?.wikis !== undefined;
  const rows = pages.map((page) => [
    `${page.rank}`,
    page.score.toPrecision(6),
    `${page.inLinks}`,
    `${page.outLinks}`,
    ...(byItem ? [`${page.wikis}`] : []),
    titleCell(page),
  ]);
  const lastHeadings = byItem ? ["wikis", titleCell({ title: "title", label: "label" })] : ["title"];
  const header = widths.length === 0 ? [["rank", "score", "in", "out", ...lastHeadings]] : [];
  return pages.length > 0 ? formatTable([...header, ...rows], widths) : "";
}

/** Up to this many wikis of one date are listed by name. */
const MAX_NAMED_WIKIS = 4;

/**
 * Says how many wikis were joined and of which dates, as in "9 wikis: 8 of 2026-02-01; dewiki of 2026-01-20." It also
 * names the wikis that added nothing to the graph.
 */
export function describeWikis(wikis: readonly WikiSummary[]): string {
  const dates = [...new Set(wikis.map(({ date }) => date ?? ""))].sort().reverse();
  const groups = dates.map((date) => {
    const names = wikis.filter((wiki) => (wiki.date ?? "") === date).map(({ name }) => name);
    const count = dates.length === 1 ? "all" : names.length;
    return `${names.length > MAX_NAMED_WIKIS ? count : names.join(", ")} of ${toIsoDate(date) || "no known date"}`;
  });
  const empty = wikis.filter(({ items }) => items === 0).map(({ name }) => name);
  const remark = empty.length > 0 ? ` No page of ${empty.join(", ")} has an item.` : "";
  return `${formatCount(wikis.length, "wiki")}: ${groups.join("; ")}.${remark}`;
}

/** Prints the top rows to standard output, and the notes, warnings and totals to standard error. */
export function printRanking({ out, summary, top }: Ranking): void {
  const { pages, links, rounds, errorBound, notes, warnings, partial } = summary;
  const messages = [...notes.map((note) => `note: ${note}`), ...warnings.map((warning) => `warning: ${warning}`)];
  // A folder that holds both data and results is read as results, which may surprise the user.
  if (summary.splits === 0)
    messages.push(
      "note: the input is a folder of results: its stored graph was ranked, and no other file in it was read.",
    );
  if (partial) messages.push("warning: these ranks are partial: they leave out what could not be read.");
  for (const line of messages) process.stderr.write(`${escapeControls(line)}\n`);
  const exported = exportsOf(summary).map((file) => join(out, file));
  process.stdout.write(pageTable(top));
  if (summary.wikis) process.stderr.write(`${escapeControls(describeWikis(summary.wikis))}\n`);
  process.stderr.write(
    `${formatCount(pages, "page")}, ${formatCount(links, "link")}, ${formatCount(rounds, "round")}, error at most ${errorBound.toExponential(1)}. ` +
      `All ranks: ${join(out, "ranks.tsv")}. Report: ${join(out, "report.html")}\n`,
  );
  if (exported.length > 0) process.stderr.write(`Exported: ${exported.join(", ")}\n`);
}
