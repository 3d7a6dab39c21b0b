// Divides the start of an edge list into its parts: comments, counts, headings and links.
import { BadInput } from "../../base/errors.ts";
import type { Options } from "../../base/options.ts";
import type { Head } from "../format.ts";
import { type CountRows, findCountRows } from "./count-rows.ts";
import { refuseLists } from "./detect-lists.ts";
import { columnNames, isColumnName, separateHeadings } from "./header.ts";
import { isProse, notATableError, refuseOtherKind } from "./not-a-table.ts";
import type { Separator } from "./row.ts";
import { type Preamble, readPreamble, SAMPLE_ROWS, type SampleRow, sampleRows } from "./sample.ts";
import { chooseSeparator } from "./separator.ts";

/** The sample of a table, divided into its parts. */
export interface Table {
  preamble: Preamble;
  separator: Separator;
  contested?: boolean;
  /** Any title rows, followed by the header. */
  headings: SampleRow[];
  /** The name of each column. The list is empty if the table names none. */
  names: string[];
  body: SampleRow[];
  countRows?: CountRows;
}

/** Throws `BadInput` if the text is not a table with one link in each row. */
export function sampleTable(head: Head, options: Options): Table {
  const preamble = readPreamble(head);
  const declaredAsEdges = options.format === "edges" || options.columns !== undefined;
  if (options.separator === "auto") refuseOtherKind(head, preamble);
  const candidate = chooseSeparator(head, preamble, options.separator);
  if (!declaredAsEdges && options.separator === "auto" && isProse(candidate)) throw notATableError(head.name, "prose");
  const { separator, contested, rows } = candidate;
  if (rows.length === 0 && !head.whole && options.separator === "auto") {
    throw new BadInput(`${head.name} has only comments as far as its layout is looked for.\nPass --separator.`);
  }
  const mayHaveCounts =
    options.header === "auto" && preamble.sizeRow === undefined && !options.columns?.some(isColumnName);
  const countRows = mayHaveCounts ? findCountRows(head, rows, head.whole && rows.length < SAMPLE_ROWS) : undefined;
  const { headings, body } = separateHeadings(rows.slice(countRows?.skipped), options);
  const header = headings.at(-1);
  if (!declaredAsEdges)
    refuseLists(head.name, { separator, rows: body }, header !== undefined, options.separator !== "auto");
  let names = header ? columnNames(header, body) : [];
  const lastComment = preamble.comments.at(-1);
  if (!header && lastComment && [...(options.columns ?? []), options.weights ?? "1"].some(isColumnName)) {
    // SNAP names the columns in its last comment.
    const comment = { ...head, bytes: Buffer.from(lastComment), whole: true };
    names = sampleRows(comment, { ...preamble, bytes: 0 }, { separator })[0]?.cells ?? [];
  }
  return { preamble, separator, contested, headings, names, body, countRows };
}
