// Says what is odd about a table whose first columns are read as links, and refuses one that is plainly no list of links.
import { BadInput } from "../../base/errors.ts";
import { quoteInput } from "../../base/wording.ts";
import { fraction } from "./sample.ts";
import { isNumber } from "./weights.ts";

/** Matches a number with a fraction. Four digits before the point are left out, since arXiv's ids have them. */
const MEASUREMENT = /^-?(\d{1,3}|\d{5,})\.\d*[1-9]\d*(e[-+]?\d+)?$/i;

/** Yields each doubt about the labels, as a clause of the note to the user. */
export function* doubtsAbout(sources: string[], targets: string[]): Generator<string> {
  const labels = [...sources, ...targets];
  const whole = new Set(labels.filter((label) => /^\d+$/.test(label)));
  const twin = labels.find((label) => /^\d+\.0$/.test(label));
  if (twin && whole.size > 0)
    yield `labels are text, so ${quoteInput(twin)} and ${quoteInput(twin.slice(0, -2))} are two pages (a data frame writes whole numbers so if their column once had an empty cell)`;
  const measured = [sources, targets].find((column) => fraction(column, (label) => MEASUREMENT.test(label)) > 0.5);
  if (measured)
    yield `labels such as ${quoteInput(measured.find((label) => MEASUREMENT.test(label)) ?? "")} look like measurements and not like pages (--columns chooses other columns)`;
}

/** Yields a doubt about a table of numbers that is square, and yet too small to be plainly a matrix. */
export function* doubtsAboutShape(rows: string[][]): Generator<string> {
  if (rows.length > 3 && rows.every((row) => row.length === rows.length && row.every(isNumber)))
    yield "the table is square (--format matrix reads each cell as a link from its row to its column)";
}

/** Throws `BadInput` for printed tuples, such as `(1, 2)`, whose brackets would become parts of the labels. */
export function refuseTuples(file: string, rows: string[][]): void {
  if (rows.length < 2 || !rows.every((row) => /^\([^)]*$/.test(row[0]) && /^[^(]*\)/.test(row.slice(1).join()))) return;
  throw new BadInput(
    `${file} has tuples in brackets, as in ${quoteInput(rows[0].join(", "))}.\n` +
      "If each is a link, remove the brackets. If each is a page, put a tab between the source and the target.",
  );
}

/** Throws `BadInput` for a wide table of numbers whose second column is no page's id, such as a list of features. */
export function refuseTableOfNumbers(file: string, rows: string[][]): void {
  const isFeature = (cell: string): boolean => /^[01](\.0+)?$|^-?\d\.\d+(e[-+]?\d+)?$/i.test(cell);
  const isWide = (row: string[]): boolean =>
    row.length >= 6 && fraction(row.slice(1, 64), isFeature) >= 0.8 && isFeature(row[1]);
  const isLong = (row: string[]): boolean =>
    row.length >= 12 && row.length === rows[0].length && row.every((cell) => /^\d+$/.test(cell));
  if (rows.length === 2 && rows.every(isLong)) {
    throw new BadInput(
      `${file} has two long rows of numbers, like an edge_index with the sources above the targets.\n` +
        "Transpose it, so that each row is one link. If each row is a page and then all its targets, pass --format adjacency.",
    );
  }
  // The first row may be a header of numbers.
  if (rows.length < 2 || !rows.slice(rows.length > 3 ? 1 : 0).every(isWide)) return;
  throw new BadInput(
    `${file} is a table of numbers, such as a list of features or a matrix that is not square, and no list of links.\n` +
      "Give the file of links. If this one lists its pages, pass it with --nodes. If it does hold links, name their two columns with --columns.",
  );
}
