// The library's queries on a results folder. Each takes the folder's path or its s3:// address.
import { BadInput, DamagedFile } from "../functions/base/errors.ts";
import { parseRunOptions } from "../functions/base/options.ts";
import { quoteInput } from "../functions/base/wording.ts";
import { explainReadError } from "../functions/inputs/read-error.ts";
import { type Explanation, explainPage } from "../functions/queries/explain.ts";
import { type FoundPage, lookUp, type UnknownTitle } from "../functions/queries/lookup.ts";
import { ResultsFolder } from "../functions/queries/results-folder.ts";
import { streamTopPages } from "../functions/queries/top.ts";
import { type Changes, compareRanks } from "../functions/results/changes.ts";
import type { RankedPage } from "../functions/results/columns.ts";
import { addressOf } from "./addresses.ts";
import { refusePartOfResults } from "./out/path-checks.ts";

export interface QueryOptions {
  /**
   * The maximum number of pages in a list.
   * @default 20
   */
  top?: number | "all";
  /** Is called if the results are partial, which means that they were ranked from a damaged input. */
  onWarning?(warning: string): void;
}

/** Validates the options, and returns the maximum number of pages to list. */
function maxPagesOf({ top, onWarning: _, ...rest }: QueryOptions): number {
  const [unknown] = Object.keys(rest);
  if (unknown) throw new BadInput(`there is no option ${quoteInput(unknown)}.\nThe options are top and onWarning.`);
  return top === "all" ? Infinity : parseRunOptions({ top }).top;
}

async function openResults(name: string, { onWarning }: QueryOptions): Promise<ResultsFolder> {
  if (!name) throw new BadInput("the folder of results is missing.\nName the --out of a run.");
  refusePartOfResults(name);
  const results = await ResultsFolder.open(addressOf(name), name);
  if (results.summary.partial) onWarning?.(`the ranks in ${name} are partial: they leave out what could not be read.`);
  return results;
}

/** Turns a failure to read results into an error that says what to do. Unlike a run, a query cannot rebuild a file. */
function explainQueryError(error: unknown, name: string): unknown {
  if (!(error instanceof DamagedFile)) return explainReadError(error, name);
  return new BadInput(`${name} is damaged: ${error.message}.\nCopy the folder again, or rank the dump again.`);
}

async function withResults<Answer>(
  name: string,
  options: QueryOptions,
  query: (results: ResultsFolder) => Promise<Answer>,
): Promise<Answer> {
  try {
    return await query(await openResults(name, options));
  } catch (error) {
    throw explainQueryError(error, name);
  }
}

/** Passes the top pages to `onBatch`, a few thousand at a time, and stops early if it returns false. */
export async function streamTop(
  results: string,
  options: QueryOptions,
  onBatch: (pages: RankedPage[]) => Promise<boolean> | boolean,
): Promise<void> {
  const count = maxPagesOf(options);
  await withResults(results, options, async (folder) => {
    for await (const pages of streamTopPages(folder, count)) if (!(await onBatch(pages))) break;
  });
}

/** Returns the pages with the highest scores, best first. */
export async function top(results: string, options: QueryOptions = {}): Promise<RankedPage[]> {
  const batches: RankedPage[][] = [];
  await streamTop(results, options, (pages) => batches.push(pages) > 0);
  return batches.flat();
}

/** Returns one answer for each title, in order. Titles are matched by the wiki's rules and through redirects. */
export function lookup(
  results: string,
  titles: string | readonly string[],
  options: Omit<QueryOptions, "top"> = {},
): Promise<(FoundPage | UnknownTitle)[]> {
  return withResults(
    results,
    options,
    async (folder) => (await lookUp(folder, await folder.graph(), [titles].flat())).answers,
  );
}

/** Breaks a page's score down by where it comes from. It rejects with `BadInput` if there is no such page. */
export async function explain(results: string, title: string, options: QueryOptions = {}): Promise<Explanation> {
  const count = maxPagesOf(options);
  return withResults(results, options, (folder) => explainPage(folder, title, count));
}

/** Compares two folders of results: which pages rose, fell, appeared and vanished. */
export async function diff(oldResults: string, newResults: string, options: QueryOptions = {}): Promise<Changes> {
  const count = maxPagesOf(options);
  const old = await openResults(oldResults, options);
  return withResults(newResults, options, async (current) => {
    const changes = await compareRanks(old.ranks, current.ranks, count);
    old.requireRowCount(changes.oldPages);
    current.requireRowCount(changes.newPages);
    return changes;
  });
}
