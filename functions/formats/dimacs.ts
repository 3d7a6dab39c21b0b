// The `dimacs` format. Each line starts with a letter: `p` gives the counts, `a` is a link one way, and `e` is a link both
// ways. The PACE challenges use the same `p` line, and write their undirected links without a letter.
import { BadInput } from "../base/errors.ts";
import { groupDigits, quoteInput } from "../base/wording.ts";
import { checkRowCounts, pagesUpTo, ROWS } from "./declared-counts.ts";
import type { Head, ReviewedText, SplitFormat } from "./format.ts";
import { lineReader } from "./graph/line-reader.ts";
import { linesOfHead, wordsOf } from "./graph/whole-format.ts";
import { isValueName } from "./table/weights.ts";

interface DimacsLayout {
  size: number;
  rows: number;
  /** The index of the weight among the numbers of a link's row. */
  weight: number;
}

const PROBLEM = /^p\s+([a-z][a-z ]*?)\s+(\d+)\s+(\d+)\s*$/i;

function firstLine(head: Head): string {
  return (
    linesOfHead(head, /^\s*c/, 2 ** 16)[0]
      ?.trim()
      .slice(0, 200) ?? ""
  );
}

/** The tallies of the edges that start at their larger end, and of those among them that start at the last page. */
const [DOWNWARD, FROM_LAST] = ["downward", "fromLast"];

/**
 * The colouring benchmarks, such as DSJC125.1, declare twice the edges that they list. They list a lower triangle row by
 * row, so such a file that has reached the last page is whole.
 */
function countsBothWays({ layout, tallies }: ReviewedText<DimacsLayout>): boolean {
  return 2 * tallies[ROWS] === layout.rows && tallies[DOWNWARD] === tallies[ROWS] && tallies[FROM_LAST] > 0;
}

export const format: SplitFormat<DimacsLayout> = {
  labelsArePages: true,
  bytesPerLink: 18,
  takes: ["weights"],
  looksLikeTable: true,
  recognises: (head) => PROBLEM.test(firstLine(head)) || firstLine(head).startsWith("p aux "),

  prepare(head, { weights = "3" }) {
    const [, kind, size, rows] = PROBLEM.exec(firstLine(head)) ?? [];
    if (kind === undefined || /cnf|sat/.test(kind)) {
      const found = kind ? "is a formula in DIMACS's CNF" : "has no p line with the counts of a graph";
      throw new BadInput(`${head.name} ${found}.\nGive a DIMACS graph, which starts with a line such as "p sp 6 7".`);
    }
    if (!isValueName(weights) && !/^[4-9]$/.test(weights))
      throw new BadInput(`${head.name} has no column ${quoteInput(weights)}.\nPass --weights weight.`);
    // The letter counts as a column, so the first value is in column 4.
    return { size: Number(size), rows: Number(rows), weight: isValueName(weights) ? 2 : Number(weights) - 2 };
  },

  declaredPages: ({ size }) => [pagesUpTo(size)],
  review: (texts) => checkRowCounts(texts.filter((text) => !countsBothWays(text))),

  reader(context) {
    const { size, weight } = context.layout;
    return lineReader(context, (line, graph) => {
      // Comments, the counts, and the lines that describe a node or the drawing hold no link.
      if (/^(c|[pnvdx](\s|$))/.test(line)) return;
      const words = wordsOf(line);
      const letter = /^\d/.test(line) && words.length <= 3 ? "e" : words.shift();
      const [source, target] = [Number(words[0]), Number(words[1])];
      const isPage = (id: number): boolean => Number.isInteger(id) && id >= 1 && id <= size;
      if ((letter !== "a" && letter !== "e") || !isPage(source) || !isPage(target))
        throw graph.syntaxError(
          "DIMACS",
          `${quoteInput(line)} is no link between pages from 1 to ${groupDigits(size)}`,
        );
      const direction = letter === "a" ? "directed" : "undirected";
      graph.link(graph.numberedNode(source), graph.numberedNode(target), words[weight] ?? "", direction);
      context.tally(ROWS);
      if (letter === "a" || source <= target) return;
      context.tally(DOWNWARD);
      if (source === size) context.tally(FROM_LAST);
    });
  },
};
