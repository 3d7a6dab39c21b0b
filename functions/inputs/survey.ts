// Inspects the inputs, and sorts their files into texts, which can be split where they are, and streams, which must be
// unpacked first.

import { createHash } from "node:crypto";
import { existsSync, realpathSync } from "node:fs";
import { basename, isAbsolute } from "node:path";
import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import type { Container } from "../codecs/container.ts";
import { parseEncodingOption } from "../codecs/encoding.ts";
import { isPack } from "../store/pack.ts";
import type { Store } from "../store/store.ts";
import { isWebAddress, resolveAddress } from "./address.ts";
import {
  contentOf,
  EMPTY_FILE,
  isAssumedUtf8,
  isBz2OfPlainText,
  isPlainText,
  LONE_PAGE,
  noDataError,
  SNIFF_BYTES,
} from "./content.ts";
import { BESIDE_DATA, isDataName, isPageName, isUnfinished, nameWithin, UNFINISHED, whyNotData } from "./file-names.ts";
import { type Findings, MAX_LISTED, SkipList } from "./findings.ts";
import { divideIntoParts, type Folder, type FolderPart, openFolder, sniff, visibleFiles } from "./folder.ts";
import { looksLikeHtml } from "./html-page.ts";
import { fileShowsCodePage } from "./legacy-text.ts";
import { whyNotDataByContent } from "./notes-and-checksums.ts";
import { explainReadError } from "./read-error.ts";
import { openPack } from "./read-text.ts";
import { SiteEvidence } from "./site-evidence.ts";
import { streamSource } from "./source.ts";
import { sqlTableInGzip } from "./sql-gzip.ts";
import type { Source } from "./text.ts";

/** A file, folder or address that the user named. */
export interface Input {
  /** An absolute path, or an `s3://`, `http(s)://` or `store:` address. */
  address: string;
  /** The input as the user typed it, for messages. */
  name: string;
}

/** An input, or a part of a site's folder, that one task must unpack from start to end. */
export interface Stream {
  name: string;
  /** The size in bytes as stored, or 0 if a web server does not give it. */
  size: number;
  /**
   * The outermost container. It is "none" for a text that only needs transcoding or downloading, and for a folder's
   * HTML pages.
   */
  compression: Container | "none";
  /**
   * One file, or a part of a site's folder. `path` is set if the file was found in a folder, and is relative to that
   * folder.
   */
  from: { source: Source; path?: string } | { pages: FolderPart };
  /** Set for a gzipped SQL dump that need not be unpacked. It is the table at the start, or "" if there are several. */
  sqlTable?: string;
  /** Set for a stream of `--nodes`. */
  listsNodes?: true;
}

export interface Survey extends Findings {
  streams: Stream[];
  inputs: { name: string; bytes: number }[];
  /** A hash that changes whenever one of the files to be read changes. */
  fingerprint: string;
}

/** The metadata of a pack that `unpackPipe` wrote, which stands in for an input that could be read only once. */
export interface PipedFindings extends Findings {
  piped: { bytes: number; sha256: string };
}

/** Accumulates the survey, input by input. */
class Surveyor {
  readonly found: Omit<Survey, "skipped" | "fingerprint"> = {
    texts: [],
    streams: [],
    notes: [],
    damage: [],
    inputs: [],
  };
  readonly skipped = new SkipList();
  readonly hash = createHash("sha256");
  private readonly seen = new Set<string>();
  private readonly encoding: string | undefined;

  constructor(
    private readonly options: Options,
    private readonly store: Store,
    private readonly contact: string | undefined,
  ) {
    this.encoding = parseEncodingOption(options.encoding);
  }

  /** Surveys one input, and returns its size in bytes. */
  async addInput({ address, name }: Input): Promise<number> {
    if (isWebAddress(address)) {
      const { contact } = this;
      const { head, size, version } = await (await import("./http.ts")).probe(address, SNIFF_BYTES, { contact });
      return this.addFile(name, { address, size, version, contact }, head);
    }
    const { store, key } = await resolveAddress(address, this.store);
    const entry = key === "" || key.endsWith("/") ? undefined : await store.stat(key);
    if (entry) {
      const source = { address, size: entry.size, version: entry.version };
      const head = await sniff(source, this.store);
      return isPack(head) ? this.addPack(name, address) : this.addFile(name, source, head);
    }
    const folder = await openFolder(address, this.store);
    if (folder) return this.isRepeat(name, folder.address) ? 0 : this.addFolder(name, folder);
    if (isAbsolute(address) && existsSync(address)) throw noDataError(name, []);
    throw new BadInput(`${name} does not exist.\nCheck the name.`);
  }

  /** Whether this address has been seen before. It records the address, and lists a repeat as skipped. */
  private isRepeat(name: string, address: string): boolean {
    const identity = isAbsolute(address) ? realpathSync(address) : address;
    const repeat = this.seen.has(identity);
    if (repeat) this.skipped.add(name, "given twice");
    this.seen.add(identity);
    return repeat;
  }

  /** Adds a file as a text or a stream, and returns its size. A repeat adds nothing and counts as 0. */
  private async addFile(name: string, source: Source, head: Buffer, path?: string): Promise<number> {
    const content = contentOf(head, this.encoding, name);
    if (content.kind === "empty") throw new BadInput(`${name} ${EMPTY_FILE}`);
    if (content.kind === "page") throw new BadInput(`${name} ${LONE_PAGE}`);
    if (content.kind === "unreadable") throw new BadInput(`${name} ${content.problem}`);
    if (this.isRepeat(name, source.address)) return 0;
    this.hash.update(JSON.stringify({ ...source, contact: undefined }));
    const { size } = source;
    const compression = content.kind === "packed" ? content.container : "none";
    const inPlace =
      !isWebAddress(source.address) &&
      !(isAssumedUtf8(content) && (await fileShowsCodePage(source, head, this.store))) &&
      (compression === "bz2"
        ? await isBz2OfPlainText(streamSource(source, this.store), this.encoding)
        : content.kind === "binary" || isPlainText(content));
    const unfinished = path !== undefined && isUnfinished(path) ? { truncated: true as const } : {};
    if (inPlace)
      this.found.texts.push({
        name,
        where: { source },
        size,
        codec: compression === "bz2" ? "bz2" : "plain",
        ...unfinished,
      });
    else {
      // A download is unpacked into the store, because reading it in place would fetch its start several times.
      const mayStay = compression === "gzip" && !isWebAddress(source.address) && !unfinished.truncated;
      const sqlTable = mayStay ? await sqlTableInGzip(head, this.options.format, this.encoding) : undefined;
      this.found.streams.push({ name, size, compression, from: { source, path }, sqlTable });
    }
    if (inPlace && unfinished.truncated) this.reportUnfinished(name);
    return size;
  }

  private reportUnfinished(name: string): void {
    if (this.found.damage.length < MAX_LISTED) this.found.damage.push({ name, fault: UNFINISHED });
  }

  /** Adds the findings of a pack that `unpackPipe` wrote, and returns the size of the piped input. */
  private async addPack(name: string, address: string): Promise<number> {
    const { meta } = await openPack<PipedFindings | null>(address, this.store);
    if (!meta?.piped)
      throw new BadInput(`${name} is one of dumprank's own files.\nGive the folder of results that holds it.`);
    if (this.isRepeat(name, address)) return 0;
    this.hash.update(meta.piped.sha256);
    // The pack may have been moved since it was written.
    const addPack = address.replace(/^store:/, "");
    for (const text of meta.texts)
      this.found.texts.push({ ...text, where: { ...text.where, pack: addPack } as typeof text.where });
    for (const { name, why } of meta.skipped) this.skipped.add(name, why);
    this.found.notes.push(...meta.notes);
    this.found.damage.push(...meta.damage);
    return meta.piped.bytes;
  }

  private async isSite(folder: Folder): Promise<boolean> {
    const evidence = new SiteEvidence(this.options.format);
    evidence.hasDump = folder.hasDump;
    let hasData = false;
    for await (const { path, source } of visibleFiles(folder, this.store)) {
      if (evidence.certain) break;
      if (source.size === 0 || (whyNotData(path) && !isPageName(path))) continue;
      const head = await sniff(source, this.store);
      if (looksLikeHtml(head) || isPageName(path)) evidence.addPage(path, head);
      else hasData = true;
    }
    return evidence.isSite(hasData);
  }

  /** Adds a site's parts, or else a folder's data files, and returns their size. */
  private async addFolder(name: string, folder: Folder): Promise<number> {
    const skip = (path: string, why: string): void => this.skipped.add(nameWithin(name, path), why);
    const files = visibleFiles(folder, this.store, skip);
    let bytes = 0;
    let hasData = false;
    if (await this.isSite(folder)) {
      for (const { part, size } of await divideIntoParts(folder, files)) {
        this.hash.update(JSON.stringify([part.address, part.version]));
        this.found.streams.push({ name, size, compression: "none", from: { pages: part } });
        bytes += size;
        hasData = true;
      }
    } else {
      for await (const { path, source } of files) {
        const why = whyNotData(path) ?? (source.size === 0 ? "empty" : undefined);
        const head = why ? undefined : await sniff(source, this.store);
        const notes = head && (await whyNotDataByContent(path, head));
        if (!head || notes) {
          if (isUnfinished(path)) this.reportUnfinished(nameWithin(name, path));
          skip(path, why ?? notes ?? "");
        } else if (isPack(head)) skip(path, "one of dumprank's own files");
        else if (isPageName(path) || (looksLikeHtml(head) && !isDataName(path))) skip(path, BESIDE_DATA);
        else {
          bytes += await this.addFile(nameWithin(name, path), source, head, path);
          hasData = true;
        }
      }
    }
    if (!hasData) throw noDataError(name, this.skipped.list());
    return bytes;
  }
}

/**
 * Surveys all inputs, and the file or folder of `--nodes` if its address is given. Throws `BadInput` for one that is
 * missing, unreadable or without data. `contact` goes into the User-Agent of the requests for web addresses.
 */
export async function survey(
  inputs: Input[],
  options: Options,
  store: Store,
  nodes?: string,
  contact?: string,
): Promise<Survey> {
  const surveyor = new Surveyor(options, store, contact);
  const { found } = surveyor;
  async function add(input: Input): Promise<void> {
    try {
      found.inputs.push({ name: input.name, bytes: await surveyor.addInput(input) });
    } catch (error) {
      throw explainReadError(error, input.name);
    }
  }
  // The list of nodes comes first, so that it counts as a repeat if it also lies in a folder of links.
  if (nodes !== undefined) await add({ address: nodes, name: basename(nodes.replace(/\?.*/s, "")) });
  for (const file of [...found.texts, ...found.streams]) file.listsNodes = true;
  for (const input of inputs) await add(input);
  // The summary names the run after its first input.
  if (nodes !== undefined) found.inputs.push(...found.inputs.splice(0, 1));
  return { ...found, skipped: surveyor.skipped.list(), fingerprint: surveyor.hash.digest("hex") };
}
