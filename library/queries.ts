// Questions to a folder of results. Each takes the folder's path or its s3:// address.
import { BadInput, DamagedFile } from "../functions/base/errors.ts";
import { parseRunOptions } from "../functions/base/options.ts";
import { quoted } from "../functions/base/wording.ts";
import { explainReadError } from "../functions/inputs/source.ts";
import { type Explanation, explainPage } from "../functions/queries/explain.ts";
import { type FoundPage, lookUp, type UnknownTitle } from "../functions/queries/lookup.ts";
import { ResultsFolder } from "../functions/queries/results-folder.ts";
import { bestPages } from "../functions/queries/top.ts";
import { type Changes, compareRanks } from "../functions/results/changes.ts";
import type { RankedPage } from "../functions/results/rows.ts";
import { addressOf } from "./addresses.ts";
import { refusePartOfResults } from "./out/mix-ups.ts";

export interface QueryOptions {
  /**
   * How many pages a list has at most.
   * @default 20
   */
  top?: number | "all";
  /** Hears that the results were ranked from a part of their input. */
  onWarning?(warning: string): void;
}

function countOf({ top, onWarning: _, ...rest }: QueryOptions): number {
  const [unknown] = Object.keys(rest);
  if (unknown) throw new BadInput(`there is no option ${quoted(unknown)}.\nThe options are top and onWarning.`);
  return top === "all" ? Infinity : parseRunOptions({ top }).top;
}

async function open(name: string, { onWarning }: QueryOptions): Promise<ResultsFolder> {
  if (!name) throw new BadInput("the folder of results is missing.\nName the --out of a run.");
  refusePartOfResults(name);
  const results = await ResultsFolder.open(addressOf(name), name);
  if (results.summary.partial) onWarning?.(`the ranks in ${name} are partial: they leave out what could not be read.`);
  return results;
}

/** A run makes a damaged file again. A query can only say so. */
function mendable(error: unknown, name: string): unknown {
  if (!(error instanceof DamagedFile)) return explainReadError(error, name);
  return new BadInput(`${name} is damaged: ${error.message}.\nCopy the folder again, or rank the dump again.`);
}

async function asking<Answer>(
  name: string,
  options: QueryOptions,
  ask: (results: ResultsFolder) => Promise<Answer>,
): Promise<Answer> {
  try {
    return await ask(await open(name, options));
  } catch (error) {
    throw mendable(error, name);
  }
}

/** Hands the best pages to `take`, some thousands at a time, until it returns false. */
export async function streamTop(
  results: string,
  options: QueryOptions,
  take: (pages: RankedPage[]) => Promise<boolean> | boolean,
): Promise<void> {
  const count = countOf(options);
  await asking(results, options, async (folder) => {
    for await (const pages of bestPages(folder, count)) if (!(await take(pages))) break;
  });
}

/** The best pages. */
export async function top(results: string, options: QueryOptions = {}): Promise<RankedPage[]> {
  const pieces: RankedPage[][] = [];
  await streamTop(results, options, (pages) => pieces.push(pages) > 0);
  return pieces.flat();
}

/** One answer for each title, in order. Titles are matched by the wiki's rules and through redirects. */
export function lookup(
  results: string,
  titles: string | readonly string[],
  options: Omit<QueryOptions, "top"> = {},
): Promise<(FoundPage | UnknownTitle)[]> {
  return asking(
    results,
    options,
    async (folder) => (await lookUp(folder, await folder.graph(), [titles].flat())).answers,
  );
}

/** Where a page's score comes from. It rejects with `BadInput` if there is no such page. */
export async function explain(results: string, title: string, options: QueryOptions = {}): Promise<Explanation> {
  const count = countOf(options);
  return asking(results, options, (folder) => explainPage(folder, title, count));
}

/** What changed from one folder of results to another. */
export async function diff(oldResults: string, newResults: string, options: QueryOptions = {}): Promise<Changes> {
  const count = countOf(options);
  const old = await open(oldResults, options);
  return asking(newResults, options, async (current) => {
    const changes = await compareRanks(old.ranks, current.ranks, count);
    old.requireWhole(changes.oldPages);
    current.requireWhole(changes.newPages);
    return changes;
  });
}
