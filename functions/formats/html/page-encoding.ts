// Converts an HTML page to UTF-8, from the encoding that a browser would choose for it.
import { isUtf8 } from "node:buffer";
import {
  declaredEncoding,
  decodeLeniently,
  evidentEncoding,
  standardEncodingName,
  UTF8,
} from "../../codecs/encoding.ts";
import { decodeText } from "../table/labels.ts";

/** Returns the encoding that a `<meta>` tag or an XML declaration states. */
function statedEncoding(page: Buffer): string | undefined {
  const start = page.toString("latin1", 0, 2 ** 12).replace(/<!--[\s\S]*?(-->|$)/g, "");
  const label = /<meta\s[^<>]*?charset\s*=\s*["']?\s*([\w.:-]+)/i.exec(start)?.[1] ?? declaredEncoding(page);
  const encoding = label && standardEncodingName(label);
  // A label that could be read as ASCII is not in UTF-16, whatever it says.
  return encoding && /^utf-/.test(encoding) ? UTF8 : encoding;
}

/**
 * Converts an HTML page to UTF-8, and removes its NULs. `given` is `--encoding` or the charset of the server's
 * Content-Type. It ranks below a byte order mark, and above a `<meta>` tag.
 */
export function convertPageToUtf8(page: Buffer, given: string | undefined): Buffer {
  const valid = isUtf8(page);
  const encoding = evidentEncoding(page) ?? given ?? statedEncoding(page) ?? (valid ? UTF8 : undefined);
  if (!encoding) return Buffer.from(decodeText(page).replaceAll("\0", ""));
  if (encoding === UTF8 && valid && page[0] !== 0xef && !page.includes(0)) return page;
  return Buffer.from(decodeLeniently(page, encoding).replace(/^\ufeff|\0/g, ""));
}
