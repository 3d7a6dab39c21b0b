// Encodes `ranks.jsonl`, which has one JSON object on each line.
import type { RankTable } from "./table.ts";

/** JSON allows these characters in a string, but some readers, such as Python's `splitlines`, end a line at them. */
const UNICODE_LINE_BREAKS = /[\u0085\u2028\u2029]/g;

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Yields a part's bytes. Every object has a key for every column, and a missing value is null. */
export async function* encodeJsonl({ columns, batches }: RankTable): AsyncIterable<Uint8Array> {
  const members = columns.map(({ name, field }, index) => ({ field, prefix: `${index === 0 ? "{" : ","}"${name}":` }));
  for await (const pages of batches) {
    let text = "";
    for (const page of pages) {
      for (const { field, prefix } of members) {
        const value = page[field] ?? null;
        text += prefix + (typeof value === "string" ? JSON.stringify(value) : value);
      }
      text += "}\n";
    }
    yield Buffer.from(text.replace(UNICODE_LINE_BREAKS, escapeCharacter));
  }
}
