// Reads links from the records of Parquet and JSON Lines. To the rules for any table with named cells it adds what those
// files may also have: a column with the kind of link, a list of targets, and ends that are objects with an id.
import { BadInput } from "../../base/errors.ts";
import type { Options } from "../../base/options.ts";
import { quoteInput } from "../../base/wording.ts";
import type { GraphBuilder } from "../graph/builder.ts";
import {
  addRecord,
  type Cells,
  isCells,
  linkLayoutOf,
  namesIn,
  type RecordLayout,
  type RecordSample,
  rowsOf,
  textOf,
} from "../graph/records.ts";
import { usualColumns } from "./column-names.ts";
import { chooseColumns } from "./columns.ts";
import { gephi, kindOf, type RowKinds, screamingFrog } from "./dialects/row-kinds.ts";
import { fraction } from "./sample.ts";

export type RowLayout = RecordLayout & {
  kinds?: RowKinds & { name: string };
  /** True if the target is known to be one, so that a list in its place is a list of targets. */
  hasLists?: boolean;
};

const idOf = (end: unknown): unknown => (isCells(end) && "id" in end ? end.id : end);

/** Returns whether many of the second cell's labels are also in the first, as a link's two ends are. */
function sharesLabels({ records }: RecordSample, first: string, second: string): boolean {
  const labelsIn = (name: string): Set<string> =>
    new Set(
      records
        .flatMap((record) => record[name])
        .map(idOf)
        .map(textOf)
        .filter(Boolean),
    );
  // A matrix's columns share their values too, which are mostly zeros or fractions.
  const isValue = (record: Cells): boolean => /^0$|^-?\d+\.\d+$/.test(textOf(record[second]));
  if (fraction(records, isValue) >= 0.5) return false;
  const [few, many] = [labelsIn(first), labelsIn(second)].sort((one, other) => one.size - other.size);
  return few.size > 2 && fraction([...few], (label) => many.has(label)) >= 0.5;
}

/** Chooses the cells of a table of links. Throws `BadInput` if the table does not seem to be one. */
export function rowLayoutOf(sample: RecordSample, options: Options, note: (text: string) => void): RowLayout {
  const { file, names } = sample;
  const rows = rowsOf(sample);
  if (names[0] === "0" && usualColumns(rows[0] ?? [])?.certain)
    throw new BadInput(
      `${file} has a header as its first record.\nRemove that record, or write each link as an object.`,
    );
  let { columns } = options;
  const isNamed = columns !== undefined || usualColumns(names) !== undefined;
  if (!isNamed && names.length > 1 && names[0] !== "0") {
    const { source, target, isInferred } = chooseColumns(file, names, rows, options);
    const ends = `from ${quoteInput(names[source])} to ${quoteInput(names[target])}`;
    if (!isInferred && /^(weight|count|score|value)s?$/i.test(names[target]))
      throw new BadInput(
        `${file} lacks a source or a target: its links would go ${ends}.\nGive a table that has both, or name them with --columns.`,
      );
    if (!isInferred && sharesLabels(sample, names[source], names[target])) {
      columns = [String(source + 1), String(target + 1)];
      note(`links go ${ends} (--columns changes that)`);
    }
  }
  const layout = linkLayoutOf(sample, { ...options, columns }, note);
  const dialect = gephi({ names, rows }) ?? screamingFrog({ names, rows });
  for (const remark of dialect?.remarks ?? []) note(remark);
  const kinds = dialect?.layout?.kinds;
  return {
    ...layout,
    kinds: kinds && { ...kinds, name: names[kinds.column] },
    hasLists: isNamed || columns !== undefined,
  };
}

/** Returns the names of the cells that `addRow` reads. */
export function cellsRead(layout: RowLayout): string[] {
  return [...new Set([...namesIn(layout), ...(layout.kinds ? [layout.kinds.name] : [])])];
}

/** Adds one record. `row` is its number, for a format that has no lines. */
export function addRow(record: Cells, layout: RowLayout, graph: GraphBuilder, row?: number): void {
  const isPlain =
    layout.kind === "nodes" || !(layout.kinds || isCells(record[layout.source]) || isCells(record[layout.target]));
  if (isPlain) {
    addRecord(record, layout, graph, row);
    return;
  }
  const kind = layout.kinds ? kindOf(textOf(record[layout.kinds.name]), layout.kinds) : "directed";
  if (kind === "no link") return;
  const [source, targets] = [idOf(record[layout.source]), record[layout.target]];
  const weight = layout.weight === undefined ? undefined : textOf(record[layout.weight]);
  if (textOf(source) !== "") graph.node(textOf(source));
  for (const target of (layout.hasLists && Array.isArray(targets) ? targets : [targets]).map(idOf)) {
    if (kind === "undirected") graph.link(graph.node(textOf(source)), graph.node(textOf(target)), weight, kind);
    else addRecord({ ...record, [layout.source]: source, [layout.target]: target }, layout, graph, row);
  }
}
