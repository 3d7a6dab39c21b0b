// The `edges` format: a table with one link in each row, such as a SNAP edge list, TSV or CSV.
import { BadInput } from "../base/errors.ts";
import type { Format } from "./format.ts";
import { guessLayout } from "./table/guess-layout.ts";
import { type LinkLayout, LinkReader } from "./table/link-reader.ts";
import { detectOtherKind, isProse } from "./table/not-a-table.ts";
import { filledCells, readPreamble } from "./table/sample.ts";
import { bestSeparators } from "./table/separator.ts";

export const format: Format<LinkLayout> = {
  labelsArePages: true,
  bytesPerLink: 14,
  guessesStarts: true,
  takes: ["columns", "weights"],

  recognises(head) {
    const preamble = readPreamble(head);
    if (detectOtherKind(head, preamble)) return false;
    const [best] = bestSeparators(head, preamble);
    // The head has only comments. The text is an empty part of a job's output, or has a very long preamble.
    if (best.rows.length === 0) return preamble.lines > 0;
    return best.rows.some((row) => filledCells(row).length > 1) && !isProse(best);
  },

  prepare: guessLayout,

  reconcile(texts) {
    const list = texts.find(({ layout }) => layout.listsPages);
    const links = texts.find(({ layout }) => !layout.listsPages);
    if (!list || !links) return;
    throw new BadInput(
      `${list.name} looks like a list of pages, each with its id and name, and not of links.\n` +
        `Give only the files of links, such as ${links.name}.`,
    );
  },

  reader: (context) => new LinkReader(context),
};
