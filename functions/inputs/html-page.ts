// Recognises HTML pages.
import { bufferOf } from "../codecs/cursor.ts";
import { decodeLeniently, evidentEncoding } from "../codecs/encoding.ts";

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
