// Turns a table's cells into titles: it decodes and escapes labels, and looks up their local ids.
import { isAscii, isUtf8 } from "node:buffer";
import { type GraphSink, NUMERIC_LABEL_LIMIT, type TitleId } from "../../titles/sink.ts";
import { writeDigits } from "../../titles/title-list.ts";
import { QUOTE, type Row, SPACE } from "./row.ts";

/** Windows-1252 differs from Latin-1 in 0x80 to 0x9f alone. Node 20's TextDecoder gets those wrong. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** Matches what may be one UTF-8 character, or else a single non-ASCII byte. */
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

function fromWindows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]);
}

/**
 * Decodes bytes as UTF-8 if they are valid UTF-8, and otherwise as Windows-1252. If they are mostly UTF-8, only the
 * invalid bytes are read as Windows-1252. Each label is judged alone, so the result does not depend on the splits.
 */
export function decodeText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const latin1 = bytes.toString("latin1");
  let validMinusInvalid = 0;
  const mixed = latin1.replace(SEQUENCE, (sequence) => {
    const character = sequence.length > 1 ? Buffer.from(sequence, "latin1") : undefined;
    const valid = character !== undefined && isUtf8(character);
    validMinusInvalid += valid ? 1 : -1;
    return valid ? character.toString() : fromWindows1252(sequence);
  });
  return validMinusInvalid > 0 ? mixed : fromWindows1252(latin1);
}

/** Escapes a label's tabs and line breaks, so that it takes one line and one column in the results. */
export function escapeLabel(text: string): string {
  return text.replaceAll("\t", "\\t").replace(/\r\n?|\n/g, "\\n");
}

export const LEGACY_ENCODING_NOTE =
  "labels that are not UTF-8 were read as Windows-1252; if they look wrong, pass --encoding";

const LOOK_ALIKE = "a label with one is not the same page as a label with";

/**
 * Returns whether an ASCII letter is followed by a combining accent, as in file names from macOS. In UTF-8, the usual
 * accents start with 0xcc.
 */
function hasCombiningAccent(bytes: Buffer): boolean {
  for (let at = bytes.indexOf(0xcc, 1); at >= 0; at = bytes.indexOf(0xcc, at + 1)) {
    if (bytes[at - 1] < 0x80 && bytes.toString("utf8", at - 1, at + 2).normalize().length === 1) return true;
  }
  return false;
}

/** Gives the local id of each label that a reader finds. */
export class Labels {
  private readonly digits = Buffer.alloc(10);
  /** A label with a byte of this value or more takes the slow path, which decodes it. */
  private slowPathFrom = 0x80;

  constructor(
    private readonly graph: GraphSink,
    private readonly note: (text: string) => void,
  ) {}

  /** Validates the encoding of all the labels in `bytes` at once, which is much faster than one by one. */
  checkEncoding(bytes: Buffer): void {
    const ascii = isAscii(bytes);
    this.slowPathFrom = ascii || isUtf8(bytes) ? 0x100 : 0x80;
    if (ascii || this.slowPathFrom === 0x80) return;
    if (bytes.includes("\u00a0")) this.note(`the table has no-break spaces; ${LOOK_ALIKE} a plain space`);
    if (hasCombiningAccent(bytes))
      this.note(`the table has accents apart from their letters; ${LOOK_ALIKE} an accented letter`);
  }

  /** Returns the local id of a numeric label that is written without a sign or leading zeros. */
  ofNumber(number: number): TitleId {
    const { graph, digits } = this;
    return number < NUMERIC_LABEL_LIMIT
      ? graph.numericLabel(number)
      : graph.title(digits, writeDigits(number, digits), digits.length);
  }

  /** Returns the local id of the label in a cell. */
  ofCell(bytes: Buffer, row: Row, cell: number): TitleId {
    const start = row.starts[cell];
    const end = row.ends[cell];
    let i = start;
    if (end - start <= 9 && (bytes[start] !== 0x30 || end - start === 1)) {
      let number = 0;
      for (; i < end && bytes[i] >= 0x30 && bytes[i] <= 0x39; i++) number = 10 * number + bytes[i] - 0x30;
      if (i === end) return this.ofNumber(number);
    }
    for (const slowPathFrom = this.slowPathFrom; i < end; i++) {
      const byte = bytes[i];
      if (byte < SPACE || byte === QUOTE || byte >= slowPathFrom)
        return this.graph.titleOf(this.textOf(row.content(bytes, cell)));
    }
    return this.graph.title(bytes, start, end);
  }

  /** Decodes and escapes a label. It is the slow path, for one with a quote, a control character or invalid UTF-8. */
  textOf(content: Buffer): string {
    let text = content.toString();
    if (text.includes("\ufffd") && !isUtf8(content)) {
      this.note(LEGACY_ENCODING_NOTE);
      text = decodeText(content);
    }
    if (!/[\t\r\n]/.test(text)) return text;
    if (/[\r\n]/.test(text)) this.note("some quoted labels run over several lines; their line breaks are written \\n");
    return escapeLabel(text);
  }
}
