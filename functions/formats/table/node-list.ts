// Reads the table that `--nodes` names: rows of an id and perhaps a label.
import { BadInput } from "../../base/errors.ts";
import type { Options } from "../../base/options.ts";
import type { Head, ReaderContext, SplitFormat } from "../format.ts";
import { describeColumn } from "./column-names.ts";
import { idSpaceOf } from "./dialects/neo4j.ts";
import { doubtsAbout } from "./doubts.ts";
import { columnNames, separateHeadings } from "./header.ts";
import { decodeText, escapeLabel } from "./labels.ts";
import { leadingLinesLayout } from "./leading-lines.ts";
import { chooseNodeColumns, isNodeHeader } from "./node-columns.ts";
import { refuseOtherKind } from "./not-a-table.ts";
import { RowReader, type TableLayout } from "./row-reader.ts";
import { fraction, type Preamble, readPreamble, SAMPLE_ROWS, sampleRows } from "./sample.ts";
import { bestSeparators, type Candidate, DELIMITERS } from "./separator.ts";
import { isNumber } from "./weights.ts";

interface NodeLayout extends TableLayout {
  id: number;
  label?: number;
  /** Neo4j's id space, which goes before each id. */
  prefix: string;
}

/** A name may hold spaces, so they separate only after a number. A list of ids alone is read as tab-separated. */
function chooseSeparator(head: Head, preamble: Preamble): Candidate {
  const read = (separator: Candidate["separator"]): Candidate => ({
    separator,
    rows: sampleRows(head, preamble, { separator }),
  });
  const splitsMost = ({ rows }: Candidate): boolean => fraction(rows, (row) => row.cells.length > 1) >= 0.5;
  const lines = read("tab");
  const [best] = bestSeparators(head, preamble);
  const startsWithNumbers = fraction(lines.rows, (row) => /^\d+( |$)/.test(row.cells[0])) >= 0.9;
  if (splitsMost(lines)) return lines;
  if (startsWithNumbers && lines.rows.some((row) => row.cells[0].includes(" "))) return read("space");
  if (best.separator !== "space" && splitsMost(best)) return best;
  // R quotes every name, so the spaces outside the quotes separate.
  if (fraction(lines.rows, (row) => /^"[^"]*" /.test(row.cells[0]) || /" "/.test(row.cells[0])) >= 0.9)
    return read("space");
  const hasHeader = ({ rows: [first] }: Candidate): boolean => first?.cells.length > 1 && isNodeHeader(first.cells);
  return [...DELIMITERS.map(read), read("space")].find(hasHeader) ?? DELIMITERS.map(read).find(splitsMost) ?? lines;
}

/** Names alone beside numbered links are probably meant to name the numbers, but do not say whether those start at 0 or 1. */
function checkIdsFitLinks(file: string, ids: string[], linked: string[], note: (text: string) => void): void {
  if (linked.length === 0 || ids.length === 0 || !linked.every(isNumber) || ids.some(isNumber)) return;
  if (ids.length >= Math.min(Math.max(linked.length, 3), SAMPLE_ROWS / 2)) {
    throw new BadInput(
      `${file} has only names, and the links have numbers, so nothing says which number has which name.\n` +
        "Start each row with its number and a tab, as nl -ba -w1 -v0 does if the first page is 0.",
    );
  }
  note(
    "the links have numbers and the list of nodes has none, so its rows are further pages; to name the numbers, start each row with its number",
  );
}

function prepare(head: Head, options: Options, note: (text: string) => void): NodeLayout {
  const preamble = readPreamble(head);
  refuseOtherKind(head, preamble);
  const { separator, rows } = chooseSeparator(head, preamble);
  // --header and --columns describe the table of links.
  const guessed = separateHeadings(rows, { ...options, header: "auto", columns: undefined, weights: undefined });
  // A data frame's index has no name.
  const hasIndex = rows.length > 1 && rows[0].cells[0] === "" && rows[1].cells[0] !== "";
  const hasUsualHeader = hasIndex || (rows.length > 0 && isNodeHeader(rows[0].cells));
  const { headings, body } = hasUsualHeader ? { headings: rows.slice(0, 1), body: rows.slice(1) } : guessed;
  const header = headings.at(-1);
  const names = header ? columnNames(header, body) : [];
  const cells = body.map((row) => row.cells);
  const { id, label } = chooseNodeColumns(names, cells, head.linkLabels);
  const [ids, linked] = [cells.map((row) => row[id] ?? ""), [...(head.linkLabels ?? [])]];
  for (const doubt of doubtsAbout(ids, linked)) note(doubt);
  checkIdsFitLinks(head.name, ids, linked, note);
  const shown = (column: number): string => describeColumn(names[column], column);
  if (label !== undefined || names.length > 0)
    note(
      `the list of nodes has its ids in ${shown(id)}, and ${label === undefined ? "no labels" : `its labels in ${shown(label)}`}`,
    );
  return { separator, ...leadingLinesLayout(preamble, headings, body), id, label, prefix: idSpaceOf(names[id] ?? "") };
}

class NodeReader extends RowReader<NodeLayout> {
  constructor(context: ReaderContext<NodeLayout>) {
    super(context, Math.max(context.layout.id, context.layout.label ?? 0) + 1);
  }

  protected addRow(bytes: Buffer): void {
    const { row } = this;
    const { graph, layout } = this.context;
    const { id, label, prefix } = layout;
    if (!row.has(id))
      throw this.fault("has a row without an id", `column ${id + 1} is empty`, "Mend or remove that row.");
    const hasLabel = label !== undefined && row.has(label);
    if (!hasLabel && !prefix) this.title(bytes, row, id);
    else graph.labelledNode(prefix + this.text(bytes, id), hasLabel ? this.label(bytes, label) : this.text(bytes, id));
  }

  /** Where spaces separate, a label without quotes is the rest of its line. */
  private label(bytes: Buffer, cell: number): string {
    const { row } = this;
    if (this.context.layout.separator !== "space" || row.width === cell + 1 || row.isQuoted(bytes, cell))
      return this.text(bytes, cell);
    const rest = bytes.subarray(row.starts[cell], row.end);
    this.checkLength(rest);
    return escapeLabel(decodeText(rest).trim());
  }
}

export const nodeList: SplitFormat<NodeLayout> = {
  labelsArePages: true,
  bytesPerLink: 14,
  guessesStarts: true,
  recognises: () => true,
  prepare,
  reader: (context) => new NodeReader(context),
};
