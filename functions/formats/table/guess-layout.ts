// Guesses the layout of an edge list from its head, and tells the user what was guessed.
import { BadInput } from "../../base/errors.ts";
import type { Options } from "../../base/options.ts";
import { quoteInput } from "../../base/wording.ts";
import type { Head } from "../format.ts";
import { refuseLists } from "./detect-lists.ts";
import { columnNames, givenColumns, guessColumns, isColumnName, separateHeadings } from "./header.ts";
import { leadingLinesGuesses, leadingLinesLayout } from "./leading-lines.ts";
import type { LinkLayout } from "./link-reader.ts";
import { isProse, notATableError, refuseOtherKind } from "./not-a-table.ts";
import type { Separator } from "./row.ts";
import { type Preamble, readPreamble, type SampleRow, sampleRows, widthCount } from "./sample.ts";
import { chooseSeparator } from "./separator.ts";
import { decimalMarkOf, isNumber } from "./weights.ts";

/** Matches the header of the node list that tools such as Gephi export beside the edge list. */
const PAGE_LIST = /^((node|vertex|page)[ _]?)?id,((node|vertex|page)[ _]?)?(label|name|title)$/i;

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
}

/** Returns the layout of an edge list, and reports all its guesses in one note. */
export function guessLayout(head: Head, options: Options, note: (text: string) => void): LinkLayout {
  const table = readTable(head, options);
  const { preamble, separator, headings, names, body } = table;
  const columns = options.columns ? givenColumns(head.name, options.columns, names, body) : guessColumns(names, body);
  const [source, target] = columns;
  const weight = columns.at(2);
  const layout: LinkLayout = {
    separator,
    ...leadingLinesLayout(preamble, headings, body),
    source,
    target,
    weight,
    decimalMark: weight === undefined ? undefined : decimalMarkOf(body.map((row) => row.cells[weight] ?? "")),
    width: Math.max(names.length, ...columns.map((column) => column + 1), ...body.map((row) => row.cells.length)),
    listsPages: PAGE_LIST.test((names.length > 0 ? names : (body[0]?.cells ?? [])).slice(0, 2).join()),
  };
  const guesses = [...leadingLinesGuesses(preamble, headings, body, options), ...columnGuesses(table, layout, options)];
  if (options.separator === "auto" && (guesses.length > 0 || table.contested)) {
    guesses.unshift(`read as ${separator}-separated${table.contested ? " (--separator changes that)" : ""}`);
  }
  if (guesses.length > 0) note(guesses.join("; "));
  return layout;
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
  const { headings, body } = separateHeadings(rows, options);
  const header = headings.at(-1);
  if (!declaredAsEdges)
    refuseLists(head.name, { separator, rows: body }, header !== undefined, options.separator !== "auto");
  let names = header ? columnNames(header, body) : [];
  if (!header && preamble.comment && options.columns?.some(isColumnName)) {
    // SNAP names the columns in its last comment.
    const comment = { ...head, bytes: Buffer.from(preamble.comment), whole: true };
    names = sampleRows(comment, { ...preamble, bytes: 0 }, { separator })[0]?.cells ?? [];
  }
  return { preamble, separator, contested, headings, names, body };
}

/** Yields each guess about the columns and the weights, as a clause of the note to the user. */
function* columnGuesses({ names, body }: Table, layout: LinkLayout, options: Options): Generator<string> {
  const { source, target, weight, width } = layout;
  const shown = (column: number): string => (names[column] ? quoteInput(names[column]) : `column ${column + 1}`);
  const used = new Set(body.flatMap((row) => row.cells.flatMap((cell, column) => (cell ? [column] : []))));
  const ignored = Array.from({ length: width }, (_, column) => column).filter(
    (column) => (used.has(column) || names[column]) && column !== source && column !== target && column !== weight,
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
    const hint =
      weight === undefined && weights !== undefined
        ? ` (--columns ${source + 1},${target + 1},${weights + 1} reads weights)`
        : "";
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
