// Reads tar archives in the v7, ustar, GNU and pax formats. The tar-stream package does not serve, because it accepts
// an archive that is truncated between two members as complete.
import { isUtf8 } from "node:buffer";
import { Fault } from "../base/fault.ts";
import type { Cursor } from "./cursor.ts";
import { corruptFault, truncatedFault, Unreadable } from "./errors.ts";
import type { Member } from "./member.ts";

const BLOCK = 512;
/** The limit for a pax header or a GNU long name, which is held in memory. */
const MAX_EXTENSION_BYTES = 2 ** 24;

/** Decodes a NUL-terminated field as UTF-8, or as Latin-1 if it is not valid UTF-8. */
function textOf(bytes: Buffer): string {
  const end = bytes.indexOf(0);
  const text = end < 0 ? bytes : bytes.subarray(0, end);
  return text.toString(isUtf8(text) ? "utf8" : "latin1");
}

/** Parses a numeric field, which has octal digits, or base 256 for sizes from 8 GiB. */
function numberOf(field: Buffer): number {
  if (field[0] === 0x80) return field.subarray(1).reduce((value, byte) => value * 256 + byte, 0);
  return Number(`0o0${textOf(field).trim()}`);
}

function hasValidChecksum(header: Buffer): boolean {
  let sum = 8 * 0x20;
  for (let i = 0; i < BLOCK; i++) if (i < 148 || i >= 156) sum += header[i];
  return sum === numberOf(header.subarray(148, 156));
}

/** Whether a file is a tar archive. The v7 format has no magic number, so there the header's checksum decides. */
export function isTar(head: Buffer): boolean {
  if (head.length < 265) return false;
  const magic = head.toString("latin1", 257, 265);
  if (magic === "ustar\u000000" || magic === "ustar  \0") return true;
  return head.length >= BLOCK && head[BLOCK - 1] === 0 && hasValidChecksum(head);
}

function pathOf(header: Buffer): string {
  const name = textOf(header.subarray(0, 100));
  const prefixed = header[345] !== 0 && header.toString("latin1", 257, 263) === "ustar\0";
  return prefixed ? `${textOf(header.subarray(345, 500))}/${name}` : name;
}

/** Adds a pax header's records, each "LENGTH key=value\n", to `records`. Returns whether they were well-formed. */
function readPax(bytes: Buffer, records: Map<string, string>): boolean {
  for (let at = 0; at < bytes.length; ) {
    const space = bytes.indexOf(0x20, at);
    const end = at + Number(bytes.toString("latin1", at, space));
    const equals = bytes.indexOf(0x3d, space);
    if (space < 0 || equals < 0 || !(end > equals) || bytes[end - 1] !== 0x0a) return false;
    records.set(bytes.toString("latin1", space + 1, equals), textOf(bytes.subarray(equals + 1, end - 1)));
    at = end;
  }
  return true;
}

/** Yields an archive's files and links. Throws a `Fault` if the archive is damaged or truncated. */
export async function* readTar(input: Cursor): AsyncGenerator<Member> {
  const extended = new Map<string, string>();
  let memberTruncated = false;

  async function* content(end: number): AsyncGenerator<Uint8Array> {
    yield* input.until(end);
    memberTruncated = input.position < end;
    if (memberTruncated) throw new Fault(truncatedFault("is cut off with its tar archive"));
  }

  while (!memberTruncated) {
    const start = input.position;
    const header = await input.take(BLOCK);
    if (header.length < BLOCK) throw new Fault(truncatedFault("lacks the end of its tar archive", input.position));
    if (header[0] === 0 && header.every((byte) => byte === 0)) {
      // Two empty blocks end an archive, but `cat` may have appended another archive.
      const more = await input.skipZeros();
      if (input.position - start < 2 * BLOCK || (more && input.position % BLOCK !== 0)) {
        throw new Fault((more ? corruptFault : truncatedFault)("has a broken tar end marker", input.position));
      }
      if (more) continue;
      return;
    }
    const damaged = (): Fault => new Fault(corruptFault("has a damaged tar header", start));
    // Types: 1 and 2 are links; 3 to 6 devices, folders and FIFOs; x and g pax headers; L and K GNU long names; and S,
    // M, D and V GNU's sparse files, continued files, folder listings and volume labels.
    const type = String.fromCharCode(header[156] || 0x30);
    const extension = "xLKg".includes(type);
    const stated = extension ? undefined : extended.get("size");
    const size = "123456".includes(type) ? 0 : stated ? Number(stated) : numberOf(header.subarray(124, 136));
    if (!hasValidChecksum(header) || !Number.isSafeInteger(size) || size < 0) throw damaged();
    const next = input.position + Math.ceil(size / BLOCK) * BLOCK;
    if (extension) {
      if (size > MAX_EXTENSION_BYTES) throw damaged();
      const bytes = await input.take(size);
      if (type === "L") extended.set("path", textOf(bytes));
      if (type === "x" && bytes.length === size && !readPax(bytes, extended)) throw damaged();
    } else {
      if (type === "S" || type === "M" || extended.has("GNU.sparse.major") || extended.has("GNU.sparse.size")) {
        throw new Unreadable("is a sparse or multi-volume tar archive", "Unpack it with tar, and rank what comes out.");
      }
      const path = extended.get("path") || pathOf(header);
      extended.clear();
      if (type === "1" || type === "2") yield { path };
      else if (!"3456DV".includes(type) && !path.endsWith("/")) yield { path, content: content(input.position + size) };
    }
    await input.skipTo(next);
  }
}
