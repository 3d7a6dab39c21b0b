// Guesses the layout of an edge list from its head, and tells the user what was guessed.
import { BadInput } from "../../base/errors.ts";
import type { Options } from "../../base/options.ts";
import { quoteInput } from "../../base/wording.ts";
import type { Head } from "../format.ts";
import { usualColumns } from "./column-names.ts";
import { type ChosenColumns, chooseColumns } from "./columns.ts";
import { type CountRows, findCountRows } from "./count-rows.ts";
import { refuseLists } from "./detect-lists.ts";
import type { Dialect } from "./dialects/dialect.ts";
import { konect } from "./dialects/konect.ts";
import { matrixMarket } from "./dialects/matrix-market.ts";
import { neo4j } from "./dialects/neo4j.ts";
import { networkx } from "./dialects/networkx.ts";
import { gephi, screamingFrog } from "./dialects/row-kinds.ts";
import { snap } from "./dialects/snap.ts";
import { doubtsAbout, refuseTableOfNumbers } from "./doubts.ts";
import { columnNames, isColumnName, separateHeadings } from "./header.ts";
import { leadingLinesGuesses, leadingLinesLayout } from "./leading-lines.ts";
import type { LinkLayout } from "./link-reader.ts";
import { hasNodeListHeader, numbersItsNames } from "./node-columns.ts";
import { isProse, notATableError, refuseOtherKind } from "./not-a-table.ts";
import type { Separator } from "./row.ts";
import { type Preamble, readPreamble, SAMPLE_ROWS, type SampleRow, sampleRows, widthCount } from "./sample.ts";
import { chooseSeparator } from "./separator.ts";
import { decimalMarkOf, isNumber, isValueName } from "./weights.ts";

const DIALECTS: Dialect[] = [snap, konect, matrixMarket, gephi, screamingFrog, neo4j, networkx];

/** Columns are told apart by the labels that they share, which in a large graph takes this many rows. */
const EVIDENCE_ROWS = 5000;

/** The sample of a table, divided into its parts. */
interface Table {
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

/** Returns the layout of an edge list, and reports all its guesses in one note. */
export function guessLayout(head: Head, options: Options, note: (text: string) => void): LinkLayout {
  const table = readTable(head, options);
  const { preamble, separator, headings, names, body, countRows } = table;
  const rows = body.map((row) => row.cells);
  const descriptions = DIALECTS.flatMap((dialect) => dialect({ head, preamble, names, rows }, options) ?? []);
  const described: Partial<LinkLayout> = Object.assign(
    {},
    countRows?.layout,
    ...descriptions.map(({ layout }) => layout),
  );
  const hasValue = descriptions.some((description) => description.hasValue) || countRows?.skipped;
  const weights = described.weightAttribute
    ? undefined
    : hasValue && isValueName(options.weights ?? "")
      ? "3"
      : options.weights;
  const { remarks, ...columns } = columnsOf(head, table, { columns: options.columns, weights });
  const { source, target, weight } = columns;
  const isGuessed = !options.columns && !columns.isInferred && !usualColumns(names);
  if (isGuessed && options.format !== "edges") refuseTableOfNumbers(head.name, rows);
  const isListHeader = hasNodeListHeader(names.length > 0 ? names : (rows[0] ?? []));
  const layout: LinkLayout = {
    separator,
    ...leadingLinesLayout(preamble, headings, body),
    ...(countRows?.skipped && { preamble: body[0].line - 1 }),
    ...columns,
    decimalMark: weight === undefined ? undefined : decimalMarkOf(rows.map((row) => row[weight] ?? "")),
    width: Math.max(names.length, source + 1, target + 1, (weight ?? 0) + 1, ...rows.map((row) => row.length)),
    listsPages: !isGuessed
      ? undefined
      : isListHeader
        ? "plainly"
        : !numbersItsNames(rows)
          ? undefined
          : rows.length > 4
            ? "plainly"
            : "perhaps",
    hasNames: names.length > 0,
    ...described,
  };
  const guesses = [
    ...leadingLinesGuesses(preamble, headings, body, options),
    ...(countRows?.remarks ?? []),
    ...descriptions.flatMap((description) => description.remarks ?? []),
    ...remarks,
    ...(described.width ? [] : columnGuesses(table, layout, options)),
    ...doubtsAbout(
      rows.map((row) => row[source] ?? ""),
      rows.map((row) => row[target] ?? ""),
    ),
  ];
  if (options.separator === "auto" && (guesses.length > 0 || table.contested)) {
    guesses.unshift(`read as ${separator}-separated${table.contested ? " (--separator changes that)" : ""}`);
  }
  if (guesses.length > 0) note(guesses.join("; "));
  return layout;
}

function columnsOf(head: Head, table: Table, given: Pick<Options, "columns" | "weights">): ChosenColumns {
  const { preamble, separator, names, body } = table;
  const needsEvidence =
    body.length > SAMPLE_ROWS / 2 && body[0].cells.length > 2 && !given.columns && !usualColumns(names);
  const sample = needsEvidence
    ? sampleRows(head, preamble, { separator }, EVIDENCE_ROWS).filter((row) => row.line >= body[0].line)
    : body;
  return chooseColumns(
    head.name,
    names,
    sample.map((row) => row.cells),
    given,
  );
}

function readTable(head: Head, options: Options): Table {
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

/** Yields each guess about the columns and the weights, as a clause of the note to the user. */
function* columnGuesses({ names, body }: Table, layout: LinkLayout, options: Options): Generator<string> {
  const { source, target, weight, width } = layout;
  const shown = (column: number): string => (names[column] ? quoteInput(names[column]) : `column ${column + 1}`);
  const used = new Set(body.flatMap((row) => row.cells.flatMap((cell, column) => (cell ? [column] : []))));
  const ignored = Array.from({ length: width }, (_, column) => column).filter(
    (column) =>
      (used.has(column) || names[column]) &&
      column !== source &&
      column !== target &&
      column !== weight &&
      column !== layout.kinds?.column,
  );
  if (!options.columns && (source !== 0 || target !== 1 || ignored.length > 0)) {
    yield `links go from ${shown(source)} to ${shown(target)}`;
  }
  if (ignored.length > 0) {
    const numeric = ignored.filter(
      (column) => column > target && body.every((row) => isNumber(row.cells[column] ?? "")),
    );
    const weights = numeric.find((column) => /weight/i.test(names[column] ?? "")) ?? numeric.at(0);
    const which = ignored.length > 3 ? `${ignored.length} other columns` : ignored.map(shown).join(", ");
    const hint = weight === undefined && weights !== undefined ? ` (--weights ${weights + 1} reads weights)` : "";
    yield `${which} ${ignored.length > 1 ? "are" : "is"} ignored${hint}`;
  }
  if (names.length > 0 && width > names.length) {
    yield "some rows have more cells than the header (quote a label that holds the separator)";
  } else if (names.length === 0 && !options.columns && widthCount(body) > 1 && width > 2) {
    yield "rows differ in length (--format adjacency reads every cell after the first as a target)";
  }
  if (weight === undefined) return;
  const marked = body.map((row) => row.cells[weight] ?? "").filter((cell) => /[.,]/.test(cell));
  if (layout.decimalMark === ",") yield "weights have decimal commas";
  else if (layout.decimalMark === "." && marked.some((cell) => cell.includes(","))) {
    yield "commas in weights set off thousands";
  } else if (!layout.decimalMark && layout.separator === "semicolon" && marked.length > 0) {
    yield `the point in a weight such as ${quoteInput(marked[0])} is a decimal point`;
  }
}
