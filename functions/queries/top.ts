import type { RankedPage } from "../results/columns.ts";
import { firstRows } from "../results/scan.ts";
import type { ResultsFolder } from "./results-folder.ts";

/** Yields the `count` best pages, a few thousand at a time. `count` may be infinite. */
export async function* streamTopPages(results: ResultsFolder, count: number): AsyncIterable<RankedPage[]> {
  let rows = 0;
  for await (const pages of firstRows(results.ranks, count)) {
    rows += pages.length;
    yield pages;
  }
  if (rows < count) results.requireRowCount(rows);
}
