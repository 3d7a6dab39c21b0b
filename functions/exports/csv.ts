// Encodes `ranks.csv`, which follows RFC 4180 and is meant for spreadsheets.
import type { RankTable } from "./table.ts";

/** Without a byte order mark, Excel reads the file in the system's code page. */
const BYTE_ORDER_MARK = "\ufeff";

/**
 * Matches text that a spreadsheet would evaluate as a formula, even in quotes. East Asian versions also accept the
 * full-width signs. Leading apostrophes match too, so that a reader can tell the added one from those of the title.
 */
const FORMULA = /^['\s]*[=+\-@＝＋－＠]/;

/** Quotes a text cell, and puts an apostrophe before a formula so that a spreadsheet shows it as text. */
function quoteText(text: string): string {
  return `"${FORMULA.test(text) ? "'" : ""}${text.replaceAll('"', '""')}"`;
}

/** Yields a part's bytes. Only text is quoted, and a missing value is an empty cell. */
export async function* encodeCsv({ columns, batches, continues }: RankTable): AsyncIterable<Uint8Array> {
  if (!continues) yield Buffer.from(`${BYTE_ORDER_MARK}${columns.map(({ name }) => name).join(",")}\r\n`);
  const cells = columns.map(({ field, type }, index) => ({
    field,
    isText: type === "text",
    suffix: index < columns.length - 1 ? "," : "\r\n",
  }));
  for await (const pages of batches) {
    let text = "";
    for (const page of pages) {
      for (const { field, isText, suffix } of cells) {
        const value = page[field];
        text += value === undefined ? suffix : (isText ? quoteText(`${value}`) : value) + suffix;
      }
    }
    yield Buffer.from(text);
  }
}
