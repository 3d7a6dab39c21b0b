// Finds pages by title: first their proper titles in the catalogue, then their rows in `ranks.tsv`.
import { BadInput } from "../base/errors.ts";
import { quoted } from "../base/wording.ts";
import type { RankedPage } from "../results/columns.ts";
import { scanRows } from "../results/scan.ts";
import { Dictionary } from "../titles/dictionary.ts";
import type { ResultsFolder } from "./results-folder.ts";
import type { StoredGraph } from "./stored-graph.ts";

/** Suggestions for a title cost a pass over all titles, so only so many titles get them. */
const SUGGESTED = 3;

export interface FoundPage extends RankedPage {
  found: true;
  /** The title as it was given. */
  asked: string;
  /** The percentage of pages whose score is no higher: 100 for the best. */
  percentile: number;
}

export interface UnknownTitle {
  found: false;
  asked: string;
  /** The dump has the page, and `--dangling prune` removed it. */
  pruned: boolean;
  /** Titles like it. Only the first three unknown titles of a call get any. */
  near: string[];
}

type Placed = RankedPage & Pick<FoundPage, "percentile">;

async function rowsOf(results: ResultsFolder, titles: readonly string[]): Promise<(Placed | undefined)[]> {
  const wanted = new Dictionary();
  const numbers = titles.map((title) => (title ? wanted.addText(title) : -1));
  const found = new Map<number, Placed>();
  const { pages } = results.summary;
  let higher = 0;
  if (wanted.size > 0) {
    const rows = await scanRows(results.ranks, (row) => {
      if (!row.tied) higher = row.index;
      const number = wanted.find(row.bytes, row.titleStart, row.titleEnd);
      if (number >= 0) found.set(number, { ...row.page(), percentile: (100 * (pages - higher)) / pages });
      return found.size === wanted.size;
    });
    if (found.size < wanted.size) results.requireWhole(rows);
  }
  return numbers.map((number) => found.get(number));
}

/** An answer for each title, and its page's number in the graph. @internal */
export async function lookUp(
  results: ResultsFolder,
  graph: StoredGraph,
  titles: readonly string[],
): Promise<{ answers: (FoundPage | UnknownTitle)[]; pages: number[] }> {
  const pages = await graph.catalogue.find(titles);
  const rows = await rowsOf(results, await graph.titlesOf(pages));
  const answers: (FoundPage | UnknownTitle)[] = [];
  let suggested = 0;
  for (const [i, asked] of titles.entries()) {
    const row = rows[i];
    if (row) answers.push({ asked, found: true, ...row });
    else {
      const near = pages[i] < 0 && suggested++ < SUGGESTED ? await graph.catalogue.near(asked) : [];
      answers.push({ asked, found: false, pruned: pages[i] >= 0 && results.summary.prunedPages > 0, near });
    }
  }
  return { answers, pages };
}

/** Names the first of the titles that the results lack. */
export function unknownTitles(name: string, unknown: readonly UnknownTitle[]): BadInput {
  const lines = unknown.slice(0, SUGGESTED).map(({ asked, pruned, near }) => {
    if (pruned)
      return `${name} has no rank for ${quoted(asked)}: --dangling prune removed it.\nRank with another --dangling mode.`;
    const remedy =
      near.length > 0
        ? `Did you mean ${near.map(quoted).join(" or ")}?`
        : `Check its spelling${asked.includes(":") ? ", and that --namespaces took it in" : ""}.`;
    return `${name} has no page ${quoted(asked)}.\n${remedy}`;
  });
  if (unknown.length > SUGGESTED) lines.push(`It lacks ${unknown.length} of the titles in all: --json lists each.`);
  return new BadInput(lines.join("\n"));
}
