// Sorts out the inputs that are no data files: folders of results, and the lists of wikis that `wiki:` inputs become.
import { sum } from "../base/arrays.ts";
import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import { isWikiList, readWikiList } from "../dumps/wiki-list.ts";
import type { Input, Survey } from "../inputs/survey.ts";
import { inheritOptions } from "../results/inherit-options.ts";
import { readManifest } from "../results/manifest.ts";
import type { Store } from "../store/store.ts";
import { requireItems } from "../wiki-graphs/from-results.ts";
import { wikiOfListing, wikiOfResults } from "../wiki-graphs/plan-wikis.ts";
import type { SurveyedRequest } from "./receipts.ts";

export interface SortedInputs extends Pick<SurveyedRequest, "stored" | "wikis" | "failures" | "notes"> {
  /** The inputs that hold data files. */
  data: Input[];
  /** The other inputs, as the summary lists them. */
  others: Survey["inputs"];
}

/** `explicit` holds the options as the request has them, without defaults. */
export async function sortInputs(
  inputs: Input[],
  options: Options,
  explicit: object,
  store: Store,
): Promise<SortedInputs> {
  const sorted: SortedInputs = { data: [], others: [], wikis: [], failures: [], notes: [] };
  for (const input of inputs) {
    const { address, name } = input;
    if (isWikiList(address)) {
      const { wikis, failures, notes = [] } = await readWikiList(store, input);
      sorted.wikis.push(...wikis.map((wiki) => wikiOfListing(wiki, options)));
      sorted.failures.push(...failures);
      sorted.notes.push(...notes);
      sorted.others.push({ name, bytes: sum(wikis.map(({ bytes }) => bytes)) });
      continue;
    }
    const manifest = await readManifest(address, name, store);
    if (!manifest) sorted.data.push(input);
    else if (inputs.length === 1 && (manifest.options.byItem || !options.byItem)) sorted.stored = { address, manifest };
    else if (!options.byItem) {
      throw new BadInput(
        `${name} is a folder of results, whose graph cannot be joined with other inputs.\n` +
          "Give it alone, or pass --by-item to join the results of several wikis.",
      );
    } else {
      await requireItems(input, manifest, store);
      // This throws if the graph is partial, or was built with other options than the request names.
      const ofWiki = { byItem: undefined, labels: undefined, duplicates: undefined, missing: undefined };
      inheritOptions({ ...options, byItem: undefined, labels: undefined }, { ...explicit, ...ofWiki }, manifest, name);
      sorted.wikis.push(wikiOfResults(input, manifest));
      sorted.others.push({ name, bytes: sum(manifest.inputs.map(({ bytes }) => bytes)) });
    }
  }
  return sorted;
}

/** Returns the options of a run that joins nothing but results. Those have decided which pages there are. */
export function withOptionsOfResults(options: Options, { data, wikis }: SortedInputs): Options {
  const built = wikis.flatMap(({ source }) => ("manifest" in source ? source.manifest.options : []));
  if (data.length > 0 || built.length === 0 || built.length < wikis.length) return options;
  return { ...options, namespaces: built[0].namespaces, redirects: built[0].redirects };
}
