// The `edges` format: a table with one link in each row, such as a SNAP edge list, TSV or CSV. table/dialects/ has the
// tables that say more about themselves, such as KONECT's and Matrix Market's.
import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import { formatCount, quoteInput } from "../base/wording.ts";
import { checkRowCounts, ROWS } from "./declared-counts.ts";
import type { ReviewedText, SplitFormat } from "./format.ts";
import { DialectReader, needsDialectReader } from "./table/dialect-reader.ts";
import { guessLayout } from "./table/guess-layout.ts";
import { ASCENDING, type LinkLayout, UNWEIGHTED } from "./table/link-layout.ts";
import { LinkReader } from "./table/link-reader.ts";
import { nodeListError } from "./table/node-columns.ts";
import { nodeList } from "./table/node-list.ts";
import { detectOtherKind, isProse } from "./table/not-a-table.ts";
import { EVIDENCE_ROWS, filledCells, readPreamble, sampleRows } from "./table/sample.ts";
import { bestSeparators } from "./table/separator.ts";

/** In a shorter list, it may be chance that every link goes from a smaller number to a larger one. */
const MIN_ASCENDING_ROWS = 50;

/** Notes what only the whole of a table shows. */
function reviewRows(
  { name, layout, tallies, note }: ReviewedText<LinkLayout>,
  options: Options,
  isAlone: boolean,
): void {
  const { [ROWS]: rows = 0, [ASCENDING]: ascending = 0, [UNWEIGHTED]: unweighted = 0 } = tallies;
  const { possibleCounts: counts, weightAttribute = "" } = layout;
  if (counts && [counts.links, 2 * counts.links].includes(rows - 1)) {
    note(
      `line ${counts.line} was read as a link, but it fits as the numbers of pages and links (--header yes skips it)`,
    );
  } else if (isAlone && rows >= MIN_ASCENDING_ROWS && ascending === rows && !options.undirected) {
    note(
      "every link goes from a smaller number to a larger one, as when an undirected graph lists each pair once (--undirected reads it so)",
    );
  }
  if (unweighted === 0) return;
  if (unweighted === rows)
    throw new BadInput(`${name} has no link with the attribute ${quoteInput(weightAttribute)}.\nCheck --weights.`);
  note(`${formatCount(unweighted, "link")} without ${quoteInput(weightAttribute)} got the weight 1`);
}

export const format: SplitFormat<LinkLayout> = {
  labelsArePages: true,
  bytesPerLink: 14,
  guessesStarts: true,
  takes: ["columns", "weights"],
  nodeList,

  recognises(head) {
    const preamble = readPreamble(head);
    if (detectOtherKind(head, preamble)) return false;
    const [best] = bestSeparators(head, preamble);
    // The head has only comments. The text is an empty part of a job's output, or has a very long preamble.
    if (best.rows.length === 0) return preamble.lines > 0;
    return best.rows.some((row) => filledCells(row).length > 1) && !isProse(best);
  },

  prepare: guessLayout,

  reconcile(texts, options) {
    const links = texts.find(({ layout }) => !layout.listsPages);
    const list = texts.find(({ layout }) => layout.listsPages === "plainly" || (links && layout.listsPages));
    if (list && (links || options.format !== "edges")) throw nodeListError(list.name, links?.name);
    // A short part of a data set may lack the evidence by which the columns of the other parts were chosen.
    const model = texts.find(({ layout }) => layout.isInferred)?.layout;
    for (const { layout } of texts) {
      if (model && !layout.isInferred && !layout.hasNames && layout.width === model.width)
        Object.assign(layout, { source: model.source, target: model.target });
    }
  },

  sampleLabels(head, { separator, source, target }) {
    const rows = sampleRows(head, readPreamble(head), { separator }, EVIDENCE_ROWS).slice(1);
    return rows.flatMap(({ cells }) => [cells[source], cells[target]]).filter(Boolean);
  },

  declaredPages: (layout) => layout.pages,

  review(texts, options) {
    checkRowCounts(texts);
    for (const text of texts) reviewRows(text, options, texts.length === 1);
  },

  reader: (context) => (needsDialectReader(context.layout) ? new DialectReader(context) : new LinkReader(context)),
};
