// Names and opens the files of the graph that a results folder keeps in `graph/`:
//
//   manifest.json    a `Manifest`: see manifest.ts
//   titles-P.pack    the titles of partition P: see title-index.ts
//   links-K.pack     the links as the input has them: see functions/graph/blocks.ts
//   ranked-K.pack    the links that were ranked, if --dangling prune or backlink changed them
//   pages-S.pack     the degrees and other vectors of shard S: see functions/steps/graph/weigh.ts
//   scores-S.pack    the section `scores`, which holds shard S's scores as probabilities
import { Pack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import { resolveResultFile } from "./address.ts";

export type GraphPart = "titles" | "links" | "ranked" | "pages" | "scores";

/** Returns a pack's path relative to the results folder. */
export function graphFilePath(part: GraphPart, index: number): string {
  return `graph/${part}-${index}.pack`;
}

/** Opens one of the graph's packs in the results folder at `address`. */
export async function openGraphPart(
  address: string,
  part: GraphPart,
  index: number,
  runStore: Store,
): Promise<Pack<unknown>> {
  const { store, key } = await resolveResultFile(address, graphFilePath(part, index), runStore);
  return Pack.open<unknown>(store, key);
}
