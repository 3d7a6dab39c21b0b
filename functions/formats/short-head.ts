// Tells when a head ends too early to show a text's format, so that a longer one must be read.
import type { Head } from "./format.ts";
import { linesOfHead } from "./graph/whole-format.ts";

/** Matches a comment of any format that has a row on each line. Those of DIMACS start with `c`. */
const COMMENT = /^\s*(#|%|\/\/|c(\s|$))/;
/** Matches the start of XML, or of JSON that nests records. Their formats show at once, however long the lines are. */
const DOCUMENT = /^\s*(<\?xml|\[\s*[[{]|\{[^\n]*\[\s*\{)/;
/** A header and three rows show a matrix. */
const ENOUGH_ROWS = 4;
/** Most lists of links repeat a label within so many bytes, which spares a look at the rest. */
const GLANCE_BYTES = 2 ** 12;

/** Returns whether each line starts with an id of its own that no other line links to, as TGF's nodes do. */
function couldBeNodes(lines: string[]): boolean {
  const rows = lines.map((line) => line.trim().split(/[ \t]+/, 2)).filter(([id]) => id !== "");
  const ids = new Set(rows.map(([id]) => id));
  return ids.size === rows.length && rows.every(([id, next]) => !/[,;|]/.test(id) && (next === id || !ids.has(next)));
}

/** Returns whether comments, a few long rows or a section of nodes fill the head. */
export function isTooShort(head: Head): boolean {
  if (head.whole || DOCUMENT.test(head.bytes.toString("latin1", 0, GLANCE_BYTES))) return false;
  const glance = linesOfHead(head, COMMENT, GLANCE_BYTES);
  if (glance.length >= ENOUGH_ROWS && !couldBeNodes(glance)) return false;
  const lines = linesOfHead(head, COMMENT);
  return lines.length < ENOUGH_ROWS || (glance.length >= ENOUGH_ROWS && couldBeNodes(lines));
}
