import { parseRow, type RankedPage, rankRows } from "../results/rows.ts";
import type { Store } from "../store/store.ts";

/** What an export is made from: the pages of `ranks.tsv`, a few thousand at a time. */
export interface RankTable {
  hasItems: boolean;
  batches: AsyncIterable<RankedPage[]>;
}

export async function* pageBatches(store: Store, key: string): AsyncIterable<RankedPage[]> {
  for await (const rows of rankRows(store, key))
    yield rows
      .toString("utf8", 0, rows.length - 1)
      .split("\n")
      .map(parseRow);
}
