// Detects a text's encoding, and converts the text to UTF-8.
import { BadInput, codeOf } from "../base/errors.ts";
import { Fault } from "../base/fault.ts";
import { quoteInput } from "../base/wording.ts";
import { Cp949Decoder } from "./cp949.ts";
import type { Chunks } from "./cursor.ts";
import { truncatedFault } from "./errors.ts";

export const UTF8 = "utf-8";

const BYTE_ORDER_MARKS = [
  ["efbbbf", UTF8],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

/** The bytes decoded in one call. This keeps each string small, and bounds the error in a fault's reported offset. */
const DECODE_BYTES = 2 ** 16;

interface Decoder {
  decode(bytes?: Uint8Array, options?: { stream: boolean }): string;
}

/** Decodes UTF-32, the one Unicode encoding that TextDecoder lacks. */
class Utf32Decoder implements Decoder {
  private rest = Buffer.alloc(0);

  constructor(
    private readonly littleEndian: boolean,
    private readonly invalid: () => string,
  ) {}

  decode(chunk?: Uint8Array): string {
    if (!chunk) return this.rest.length > 0 ? this.invalid() : "";
    const bytes = Buffer.concat([this.rest, chunk]);
    let text = "";
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4) {
      const point = this.littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
      text += point > 0x10ffff || point >> 11 === 0x1b ? this.invalid() : String.fromCodePoint(point);
    }
    this.rest = bytes.subarray(at);
    return text;
  }
}

function decoderOf(encoding: string, fatal: boolean): Decoder {
  const invalid = (): string => {
    if (!fatal) return "\ufffd";
    throw Object.assign(new TypeError(`invalid ${encoding}`), { code: "ERR_ENCODING_INVALID_ENCODED_DATA" });
  };
  if (encoding.startsWith("utf-32")) return new Utf32Decoder(encoding === "utf-32le", invalid);
  if (encoding === "euc-kr") return new Cp949Decoder(invalid);
  return new TextDecoder(encoding, { fatal });
}

/** Decodes bytes to a string, in which invalid bytes become U+FFFD. */
export function decodeLeniently(bytes: Uint8Array, encoding: string): string {
  // Some versions of Node decode Windows-1252 correctly only in streaming mode.
  return decoderOf(encoding, false).decode(bytes, { stream: true });
}

/** Decodes the start of a text. Returns the empty string if the bytes are invalid in that encoding. */
function decodeStart(bytes: Uint8Array, encoding: string): string {
  try {
    return decoderOf(encoding, true).decode(bytes, { stream: true });
  } catch (error) {
    if (codeOf(error) !== "ERR_ENCODING_INVALID_ENCODED_DATA") throw error;
    return "";
  }
}

/** Returns the standard name for a label such as "latin1" or "Shift-JIS", or undefined if the label is unknown. */
export function standardEncodingName(label: string): string | undefined {
  const lower = label.trim().toLowerCase();
  const wide = /^utf[-_]?(16|32)[-_]?(le|be)?$/.exec(lower);
  if (wide) return `utf-${wide[1]}${wide[2] ?? "le"}`;
  const aliases: Record<string, string> = {
    cp932: "sjis",
    cp936: "gbk",
    cp949: "euc-kr",
    cp950: "big5",
    macroman: "mac",
  };
  for (const spelling of [lower, lower.replaceAll("_", "-"), lower.replace(/[-_]/g, "")]) {
    try {
      return new TextDecoder(Object.hasOwn(aliases, spelling) ? aliases[spelling] : spelling).encoding;
    } catch (error) {
      if (codeOf(error) !== "ERR_ENCODING_NOT_SUPPORTED") throw error;
    }
  }
  return undefined;
}

/** Returns the standard name for the value of `--encoding`, if it was given. Throws `BadInput` for an unknown one. */
export function parseEncodingOption(label: string | undefined): string | undefined {
  const encoding = label && standardEncodingName(label);
  if (encoding || label === undefined) return encoding;
  throw new BadInput(`--encoding is ${quoteInput(label)}, and must be an encoding such as windows-1251 or shift_jis.`);
}

/** Returns the start of a UTF-8 text without its byte order mark, if it has one. */
export function withoutByteOrderMark(bytes: Buffer): Buffer {
  return bytes.subarray(bytes.toString("hex", 0, 3) === "efbbbf" ? 3 : 0);
}

/** Detects a Unicode encoding from a byte order mark, or else from the zero bytes that UTF-16 and UTF-32 have. */
export function evidentEncoding(head: Buffer): string | undefined {
  const start = head.toString("hex", 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  const sample = head.subarray(0, 4096);
  if (!sample.includes(0)) return undefined;
  let best: string | undefined;
  let maxAscii = 0;
  for (const encoding of ["utf-32le", "utf-32be", "utf-16le", "utf-16be"]) {
    const text = decodeStart(sample, encoding);
    // Whatever its script, a text has ASCII between its cells and rows, and no control characters.
    const ascii = text.replace(/[^\t\n\r -~]/g, "").length;
    const plausible = ascii >= text.length / 32 && /[\t\n\r ,;|<]/.test(text) && !/[^\t\n\r\f -\ufffd]/.test(text);
    if (!plausible || ascii <= maxAscii) continue;
    [best, maxAscii] = [encoding, ascii];
  }
  return best;
}

/** Returns the encoding label of an XML declaration, if the text has one. */
export function declaredEncoding(head: Buffer): string | undefined {
  return /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/.exec(head.toString("latin1", 0, 256))?.[1];
}

/** Converts a stream from `encoding` to UTF-8. Throws a `Fault` at invalid bytes. */
export async function* transcode(chunks: Chunks, encoding: string): AsyncGenerator<Uint8Array> {
  const decoder = decoderOf(encoding, true);
  let byte = 0;
  const decode = (bytes?: Uint8Array): Buffer => {
    try {
      return Buffer.from(bytes ? decoder.decode(bytes, { stream: true }) : decoder.decode());
    } catch (error) {
      if (codeOf(error) !== "ERR_ENCODING_INVALID_ENCODED_DATA") throw error;
      if (!bytes) throw new Fault(truncatedFault(`ends inside a character of ${encoding}`, byte));
      throw new Fault({
        what: `is not valid ${encoding} within ${DECODE_BYTES / 1024} KiB of this place`,
        why: "it is damaged, or in another encoding",
        remedy: "Name its encoding with --encoding",
        byte,
      });
    }
  };
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += DECODE_BYTES) {
      const bytes = chunk.subarray(at, at + DECODE_BYTES);
      yield decode(bytes);
      byte += bytes.length;
    }
  }
  yield decode();
}
