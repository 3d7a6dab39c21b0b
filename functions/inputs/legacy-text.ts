// Finds the texts that are in a legacy code page without saying so, and converts them to UTF-8. All those code pages agree
// on ASCII, so a text is judged from its first byte that is not ASCII.
import { isAscii, isUtf8 } from "node:buffer";
import { Fault } from "../base/fault.ts";
import { guessCodePage, SAMPLE_BYTES } from "../codecs/code-page.ts";
import { type Chunks, Cursor, readStart } from "../codecs/cursor.ts";
import { transcode } from "../codecs/encoding.ts";
import { loadFormat } from "../formats/registry.ts";
import type { Store } from "../store/store.ts";
import { streamSource } from "./source.ts";
import type { Source } from "./text.ts";

/** How far a text that could be split in place is searched for a byte that is not ASCII. */
const SEARCH_BYTES = 2 ** 20;
/** A text counts as UTF-8 if this many bytes are, from the first that is not ASCII. */
const UTF8_BYTES = 2 ** 13;

const XML_OR_JSON = /^\s*(<[?!\w]|\{|\[\s*[[\]{"])/;

/** XML and JSON are UTF-8 unless they say otherwise, and a SQL dump holds binary sort keys. */
async function hasFixedEncoding(head: Buffer): Promise<boolean> {
  if (XML_OR_JSON.test(head.toString("latin1", 0, 256))) return true;
  return (await loadFormat("sql")).recognises({ name: "", bytes: head, whole: false });
}

/** Takes and yields the bytes before the first that is not ASCII, but none from the position `end` on. */
async function* takeAscii(text: Cursor, end = Infinity): Chunks {
  while (text.position < end) {
    const bytes = (await text.available()).subarray(0, end - text.position);
    const count = isAscii(bytes) ? bytes.length : bytes.findIndex((byte) => byte >= 0x80);
    if (count === 0) return;
    text.advance(count);
    yield bytes.subarray(0, count);
  }
}

/** Guesses the code page of the bytes ahead, without taking them. */
async function guessAhead(text: Cursor): Promise<string | undefined> {
  const start = await text.peek(UTF8_BYTES);
  // The last character may be cut, so it is left out.
  const end = start.length < UTF8_BYTES ? start.length : start.findLastIndex((byte) => byte >> 6 !== 2);
  return isUtf8(start.subarray(0, end)) ? undefined : guessCodePage(await text.peek(SAMPLE_BYTES));
}

/**
 * Whether a text shows a legacy code page near its start, and so cannot be split in place. If the start is all ASCII,
 * `openEnd` gives the text's end, where a sorted list has its other labels. The streams are closed.
 */
export async function showsCodePage(chunks: Chunks, openEnd?: () => Chunks): Promise<boolean> {
  const text = new Cursor(chunks);
  try {
    if (await hasFixedEncoding(await text.peek(UTF8_BYTES))) return false;
    for await (const _ of takeAscii(text, SEARCH_BYTES));
    if (text.position < SEARCH_BYTES) return (await guessAhead(text)) !== undefined;
  } finally {
    await text.close();
  }
  if (!openEnd) return false;
  const end = await readStart(openEnd(), SAMPLE_BYTES);
  return guessCodePage(end.subarray(end.indexOf("\n") + 1)) !== undefined;
}

/** The same for an uncompressed file or object that starts with `head`. */
export async function fileShowsCodePage(source: Source, head: Buffer, store: Store): Promise<boolean> {
  if (head.length === source.size) return showsCodePage(new Cursor([head]));
  // The head comes first, so that nothing more is read from a dump.
  async function* start(): Chunks {
    yield head;
    yield* streamSource(source, store, head.length, Math.min(source.size, SEARCH_BYTES + SAMPLE_BYTES));
  }
  return showsCodePage(start(), () => streamSource(source, store, source.size - SAMPLE_BYTES));
}

/**
 * Yields a text, converted to UTF-8 if it proves to be in a legacy code page, and otherwise as it is. `onGuess` is told
 * the code page. Throws a `Fault` at bytes that are invalid in it.
 */
export async function* fromAnyCodePage(text: Cursor, onGuess: (encoding: string) => void): Chunks {
  if (await hasFixedEncoding(await text.peek(UTF8_BYTES))) return yield* text;
  yield* takeAscii(text);
  const encoding = await guessAhead(text);
  if (!encoding) return yield* text;
  onGuess(encoding);
  const start = text.position;
  try {
    yield* transcode(text, encoding);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new Fault({
      what: error.record.what,
      why: `${encoding} was told from its text, so it is damaged or in another encoding`,
      remedy: "Name its encoding with --encoding (windows-1252 accepts every byte)",
      byte: start + (error.record.byte ?? 0),
    });
  }
}
