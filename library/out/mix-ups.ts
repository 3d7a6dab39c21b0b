// Results and inputs, mistaken for one another.
import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { BadInput } from "../../functions/base/errors.ts";

/** All but `links.tsv`, which is a list of links like any other. */
const PART = /^(ranks\.(tsv|csv|jsonl|parquet)|summary\.json|report\.html|graph)$/;

/** A folder with results is read as its stored graph, so the next run would no longer read the files beside them. */
export function refuseOutAsInput(name: string, out: string): void {
  if (resolve(name) !== resolve(out) || !existsSync(name) || existsSync(join(name, "summary.json"))) return;
  throw new BadInput(`${name} is both the input and --out.\nChoose another --out.`);
}

/** To `rank`, `ranks.tsv` would be a sound table, of links from each rank to its title. */
export function refusePartOfResults(name: string): void {
  if (!PART.test(basename(name))) return;
  const folder = dirname(name);
  if (![name, join(folder, "summary.json"), join(folder, "ranks.tsv")].every((path) => existsSync(path))) return;
  // Results may themselves have been written to a folder of such a name.
  if (existsSync(join(name, "summary.json"))) return;
  throw new BadInput(`${name} is only a part of a run's results.\nName their folder: ${folder}`);
}
