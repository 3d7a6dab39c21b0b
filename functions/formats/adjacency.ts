// The `adjacency` format: each row is a label followed by its targets. A label alone is a page without links.
import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import { quoteInput } from "../base/wording.ts";
import type { Format, Head } from "./format.ts";
import { countPages, findInnerList, splitList } from "./table/detect-lists.ts";
import { ARROW, separateHeadings } from "./table/header.ts";
import { leadingLinesGuesses, leadingLinesLayout } from "./table/leading-lines.ts";
import { type ListLayout, ListReader } from "./table/list-reader.ts";
import { refuseOtherKind } from "./table/not-a-table.ts";
import type { Separator, Syntax } from "./table/row.ts";
import { fraction, type Preamble, readPreamble, type SampleRow, sampleRows } from "./table/sample.ts";
import { ambiguousSeparatorError, type Candidate, DELIMITERS } from "./table/separator.ts";

/** NetworkX's write_adjlist starts with three comments, of which the second is the time. */
const isFromNetworkx = ({ bytes }: Head): boolean =>
  /^#.*\n# GMT \w{3} \w{3} .*\n#/.test(bytes.toString("latin1", 0, 4096));

type Colon = Syntax["colon"];

export const format: Format<ListLayout> = {
  labelsArePages: true,
  bytesPerLink: 7,
  guessesStarts: true,
  looksLikeTable: true,
  // Any other adjacency list looks just like an edge list with extra columns, so the user must name this format.
  recognises: isFromNetworkx,

  prepare(head, options, note) {
    const preamble = readPreamble(head);
    if (options.separator === "auto") refuseOtherKind(head, preamble);
    if (isFromNetworkx(head) && /^\S+ \{/m.test(head.bytes.toString("latin1"))) {
      throw new BadInput(
        `${head.name} is a multiline adjacency list of NetworkX.\nSave the graph with write_graphml instead.`,
      );
    }
    const colon = detectColon(head, preamble);
    const { separator, rows } = chooseSeparator(head, preamble, colon, options);
    const { headings, body } = separateHeadings(rows, options);
    const inner = colon ? undefined : chooseInnerSeparator(head.name, { separator, rows: body }, options);
    const lists = body.filter((row) => row.cells.length > 1);
    const arrows = fraction(lists, (row) => ARROW.test(row.cells[1])) === 1;
    const guesses = [...leadingLinesGuesses(preamble, headings, body, options)];
    if (colon || arrows) guesses.push(`${colon ? "a colon" : "an arrow"} follows each source`);
    if (isFromNetworkx(head) && !options.undirected)
      guesses.push(
        "NetworkX does not say whether this adjacency list is directed, so it was read one way (--undirected changes that)",
      );
    if (inner) guesses.push(`the second cell is a ${inner}-separated list`);
    if (guesses.length > 0) note([`read as ${separator}-separated`, ...guesses].join("; "));
    return { separator, colon, inner, firstTarget: arrows ? 2 : 1, ...leadingLinesLayout(preamble, headings, body) };
  },

  reader: (context) => new ListReader(context),
};

/**
 * Returns the `colon` setting that fits the sample. It is set if every row is like `a: b c` or `1:2,3`, or is a label
 * alone.
 */
function detectColon(head: Head, preamble: Preamble): Colon {
  const lines = sampleRows(head, preamble, { separator: "tab" }).map((row) => row.cells.join("\t"));
  const startsWithColon = (line: string): boolean => {
    const lead = /^(\d+:(?!\d+[:\s])|[^\t]*?:(\s|$))/.exec(line);
    return lead !== null && !/:\s/.test(line.slice(lead[0].length));
  };
  if (hasTightColons(lines)) return "tight";
  return lines.some(startsWithColon) && lines.every((line) => startsWithColon(line) || !/[\s,;|]/.test(line));
}

/**
 * Returns whether the rows are like `a:b,c`. Such a colon could be part of a label, so most of the targets must also be
 * sources.
 */
function hasTightColons(lines: string[]): boolean {
  const parts = lines.map((line) => line.split(":"));
  if (!parts.every((part) => part.length <= 2 && !/[\s,;|]/.test(part[0]))) return false;
  const sources = new Set(parts.map(([source]) => source));
  const targets = parts.flatMap(([, list = ""]) => list.split(/[\s,;|]+/).filter(Boolean));
  return sources.size > 1 && fraction(targets, (target) => sources.has(target)) > 0.5;
}

/**
 * Chooses the separator between the cells. It is a delimiter that divides some row, or else spaces. Among several
 * delimiters, the one under which the most targets are known to be pages wins.
 */
function chooseSeparator(head: Head, preamble: Preamble, colon: Colon, options: Options): Candidate {
  const read = (separator: Separator): Candidate => ({
    separator,
    rows: sampleRows(head, preamble, { separator, colon }),
  });
  if (options.separator === "auto" && preamble.separator) return read(preamble.separator);
  const isList = (row: SampleRow): boolean => row.cells.length > (colon ? 2 : 1);
  if (options.separator !== "auto") {
    // The user may mean the separator of the inner list, as the comma in `a TAB b,c`.
    const given = read(options.separator);
    const outer = DELIMITERS.map(read).find(
      ({ rows }) => rows.some(isList) && findInnerList(rows)?.separator === given.separator,
    );
    return outer && !colon ? outer : given;
  }
  const knownPages = ({ rows }: Candidate): number => {
    const list = findInnerList(rows);
    const targets = rows.flatMap((row) => row.cells.slice(1));
    return countPages(list?.proven ? targets.flatMap((cell) => splitList(cell, list.separator)) : targets, rows);
  };
  const delimiters = DELIMITERS.map(read).filter(({ rows }) => rows.some(isList));
  const spaces = read("space");
  if (delimiters.length === 0) {
    // In `New York: Los Angeles`, the source shows that labels contain spaces.
    return colon && spaces.rows.some((row) => row.cells[0].includes(" ")) ? read("comma") : spaces;
  }
  const hasUnsplitRow = (delimiter: Candidate): boolean =>
    delimiter.rows.some((row) => !isList(row) && row.cells[0].includes(" "));
  if (delimiters[0].separator === "tab")
    return hasUnsplitRow(delimiters[0]) && mixesTabsAndSpaces(spaces, delimiters[0]) ? spaces : delimiters[0];
  // In `a;b,c`, only the semicolon leaves every source whole.
  const whole = delimiters.filter(({ rows }) => !rows.some((row) => /[,;|]/.test(row.cells[0])));
  const rivals = whole.length > 0 ? whole : delimiters;
  const maxPages = Math.max(...rivals.map(knownPages));
  const best = rivals.filter((delimiter) => knownPages(delimiter) === maxPages);
  const splitsFewRows = fraction(best[0].rows, isList) < fraction(spaces.rows, isList) / 2;
  if (knownPages(spaces) > maxPages ? maxPages === 0 || hasUnsplitRow(best[0]) : maxPages === 0 && splitsFewRows)
    return spaces;
  if (best.length > 1) throw ambiguousSeparatorError(head.name, best);
  return best[0];
}

/**
 * Returns whether tabs and spaces both separate labels: no tab-separated label contains a space, and most of the
 * space-separated targets are known to be pages.
 */
function mixesTabsAndSpaces(spaces: Candidate, tabs: Candidate): boolean {
  const labels = tabs.rows.filter((row) => row.cells.length > 1).flatMap((row) => row.cells);
  const targets = spaces.rows.flatMap((row) => row.cells.slice(1));
  return !labels.some((label) => label.includes(" ")) && countPages(targets, spaces.rows) > targets.length / 2;
}

/**
 * Returns the separator of a list inside the second cell, as in `a TAB b,c`, or undefined if there is no such list.
 * Throws if the cell could be either a list or one label.
 */
function chooseInnerSeparator(name: string, { separator, rows }: Candidate, options: Options): Separator | undefined {
  if (options.separator !== "auto") return options.separator === separator ? undefined : options.separator;
  const list = findInnerList(rows);
  if (!list || list.proven) return list?.separator;
  if (list.rows.length < rows.length / 4) return undefined;
  const [row] = list.rows;
  throw new BadInput(
    `${name} is ambiguous at line ${row.line}: ${quoteInput(row.cells[1])} could be one label or a list.\n` +
      `Pass --separator ${separator} if it is one label, or --separator ${list.separator} if it is a list.`,
  );
}
