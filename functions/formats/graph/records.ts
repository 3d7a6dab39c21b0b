// The part that tables with named cells share, as Parquet and JSON have them. It chooses the cells to read by the rules
// for any table, and adds each record as a link or as a node.
import { BadInput } from "../../base/errors.ts";
import type { Options } from "../../base/options.ts";
import { quoteInput } from "../../base/wording.ts";
import { usualColumns } from "../table/column-names.ts";
import { chooseColumns } from "../table/columns.ts";
import { chooseNodeColumns, refuseNodeList } from "../table/node-columns.ts";
import type { GraphBuilder } from "./builder.ts";

/** An object, or an array whose cells are named by their indexes. */
export type Cells = Readonly<Record<string, unknown>>;

/** The names of the cells to read. */
export type RecordLayout =
  { kind: "links"; source: string; target: string; weight?: string } | { kind: "nodes"; id: string; label?: string };

/** The first records of a table, and the names of its cells. */
export interface RecordSample {
  file: string;
  names: string[];
  records: Cells[];
}

export function isCells(value: unknown): value is Cells {
  return typeof value === "object" && value !== null && !(value instanceof Date);
}

/** Returns a cell as a label. It is empty if the cell is empty, a list or an object. A whole number has no point. */
export function textOf(value: unknown): string {
  if (typeof value === "string") return value;
  if (value instanceof Date) return value.toJSON() ?? "";
  return value === undefined || typeof value === "object" || Number.isNaN(value) ? "" : String(value);
}

/** Returns a sample's records as rows of text, with the cells in the order of the names. */
export function rowsOf({ names, records }: RecordSample): string[][] {
  return records.map((record) => names.map((name) => textOf(record[name])));
}

/** Chooses the cells of a table of links. Throws `BadInput` if the table does not seem to be one. */
export function linkLayoutOf(sample: RecordSample, options: Options, note: (text: string) => void): RecordLayout {
  const { file, names } = sample;
  const rows = rowsOf(sample);
  const header = names[0] === "0" ? [] : names;
  const { source, target, weight, remarks, isInferred } = chooseColumns(file, header, rows, options);
  if (!options.columns && !usualColumns(header)) {
    if (!isInferred) refuseNodeList(file, header, rows);
    if (!isInferred && names.length !== 2 && header.length > 0) {
      throw new BadInput(
        `${file} has no fields with the usual names for a source and a target, only ${names.slice(0, 20).map(quoteInput).join(", ")}.\n` +
          "If it is a list of links, name the two with --columns.",
      );
    }
    if (header.length > 0)
      remarks.unshift(`links go from ${quoteInput(names[source])} to ${quoteInput(names[target])}`);
  }
  if (remarks.length > 0) note(remarks.join("; "));
  return {
    kind: "links",
    source: names[source],
    target: names[target] ?? "1",
    weight: weight === undefined ? undefined : names[weight],
  };
}

export function nodeLayoutOf(sample: RecordSample): RecordLayout {
  const { id, label } = chooseNodeColumns(sample.names, rowsOf(sample));
  return { kind: "nodes", id: sample.names[id], label: label === undefined ? undefined : sample.names[label] };
}

export function namesIn(layout: RecordLayout): string[] {
  const names = layout.kind === "links" ? [layout.source, layout.target, layout.weight] : [layout.id, layout.label];
  return names.filter((name) => name !== undefined);
}

const ODD_SPACE = /^ | $|\u00a0/;
const ODD_SPACE_NOTE =
  "some labels have a no-break space, or a space at an end, and are not the same pages as labels without";

/** Adds one record. `row` is its number, for a format that has no lines. */
export function addRecord(record: Cells, layout: RecordLayout, graph: GraphBuilder, row?: number): void {
  const required = (name: string, part: string): string => {
    const text = textOf(record[name]);
    if (ODD_SPACE.test(text)) graph.note(ODD_SPACE_NOTE);
    if (text !== "") return text;
    const which = row === undefined ? "a record" : `row ${row}`;
    const why = `its ${quoteInput(name)} is ${isCells(record[name]) ? "a list or an object" : "missing or empty"}`;
    throw graph.fault(`has ${which} without ${part}`, why, "Mend or remove that record, or check --columns.");
  };
  if (layout.kind === "nodes") {
    graph.node(required(layout.id, "an id"), layout.label === undefined ? undefined : textOf(record[layout.label]));
    return;
  }
  const source = graph.node(required(layout.source, "a source"));
  const target = graph.node(required(layout.target, "a target"));
  graph.link(source, target, layout.weight === undefined ? undefined : required(layout.weight, "a weight"), "directed");
}
