// Removes a file's layers of compression and archives recursively, and passes the files inside to an `UnpackWriter`.

import { BadInput } from "../base/errors.ts";
import { Fault } from "../base/fault.ts";
import { LIMITS, LONG_LABEL } from "../base/limits.ts";
import { groupDigits } from "../base/wording.ts";
import { decodeBz2Stream } from "../codecs/bz2/index.ts";
import type { Container } from "../codecs/container.ts";
import { type Chunks, Cursor } from "../codecs/cursor.ts";
import { transcode } from "../codecs/encoding.ts";
import { CorruptData, Unreadable } from "../codecs/errors.ts";
import { decodeGzip } from "../codecs/gzip.ts";
import type { Member, Seekable } from "../codecs/member.ts";
import { readTar } from "../codecs/tar.ts";
import { convertPageToUtf8 } from "../formats/html/page-encoding.ts";
import {
  contentOf,
  EMPTY_FILE,
  isAssumedUtf8,
  isBz2OfPlainText,
  isPlainText,
  LONE_PAGE,
  SNIFF_BYTES,
} from "./content.ts";
import {
  hiddenPart,
  isPageName,
  isUnfinished,
  nameWithin,
  resultsFolderOf,
  UNFINISHED,
  whyNotData,
  withoutCompression,
} from "./file-names.ts";
import { fromAnyCodePage } from "./legacy-text.ts";
import { whyNotDataByContent } from "./notes-and-checksums.ts";
import type { UnpackWriter } from "./unpack-writer.ts";

/** Enough bytes to hold a whole bzip2 block, which must be decoded to see what the file contains. */
const BZ2_SNIFF_BYTES = 2 ** 21;
/** The limit on expansion, which guards against decompression bombs, applies only beyond this many unpacked bytes. */
const EXPANSION_ALLOWANCE_BYTES = 2 ** 30;

/** A file at some depth of unwrapping: the input itself, a decompressed form of it, or an archive's member. */
interface WrappedFile {
  name: string;
  /** The file's path in the enclosing folder or archive. A file that the user named has none, and is never skipped. */
  path?: string;
  /** How many layers of compression and archives enclose the file. */
  depth: number;
  /** Random access to the same bytes, where that is possible. */
  seekable?: Seekable;
  /** State shared by the files of the enclosing folder or archive: whether an HTML page has been seen in it. */
  within?: { hasPages: boolean };
  /** Set if the file has been decompressed, so that an HTML page's path must lose an ending such as `.gz`. */
  compressed?: true;
}

/** What an `Unwrapper` needs from the task that runs it. */
export interface UnpackContext {
  writer: UnpackWriter;
  /** The standard name of `--encoding`. */
  encoding: string | undefined;
  /** How many bytes of the input have been read. */
  packedBytes(): number;
  /** Copies a stream to a temporary key in the store, for the random access that zip and 7z need. */
  spool(chunks: Chunks): Promise<Seekable & { remove(): Promise<void> }>;
}

/** Unwinds the layers inside one that has met damage. The damaged layer reports the fault, so the inner ones do not. */
class Interrupted extends Error {}

/** Unwraps one stream. Its generators yield the bytes that the writer produces for the pack. */
export class Unwrapper {
  private readonly writer: UnpackWriter;
  /** For each depth, how many bytes have been unpacked. */
  private readonly unpacked: number[] = [];

  constructor(private readonly context: UnpackContext) {
    this.writer = context.writer;
  }

  /**
   * Unwraps a file and all layers inside it. `open` returns the file's content, and calls `onVerified` whenever all
   * content so far has passed a checksum. After `CorruptData`, everything written since that call is discarded.
   */
  async *unwrapFile(file: WrappedFile, open: (onVerified: () => void) => Chunks): Chunks {
    let verified = this.writer.mark();
    let fault: Fault | undefined;
    const chunks = open(() => {
      verified = this.writer.mark();
    });
    const content = new Cursor(this.guardLayer(file, chunks, (found) => (fault = found)));
    try {
      try {
        yield* this.dispatch(file, content);
      } catch (error) {
        if (!(error instanceof Interrupted)) throw error;
      }
      // The rest is read because a checksum comes last, and may show that an inner fault was caused by damage in this
      // layer.
      if (!file.seekable) await content.skipTo(Infinity);
    } catch (error) {
      if (!(error instanceof Interrupted && fault)) throw error;
    } finally {
      await content.close();
    }
    if (fault instanceof CorruptData) this.writer.discardSince(verified);
    if (fault) this.writer.reportDamage(file.name, fault.record);
  }

  /** Unwraps one member of the archive or folder `outer`. */
  async *unwrapMember(outer: WrappedFile, within: { hasPages: boolean }, member: Member): Chunks {
    if (Buffer.byteLength(member.path) > LIMITS.labelBytes) {
      throw new BadInput(`${outer.name} ${LONG_LABEL.what}: ${LONG_LABEL.why}.\nTake that member out.`);
    }
    const path = member.path.replace(/^(\.?\/)+/, "");
    const name = nameWithin(outer.name, path);
    const { content } = member;
    if (isUnfinished(path) && !hiddenPart(path)) this.writer.reportDamage(name, UNFINISHED);
    if (content) yield* this.unwrapFile({ name, path, depth: outer.depth + 1, within }, () => content);
    else this.writer.skipped.add(name, "a link to another file");
  }

  /**
   * Passes a layer's chunks through, and enforces the limit on expansion. At a `Fault` it calls `onFault` and throws
   * `Interrupted`.
   */
  private async *guardLayer(file: WrappedFile, chunks: Chunks, onFault: (fault: Fault) => void): Chunks {
    try {
      for await (const chunk of chunks) {
        const total = (this.unpacked[file.depth] ?? 0) + chunk.length;
        this.unpacked[file.depth] = total;
        if (total > EXPANSION_ALLOWANCE_BYTES && total > LIMITS.expansion * this.context.packedBytes()) {
          const what = `unpacks to over ${groupDigits(LIMITS.expansion)} times its size, which is the limit for expansion`;
          throw new Unreadable(what, "If it is sound, unpack it first and rank what comes out.");
        }
        yield chunk;
      }
    } catch (error) {
      if (error instanceof Unreadable) throw new BadInput(`${file.name} ${error.message}`);
      if (!(error instanceof Fault)) throw error;
      onFault(error);
      throw new Interrupted();
    }
  }

  /** Classifies a file, and then skips it, refuses it, unwraps it further, or writes it as a text or an HTML page. */
  private async *dispatch(file: WrappedFile, input: Cursor): Chunks {
    const { writer } = this;
    const { name, path } = file;
    const hidden = path && hiddenPart(path);
    if (hidden) return writer.skipped.add(name.slice(0, name.length - path.length + hidden.length), "hidden");
    if (writer.skipIfExtra(name)) return;
    const head = await input.peek(SNIFF_BYTES);
    const content = contentOf(head, this.context.encoding, name);
    if (path === undefined) {
      if (content.kind === "empty") throw new BadInput(`${name} ${EMPTY_FILE}`);
      if (content.kind === "page") return writer.refuse(name, LONE_PAGE);
      if (content.kind === "unreadable") return writer.refuse(name, content.problem);
    } else {
      if (content.kind === "page" || ((content.kind === "text" || content.kind === "empty") && isPageName(path)))
        return yield* this.addHtmlPage(file, path, input);
      if (content.kind === "empty") return path.endsWith("/") ? undefined : writer.skipped.add(name, "empty");
      const why = isPageName(path) ? undefined : (whyNotData(path) ?? (await whyNotDataByContent(path, head)));
      if (why) return writer.skipped.add(name, why);
      if (resultsFolderOf(path, head)) return writer.excludeResults(name.slice(0, name.lastIndexOf("/") + 1));
      const mayHoldPages = content.kind === "packed" && (isPageName(path) || !file.within?.hasPages);
      if (writer.isSite && !mayHoldPages) return writer.skipAsset(name);
      if (content.kind === "unreadable") return writer.refuse(name, content.problem);
    }
    const unfinished = path !== undefined && isUnfinished(path);
    if (content.kind === "packed") yield* this.openContainer(file, content.container, input, unfinished);
    else if (content.kind === "binary" || (isPlainText(content) && !isAssumedUtf8(content)))
      yield* writer.addText(name, "plain", input, unfinished);
    else if (content.kind === "text") {
      const note = (how: string): void => writer.note(`${name} is read as ${how}.`);
      if (!content.assumed) note(content.encoding);
      const utf8 = content.assumed
        ? fromAnyCodePage(input, (guess) => note(`${guess}, which was told from its text; --encoding changes that`))
        : transcode(input, content.encoding);
      const report = (fault: Fault): void => writer.reportDamage(name, fault.record);
      const text = this.guardLayer({ name, depth: file.depth + 1 }, utf8, report);
      yield* writer.addText(name, "plain", text, unfinished);
    }
  }

  private async *addHtmlPage(file: WrappedFile, path: string, input: Cursor): Chunks {
    const page = await input.take(LIMITS.recordBytes + 1);
    if (page.length > LIMITS.recordBytes) {
      const limit = `${LIMITS.recordBytes / 2 ** 20} MiB, which is the limit for one page`;
      throw new BadInput(`${file.name} is over ${limit}.\nTake that page out.`);
    }
    if (file.within) file.within.hasPages = true;
    const bytes = convertPageToUtf8(page, this.context.encoding);
    yield* this.writer.addPage({ name: file.name, path: file.compressed ? withoutCompression(path) : path, bytes });
  }

  /** Removes one layer. bzip2 around plain text is stored as it is, because splits can decode it in parallel. */
  private async *openContainer(file: WrappedFile, container: Container, input: Cursor, unfinished: boolean): Chunks {
    if (file.depth >= LIMITS.nesting) {
      const limit = `${LIMITS.nesting} layers of archives and compression, which is the limit for nesting`;
      throw new BadInput(`${file.name} has over ${limit}.\nUnpack the outer ones first.`);
    }
    const inner: WrappedFile = { ...file, depth: file.depth + 1, seekable: undefined, compressed: true };
    switch (container) {
      case "gzip":
        return yield* this.unwrapFile(inner, (onVerified) => decodeGzip(input, onVerified));
      case "bz2": {
        const start = new Cursor([await input.peek(BZ2_SNIFF_BYTES)]);
        const mayBeData = file.path === undefined || !(this.writer.isSite || isPageName(file.path));
        if (mayBeData && (await isBz2OfPlainText(start, this.context.encoding))) {
          return yield* this.writer.addText(file.name, "bz2", input, unfinished);
        }
        return yield* this.unwrapFile(inner, () => decodeBz2Stream(input));
      }
      case "xz":
      case "zstd": {
        const zstd = container === "zstd" ? await import("../codecs/zstd/frames.ts") : undefined;
        if (zstd && (await zstd.hasLongWindow(input)))
          return yield* this.unwrapFile(inner, (onVerified) => zstd.decodeZstd(input, onVerified));
        const { decodeStream } = await import("../codecs/seven-zip.ts");
        return yield* this.unwrapFile(inner, () => decodeStream(container, input));
      }
      case "tar":
        return yield* this.unwrapArchive(file, readTar(input));
      default:
        return yield* this.unwrapSeekableArchive(file, container, input);
    }
  }

  private async *unwrapSeekableArchive(file: WrappedFile, container: "zip" | "7z", input: Cursor): Chunks {
    if (file.seekable) return yield* this.openSeekable(file, container, file.seekable);
    const spooled = await this.context.spool(input);
    try {
      yield* this.openSeekable(file, container, spooled);
    } finally {
      await spooled.remove();
    }
  }

  private async *openSeekable(file: WrappedFile, container: "zip" | "7z", bytes: Seekable): Chunks {
    if (container === "7z")
      return yield* this.unwrapArchive(file, (await import("../codecs/seven-zip.ts")).read7z(bytes));
    const { openWorkbook, readZip } = await import("../codecs/zip.ts");
    // A workbook among a site's files is one of its downloads.
    const workbook = this.writer.isSite || file.within?.hasPages ? undefined : await openWorkbook(bytes);
    if (!workbook) return yield* this.unwrapArchive(file, readZip(bytes));
    try {
      const { csvOfWorkbook } = await import("./xlsx.ts");
      const csv = await csvOfWorkbook(workbook, (note) => this.writer.note(`${file.name}: ${note}`));
      yield* this.unwrapFile({ name: file.name, depth: file.depth + 1 }, () => csv);
    } catch (error) {
      this.reportArchiveError(file, error, false);
    }
  }

  private async *unwrapArchive(file: WrappedFile, members: AsyncIterable<Member>): Chunks {
    const within = { hasPages: false };
    try {
      for await (const member of members) yield* this.unwrapMember(file, within, member);
    } catch (error) {
      this.reportArchiveError(file, error, within.hasPages);
    }
  }

  private reportArchiveError(file: WrappedFile, error: unknown, hasPages: boolean): void {
    if (error instanceof Fault) this.writer.reportDamage(file.name, error.record);
    else if (!(error instanceof Unreadable)) throw error;
    else if (file.path === undefined || hasPages) throw new BadInput(`${file.name} ${error.message}`);
    else if (this.writer.isSite) this.writer.skipAsset(file.name);
    else this.writer.refuse(file.name, error.message);
  }
}
