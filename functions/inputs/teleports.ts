// The file of `--personalize`: rows of `title[TAB weight]`.
import { isUtf8 } from "node:buffer";
import { BadInput } from "../base/errors.ts";
import { grouped } from "../base/wording.ts";
import { decodeLeniently, givenEncoding, UTF8 } from "../codecs/encoding.ts";
import { escaped } from "../formats/table/labels.ts";
import { readPreamble, type SampleRow, sampleRows } from "../formats/table/sample.ts";
import { decimalMarkOf, isNumber, readWeight, WEIGHT_REMEDY } from "../formats/table/weights.ts";
import { contentOf, SNIFF_BYTES } from "./content.ts";

export interface Teleport {
  title: string;
  weight: number;
  line: number;
}

const TITLE_NAME = /^(title|page|node|label|name|id|article|url|source|target)s?$/i;
const WEIGHT_NAME = /^(weight|score|value|count|probability|share)s?$/i;

export function readTeleports(bytes: Uint8Array, name: string, encoding?: string): Teleport[] {
  const rows = withoutHeadings(readRows(asUtf8(Buffer.from(bytes), name, encoding), name));
  if (rows.length === 0) {
    throw new BadInput(`${name} names no page.\nWrite one title a line, with a tab and a weight after it if you like.`);
  }
  const mark = decimalMarkOf(rows.map(({ cells }) => cells[1] ?? ""));
  return rows.map(({ cells: [title, written], line }) => {
    const refuse = (what: string, why: string, remedy: string): never => {
      throw new BadInput(`${name} has ${what}, at line ${grouped(line)}: ${why}.\n${remedy}`);
    };
    if (title === "") refuse("a row without a title", "its first cell is empty", "Mend or remove that row.");
    const weight = written ? readWeight(written, mark) : 1;
    return {
      title: escaped(title),
      weight: typeof weight === "number" ? weight : refuse("a bad weight", weight, WEIGHT_REMEDY),
      line,
    };
  });
}

/** Tabs, unless the file has none and another mark is followed by a number, as when it was saved as CSV. */
function readRows(bytes: Buffer, name: string): SampleRow[] {
  const head = { name, bytes, whole: true };
  const preamble = readPreamble(head);
  const tabbed = sampleRows(head, preamble, { separator: preamble.separator ?? "tab" }, Infinity);
  if (preamble.separator || tabbed.some((row) => row.cells.length > 1)) return tabbed;
  for (const separator of ["semicolon", "pipe", "comma"] as const) {
    const rows = sampleRows(head, preamble, { separator }, Infinity);
    const body = withoutHeadings(rows);
    const weights = body.filter((row) => row.cells.length > 1);
    // A title such as `May 1, 2020` has a space after its comma, and `20,000` three digits.
    const titled = separator === "comma" && tabbed.some((row) => /, \d|\d,\d{3}$/.test(row.cells[0]));
    const numbers = weights.length > 0 && weights.every(({ cells }) => cells.length === 2 && isNumber(cells[1]));
    if (body.length < rows.length ? weights.length > 0 : numbers && !titled) return rows;
  }
  return tabbed;
}

/** A header is text above numbers, with a usual name. Anything less may be a row with a bad weight. */
function withoutHeadings(rows: SampleRow[]): SampleRow[] {
  const index = rows.findIndex((row) => row.cells.length > 1);
  if (index < 0 || index > 2) return rows;
  const [title, weight] = rows[index].cells;
  return !isNumber(weight) && (WEIGHT_NAME.test(weight) || TITLE_NAME.test(title)) ? rows.slice(index + 1) : rows;
}

function asUtf8(bytes: Buffer, name: string, given: string | undefined): Buffer {
  // `--encoding` is about the input, and this file was most likely typed in UTF-8.
  const content = contentOf(bytes.subarray(0, SNIFF_BYTES), isUtf8(bytes) ? undefined : givenEncoding(given));
  if (content.kind === "packed" || content.kind === "unreadable") {
    throw new BadInput(
      `${name} is compressed or binary, and --personalize takes a text.\nUnpack it, or save it as text.`,
    );
  }
  if (content.kind === "text" && content.encoding !== UTF8) {
    return Buffer.from(decodeLeniently(bytes, content.encoding).replace(/^\ufeff/, ""));
  }
  return bytes.subarray(bytes.toString("hex", 0, 3) === "efbbbf" ? 3 : 0);
}
