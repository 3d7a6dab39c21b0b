// Recognises text that is not a table. Nearly any text can be split at its spaces or commas, and would otherwise be
// ranked as an edge list.
import { BadInput } from "../../base/errors.ts";
import type { Head } from "../format.ts";
import { usualColumns } from "./column-names.ts";
import { filledCells, fraction, type Preamble, recurrence, sampleRows, widthCount } from "./sample.ts";
import { type Candidate, DELIMITERS, HEADING_ROWS } from "./separator.ts";
import { isNumber } from "./weights.ts";

/** How other kinds of file start, each with its description for the message. */
const OTHER_KINDS: [RegExp, string][] = [
  [/^%PDF-/, "a PDF document"],
  [/^%%?MatrixMarket matrix array/i, "a dense Matrix Market matrix"],
  [/^(\{\s*("[^"\n]*"\s*:|\}\s*$)|\[\s*([{"]|\[\s*["\d[\]]|\]\s*$|-?[\d.]+\s*,))/, "JSON"],
  [/^<(\?xml|!doctype|!--|html|[a-z][\w:-]*(\s+[\w:-]+=|>\s*<[^>]*>\s*<|>[^<]*<\/))/i, "XML or HTML"],
  [/^(strict\s+)?(di)?graph(\s+("[^"\n]*"|\w+))?\s*\{/, "a Graphviz graph"],
  [/^(Creator .*\s+)?graph\s*\[/, "a GML graph"],
  [/^\*(vertices|network)\s/i, "a Pajek network"],
  [/^[0-9a-f]{32,128} [ *]\S+\.\w+\r?$/, "a list of checksums"],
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
  const texts = [0, preamble.bytes].map((at) => bytes.toString("latin1", at, at + 512).trimStart());
  const starts = [...texts, texts[1].split("\n")[0]];
  const kind = OTHER_KINDS.find(([pattern]) => starts.some((text) => pattern.test(text)))?.[1];
  return kind && !isGraph(head, preamble) ? kind : undefined;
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

/** Throws `BadInput` if `kind` is given. */
export function refuseOtherKind(name: string, kind: string | undefined): void {
  if (!kind) return;
  throw new BadInput(
    `${name} is not a table of links: it looks like ${kind}.\n` +
      "Give a wiki dump, HTML pages or a table; if this is a table, pass --format edges and --separator.",
  );
}
