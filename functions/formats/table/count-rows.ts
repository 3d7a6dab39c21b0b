// Finds first rows that give the numbers of pages and links, in a file that has no banner to say so.
import type { DeclaredCounts } from "../declared-counts.ts";
import type { Head } from "../format.ts";
import { idRange } from "./dialects/dialect.ts";
import type { SampleRow } from "./sample.ts";

/** A first row that is read as a link, but may be the counts. Only the number of rows in the whole file can tell. */
export interface PossibleCounts {
  line: number;
  links: number;
}

export interface CountRows {
  /** How many rows are counts, and are skipped. */
  skipped: number;
  layout: DeclaredCounts & { possibleCounts?: PossibleCounts };
  remarks: string[];
}

const isCount = (cell: string): boolean => /^\d{1,12}$/.test(cell);

/** `isWhole` says that the rows are all that the file has. */
export function findCountRows({ name }: Head, sample: SampleRow[], isWhole: boolean): CountRows | undefined {
  const alone = sample.findIndex(({ cells }) => cells.length > 1 || !isCount(cells[0]));
  const skipped = Math.max(1, alone);
  const counts = sample.slice(0, skipped).flatMap((row) => row.cells);
  const rows = sample.slice(skipped).map((row) => row.cells);
  if (skipped > 2 || counts.length > 3 || !counts.every(isCount) || rows.length < 2) return undefined;
  const [pages, links] = [Number(counts[0]), Number(counts.at(-1))];
  const { min, max } = idRange(rows);
  if (!(max <= pages) || (counts.length === 3 && counts[0] !== counts[1])) return undefined;

  const { line } = sample[0];
  if (counts.length === 1) {
    // A number that counts neither the rows nor the pages is a row that has lost its target.
    if (isWhole && pages !== rows.length && pages - max > 1) return undefined;
    const remark = `line ${line} is a count and was skipped; pages without links are ranked only if --nodes lists them`;
    return { skipped, layout: {}, remarks: [remark] };
  }
  // Three counts are Matrix Market's. Among weighted links they could also be a self-link.
  const isSizeRow =
    counts.length === 3 &&
    (rows.every((row) => row.length === 2) || /\.mtx\b/.test(name) || (isWhole && rows.length === links));
  if (alone < 2 && !isSizeRow) return { skipped: 0, layout: { possibleCounts: { line, links } }, remarks: [] };
  // Only an id at either end of the range shows where the numbering starts.
  const first = min === 0 ? 0 : max === pages || isSizeRow ? 1 : undefined;
  return {
    skipped,
    layout: { rows: links, pages: first === undefined ? undefined : [{ prefix: "", first, count: pages }] },
    remarks: [
      `line ${line}${skipped > 1 ? " and the next give" : " gives"} the size of the graph, and each link goes one way (--undirected changes that)`,
    ],
  };
}
