// The `sif` format, which is Cytoscape's: a source, the kind of link, and any number of targets. A label alone is a page
// without links. If the file has a tab, only tabs separate, and otherwise spaces do.
import type { Head, SplitFormat } from "./format.ts";
import { usualColumns } from "./table/column-names.ts";
import { leadingLinesLayout } from "./table/leading-lines.ts";
import { type ListLayout, ListReader } from "./table/list-reader.ts";
import { fraction, readPreamble, type SampleRow, sampleRows, widthCount } from "./table/sample.ts";
import { isNumber } from "./table/weights.ts";

function sampleOf(head: Head): { separator: "tab" | "space"; rows: SampleRow[] } {
  const separator = head.bytes.includes("\t") ? "tab" : "space";
  return { separator, rows: sampleRows(head, readPreamble(head), { separator }) };
}

/** A file with three cells in every row is left to `edges`, unless its name says that it is SIF. */
function recognises(head: Head): boolean {
  const { rows } = sampleOf(head);
  const links = rows.map((row) => row.cells).filter((cells) => cells.length > 1);
  if (links.length === 0 || usualColumns(links[0])) return false;
  const pairs = fraction(links, (cells) => cells.length === 2);
  if (/\.sif(\.\w+)?$/i.test(head.name)) return pairs <= 0.5;
  if (pairs > 0) return false;
  const kinds = new Set(links.map((cells) => cells[1]));
  const sources = new Set(rows.map((row) => row.cells[0]));
  const targets = links.flatMap((cells) => cells.slice(2));
  const isApart = [...sources, ...targets].every((label) => !kinds.has(label)) && ![...kinds].some(isNumber);
  const recurs = targets.filter((target) => sources.has(target)).length >= targets.length / 4;
  return widthCount(rows) > 1 && isApart && recurs && kinds.size <= links.length / 2;
}

export const format: SplitFormat<ListLayout> = {
  labelsArePages: true,
  bytesPerLink: 14,
  guessesStarts: true,
  looksLikeTable: true,
  recognises,

  prepare(head, _options, note) {
    const { separator, rows } = sampleOf(head);
    note("read as SIF: a source, the kind of link, and its targets (--undirected makes the links go both ways)");
    return { separator, firstTarget: 2, ...leadingLinesLayout(readPreamble(head), [], rows) };
  },

  reader: (context) => new ListReader(context),
};
