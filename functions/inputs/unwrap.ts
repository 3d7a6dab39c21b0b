// Takes a file out of its compression and archives, layer by layer, and puts what is inside on the shelf.

import { BadInput } from "../base/errors.ts";
import { Fault } from "../base/fault.ts";
import { LIMITS, LONG_LABEL } from "../base/limits.ts";
import { grouped } from "../base/wording.ts";
import { decodeBz2Stream } from "../codecs/bz2/index.ts";
import type { Container } from "../codecs/container.ts";
import { type Chunks, Cursor } from "../codecs/cursor.ts";
import { CorruptData, Unreadable } from "../codecs/damage.ts";
import { transcode, UTF8 } from "../codecs/encoding.ts";
import { decodeGzip } from "../codecs/gzip.ts";
import type { Member, Seekable } from "../codecs/member.ts";
import { readTar } from "../codecs/tar.ts";
import { contentOf, EMPTY, isBz2AroundText, LONE_PAGE, SNIFF_BYTES } from "./content.ts";
import {
  hiddenPart,
  isPageName,
  isUnfinished,
  nameWithin,
  resultsFolderOf,
  UNFINISHED,
  whyNotData,
  withoutCompression,
} from "./names.ts";
import { whyNotes } from "./notes.ts";
import { pageInUtf8 } from "./page.ts";
import type { UnpackWriter } from "./unpack-writer.ts";

/** Holds any bz2 block whole. */
const BZ2_SNIFF_BYTES = 2 ** 21;
const EXPANSION_JUDGED_FROM = 2 ** 30;

export interface Wrapped {
  name: string;
  /** Its path in the folder or archive around it. A file that the user named has none, and is never skipped. */
  path?: string;
  /** How many layers lie around it. */
  depth: number;
  /** The same bytes, if they can be read in any order. */
  seekable?: Seekable;
  /** The folder or archive around it, and whether that has been seen to hold pages. */
  within?: { hasPages: boolean };
  compressed?: true;
}

export interface UnpackContext {
  shelf: UnpackWriter;
  /** The standard name of `--encoding`. */
  encoding: string | undefined;
  /** How many bytes of the input have been read. */
  packedBytes(): number;
  /** Puts a stream where it can be read in any order. */
  spool(chunks: Chunks): Promise<Seekable & { remove(): Promise<void> }>;
}

/** Ends the layers inside one that has met damage, which that one reports. */
class Interrupted extends Error {}

export class Unwrapper {
  private readonly shelf: UnpackWriter;
  /** For each depth, the bytes that have come out. */
  private readonly unpacked: number[] = [];

  constructor(private readonly around: UnpackContext) {
    this.shelf = around.shelf;
  }

  /** Yields the shelf's bytes. `open` gives the file's content, and says when all of it so far is known to be sound. */
  async *layer(file: Wrapped, open: (checked: () => void) => Chunks): Chunks {
    let sound = this.shelf.mark();
    let fault: Fault | undefined;
    const chunks = open(() => {
      sound = this.shelf.mark();
    });
    const content = new Cursor(this.watch(file, chunks, (met) => (fault = met)));
    try {
      try {
        yield* this.sort(file, content);
      } catch (error) {
        if (!(error instanceof Interrupted)) throw error;
      }
      // A checksum comes last, and may show that a fault further in was this layer's.
      if (!file.seekable) await content.skipTo(Infinity);
    } catch (error) {
      if (!(error instanceof Interrupted && fault)) throw error;
    } finally {
      await content.close();
    }
    if (fault instanceof CorruptData) this.shelf.discardSince(sound);
    if (fault) this.shelf.report(file.name, fault.record);
  }

  async *member(outer: Wrapped, within: { hasPages: boolean }, member: Member): Chunks {
    if (Buffer.byteLength(member.path) > LIMITS.labelBytes) {
      throw new BadInput(`${outer.name} ${LONG_LABEL.what}: ${LONG_LABEL.why}.\nTake that member out.`);
    }
    const path = member.path.replace(/^(\.?\/)+/, "");
    const name = nameWithin(outer.name, path);
    const { content } = member;
    if (isUnfinished(path) && !hiddenPart(path)) this.shelf.report(name, UNFINISHED);
    if (content) yield* this.layer({ name, path, depth: outer.depth + 1, within }, () => content);
    else this.shelf.skipped.add(name, "a link to another file");
  }

  private async *watch(file: Wrapped, chunks: Chunks, met: (fault: Fault) => void): Chunks {
    try {
      for await (const chunk of chunks) {
        const total = (this.unpacked[file.depth] ?? 0) + chunk.length;
        this.unpacked[file.depth] = total;
        if (total > EXPANSION_JUDGED_FROM && total > LIMITS.expansion * this.around.packedBytes()) {
          const what = `unpacks to over ${grouped(LIMITS.expansion)} times its size, which is the limit for expansion`;
          throw new Unreadable(what, "If it is sound, unpack it first and rank what comes out.");
        }
        yield chunk;
      }
    } catch (error) {
      if (error instanceof Unreadable) throw new BadInput(`${file.name} ${error.message}`);
      if (!(error instanceof Fault)) throw error;
      met(error);
      throw new Interrupted();
    }
  }

  private async *sort(file: Wrapped, input: Cursor): Chunks {
    const { shelf } = this;
    const { name, path } = file;
    const hidden = path && hiddenPart(path);
    if (hidden) return shelf.skipped.add(name.slice(0, name.length - path.length + hidden.length), "hidden");
    const head = await input.peek(SNIFF_BYTES);
    const content = contentOf(head, this.around.encoding);
    if (path === undefined) {
      if (content.kind === "empty") throw new BadInput(`${name} ${EMPTY}`);
      if (content.kind === "page") return shelf.refuse(name, LONE_PAGE);
      if (content.kind === "unreadable") return shelf.refuse(name, content.problem);
    } else {
      if (content.kind === "page" || ((content.kind === "text" || content.kind === "empty") && isPageName(path)))
        return yield* this.page(file, path, input);
      if (content.kind === "empty") return path.endsWith("/") ? undefined : shelf.skipped.add(name, "empty");
      const why = isPageName(path) ? undefined : (whyNotData(path) ?? (await whyNotes(path, head)));
      if (why) return shelf.skipped.add(name, why);
      if (resultsFolderOf(path, head)) return shelf.excludeResults(name.slice(0, name.lastIndexOf("/") + 1));
      const mayHoldPages = content.kind === "packed" && (isPageName(path) || !file.within?.hasPages);
      if (shelf.isSite && !mayHoldPages) return shelf.leaveOut(name);
      if (content.kind === "unreadable") return shelf.refuse(name, content.problem);
    }
    const unfinished = path !== undefined && isUnfinished(path);
    if (content.kind === "packed") yield* this.unwrap(file, content.container, input, unfinished);
    else if (content.kind === "text" && content.encoding === UTF8)
      yield* shelf.addText(name, "plain", input, unfinished);
    else if (content.kind === "text") {
      shelf.note(`${name} is read as ${content.encoding}.`);
      const report = (fault: Fault): void => shelf.report(name, fault.record);
      const text = this.watch({ name, depth: file.depth + 1 }, transcode(input, content.encoding), report);
      yield* shelf.addText(name, "plain", text, unfinished);
    }
  }

  private async *page(file: Wrapped, path: string, input: Cursor): Chunks {
    const page = await input.take(LIMITS.recordBytes + 1);
    if (page.length > LIMITS.recordBytes) {
      const limit = `${LIMITS.recordBytes / 2 ** 20} MiB, which is the limit for one page`;
      throw new BadInput(`${file.name} is over ${limit}.\nTake that page out.`);
    }
    if (file.within) file.within.hasPages = true;
    const bytes = pageInUtf8(page, this.around.encoding);
    yield* this.shelf.addPage({ name: file.name, path: file.compressed ? withoutCompression(path) : path, bytes });
  }

  private async *unwrap(file: Wrapped, container: Container, input: Cursor, unfinished: boolean): Chunks {
    if (file.depth >= LIMITS.nesting) {
      const limit = `${LIMITS.nesting} layers of archives and compression, which is the limit for nesting`;
      throw new BadInput(`${file.name} has over ${limit}.\nUnpack the outer ones first.`);
    }
    const inner: Wrapped = { ...file, depth: file.depth + 1, seekable: undefined, compressed: true };
    switch (container) {
      case "gzip":
        return yield* this.layer(inner, (checked) => decodeGzip(input, checked));
      case "bz2": {
        const start = new Cursor([await input.peek(BZ2_SNIFF_BYTES)]);
        const mayBeData = file.path === undefined || !(this.shelf.isSite || isPageName(file.path));
        if (mayBeData && (await isBz2AroundText(start, this.around.encoding))) {
          return yield* this.shelf.addText(file.name, "bz2", input, unfinished);
        }
        return yield* this.layer(inner, () => decodeBz2Stream(input));
      }
      case "xz":
      case "zstd": {
        const { decodeStream } = await import("../codecs/seven-zip.ts");
        return yield* this.layer(inner, () => decodeStream(container, input));
      }
      case "tar":
        return yield* this.archive(file, readTar(input));
      default:
        return yield* this.seekableArchive(file, container, input);
    }
  }

  private async *seekableArchive(file: Wrapped, container: "zip" | "7z", input: Cursor): Chunks {
    const read =
      container === "zip"
        ? (await import("../codecs/zip.ts")).readZip
        : (await import("../codecs/seven-zip.ts")).read7z;
    if (file.seekable) return yield* this.archive(file, read(file.seekable));
    const spooled = await this.around.spool(input);
    try {
      yield* this.archive(file, read(spooled));
    } finally {
      await spooled.remove();
    }
  }

  private async *archive(file: Wrapped, members: AsyncIterable<Member>): Chunks {
    const within = { hasPages: false };
    try {
      for await (const member of members) yield* this.member(file, within, member);
    } catch (error) {
      if (error instanceof Fault) this.shelf.report(file.name, error.record);
      else if (!(error instanceof Unreadable)) throw error;
      else if (file.path === undefined || within.hasPages) throw new BadInput(`${file.name} ${error.message}`);
      else if (this.shelf.isSite) this.shelf.leaveOut(file.name);
      else this.shelf.refuse(file.name, error.message);
    }
  }
}
