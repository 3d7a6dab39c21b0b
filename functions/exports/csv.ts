// `ranks.csv`: RFC 4180, for spreadsheets.
import type { RankTable } from "./table.ts";

/** Without it, Excel reads the file in the system's code page. */
const BYTE_ORDER_MARK = "\ufeff";

/**
 * What a spreadsheet would take for a formula, quoted or not; East Asian versions also take the full-width signs.
 * Apostrophes in front are included, so that the one added can be told from a title's own.
 */
const FORMULA = /^['\s]*[=+\-@＝＋－＠]/;

function cell(title: string): string {
  return `"${FORMULA.test(title) ? "'" : ""}${title.replaceAll('"', '""')}"`;
}

export async function* csvOf({ hasItems, batches }: RankTable): AsyncIterable<Uint8Array> {
  yield Buffer.from(`${BYTE_ORDER_MARK}rank,title,score,in_links,out_links${hasItems ? ",wikidata" : ""}\r\n`);
  for await (const pages of batches) {
    let text = "";
    for (const { rank, title, score, inLinks, outLinks, wikidata = "" } of pages)
      text += `${rank},${cell(title)},${score},${inLinks},${outLinks}${hasItems ? `,${wikidata}` : ""}\r\n`;
    yield Buffer.from(text);
  }
}
