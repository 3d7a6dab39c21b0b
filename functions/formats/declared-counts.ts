// Obeys the counts that a file gives of itself: it adds the pages that the file declares, and checks that the file has
// all the rows that it promises.
import { sum } from "../base/arrays.ts";
import type { FaultRecord } from "../base/fault.ts";
import { LIMITS } from "../base/limits.ts";
import { formatCount, groupDigits } from "../base/wording.ts";
import { truncatedFault } from "../codecs/errors.ts";
import { type GraphSink, NUMERIC_LABEL_LIMIT } from "../titles/sink.ts";
import type { NumberedPages, ReviewedText } from "./format.ts";

/** The part of a layout that holds a file's own counts. */
export interface DeclaredCounts {
  pages?: NumberedPages[];
  /** How many rows of links the file promises. */
  rows?: number;
}

/** The name of the tally in which a reader counts its rows of links. */
export const ROWS = "rows";

/** Returns the pages that are numbered from 1 to `count`. */
export function pagesUpTo(count: number, prefix = ""): NumberedPages {
  return { prefix, first: 1, count };
}

/** Adds part `index` out of `parts` of the declared pages. Returns a fault if they are too many. */
export function addShareOfPages(
  declared: readonly NumberedPages[],
  index: number,
  parts: number,
  graph: GraphSink,
): FaultRecord | undefined {
  const total = sum(declared.map(({ count }) => count));
  if (total / parts > LIMITS.declaredPages) {
    return {
      what: `declares ${formatCount(total, "page")}`,
      why: `the limit is ${groupDigits(LIMITS.declaredPages)} for each split, and the file has ${groupDigits(parts)}`,
      remedy: "Check that count. If it is right and the file has a link on each line, lower --split-size.",
    };
  }
  for (const { prefix, first, count } of declared) {
    const [start, end] = [index, index + 1].map((part) => first + Math.floor((count * part) / parts));
    for (let number = start; number < end; number++) {
      if (prefix === "" && number < NUMERIC_LABEL_LIMIT) graph.numericLabel(number);
      else graph.titleOf(prefix + number);
    }
  }
  return undefined;
}

/** Describes a file that has fewer of something than it promises. */
export function shortfallFault(found: number, promised: number, noun: string): FaultRecord {
  return {
    ...truncatedFault(`ends after ${groupDigits(found)} of the ${formatCount(promised, noun)} that it declares`),
    remedy: "Download it again or correct that count",
  };
}

/**
 * Reports each text that has fewer rows than it promises. A file that was divided into parts has its counts only in
 * the first, so the rows of the texts that promise nothing count too.
 */
export function checkRowCounts(texts: readonly ReviewedText<DeclaredCounts>[]): void {
  const rowsOf = ({ tallies }: ReviewedText<DeclaredCounts>): number => tallies[ROWS] ?? 0;
  const inOtherParts = sum(texts.filter(({ layout }) => layout.rows === undefined).map(rowsOf));
  for (const text of texts) {
    const [promised, found] = [text.layout.rows, rowsOf(text)];
    if (promised === undefined) continue;
    if (found + inOtherParts < promised) text.damage(shortfallFault(found + inOtherParts, promised, "link"));
    // Some files count a pair once, and list it both ways.
    else if (found > promised && found !== 2 * promised)
      text.note(`the file declares ${formatCount(promised, "link")} and has ${groupDigits(found)}; all were read`);
  }
}
