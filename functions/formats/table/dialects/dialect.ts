// A dialect is one tool's way of writing a table of links. It recognises that tool's comments or header, and says what
// they mean. Each file in this folder has one or two, and guess-layout.ts applies them all.
import type { Options } from "../../../base/options.ts";
import type { Head } from "../../format.ts";
import type { LinkLayout } from "../link-layout.ts";
import type { Preamble } from "../sample.ts";

/** The start of a table, as a dialect sees it. */
export interface TableStart {
  head: Head;
  preamble: Preamble;
  /** The name of each column. The list is empty if the table names none. */
  names: string[];
  /** The first rows of links. */
  rows: string[][];
}

/** What a table says about itself. */
export interface Description {
  layout?: Partial<LinkLayout>;
  /** Clauses for the note to the user. */
  remarks?: string[];
  /** True if the third column is the link's value, which `--weights weight` then means. */
  hasValue?: boolean;
}

/** Returns undefined for a table of another kind. Throws `BadInput` for one that it knows cannot be read. */
export type Dialect = (table: TableStart, options: Options) => Description | undefined;

/** Returns the smallest and the largest id in the first two columns, or NaN if they are not all numbers. */
export function idRange(rows: string[][]): { min: number; max: number } {
  const ids = rows.flatMap((row) => [Number(row[0]), Number(row[1])]);
  return { min: Math.min(...ids), max: Math.max(...ids) };
}
