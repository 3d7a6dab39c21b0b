// Reads zip archives. yauzl parses the central directory only: it checks no CRC, and reads nothing of a truncated
// archive, so the members are read here.
import { isUtf8 } from "node:buffer";
import { crc32, inflateRawSync } from "node:zlib";
import yauzl from "yauzl";
import { codeOf } from "../base/errors.ts";
import { Fault } from "../base/fault.ts";
import { bufferOf, type Chunks, Cursor } from "./cursor.ts";
import { CorruptData, corruptFault, encryptedError, truncatedFault, Unreadable } from "./errors.ts";
import { inflate } from "./gzip.ts";
import type { Member, Seekable } from "./member.ts";

const SIGNATURE = { local: 0x04034b50, central: 0x02014b50, descriptor: 0x08074b50 };
const FLAG = { encrypted: 1, sizesFollow: 8 };
const [STORED, DEFLATED] = [0, 8];
const LOCAL_HEADER = 30;
const MAX_WINDOW_BYTES = 4 * 2 ** 20;
/** Up to this size a member is inflated in one call, which is several times as fast as a stream. */
const SMALL_MEMBER = 2 ** 20;

type Read = (start: number, end: number) => Promise<Buffer>;

/** Wraps a file in a read-ahead buffer, which grows for as long as the reads are sequential. */
function withReadAhead(file: Seekable): Read {
  let window: Buffer = Buffer.alloc(0);
  let from = 0;
  return async (start, end) => {
    if (start < from || end > from + window.length) {
      const follows = start >= from && start <= from + 2 * window.length;
      const length = Math.min(MAX_WINDOW_BYTES, Math.max(4096, follows ? 4 * window.length : 0));
      window = bufferOf(await file.read(start, Math.max(end, start + length)));
      from = start;
    }
    return window.subarray(start - from, end - from);
  };
}

async function* chunksOf(read: Read, start: number, end: number): Chunks {
  for (let at = start; at < end; at += MAX_WINDOW_BYTES) yield await read(at, Math.min(end, at + MAX_WINDOW_BYTES));
}

function pathOf(raw: Buffer, flags: number, extra: yauzl.Entry["extraFields"]): string {
  // Many tools write UTF-8 names without setting the UTF-8 flag (0x800).
  return yauzl.getFileNameLowLevel(isUtf8(raw) ? flags | 0x800 : flags, raw, extra, false);
}

/** Yields the entries of the central directory. Throws a `Fault` if the directory is missing or damaged. */
async function* entriesOf(file: Seekable): AsyncGenerator<yauzl.Entry> {
  const read = withReadAhead(file);
  let failure: { error: unknown } | undefined;
  const reader = new (class extends yauzl.RandomAccessReader {
    override read(
      target: Buffer,
      offset: number,
      length: number,
      at: number,
      done: (error: Error | null, count?: number) => void,
    ): void {
      if (at + length > file.size) queueMicrotask(() => done(null, 0));
      else {
        read(at, at + length).then(
          (bytes) => done(null, bytes.copy(target, offset)),
          (error) => {
            failure = { error };
            done(error);
          },
        );
      }
    }
  })();
  let opened = false;
  try {
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, file.size, { decodeStrings: false });
    opened = true;
    const stated = zip.entryCount;
    const extendIfEntryFollows = async (): Promise<void> => {
      const at = Number(zip.readEntryCursor);
      const next = at + 4 <= file.size && (await read(at, at + 4)).readUInt32LE() === SIGNATURE.central;
      zip.entryCount = zip.entriesRead + Number(next);
    };
    // The stated count has no checksum, and some tools let it wrap around at 65,536. So entries are read for as long as
    // another signature follows, and the count is compared afterwards.
    await extendIfEntryFollows();
    for await (const entry of zip.eachEntry()) {
      yield entry;
      await extendIfEntryFollows();
    }
    if (zip.entriesRead !== stated && zip.entriesRead % 2 ** 16 !== stated) throw new Error("the count is wrong");
  } catch (error) {
    if (failure) throw failure.error;
    if (error instanceof Error && (error.name !== "Error" || codeOf(error)) && !(error instanceof RangeError))
      throw error;
    throw new Fault(
      opened
        ? corruptFault("has a damaged zip directory")
        : truncatedFault("lacks the directory that ends a zip archive", file.size),
    );
  }
}

function inflateSmall(bytes: Buffer, size: number): Buffer {
  try {
    return inflateRawSync(bytes, { chunkSize: Math.max(64, size + 1), maxOutputLength: size + 1 });
  } catch (error) {
    if (!/^(Z_|ERR_BUFFER_TOO_LARGE)/.test(codeOf(error) ?? "")) throw error;
    throw new CorruptData(corruptFault("has data that cannot be unpacked"));
  }
}

/**
 * Passes chunks through and verifies their CRC. `stated` returns the expected CRC, and is called after the last chunk.
 */
async function* verifyCrc(chunks: Chunks | Iterable<Uint8Array>, stated: () => Promise<number> | number): Chunks {
  let checksum = 0;
  for await (const chunk of chunks) {
    if (chunk.length > 0) checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (checksum !== (await stated())) throw new CorruptData(corruptFault("fails its zip checksum"));
}

/** Returns the member that a directory entry describes, or undefined for a folder. */
async function memberOf(entry: yauzl.Entry, read: Read, size: number): Promise<Member | undefined> {
  const { fileNameRaw: name, relativeOffsetOfLocalHeader: at, compressedSize, uncompressedSize } = entry;
  const path = pathOf(name, entry.generalPurposeBitFlag, entry.extraFields);
  if (path.endsWith("/") && uncompressedSize === 0) return undefined;
  const header = at + LOCAL_HEADER + name.length <= size ? await read(at, at + LOCAL_HEADER + name.length) : undefined;
  const start = header ? at + header.length + header.readUInt16LE(28) : size;
  const end = start + compressedSize;
  // A name has no checksum, but the local header repeats it, so the two copies are compared.
  if (header?.readUInt32LE() !== SIGNATURE.local || !name.equals(header.subarray(LOCAL_HEADER)) || end > size) {
    const content = {
      [Symbol.asyncIterator]: () => ({
        next: () => Promise.reject(new Fault(corruptFault("has a damaged zip header"))),
      }),
    };
    return { path, content };
  }
  const small = Math.max(compressedSize, uncompressedSize) <= SMALL_MEMBER;
  const isLink = entry.externalFileAttributes >>> 28 === 0xa && small && !(await read(start, end)).includes("\n");
  if (isLink && entry.compressionMethod === STORED) return { path };
  async function* data(): Chunks {
    if (entry.compressionMethod === STORED) yield* chunksOf(read, start, end);
    else if (small) yield inflateSmall(await read(start, end), uncompressedSize);
    else yield* inflate(new Cursor(chunksOf(read, start, end)), uncompressedSize);
  }
  return { path, content: verifyCrc(data(), () => entry.crc32) };
}

/** Yields the members that can be read without the central directory, by going from one local header to the next. */
async function* salvage(input: Cursor): AsyncGenerator<Member> {
  const truncated = (): Fault => new Fault(truncatedFault("is cut off with its zip archive"));
  const take = async (count: number): Promise<Buffer> => {
    const bytes = await input.take(count);
    if (bytes.length < count) throw truncated();
    return bytes;
  };
  for (;;) {
    const header = await input.take(LOCAL_HEADER);
    if (header.length < LOCAL_HEADER || header.readUInt32LE() !== SIGNATURE.local) return;
    const [flags, method, nameLength, extraLength] = [6, 8, 26, 28].map((at) => header.readUInt16LE(at));
    const rest = await input.take(nameLength + extraLength);
    const sizesFollow = flags & FLAG.sizesFollow;
    const endIsKnown = method === DEFLATED || (method === STORED && !sizesFollow);
    if (rest.length < nameLength + extraLength || flags & FLAG.encrypted || !endIsKnown) return;
    const path = pathOf(rest.subarray(0, nameLength), flags, []);
    const end = input.position + header.readUInt32LE(18);
    const stated = async (): Promise<number> => {
      if (!sizesFollow) {
        if (input.position < end && (await input.peek(1)).length === 0) throw truncated();
        return header.readUInt32LE(14);
      }
      const first = (await take(4)).readUInt32LE();
      const checksum = first === SIGNATURE.descriptor ? (await take(4)).readUInt32LE() : first;
      // The two sizes take 16 bytes in zip64.
      await input.take((await input.peek(10)).toString("latin1", 8) === "PK" ? 8 : 16);
      return checksum;
    };
    yield {
      path,
      content: verifyCrc(method === STORED ? input.until(end) : inflate(input, SMALL_MEMBER / 16), stated),
    };
  }
}

/**
 * If the archive is an xlsx workbook, returns a function that opens its members by path. It returns undefined for any
 * other archive, and for one whose directory is damaged, which `readZip` then reports.
 */
export async function openWorkbook(
  file: Seekable,
): Promise<((path: string) => Promise<Chunks | undefined>) | undefined> {
  const entries = new Map<string, yauzl.Entry>();
  try {
    for await (const entry of entriesOf(file)) {
      const path = entry.fileNameRaw.toString("latin1");
      if (path.startsWith("xl/") && !entry.isEncrypted()) entries.set(path, entry);
    }
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
  if (!entries.has("xl/workbook.xml")) return undefined;
  const read = withReadAhead(file);
  return async (path) => {
    const entry = entries.get(path);
    return entry && (await memberOf(entry, read, file.size))?.content;
  };
}

/**
 * Yields a zip archive's files and links. If its directory is damaged, it yields what it can salvage and then throws a
 * `Fault`.
 */
export async function* readZip(file: Seekable): AsyncGenerator<Member> {
  const read = withReadAhead(file);
  let zlibSuffices = true;
  try {
    for await (const entry of entriesOf(file)) {
      if (entry.isEncrypted()) throw encryptedError();
      if (/^(xl\/workbook\.|META-INF\/manifest\.xml$)/.test(entry.fileNameRaw.toString("latin1"))) {
        throw new Unreadable("is a spreadsheet or an office document", "Save its table as xlsx or CSV.");
      }
      zlibSuffices &&= entry.compressionMethod === STORED || entry.compressionMethod === DEFLATED;
    }
  } catch (error) {
    if (error instanceof Fault) yield* salvage(new Cursor(chunksOf(read, 0, file.size)));
    throw error;
  }
  // 7-Zip reads the methods that zlib lacks: Deflate64, which Windows uses for large files, and bzip2, LZMA and PPMd.
  if (!zlibSuffices) return yield* (await import("./seven-zip.ts")).read7z(file, "zip");
  for await (const entry of entriesOf(file)) {
    const member = await memberOf(entry, read, file.size);
    if (member) yield member;
  }
}
