// The graph that a folder of results keeps, in `graph/`:
//
//   manifest.json    a `Manifest`
//   titles-P.pack    see catalogue.ts
//   links-K.pack     the links as the input has them: see functions/graph/blocks.ts
//   ranked-K.pack    the links that were ranked, where --dangling prune or backlink made them differ
//   pages-S.pack     see functions/steps/graph/weigh.ts
//   scores-S.pack    `scores`, as probabilities
import { BadInput } from "../base/errors.ts";
import type { FormatName } from "../base/format-names.ts";
import type { Options } from "../base/options.ts";
import type { Grid } from "../graph/grid.ts";
import { explainReadError, isWebAddress, resolveAddress } from "../inputs/source.ts";
import { readJson } from "../store/json.ts";
import { Pack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import type { Site } from "../wiki/site.ts";
import { requireKnownVersion, type Summary } from "./summary.ts";

export type GraphPart = "titles" | "links" | "ranked" | "pages" | "scores";

export const MANIFEST = "graph/manifest.json";

export interface Manifest extends Pick<Summary, "formatVersion" | "inputs" | "dropped" | "wanted" | "warnings"> {
  /** Differs between runs whose graphs do. */
  id: string;
  format: FormatName;
  site?: Site;
  options: Options;
  grid: Grid;
  pageStarts: number[];
  /** How many `links-K.pack` hold. */
  links: number;
}

export function graphFile(part: GraphPart, index: number): string {
  return `graph/${part}-${index}.pack`;
}

/** A file in the folder of results at an address. */
export function resultFile(address: string, file: string, own: Store): Promise<{ store: Store; key: string }> {
  return resolveAddress(address.endsWith("/") ? address + file : `${address}/${file}`, own);
}

export async function openGraphPart(
  address: string,
  part: GraphPart,
  index: number,
  own: Store,
): Promise<Pack<unknown>> {
  const { store, key } = await resultFile(address, graphFile(part, index), own);
  return Pack.open<unknown>(store, key);
}

/** Results whose graph is gone would otherwise be taken for a folder of data, and `ranks.tsv` for a list of links. */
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

/** Undefined if the address is not a folder of results. */
export async function readManifest(address: string, name: string, own: Store): Promise<Manifest | undefined> {
  if (isWebAddress(address)) return undefined;
  let manifest: Manifest | undefined;
  try {
    const input = await resolveAddress(address, own);
    if (input.key && !input.key.endsWith("/") && (await input.store.stat(input.key))) return undefined;
    const { store, key } = await resultFile(address, MANIFEST, own);
    manifest = await readJson<Manifest>(store, key);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw explainReadError(error, name);
    throw new BadInput(`${name}/${MANIFEST} is damaged: it is not JSON.\nRank the dump again.`);
  }
  const summary = await resultFile(address, "summary.json", own);
  if (!manifest?.formatVersion) return refuseWithoutGraph(summary, name);
  requireKnownVersion(manifest.formatVersion, name);
  if (await summary.store.stat(summary.key)) return manifest;
  throw new BadInput(
    `${name} has a graph but no summary.json, so its results are not whole.\nRun the command that made it again.`,
  );
}

/** Results that another run replaced while they were being ranked again would give one graph's titles another's links. */
export async function requireUnchanged(address: string, { id }: Manifest, name: string, own: Store): Promise<void> {
  if ((await readManifest(address, name, own))?.id === id) return;
  throw new BadInput(`${name} changed while it was being read.\nRun again once it is complete.`);
}

/** What was settled when the graph was built. */
const BUILT_IN = ["missing", "redirects", "namespaces", "htmlLinks", "duplicates", "columns"] as const;

/**
 * The options for ranking a stored graph again: those given, and the graph's own where it has the say. `named` are the
 * options as the request has them, without defaults.
 */
export function inheritOptions(
  given: Options,
  named: object,
  { options: built, warnings }: Manifest,
  name: string,
): Options {
  const form = (options: Options, option: (typeof BUILT_IN)[number]): string =>
    String(option === "namespaces" ? [...new Set([options[option]].flat())].sort() : (options[option] ?? "1,2"));
  const clash =
    given.selfLinks === "keep" && built.selfLinks === "drop"
      ? "selfLinks"
      : BUILT_IN.find((option) => Reflect.get(named, option) != null && form(given, option) !== form(built, option));
  if (clash) {
    const flag = `--${clash.replace("L", "-l")}`;
    throw new BadInput(
      `${name} holds a graph that was built with ${flag} ${built[clash] ?? "1,2"}, which cannot be changed now.\n` +
        `Leave ${flag} out, or rank the dump itself.`,
    );
  }
  if (warnings.length > 0 && !given.allowPartial) {
    throw new BadInput(
      `${name} holds a partial graph: ${warnings[0]}\nPass --allow-partial to rank it again all the same.`,
    );
  }
  return {
    ...given,
    ...Object.fromEntries(BUILT_IN.map((option) => [option, built[option]])),
    selfLinks: given.selfLinks ?? built.selfLinks,
  };
}
