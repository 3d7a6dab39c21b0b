import type { Column, RankedPage } from "../results/columns.ts";

/** The content of `ranks.tsv`, from which the CSV, JSONL and Parquet exports are made. */
export interface RankTable {
  columns: readonly Column[];
  /** The pages in rank order, a few thousand at a time. */
  batches: AsyncIterable<RankedPage[]>;
}
