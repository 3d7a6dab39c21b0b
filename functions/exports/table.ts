import type { Column, RankedPage } from "../results/columns.ts";

/** One range of the rows of `ranks.tsv`, from which a part of each of the CSV, JSONL and Parquet exports is made. */
export interface RankTable {
  columns: readonly Column[];
  /** True if another range comes before this one, so that the file's start has been written. */
  continues?: boolean;
  /** The pages in rank order, a few thousand at a time. */
  batches: AsyncIterable<RankedPage[]>;
}
