// The `adjacency` format: each row is a label followed by its targets. A label alone is a page without links.
import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import { quoted } from "../base/wording.ts";
import type { Format, Head } from "./format.ts";
import { ARROW, partHeadings } from "./table/header.ts";
import { otherKind, refuseKind } from "./table/junk.ts";
import { type ListLayout, ListReader } from "./table/list-reader.ts";
import { countPages, innerList, piecesOf } from "./table/lists.ts";
import type { Separator, Syntax } from "./table/row.ts";
import { type Preamble, readPreamble, type SampleRow, sampleRows, share } from "./table/sample.ts";
import { ambiguous, type Candidate, MARKS } from "./table/separator.ts";
import { topGuesses, topLayout } from "./table/top.ts";

type Colon = Syntax["colon"];

export const format: Format<ListLayout> = {
  labelsArePages: true,
  bytesPerLink: 7,
  guessesStarts: true,
  // An adjacency list looks just like an edge list with extra columns, so the user must name this format.
  recognises: () => false,

  prepare(head, options, note) {
    if (options.columns) {
      throw new BadInput(
        "--columns does not apply to --format adjacency, where every cell after a row's first is a target.\n" +
          "Leave out one of the two.",
      );
    }
    const preamble = readPreamble(head);
    if (options.separator === "auto") refuseKind(head.name, otherKind(head, preamble));
    const colon = startsWithColons(head, preamble);
    const { separator, rows } = chooseSeparator(head, preamble, colon, options);
    const { headings, body } = partHeadings(rows, options);
    const inner = colon ? undefined : chooseInner(head.name, { separator, rows: body }, options);
    const lists = body.filter((row) => row.cells.length > 1);
    const arrows = share(lists, (row) => ARROW.test(row.cells[1])) === 1;
    const guesses = [...topGuesses(preamble, headings, body, options)];
    if (colon || arrows) guesses.push(`${colon ? "a colon" : "an arrow"} follows each source`);
    if (inner) guesses.push(`the second cell is a ${inner}-separated list`);
    if (guesses.length > 0) note([`read as ${separator}-separated`, ...guesses].join("; "));
    return { separator, colon, inner, firstTarget: arrows ? 2 : 1, ...topLayout(preamble, headings, body) };
  },

  reader: (reading) => new ListReader(reading),
};

/**
 * Returns the `colon` setting that fits the sample. It is set if every row is like `a: b c` or `1:2,3`, or is a label
 * alone.
 */
function startsWithColons(head: Head, preamble: Preamble): Colon {
  const lines = sampleRows(head, preamble, { separator: "tab" }).map((row) => row.cells.join("\t"));
  const led = (line: string): boolean => {
    const lead = /^(\d+:(?!\d+[:\s])|[^\t]*?:(\s|$))/.exec(line);
    return lead !== null && !/:\s/.test(line.slice(lead[0].length));
  };
  if (hasTightColons(lines)) return "tight";
  return lines.some(led) && lines.every((line) => led(line) || !/[\s,;|]/.test(line));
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
  return sources.size > 1 && share(targets, (target) => sources.has(target)) > 0.5;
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
    const outer = MARKS.map(read).find(
      ({ rows }) => rows.some(isList) && innerList(rows)?.separator === given.separator,
    );
    return outer && !colon ? outer : given;
  }
  const pages = ({ rows }: Candidate): number => {
    const list = innerList(rows);
    const targets = rows.flatMap((row) => row.cells.slice(1));
    return countPages(list?.proven ? targets.flatMap((cell) => piecesOf(cell, list.separator)) : targets, rows);
  };
  const marks = MARKS.map(read).filter(({ rows }) => rows.some(isList));
  const spaces = read("space");
  if (marks.length === 0) {
    // In `New York: Los Angeles`, the source shows that labels contain spaces.
    return colon && spaces.rows.some((row) => row.cells[0].includes(" ")) ? read("comma") : spaces;
  }
  const unsplit = (mark: Candidate): boolean => mark.rows.some((row) => !isList(row) && row.cells[0].includes(" "));
  if (marks[0].separator === "tab") return unsplit(marks[0]) && isTidy(spaces, marks[0]) ? spaces : marks[0];
  // In `a;b,c`, only the semicolon leaves every source whole.
  const whole = marks.filter(({ rows }) => !rows.some((row) => /[,;|]/.test(row.cells[0])));
  const rivals = whole.length > 0 ? whole : marks;
  const most = Math.max(...rivals.map(pages));
  const best = rivals.filter((mark) => pages(mark) === most);
  const seldom = share(best[0].rows, isList) < share(spaces.rows, isList) / 2;
  if (pages(spaces) > most ? most === 0 || unsplit(best[0]) : most === 0 && seldom) return spaces;
  if (best.length > 1) throw ambiguous(head.name, best);
  return best[0];
}

/**
 * Returns whether tabs and spaces both separate labels: no tab-separated label contains a space, and most of the
 * space-separated targets are known to be pages.
 */
function isTidy(spaces: Candidate, tabs: Candidate): boolean {
  const labels = tabs.rows.filter((row) => row.cells.length > 1).flatMap((row) => row.cells);
  const targets = spaces.rows.flatMap((row) => row.cells.slice(1));
  return !labels.some((label) => label.includes(" ")) && countPages(targets, spaces.rows) > targets.length / 2;
}

/**
 * Returns the separator of a list inside the second cell, as in `a TAB b,c`, or undefined if there is no such list.
 * Throws if the cell could be either a list or one label.
 */
function chooseInner(name: string, { separator, rows }: Candidate, options: Options): Separator | undefined {
  if (options.separator !== "auto") return options.separator === separator ? undefined : options.separator;
  const list = innerList(rows);
  if (!list || list.proven) return list?.separator;
  if (list.rows.length < rows.length / 4) return undefined;
  const [row] = list.rows;
  throw new BadInput(
    `${name} is ambiguous at line ${row.line}: ${quoted(row.cells[1])} could be one label or a list.\n` +
      `Pass --separator ${separator} if it is one label, or --separator ${list.separator} if it is a list.`,
  );
}
