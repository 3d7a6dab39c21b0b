// Reads `graph/manifest.json`, which describes the graph in a results folder and marks the folder as one.
import { BadInput } from "../base/errors.ts";
import type { FormatName } from "../base/format-names.ts";
import type { Options } from "../base/options.ts";
import type { Grid } from "../graph/grid.ts";
import { isWebAddress, resolveAddress } from "../inputs/address.ts";
import { explainReadError } from "../inputs/read-error.ts";
import { readJson } from "../store/json.ts";
import type { Store } from "../store/store.ts";
import type { Site } from "../wiki/site.ts";
import { resolveResultFile } from "./address.ts";
import { requireKnownVersion, type Summary } from "./summary.ts";

export const MANIFEST = "graph/manifest.json";

/** The content of `graph/manifest.json`. */
export interface Manifest
  extends Pick<Summary, "formatVersion" | "inputs" | "dropped" | "wanted" | "warnings" | "wikis" | "templates"> {
  /** Identifies the graph: two runs with different graphs have different ids. */
  id: string;
  format: FormatName;
  /** The wiki's title rules, if the pages are a wiki's. */
  site?: Site;
  /** The date of a SQL dump as YYYYMMDD, where its files' names give it. */
  dumpDate?: string;
  options: Options;
  grid: Grid;
  /** The first page number of each partition, followed by the total. */
  pageStarts: number[];
  /** The total number of links in the `links-K.pack` files. */
  links: number;
  /** Set if all the links, or some of them, are stored both ways because they are undirected. */
  undirectedLinks?: "all" | "some";
}

/**
 * Throws if a folder without a manifest has dumprank's `summary.json`. Such a folder would otherwise be read as input
 * data, and its `ranks.tsv` as a list of links.
 */
async function refuseWithoutGraph({ store, key }: { store: Store; key: string }, name: string): Promise<undefined> {
  const entry = await store.stat(key);
  if (!entry || entry.size > 2 ** 24) return undefined;
  const summary = await readJson<Partial<Summary> | null>(store, key).catch((error: unknown) => {
    if (!(error instanceof SyntaxError)) throw explainReadError(error, name);
  });
  if (!summary?.formatVersion || !Array.isArray(summary.files) || !summary.files.includes("ranks.tsv"))
    return undefined;
  requireKnownVersion(summary.formatVersion, name);
  throw new BadInput(
    `${name} is a folder of results, but has no ${MANIFEST}: only top and diff can read it.\nCopy the whole folder, or rank the dump again.`,
  );
}

/**
 * Returns the manifest of the results folder at `address`, or undefined if the address is not a results folder. It
 * throws `BadInput` if the results are damaged, incomplete or of an unknown version. Messages call the folder `name`.
 */
export async function readManifest(address: string, name: string, runStore: Store): Promise<Manifest | undefined> {
  if (isWebAddress(address)) return undefined;
  let manifest: Manifest | undefined;
  try {
    const input = await resolveAddress(address, runStore);
    if (input.key && !input.key.endsWith("/") && (await input.store.stat(input.key))) return undefined;
    const { store, key } = await resolveResultFile(address, MANIFEST, runStore);
    manifest = await readJson<Manifest>(store, key);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw explainReadError(error, name);
    throw new BadInput(`${name}/${MANIFEST} is damaged: it is not JSON.\nRank the dump again.`);
  }
  const summary = await resolveResultFile(address, "summary.json", runStore);
  if (!manifest?.formatVersion) return refuseWithoutGraph(summary, name);
  requireKnownVersion(manifest.formatVersion, name);
  if (await summary.store.stat(summary.key)) return manifest;
  throw new BadInput(
    `${name} has a graph but no summary.json, so its results are not whole.\nRun the command that made it again.`,
  );
}

/**
 * Throws if another run has replaced the results since their manifest was read. Ranking them again could then have
 * combined one graph's titles with another's links.
 */
export async function requireUnchanged(
  address: string,
  { id }: Manifest,
  name: string,
  runStore: Store,
): Promise<void> {
  if ((await readManifest(address, name, runStore))?.id === id) return;
  throw new BadInput(`${name} changed while it was being read.\nRun again once it is complete.`);
}
