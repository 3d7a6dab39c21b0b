// Refuses paths that confuse inputs with results.
import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { BadInput } from "../../functions/base/errors.ts";

/** The entries of a results folder, except `links.tsv`, which is a valid input. */
const RESULT_ENTRY = /^(ranks\.(tsv|csv|jsonl|parquet)|sitelinks\.tsv|summary\.json|report\.html|graph)$/;

/**
 * Refuses an input folder that is also `--out`, unless it already holds results. A folder with results is read as its
 * stored graph, so the next run would ignore the data files in it.
 */
export function refuseOutAsInput(name: string, out: string): void {
  if (resolve(name) !== resolve(out) || !existsSync(name) || existsSync(join(name, "summary.json"))) return;
  throw new BadInput(`${name} is both the input and --out.\nChoose another --out.`);
}

/**
 * Refuses a single file of a results folder. `rank` would otherwise accept `ranks.tsv` as a table of links from each
 * rank to its title.
 */
export function refusePartOfResults(name: string): void {
  if (!RESULT_ENTRY.test(basename(name))) return;
  const folder = dirname(name);
  if (![name, join(folder, "summary.json"), join(folder, "ranks.tsv")].every((path) => existsSync(path))) return;
  // The path may itself be a results folder that happens to have such a name, as after `--out results/graph`.
  if (existsSync(join(name, "summary.json"))) return;
  throw new BadInput(`${name} is only a part of a run's results.\nName their folder: ${folder}`);
}
