// Reads the framing of WARC (ISO 28500). A record is a version line, named fields, an empty line, a block of
// Content-Length bytes, and two line breaks.
//
// The library warcio 2.4 does not serve, because it cannot tell a cut-off file from a whole one: of 142 cuts through a
// small crawl, it read all without an error. It also installs 33 packages, of 9 MB.
import { FinalDamage } from "../../base/fault.ts";
import type { Cursor } from "../../codecs/cursor.ts";
import { corruptFault, truncatedFault } from "../../codecs/errors.ts";

/** The size of a record's or a reply's header. Browsers accept a quarter of this. */
const MAX_HEADER_BYTES = 2 ** 20;
const VERSION = /^WARC\/\d\.\d+\r?\n/;
const CR = 0x0d;
const LF = 0x0a;

/** The fields of a header, by their names in lower case. */
export type Fields = Map<string, string>;

export interface WarcRecord {
  fields: Fields;
  /** The byte at which the record starts. */
  start: number;
  /** The byte at which its block ends. */
  end: number;
}

/**
 * Returns the header at the cursor with its empty line, without taking it. Returns undefined if no empty line comes
 * within `limit` bytes. The text has one character for each byte.
 */
export async function peekHeader(input: Cursor, limit: number): Promise<string | undefined> {
  for (let size = 2 ** 10; ; size *= 4) {
    const text = (await input.peek(Math.min(size, limit))).toString("latin1");
    const end = /\n\r?\n/.exec(text);
    if (end) return text.slice(0, end.index + end[0].length);
    if (text.length < size || size >= MAX_HEADER_BYTES) return undefined;
  }
}

/** Parses the lines after a header's first, which WARC and HTTP write alike. Of a repeated field the last counts. */
export function parseFields(header: string): Fields {
  const fields: Fields = new Map();
  // An indented line continues the one before it.
  for (const line of header
    .replace(/\r?\n[ \t]+/g, " ")
    .split("\n")
    .slice(1)) {
    const colon = line.indexOf(":");
    if (colon > 0) fields.set(line.slice(0, colon).trim().toLowerCase(), line.slice(colon + 1).trim());
  }
  return fields;
}

const cutOff = (start: number): FinalDamage => new FinalDamage(truncatedFault("ends inside a record", start));
const malformed = (what: string, start: number): FinalDamage => new FinalDamage(corruptFault(what, start));

/** Skips the line breaks between two records. */
async function skipLineBreaks(input: Cursor): Promise<void> {
  for (let bytes = await input.available(); bytes[0] === CR || bytes[0] === LF; bytes = await input.available()) {
    let count = 1;
    while (bytes[count] === CR || bytes[count] === LF) count++;
    input.advance(count);
  }
}

/** Reads a record's header, and leaves the cursor at its block. Returns undefined at the end of the file. */
export async function openRecord(input: Cursor): Promise<WarcRecord | undefined> {
  await skipLineBreaks(input);
  const start = input.position;
  if ((await input.available()).length === 0) return undefined;
  const header = await peekHeader(input, MAX_HEADER_BYTES);
  if (header === undefined) {
    const rest = (await input.take(MAX_HEADER_BYTES)).toString("latin1");
    if (rest.length < MAX_HEADER_BYTES && "WARC/".startsWith(rest.slice(0, 5))) throw cutOff(start);
    if (VERSION.test(rest)) throw malformed("has a record whose header is over the limit of 1 MiB", start);
  }
  if (!header || !VERSION.test(header)) throw malformed("has something else where a record should start", start);
  input.advance(header.length);
  const fields = parseFields(header);
  const length = fields.get("content-length") ?? "";
  if (!/^\d{1,15}$/.test(length)) throw malformed("has a record without a valid Content-Length", start);
  if (!fields.has("warc-type")) throw malformed("has a record without a WARC-Type", start);
  return { fields, start, end: input.position + Number(length) };
}

/** Skips the rest of a record's block without holding it, and checks that the record ends there. */
export async function closeRecord(input: Cursor, { start, end }: WarcRecord): Promise<void> {
  await input.skipTo(end);
  const after = (await input.peek(9)).toString("latin1");
  // Some writers put one line break between records, or more than two.
  if (!/^\r?\n(?:\r?\n|WARC\/)/.test(after)) {
    await input.take(9);
    if (after.length < 9 && /^[\r\n]*$/.test(after)) throw cutOff(start);
    throw malformed("has a record that does not end where its Content-Length says", start);
  }
}
