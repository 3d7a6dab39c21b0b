// Recognises HTML pages, and converts them to UTF-8.
import { isUtf8 } from "node:buffer";
import { bufferOf } from "../codecs/cursor.ts";
import { declaredEncoding, decodeLeniently, evidentEncoding, standardEncodingName, UTF8 } from "../codecs/encoding.ts";
import { decodeText } from "../formats/table/labels.ts";

const SURE_START = /^<(!doctype\s+html|html[\s>])/i;
const LIKELY_START =
  /^<(head|body|meta|title|base|link|script|style|h[1-6]|div|p|br|center|table|nav|main|a(?=\s))[\s>/]/i;

/** Returns the text after any leading white space, XML declaration and comments. */
function afterPreamble(text: string): string {
  for (let rest = text.trimStart(); ; ) {
    const closer = rest.startsWith("<!--") ? "-->" : rest.startsWith("<?xml") ? ">" : undefined;
    const end = closer ? rest.indexOf(closer) : -1;
    if (!closer || end < 0) return rest;
    rest = rest.slice(end + closer.length).trimStart();
  }
}

function startOfText(head: Buffer, length: number): string {
  const encoding = evidentEncoding(head);
  return encoding ? decodeLeniently(head.subarray(0, length), encoding) : head.toString("latin1", 0, length);
}

/** Whether a file that starts with `head` is an HTML page. */
export function looksLikeHtml(head: Uint8Array): boolean {
  const text = afterPreamble(startOfText(bufferOf(head), 2 ** 13));
  if (SURE_START.test(text)) return true;
  if (!LIKELY_START.test(text)) return false;
  // The `lines` format starts with <title> too, and a table's labels may be in angle brackets.
  if (/^<title/i.test(text))
    return !/<(text|revision)[\s>]/.test(text) && /<(a\s|body|h1|p>|meta\s|link\s)/i.test(text);
  return /<\/[a-z]|<(a|meta)\s+[a-z-]+=/i.test(text);
}

/** Whether the HTML page is a web server's folder listing, or Wikimedia's index of a dump. */
export function looksLikeListing(head: Buffer): boolean {
  return /<title>\s*(Index of |Directory listing|[^<]{0,80} dump progress|Wikimedia Downloads)/i.test(
    startOfText(head, 2 ** 12),
  );
}

/** Returns the encoding that a `<meta>` tag or an XML declaration states. */
function statedEncoding(page: Buffer): string | undefined {
  const start = page.toString("latin1", 0, 2 ** 12).replace(/<!--[\s\S]*?(-->|$)/g, "");
  const label = /<meta\s[^<>]*?charset\s*=\s*["']?\s*([\w.:-]+)/i.exec(start)?.[1] ?? declaredEncoding(page);
  const encoding = label && standardEncodingName(label);
  // A label that could be read as ASCII is not in UTF-16, whatever it says.
  return encoding && /^utf-/.test(encoding) ? UTF8 : encoding;
}

/**
 * Converts an HTML page to UTF-8, and removes its NULs. `given` is `--encoding`, which has the precedence that a
 * browser gives to the server's Content-Type: below a byte order mark, and above a `<meta>` tag.
 */
export function convertPageToUtf8(page: Buffer, given: string | undefined): Buffer {
  const valid = isUtf8(page);
  const encoding = evidentEncoding(page) ?? given ?? statedEncoding(page) ?? (valid ? UTF8 : undefined);
  if (!encoding) return Buffer.from(decodeText(page).replaceAll("\0", ""));
  if (encoding === UTF8 && valid && page[0] !== 0xef && !page.includes(0)) return page;
  return Buffer.from(decodeLeniently(page, encoding).replace(/^\ufeff|\0/g, ""));
}
