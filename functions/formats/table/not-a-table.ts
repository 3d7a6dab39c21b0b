// Recognises text that is not a table. Nearly any text can be split at its spaces or commas, and would otherwise be
// ranked as an edge list.
import { BadInput } from "../../base/errors.ts";
import type { Head } from "../format.ts";
import { usualColumns } from "./column-names.ts";
import { hasDictionaries } from "./dialects/networkx.ts";
import { filledCells, fraction, type Preamble, readPreamble, recurrence, sampleRows, widthCount } from "./sample.ts";
import { type Candidate, DELIMITERS, HEADING_ROWS } from "./separator.ts";
import { isNumber } from "./weights.ts";

const leaveFormatOut = "Leave out --format and --columns to have its format detected";
const LGL = "an LGL file";
const viaGephi = "Open it in Gephi, and export it as GEXF";

/** How other kinds of file start, each with its description and its way out for the message. */
const OTHER_KINDS: [start: RegExp, kind: string, remedy?: string][] = [
  [/^%PDF-/, "a PDF document"],
  [/^%%?MatrixMarket matrix array/i, "a dense Matrix Market matrix", leaveFormatOut],
  [/^(\{\s*("[^"\n]*"\s*:|\}\s*$)|\[\s*([{"]|\[\s*["\d[\]]|\]\s*$|-?[\d.]+\s*,))/, "JSON", leaveFormatOut],
  [/^<(\?xml|!doctype|!--|html|[a-z][\w:-]*(\s+[\w:-]+=|>\s*<[^>]*>\s*<|>[^<]*<\/))/i, "XML or HTML"],
  [/^(strict\s+)?(di)?graph(\s+("[^"\n]*"|\w+))?\s*\{/, "a Graphviz graph", leaveFormatOut],
  [
    /^graph [\d.]+ [\d.]+ [\d.]+\r?\nnode /,
    "a drawing in Graphviz's plain format",
    "Give the DOT file that it was made from",
  ],
  [/^(Creator .*\s+)?graph\s*\[/, "a GML graph", leaveFormatOut],
  [/^\*(vertices|network)\s/i, "a Pajek network", leaveFormatOut],
  [/^[0-9a-f]{32,128} [ *]\S+\.\w+\r?$/, "a list of checksums"],
  [
    /^(@prefix|PREFIX) +[\w.-]*: *<|^(@base|BASE) +</,
    "RDF in Turtle",
    "Convert it to N-Triples, as with rapper -i turtle -o ntriples",
  ],
  [/^dl[\s,]+(n[rc]?|format)\s*=/i, "a UCINET DL file", viaGephi],
  [/^\*(node|tie) (data|properties)/i, "a NetDraw VNA file", viaGephi],
  [/^\(tlp\s+"/, "a Tulip graph", viaGephi],
  [/^LEDA\.GRAPH/, "a LEDA graph", "Convert it with NetworkX's read_leda and write_graphml"],
  [/^>>(di)?(graph|sparse)6<</, "a graph in graph6", "Convert it with NetworkX's read_graph6 and write_graphml"],
  [
    /^(graph|flowchart) (TB|TD|BT|LR|RL);?\r?$/,
    "a Mermaid diagram",
    "Write its links as rows of a source and a target",
  ],
  [/^(Weighted)?AdjacencyGraph\r?$/, "a Ligra adjacency graph", "Give the edge list that it was made from"],
  [/^#!\/|^(import|from) [\w.]+( import \w+| as \w+)\r?$/, "a program"],
];

/**
 * Matches a word of prose. Any non-ASCII character counts as a letter, as Unicode classes take milliseconds to compile.
 */
const WORD = /^[("'`*]*[A-Za-z\xc0-\uffff][A-Za-z\xc0-\uffff'-]{0,30}[)"'`*.,:;!?]*$/;

/** Returns a description of the text, such as "JSON", if its first bytes show that it is not a table. */
export function detectOtherKind(head: Head, preamble: Preamble): string | undefined {
  const { bytes } = head;
  const start = bytes.subarray(0, 1024);
  const controls = start.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length;
  if (controls > 2 + start.length / 25) return "binary data";
  if (isLgl(head)) return LGL;
  const texts = [0, preamble.bytes].map((at) => bytes.toString("latin1", at, at + 512).trimStart());
  const starts = [...texts, texts[1].split("\n")[0]];
  const kind = OTHER_KINDS.find(([pattern]) => starts.some((text) => pattern.test(text)))?.[1];
  return kind && !isGraph(head, preamble) ? kind : undefined;
}

/** In LGL, the line "# a" starts the neighbours of a. Each has a line of its own, perhaps with a weight. */
function isLgl({ bytes }: Head): boolean {
  if (bytes.toString("latin1", 0, 2) !== "# ") return false;
  const lines = bytes
    .toString("latin1", 0, 2 ** 16)
    .split(/\r?\n/)
    .slice(0, -1)
    .map((line) => line.split(" "));
  if (!lines.every((cells) => (cells[0] === "#" ? cells.length === 2 : cells.length < 3 && isNumber(cells[1] ?? "1"))))
    return false;
  const blocks = lines.flatMap(([mark, page], at) => (mark === "#" ? [{ page, next: lines[at + 1]?.[0] }] : []));
  const neighbours = new Set(lines.map(([first]) => first));
  // An edge list may name each source in a comment above its rows.
  return blocks.length > 2 && fraction(blocks, ({ page, next }) => neighbours.has(page) && next !== page) >= 0.4;
}

/**
 * Returns whether the text is a table whose first label only looks like markup. All its rows must have the same width,
 * and must have tabs or labels that recur.
 */
function isGraph(head: Head, preamble: Preamble): boolean {
  return DELIMITERS.some((separator) => {
    const rows = sampleRows(head, preamble, { separator });
    const alike = widthCount(rows) === 1 && rows.every(({ cells }) => cells[0] && cells[1]);
    return alike && (separator === "tab" || recurrence(rows) > 0);
  });
}

/**
 * Returns whether the sample is prose: lines of several ordinary words that form no columns, and in which the supposed
 * targets are not sources.
 */
export function isProse({ separator, rows }: Candidate): boolean {
  const isHeader = (cells: string[]): boolean =>
    (separator !== "space" || cells.length < 4) && usualColumns(cells) !== undefined;
  if (separator === "tab" || rows.slice(0, HEADING_ROWS).some((row) => isHeader(row.cells))) return false;
  if (hasDictionaries(rows.map((row) => row.cells))) return false;
  const uneven = widthCount(rows) > 1;
  if (!uneven && (rows.some((row) => row.quoted) || separator === "pipe" || separator === "semicolon")) return false;
  const lines = rows.map((row) => filledCells(row).join(" "));
  const words = lines.flatMap((line) => line.split(" "));
  if (fraction(words, (word) => WORD.test(word)) < 0.6) return false;
  const sentences = fraction(lines, (line) => /[a-z\xdf-\uffff]{2}[.!?]$/.test(line));
  if (separator !== "space") {
    const unsplit = rows.slice(1).filter((row) => filledCells(row).length < 2 && row.cells[0].split(" ").length > 6);
    if (unsplit.length > Math.max(1, rows.length / 10)) return true;
    const lacking = rows.slice(1).some((row) => filledCells(row).length < 2);
    return words.length >= 5 * rows.length && recurrence(rows) === 0 && (sentences > 0.5 || (uneven && lacking));
  }
  if (words.length < 2.5 * rows.length || fraction(rows, ({ cells }) => isNumber(cells[2] ?? "")) > 0.5) return false;
  if (recurrence(rows, 1, Infinity) >= 0.4 && sentences === 0) return false;
  return sentences >= 0.25 || (words.length >= 4 * rows.length && (uneven || rows.length === 1));
}

/** Builds the error for a text that is `kind` and not a table. */
export function notATableError(name: string, kind: string): BadInput {
  const known =
    kind === LGL
      ? "Convert it with igraph's Read_Lgl and write_graphml"
      : OTHER_KINDS.find((other) => other[1] === kind)?.[2];
  const remedy = known ?? "Give a dump, a graph file or a table";
  return new BadInput(
    `${name} is not a table of links: it looks like ${kind}.\n` +
      `${remedy}; if this is a table, pass --format edges and --separator.`,
  );
}

/** Throws `BadInput` if the text's first bytes show that it is not a table. */
export function refuseOtherKind(head: Head, preamble = readPreamble(head)): void {
  const kind = detectOtherKind(head, preamble);
  if (kind) throw notATableError(head.name, kind);
}
