// What the readers of the `edges` format are told about a table, and what they count.
import type { DeclaredCounts } from "../declared-counts.ts";
import type { PossibleCounts } from "./count-rows.ts";
import type { RowKinds } from "./dialects/row-kinds.ts";
import type { TableLayout } from "./row-reader.ts";
import type { DecimalMark } from "./weights.ts";

/** The layout of an edge list. Columns are numbered from 0. */
export interface LinkLayout extends TableLayout, DeclaredCounts {
  source: number;
  target: number;
  weight?: number;
  decimalMark?: DecimalMark;
  /** The number of columns that the user has named or been told about. A wider row gets a note. */
  width: number;
  /** Whether the table names its columns, and whether their values decided which of them hold the links. */
  hasNames?: boolean;
  isInferred?: boolean;
  /** Set if the table looks like a list of nodes rather than of links. */
  listsPages?: "plainly" | "perhaps";
  possibleCounts?: PossibleCounts;

  // The rest is what the table says about itself (see dialects/).
  undirected?: boolean;
  kinds?: RowKinds;
  /** The text that goes before each id, by column, where the two ends of a link are numbered apart. */
  prefixes?: string[];
  /** True if a page's id without its prefix is its label. */
  idsAreLabels?: boolean;
  /** The smallest id, and the largest of a source and of a target. */
  idLimits?: { first: number; lasts: [number, number] };
  /** The key under which a dictionary after the link holds its weight. */
  weightAttribute?: string;
  /** The columns of a row that has neither a source nor a target, and declares a page. */
  pageRows?: { id: number; label?: number };
}

/** The tallies of the rows whose source is a smaller number than their target, and of those that lack `weightAttribute`. */
export const ASCENDING = "ascending rows";
export const UNWEIGHTED = "rows without a weight";
