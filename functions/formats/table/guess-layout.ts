// Guesses the layout of an edge list from its head, and tells the user what was guessed.
import type { Options } from "../../base/options.ts";
import type { Head } from "../format.ts";
import { columnGuesses } from "./column-guesses.ts";
import { usualColumns } from "./column-names.ts";
import { type ChosenColumns, chooseColumns } from "./columns.ts";
import type { Description, Dialect } from "./dialects/dialect.ts";
import { konect } from "./dialects/konect.ts";
import { matrixMarket } from "./dialects/matrix-market.ts";
import { apoc, neo4j } from "./dialects/neo4j.ts";
import { networkx } from "./dialects/networkx.ts";
import { gephi, screamingFrog } from "./dialects/row-kinds.ts";
import { snap } from "./dialects/snap.ts";
import { doubtsAbout, doubtsAboutShape, refuseTableOfNumbers, refuseTuples } from "./doubts.ts";
import { columnOf } from "./header.ts";
import { leadingLinesGuesses, leadingLinesLayout } from "./leading-lines.ts";
import type { LinkLayout } from "./link-layout.ts";
import { listsPages } from "./node-columns.ts";
import { EVIDENCE_ROWS, SAMPLE_ROWS, sampleRows } from "./sample.ts";
import { sampleTable, type Table } from "./sample-table.ts";
import { decimalMarkOf, isNumber, isValueName } from "./weights.ts";

const DIALECTS: Dialect[] = [snap, konect, matrixMarket, gephi, screamingFrog, neo4j, apoc, networkx];

/** Returns the layout of an edge list, and reports all its guesses in one note. */
export function guessLayout(head: Head, options: Options, note: (text: string) => void): LinkLayout {
  const table = sampleTable(head, options);
  const { preamble, separator, headings, names, body, countRows } = table;
  const rows = body.map((row) => row.cells);
  const descriptions = DIALECTS.flatMap((dialect) => dialect({ head, preamble, names, rows }, options) ?? []);
  const described: Partial<LinkLayout> = Object.assign(
    {},
    countRows?.layout,
    ...descriptions.map(({ layout }) => layout),
  );
  const weights = described.weightAttribute ? undefined : weightColumn(table, descriptions, options);
  const { remarks, ...columns } = columnsOf(head, table, { columns: options.columns, weights });
  const { source, target, weight } = columns;
  const isGuessed = !options.columns && !columns.isInferred && !usualColumns(names);
  if (isGuessed && options.format !== "edges") {
    refuseTableOfNumbers(head.name, rows);
    refuseTuples(head.name, rows);
  }
  const layout: LinkLayout = {
    separator,
    ...leadingLinesLayout(preamble, headings, body),
    ...(countRows?.skipped && { preamble: body[0].line - 1 }),
    ...columns,
    decimalMark: weight === undefined ? undefined : decimalMarkOf(rows.map((row) => row[weight] ?? "")),
    width: Math.max(names.length, source + 1, target + 1, (weight ?? 0) + 1, ...rows.map((row) => row.length)),
    listsPages: isGuessed ? listsPages(names, rows) : undefined,
    hasNames: names.length > 0,
    ...described,
  };
  const guesses = [
    ...leadingLinesGuesses(preamble, headings, body, options),
    ...(countRows?.remarks ?? []),
    ...descriptions.flatMap((description) => description.remarks ?? []),
    ...remarks,
    ...(described.width ? [] : columnGuesses(table, layout, options)),
    ...(isGuessed && descriptions.every(({ hasValue }) => !hasValue) ? doubtsAboutShape(rows) : []),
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

/** Returns the column that `--weights` means. Where no header names the columns, "weight" is the value after the link. */
function weightColumn(
  { headings, names, body, countRows }: Table,
  descriptions: Description[],
  { weights }: Options,
): string | undefined {
  if (weights === undefined || !isValueName(weights)) return weights;
  const isUnnamed = headings.length === 0 && columnOf(names, weights) < 0;
  const hasOneValue = isUnnamed && body.every(({ cells }) => cells.length === 3 && isNumber(cells[2]));
  return hasOneValue || countRows?.skipped || descriptions.some(({ hasValue }) => hasValue) ? "3" : weights;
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
