// Formats the answers to queries as text.
import { formatCount, groupDigits } from "../../functions/base/wording.ts";
import type { Explanation } from "../../functions/queries/explain.ts";
import type { FoundPage } from "../../functions/queries/lookup.ts";
import type { Changes, PageList, RankChange, RankEntry } from "../../functions/results/changes.ts";
import { escapeControls, formatTable, titleCell } from "../print.ts";

const formatScore = (score: number): string => score.toPrecision(6);

/** Rounds down to two decimals, so that only the best page shows 100. */
function formatPercentile({ percentile }: Pick<FoundPage, "percentile">): string {
  return (Math.floor(percentile * 100 + 1e-9) / 100).toFixed(2);
}

/** Says what was asked for, if that is not the page's own title. */
function formatAsked({ title, asked }: FoundPage | Explanation): string {
  return title === asked ? "" : `  (for ${asked})`;
}

export function lookupTable(pages: readonly FoundPage[]): string {
  const rows = pages.map((page) => [
    `${page.rank}`,
    formatScore(page.score),
    formatPercentile(page),
    `${page.inLinks}`,
    `${page.outLinks}`,
    titleCell(page) + formatAsked(page),
  ]);
  return pages.length > 0 ? formatTable([["rank", "score", "percentile", "in", "out", "title"], ...rows]) : "";
}

export function explanationText(page: Explanation): string {
  const { score, givers, others, teleport, dangling, remainder } = page;
  const row = (gives: number, from: string, sourceScore = "", share = ""): string[] => {
    const part = score > 0 ? `${((100 * gives) / score).toFixed(1).replace("-0.0", "0.0")}%` : "";
    return [formatScore(gives), part, sourceScore, share, from];
  };
  const rows = [
    ["gives", "part", "its score", "share", "from"],
    ...givers.map((giver) => row(giver.gives, titleCell(giver), formatScore(giver.score), giver.share.toPrecision(3))),
    ...(others.count > 0
      ? [row(others.gives, `(${formatCount(others.count, givers.length ? "more page" : "page")})`)]
      : []),
    row(teleport, "(teleports)"),
    ...(dangling > 0 ? [row(dangling, "(pages without out-links)")] : []),
    row(remainder, "(remainder: the rounds stopped short of the limit)"),
    row(score, "(in all)"),
  ];
  const name = page.label === undefined ? page.title : `${page.title}  ${page.label}`;
  const head = `${escapeControls(name + formatAsked(page))}: rank ${page.rank}, score ${formatScore(score)}, percentile ${formatPercentile(page)}`;
  return `${head}\n\n${formatTable(rows)}`;
}

/** Formats one list of changed pages: a heading with the total count, and a table of the pages that are listed. */
function section<Page>(
  name: string,
  { count, pages }: PageList<Page>,
  head: string[],
  row: (page: Page) => string[],
): string {
  const heading = `\n${name}: ${groupDigits(count)}${pages.length > 0 && pages.length < count ? `, the first ${groupDigits(pages.length)}` : ""}\n`;
  return pages.length > 0 ? heading + formatTable([head, ...pages.map(row)]) : heading;
}

export function changesText(changes: Changes): string {
  const { oldPages, newPages, commonPages, correlation } = changes;
  const moves = (name: string, listed: PageList<RankChange>): string =>
    section(name, listed, ["old rank", "rank", "old score", "score", "title"], (page) => [
      `${page.oldRank}`,
      `${page.rank}`,
      formatScore(page.oldScore),
      formatScore(page.score),
      titleCell(page),
    ]);
  const standings = (name: string, listed: PageList<RankEntry>, when: string): string =>
    section(name, listed, [`${when}rank`, `${when}score`, "title"], (page) => [
      `${page.rank}`,
      formatScore(page.score),
      titleCell(page),
    ]);
  return [
    `${formatCount(oldPages, "page")} before, ${groupDigits(newPages)} now, ${groupDigits(commonPages)} in both.\n`,
    `Rank correlation (Spearman): ${correlation?.toFixed(6) ?? "none, for want of pages in both whose scores differ"}\n`,
    moves("Risers", changes.risers),
    moves("Fallers", changes.fallers),
    standings("New", changes.added, ""),
    standings("Vanished", changes.vanished, "old "),
  ].join("");
}
