import { join } from "node:path";
import { counted } from "../functions/base/wording.ts";
import { exportsOf } from "../functions/results/files.ts";
import type { RankedPage } from "../functions/results/rows.ts";
import type { Ranking } from "../library/rank.ts";

/** A title with its control characters spelt out, so that a terminal shows them and does not obey them. */
export function shown(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/**
 * Numbers to the right, and the last column, which holds the titles, as it is: their width on screen is not known.
 * A table that is printed in pieces passes the same `widths` each time.
 */
export function table(rows: readonly string[][], widths: number[] = []): string {
  for (const row of rows)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  const line = (row: string[]): string =>
    row.map((cell, column) => (column < row.length - 1 ? cell.padStart(widths[column]) : shown(cell))).join("  ");
  return `${rows.map(line).join("\n")}\n`;
}

export function pageTable(pages: readonly RankedPage[], widths: number[] = []): string {
  const rows = pages.map(({ rank, score, inLinks, outLinks, title }) => [
    `${rank}`,
    score.toPrecision(6),
    `${inLinks}`,
    `${outLinks}`,
    title,
  ]);
  const head = widths.length === 0 ? [["rank", "score", "in", "out", "title"]] : [];
  return pages.length > 0 ? table([...head, ...rows], widths) : "";
}

/** The top rows go to standard output, and all else to standard error. */
export function printRanking({ out, summary, top }: Ranking): void {
  const { pages, links, rounds, errorBound, notes, warnings, partial } = summary;
  const said = [...notes.map((note) => `note: ${note}`), ...warnings.map((warning) => `warning: ${warning}`)];
  // After `rank data --out data`, the same command reads the stored graph and not the data.
  if (summary.splits === 0)
    said.push("note: the input is a folder of results: its stored graph was ranked, and no other file in it was read.");
  if (partial) said.push("warning: these ranks are partial: they leave out what could not be read.");
  for (const line of said) process.stderr.write(`${shown(line)}\n`);
  const exported = exportsOf(summary).map((file) => join(out, file));
  process.stdout.write(pageTable(top));
  process.stderr.write(
    `${counted(pages, "page")}, ${counted(links, "link")}, ${counted(rounds, "round")}, error at most ${errorBound.toExponential(1)}. ` +
      `All ranks: ${join(out, "ranks.tsv")}. Report: ${join(out, "report.html")}\n`,
  );
  if (exported.length > 0) process.stderr.write(`Exported: ${exported.join(", ")}\n`);
}
