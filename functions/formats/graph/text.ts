// Decodes the bytes of a format that is read whole, as a stream of strings or of lines.
import { isUtf8 } from "node:buffer";
import { Fault, FinalDamage } from "../../base/fault.ts";
import { LIMITS } from "../../base/limits.ts";
import { bufferOf, type Chunks } from "../../codecs/cursor.ts";
import { decodeText, LEGACY_ENCODING_NOTE } from "../table/labels.ts";

/** Returns how many bytes at the end may be the start of a character or of a CRLF that the next chunk completes. */
function unfinishedLength(bytes: Buffer): number {
  if (bytes.at(-1) === 0x0d) return 1;
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return back;
  }
  return 0;
}

const NON_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/**
 * Yields the text in parts. Bytes that are not UTF-8 are read as Windows-1252. Each character is judged alone, so that an
 * id reads the same in every chunk.
 */
export async function* decodeChunks(chunks: Chunks, note: (text: string) => void): AsyncIterable<string> {
  const decode = (bytes: Buffer): string => {
    if (isUtf8(bytes)) return bytes.toString();
    note(LEGACY_ENCODING_NOTE);
    return bytes.toString("latin1").replace(NON_ASCII, (character) => decodeText(Buffer.from(character, "latin1")));
  };
  let rest: Buffer = Buffer.alloc(0);
  let byte = 0;
  for await (const chunk of chunks) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : bufferOf(chunk);
    const zero = bytes.indexOf(0);
    const end = zero < 0 ? bytes.length - unfinishedLength(bytes) : zero;
    yield decode(bytes.subarray(0, end));
    byte += end;
    if (zero >= 0) {
      const why = "a download or copy probably stopped before it filled them in";
      throw new FinalDamage({ what: "has zero bytes in place of text", why, remedy: "Download it again", byte });
    }
    rest = bytes.subarray(end);
  }
  if (rest.length > 0) yield decode(rest);
}

/** Throws if a line, token or element has grown past the limit for one record. */
export function checkRecordLength(length: number, line: number | undefined): void {
  if (length <= LIMITS.recordBytes) return;
  throw new Fault({
    what: `has a record of over ${LIMITS.recordBytes / 2 ** 20} MiB`,
    why: "that is the limit for one line, string or element",
    remedy: "Look for a quote or bracket that is not closed there.",
    line,
  });
}

/** Calls `visit` with each line, without its line break. A line that damage cuts short is left out. */
export async function forEachLine(
  texts: AsyncIterable<string>,
  place: { line?: number },
  visit: (line: string) => void,
): Promise<void> {
  let open = "";
  place.line = 1;
  for await (const text of texts) {
    const lines = text.includes("\r") ? text.split(/\r\n?|\n/) : text.split("\n");
    lines[0] = open + lines[0];
    open = lines.pop() ?? "";
    for (const line of lines) {
      visit(line);
      place.line++;
    }
    checkRecordLength(open.length, place.line);
  }
  if (open !== "") visit(open);
}

/** Returns the index after the token that starts at `at`. A token that is not closed ends with the text. */
export type Scanner = (text: string, at: number) => number;

/** Returns the index after the next `close` from `from` on, or the text's length if there is none. */
export function through(text: string, close: string, from: number): number {
  const at = text.indexOf(close, from);
  return at < 0 ? text.length : at + close.length;
}

/** Calls `visit` with each token. White space between tokens is skipped, and every line break becomes LF. */
export async function forEachToken(
  texts: AsyncIterable<string>,
  place: { line?: number },
  scan: Scanner,
  visit: (token: string) => void,
): Promise<void> {
  let line = 1;
  /** Visits the tokens that are certain to be whole, and returns the text after them. */
  function consume(text: string, last: boolean): string {
    let nextBreak = through(text, "\n", 0) - 1;
    for (let at = 0; ; ) {
      while (text.charCodeAt(at) <= 0x20) at++;
      for (; nextBreak < at && text[nextBreak] === "\n"; line++) {
        const next = text.indexOf("\n", nextBreak + 1);
        nextBreak = next < 0 ? text.length : next;
      }
      if (at >= text.length) return "";
      const end = scan(text, at);
      if (end >= text.length && !last) return text.slice(at);
      place.line = line;
      visit(text.slice(at, end));
      at = end;
    }
  }
  let open = "";
  // A long token is scanned again only when the text has doubled, which keeps the time linear.
  let nextScanLength = 0;
  for await (const text of texts) {
    open += text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
    if (open.length < nextScanLength) continue;
    open = consume(open, false);
    checkRecordLength(open.length, line);
    nextScanLength = Math.min(2 * open.length, LIMITS.recordBytes + 1);
  }
  consume(open, true);
}
