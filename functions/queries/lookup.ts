// Looks pages up by title. The title index gives each page's canonical title, and a scan of `ranks.tsv` finds its row.
import { BadInput } from "../base/errors.ts";
import { quoteInput } from "../base/wording.ts";
import type { RankedPage } from "../results/columns.ts";
import { scanRows } from "../results/scan.ts";
import { Dictionary } from "../titles/dictionary.ts";
import type { ResultsFolder } from "./results-folder.ts";
import type { StoredGraph } from "./stored-graph.ts";

/** Suggestions cost a pass over all titles for each unknown title, so only this many unknown titles get them. */
const MAX_TITLES_WITH_SUGGESTIONS = 3;

/** The answer for a title that names a ranked page. */
export interface FoundPage extends RankedPage {
  found: true;
  /** The title as it was given. */
  asked: string;
  /** The percentage of pages whose score is no higher: 100 for the best. */
  percentile: number;
}

/** The answer for a title that names no ranked page. */
export interface UnknownTitle {
  found: false;
  asked: string;
  /** Whether the input has the page, but `--dangling prune` removed it. */
  pruned: boolean;
  /** Similar titles. Only the first three unknown titles of a call get any. */
  near: string[];
}

type PageWithPercentile = RankedPage & Pick<FoundPage, "percentile">;

/** Finds the row of each canonical title in one scan. An empty title has no row. */
async function findRows(
  results: ResultsFolder,
  titles: readonly string[],
): Promise<(PageWithPercentile | undefined)[]> {
  const wanted = new Dictionary();
  const ids = titles.map((title) => (title ? wanted.addText(title) : -1));
  const found = new Map<number, PageWithPercentile>();
  const { pages } = results.summary;
  let higher = 0;
  if (wanted.size > 0) {
    const rows = await scanRows(results.ranks, (row) => {
      if (!row.tied) higher = row.index;
      const id = wanted.find(row.bytes, row.titleStart, row.titleEnd);
      if (id >= 0) found.set(id, { ...row.page(), percentile: (100 * (pages - higher)) / pages });
      return found.size === wanted.size;
    });
    if (found.size < wanted.size) results.requireRowCount(rows);
  }
  return ids.map((id) => found.get(id));
}

/** Returns an answer for each title, and its page number or -1. @internal */
export async function lookUp(
  results: ResultsFolder,
  graph: StoredGraph,
  titles: readonly string[],
): Promise<{ answers: (FoundPage | UnknownTitle)[]; pages: number[] }> {
  const pages = await graph.titleIndex.find(titles);
  const rows = await findRows(results, await graph.titlesOf(pages));
  const answers: (FoundPage | UnknownTitle)[] = [];
  let suggested = 0;
  for (const [i, asked] of titles.entries()) {
    const row = rows[i];
    if (row) answers.push({ asked, found: true, ...row });
    else {
      const near =
        pages[i] < 0 && suggested++ < MAX_TITLES_WITH_SUGGESTIONS ? await graph.titleIndex.suggest(asked) : [];
      answers.push({ asked, found: false, pruned: pages[i] >= 0 && results.summary.prunedPages > 0, near });
    }
  }
  return { answers, pages };
}

function spellingAdvice(asked: string): string {
  if (/^q[1-9]\d*$/i.test(asked))
    return "Check its spelling. A Wikidata item is found only in a ranking made with --by-item, and only if one of the wikis has a page for it.";
  if (/^\w+wik[a-z]+:/.test(asked))
    return "Check its spelling. A title with its wiki is found only in a ranking made with --by-item, and only if that wiki was ranked and the page has a Wikidata item.";
  return `Check its spelling${asked.includes(":") ? ", and that --namespaces took it in" : ""}.`;
}

/** Returns the error for titles that the results lack. Its message names the first three, each with a remedy. */
export function unknownTitlesError(name: string, unknown: readonly UnknownTitle[]): BadInput {
  const lines = unknown.slice(0, MAX_TITLES_WITH_SUGGESTIONS).map(({ asked, pruned, near }) => {
    if (pruned)
      return `${name} has no rank for ${quoteInput(asked)}: --dangling prune removed it.\nRank with another --dangling mode.`;
    const remedy = near.length > 0 ? `Did you mean ${near.map(quoteInput).join(" or ")}?` : spellingAdvice(asked);
    return `${name} has no page ${quoteInput(asked)}.\n${remedy}`;
  });
  if (unknown.length > MAX_TITLES_WITH_SUGGESTIONS)
    lines.push(`It lacks ${unknown.length} of the titles in all: --json lists each.`);
  return new BadInput(lines.join("\n"));
}
