// Reads the file given to `--personalize`, whose rows are `title[TAB weight]`.
import { isUtf8 } from "node:buffer";
import { BadInput } from "../base/errors.ts";
import { groupDigits } from "../base/wording.ts";
import { guessCodePage } from "../codecs/code-page.ts";
import { decodeLeniently, parseEncodingOption, UTF8, withoutByteOrderMark } from "../codecs/encoding.ts";
import { escapeLabel } from "../formats/table/labels.ts";
import { readPreamble, type SampleRow, sampleRows } from "../formats/table/sample.ts";
import { decimalMarkOf, isNumber, readWeight, WEIGHT_REMEDY } from "../formats/table/weights.ts";
import { contentOf, SNIFF_BYTES } from "./content.ts";

/** One row of the file: a page that teleports go to. `line` is for messages. */
interface Teleport {
  title: string;
  weight: number;
  line: number;
}

const TITLE_NAME = /^(title|page|node|label|name|id|article|url|source|target)s?$/i;
const WEIGHT_NAME = /^(weight|score|value|count|probability|share)s?$/i;

/**
 * Parses the file, which messages call `name`. `encoding` is `--encoding`. Throws `BadInput` for a bad row or an empty
 * file.
 */
export function readTeleports(bytes: Uint8Array, name: string, encoding?: string): Teleport[] {
  const rows = withoutHeadings(readRows(asUtf8(Buffer.from(bytes), name, encoding), name));
  if (rows.length === 0) {
    throw new BadInput(`${name} names no page.\nWrite one title a line, with a tab and a weight after it if you like.`);
  }
  const mark = decimalMarkOf(rows.map(({ cells }) => cells[1] ?? ""));
  return rows.map(({ cells: [title, written], line }) => {
    const refuse = (what: string, why: string, remedy: string): never => {
      throw new BadInput(`${name} has ${what}, at line ${groupDigits(line)}: ${why}.\n${remedy}`);
    };
    if (title === "") refuse("a row without a title", "its first cell is empty", "Mend or remove that row.");
    const weight = written ? readWeight(written, mark) : 1;
    return {
      title: escapeLabel(title),
      weight: typeof weight === "number" ? weight : refuse("a bad weight", weight, WEIGHT_REMEDY),
      line,
    };
  });
}

/**
 * Splits the file into rows and cells. The separator is a tab, unless the file has none and another separator is
 * followed by numbers, as when it was saved as CSV.
 */
function readRows(bytes: Buffer, name: string): SampleRow[] {
  const head = { name, bytes, whole: true };
  const preamble = readPreamble(head);
  const tabbed = sampleRows(head, preamble, { separator: preamble.separator ?? "tab" }, Infinity);
  if (preamble.separator || tabbed.some((row) => row.cells.length > 1)) return tabbed;
  for (const separator of ["semicolon", "pipe", "comma"] as const) {
    const rows = sampleRows(head, preamble, { separator }, Infinity);
    const body = withoutHeadings(rows);
    const weights = body.filter((row) => row.cells.length > 1);
    // A comma may be part of a title: in `May 1, 2020` a space follows it, and in `20,000` three digits do.
    const commaInTitle = separator === "comma" && tabbed.some((row) => /, \d|\d,\d{3}$/.test(row.cells[0]));
    const numbers = weights.length > 0 && weights.every(({ cells }) => cells.length === 2 && isNumber(cells[1]));
    if (body.length < rows.length ? weights.length > 0 : numbers && !commaInTitle) return rows;
  }
  return tabbed;
}

/**
 * Drops a header row and up to two rows above it. A header must have a usual column name and no number as its weight. A
 * looser rule would drop a data row with a bad weight.
 */
function withoutHeadings(rows: SampleRow[]): SampleRow[] {
  const index = rows.findIndex((row) => row.cells.length > 1);
  if (index < 0 || index > 2) return rows;
  const [title, weight] = rows[index].cells;
  return !isNumber(weight) && (WEIGHT_NAME.test(weight) || TITLE_NAME.test(title)) ? rows.slice(index + 1) : rows;
}

function asUtf8(bytes: Buffer, name: string, given: string | undefined): Buffer {
  // `--encoding` describes the graph's input. This file was probably typed in UTF-8, so the option applies only if it
  // is not valid UTF-8.
  const content = contentOf(bytes.subarray(0, SNIFF_BYTES), isUtf8(bytes) ? undefined : parseEncodingOption(given));
  if (content.kind === "packed" || content.kind === "unreadable") {
    throw new BadInput(
      `${name} is compressed or binary, and --personalize takes a text.\nUnpack it, or save it as text.`,
    );
  }
  const encoding = content.kind === "text" ? ((content.assumed && guessCodePage(bytes)) ?? content.encoding) : UTF8;
  if (encoding !== UTF8) return Buffer.from(decodeLeniently(bytes, encoding).replace(/^\ufeff/, ""));
  return withoutByteOrderMark(bytes);
}
