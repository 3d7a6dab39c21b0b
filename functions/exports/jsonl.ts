// `ranks.jsonl`: one object a line.
import type { RankTable } from "./table.ts";

/** JSON allows these in a string, but some readers, such as Python's `splitlines`, end a line at them. */
const LINE_ENDS = /[\u0085\u2028\u2029]/g;

function spelt(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

export async function* jsonlOf({ hasItems, batches }: RankTable): AsyncIterable<Uint8Array> {
  for await (const pages of batches) {
    let text = "";
    for (const { rank, title, score, inLinks, outLinks, wikidata = null } of pages) {
      const item = hasItems ? `,"wikidata":${JSON.stringify(wikidata)}` : "";
      text += `{"rank":${rank},"title":${JSON.stringify(title)},"score":${score},"in_links":${inLinks},"out_links":${outLinks}${item}}\n`;
    }
    yield Buffer.from(text.replace(LINE_ENDS, spelt));
  }
}
