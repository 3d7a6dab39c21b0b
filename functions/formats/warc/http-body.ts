// Undoes the encodings of a captured HTTP reply's body.
//
// wget and Heritrix store a reply as it was sent. Common Crawl and Browsertrix store it decoded, and rename its fields
// (X-Crawler-Content-Encoding, x-orig-content-encoding). Other crawls store it decoded under the original fields, so
// an encoding is undone only if the bytes fit it.
import { brotliDecompressSync, constants, gunzipSync, inflateRawSync, inflateSync } from "node:zlib";
import { codeOf } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import type { Fields } from "./records.ts";

const CHUNK_SIZE = /^(?:\r?\n)?([\da-f]{1,16})[ \t]*(?:;[^\n]*)?\r?\n/i;
const MARKUP = /^(?:\xef\xbb\xbf)?\s*<[!?a-z][ -~\s]{4}/i;

/** A server applies one content coding, or by mistake two. */
const MAX_CODINGS = 3;

// The flush modes return what there is of a body that the crawler has cut short.
const ZLIB = { finishFlush: constants.Z_SYNC_FLUSH };
const BROTLI = { finishFlush: constants.BROTLI_OPERATION_FLUSH };

type Decoder = (bytes: Buffer, limit: { maxOutputLength: number }) => Buffer;

const gunzip: Decoder = (bytes, limit) => gunzipSync(bytes, { ...ZLIB, ...limit });

const DECODERS = new Map<string, Decoder>([
  ["gzip", gunzip],
  ["x-gzip", gunzip],
  // Some servers leave out the zlib wrapper that HTTP asks for.
  ["deflate", (bytes, limit) => ((bytes[0] & 0x0f) === 8 ? inflateSync : inflateRawSync)(bytes, { ...ZLIB, ...limit })],
  ["br", (bytes, limit) => brotliDecompressSync(bytes, { ...BROTLI, ...limit })],
]);

/** Codings that exist, and that Node.js 20 cannot decode. Any other name is a server's slip, which browsers ignore. */
const UNSUPPORTED = /^(?:zstd|(?:x-)?compress|dcb|dcz|sdch)$/;

function startsWithMarkup(body: Buffer): boolean {
  return MARKUP.test(body.toString("latin1", 0, 512));
}

/** Joins the chunks of a body. Whatever does not start with a chunk's size is kept as it is. */
function joinChunks(body: Buffer): Buffer {
  const joined = Buffer.allocUnsafe(body.length);
  let length = 0;
  for (let at = 0; at < body.length; ) {
    const line = CHUNK_SIZE.exec(body.toString("latin1", at, Math.min(body.indexOf(0x0a, at + 2) + 1, at + 1024)));
    const size = line ? Number.parseInt(line[1], 16) : body.length;
    if (size === 0) break;
    at += line?.[0].length ?? 0;
    length += body.copy(joined, length, at, Math.min(body.length, at + size));
    at += size;
  }
  return joined.subarray(0, length);
}

/** Returns the decoded body, or why there is none. */
export function decodeBody(stored: Buffer, http: Fields): Buffer | "undecodable" | "too large" {
  const codings = [http.get("content-encoding"), http.get("transfer-encoding")]
    .join()
    .toLowerCase()
    .split(/[, \t]+/);
  let body = codings.includes("chunked") ? joinChunks(stored) : stored;
  const compressions = codings.filter((coding) => DECODERS.has(coding) || UNSUPPORTED.test(coding));
  for (const coding of compressions.reverse().slice(0, MAX_CODINGS)) {
    if (body.length === 0 || startsWithMarkup(body)) break;
    const decode = DECODERS.get(coding);
    if (!decode) return "undecodable";
    try {
      body = decode(body, { maxOutputLength: Math.min(LIMITS.recordBytes, LIMITS.expansion * stored.length) });
    } catch (error) {
      if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") return "too large";
      // Brotli's codes start with ERR__ERROR_.
      if (/^(?:Z_|ERR__ERROR_)/.test(codeOf(error) ?? "")) return "undecodable";
      throw error;
    }
  }
  return body;
}
