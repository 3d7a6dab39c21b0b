// Lays out the files of one stream in its pack: either data files one after another, or one bundle of HTML pages.

import { BadInput } from "../base/errors.ts";
import type { FaultRecord } from "../base/fault.ts";
import type { Options } from "../base/options.ts";
import type { Chunks } from "../codecs/cursor.ts";
import { PAGE_BUNDLE } from "../formats/html/bundle.ts";
import { LONE_PAGE } from "./content.ts";
import { BESIDE_DATA, isDataName, isDumpName, isTableOrDumpName, NOT_A_PAGE, RESULTS } from "./file-names.ts";
import { type Damage, type Findings, MAX_LISTED, SkipList } from "./findings.ts";
import { SiteEvidence, siteNote } from "./site-evidence.ts";
import type { Text } from "./text.ts";
import { extraPart, WIKITEAM_EXTRA, wikiTeamFolderOf } from "./wikiteam.ts";

const BATCH_BYTES = 2 ** 20;
/**
 * HTML pages are held in memory until it is known whether they form a site. Beyond this many bytes, the decision is
 * forced.
 */
const MAX_PENDING_BYTES = 2 ** 25;

/** A text that lies in the pack. */
type TextInPack = Text & { where: { offset: number } };

interface HtmlPage {
  name: string;
  path: string;
  bytes: Buffer;
}

/** A state to which `discardSince` can roll the writer back: an offset in the pack, and the lengths of three lists. */
interface Mark {
  offset: number;
  pendingPages: number;
  damage: number;
  refusals: number;
}

/**
 * Produces the bytes of the pack's section `texts`, and records which text lies where. It does no I/O: its methods
 * yield or return the bytes for the caller to write.
 */
export class UnpackWriter {
  readonly skipped = new SkipList();
  private texts: TextInPack[] = [];
  private readonly damage: Damage[] = [];
  private readonly notes = new Set<string>();
  /** Files that are bad input if the stream holds data files, but only assets if it is a site. */
  private readonly refusals: { name: string; problem: string }[] = [];
  /** The folders that hold dumprank's results. */
  private readonly results: string[] = [];
  /** The folders in which a WikiTeam dump has been seen. */
  private readonly wikiTeam: string[] = [];
  private offset = 0;
  private readonly evidence: SiteEvidence;
  private pendingPages: HtmlPage[] = [];
  private pendingBytes = 0;
  /** The text to which a site's HTML pages are appended. */
  private bundle: TextInPack | undefined;
  private batch: Buffer[] = [];
  private batchBytes = 0;
  private dataLeftOut = 0;

  constructor(
    private readonly name: string,
    private readonly pack: string,
    private readonly format: Options["format"],
    /** Whether the stream is known to be a site. From then on only HTML pages are kept. */
    public isSite: boolean = format === "html",
  ) {
    this.evidence = new SiteEvidence(format);
  }

  /** Adds a data file, and yields its bytes. If `chunks` throws, the bytes so far are kept as a truncated text. */
  async *addText(name: string, codec: Text["codec"], chunks: Chunks, unfinished: boolean): Chunks {
    const text: TextInPack = { name, where: { pack: this.pack, offset: this.offset }, size: 0, codec, truncated: true };
    this.texts.push(text);
    this.evidence.hasDump ||= isDumpName(name);
    const wikiTeam = name === this.name ? undefined : wikiTeamFolderOf(name);
    if (wikiTeam !== undefined && !this.wikiTeam.includes(wikiTeam)) this.wikiTeam.push(wikiTeam);
    for await (const chunk of chunks) {
      text.size += chunk.length;
      this.offset += chunk.length;
      if (chunk.length > 0) yield chunk;
    }
    if (!unfinished) delete text.truncated;
  }

  /** Adds an HTML page. Returns the bytes to write, which are usually none, because pages are batched. */
  addPage(page: HtmlPage): Uint8Array[] {
    if (this.isSite) this.appendToBundle(page);
    else {
      this.evidence.addPage(page.path, page.bytes);
      this.pendingPages.push(page);
      this.pendingBytes += page.bytes.length + page.name.length;
      const overLimit = this.pendingBytes > MAX_PENDING_BYTES;
      if (this.evidence.certain || (overLimit && this.format === "auto" && !this.evidence.hasDump)) this.becomeSite();
      else if (overLimit) this.dropPendingPages();
    }
    return this.batchBytes < BATCH_BYTES ? [] : this.flush();
  }

  /** Skips a member of an archive if it only accompanies a WikiTeam dump, and returns whether it did. */
  skipIfExtra(name: string): boolean {
    const extra = this.isSite ? undefined : extraPart(name, this.wikiTeam);
    // The part may be a folder above the archive, which the user has chosen to read from.
    if (extra === undefined || extra.length <= this.name.length) return false;
    this.skipped.add(extra, WIKITEAM_EXTRA);
    return true;
  }

  /** Skips a file of a site that is not an HTML page. */
  skipAsset(name: string): void {
    this.skipped.add(name, NOT_A_PAGE);
    if (isTableOrDumpName(name) && this.format === "auto") this.dataLeftOut++;
  }

  /**
   * Records a file that is bad input. The error is deferred to `close`, because the file may yet prove to be a site's
   * asset, or the product of damage in an outer layer.
   */
  refuse(name: string, problem: string): void {
    if (this.refusals.length < MAX_LISTED) this.refusals.push({ name, problem });
  }

  reportDamage(name: string, fault: FaultRecord): void {
    if (this.damage.length < MAX_LISTED) this.damage.push({ name, fault });
  }

  note(text: string): void {
    if (this.notes.size < MAX_LISTED) this.notes.add(text);
  }

  /** Excludes every file whose name starts with `folder`, including those that were added earlier. */
  excludeResults(folder: string): void {
    this.results.push(folder);
    this.skipped.add(folder, RESULTS);
  }

  mark(): Mark {
    const { offset, pendingPages: waiting, damage, refusals } = this;
    return { offset, pendingPages: waiting.length, damage: damage.length, refusals: refusals.length };
  }

  /** Discards everything added since the mark. Its bytes stay in the pack, but belong to no text. */
  discardSince(mark: Mark): void {
    for (let i = this.texts.length - 1; i >= 0; i--) {
      const text = this.texts[i];
      if (text.where.offset + text.size <= mark.offset) break;
      text.size = Math.max(0, mark.offset - text.where.offset);
      // A mark never falls inside an HTML page, so a shortened bundle is not truncated. Later pages start a new bundle.
      if (text === this.bundle) this.bundle = undefined;
      else text.truncated = true;
    }
    this.pendingPages.splice(mark.pendingPages);
    this.damage.splice(mark.damage);
    this.refusals.splice(mark.refusals);
  }

  /** Returns the last bytes to write. Throws `BadInput` for a file that should be data and is not. */
  close(): Uint8Array[] {
    // A file may have come before the one which shows that its folder holds results or a WikiTeam dump.
    const isIncluded = ({ name }: { name: string }): boolean =>
      !this.results.some((folder) => name.startsWith(folder)) && !this.skipIfExtra(name);
    this.texts = this.texts.filter((text) => text.size > 0 && isIncluded(text));
    this.pendingPages = this.pendingPages.filter(isIncluded);
    if (!this.isSite && this.pendingPages.length > 0 && this.evidence.isSite(this.texts.length > 0)) this.becomeSite();
    this.dropPendingPages();
    const refusal = this.refusals.find(isIncluded);
    if (refusal) throw new BadInput(`${refusal.name} ${refusal.problem}`);
    if (this.dataLeftOut > 0) this.note(siteNote(this.name, this.dataLeftOut));
    return this.flush();
  }

  findings(): Findings {
    return { texts: this.texts, skipped: this.skipped.list(), notes: [...this.notes], damage: this.damage };
  }

  private becomeSite(): void {
    this.isSite = true;
    for (const { name } of [...this.texts.splice(0), ...this.refusals.splice(0)]) this.skipAsset(name);
    for (const page of this.pendingPages.splice(0)) this.appendToBundle(page);
  }

  /** Drops the pending HTML pages, because the stream is not a site. */
  private dropPendingPages(): void {
    for (const { name, path } of this.pendingPages.splice(0)) {
      if (isDataName(path)) this.refuse(name, LONE_PAGE);
      else this.skipped.add(name, BESIDE_DATA);
    }
    this.pendingBytes = 0;
  }

  /** Appends an HTML page to the bundle, in the framing that formats/html/bundle.ts describes. */
  private appendToBundle({ path, bytes }: HtmlPage): void {
    const frame = Buffer.from(`${this.bundle ? "" : PAGE_BUNDLE}\0${path.replace(/[\0\n]/g, encodeURIComponent)}\n`);
    if (!this.bundle) {
      this.bundle = { name: this.name, where: { pack: this.pack, offset: this.offset }, size: 0, codec: "plain" };
      this.texts.push(this.bundle);
    }
    const length = frame.length + bytes.length;
    this.batch.push(frame, bytes);
    this.batchBytes += length;
    this.bundle.size += length;
    this.offset += length;
  }

  private flush(): Uint8Array[] {
    const bytes = Buffer.concat(this.batch);
    this.batch = [];
    this.batchBytes = 0;
    return bytes.length > 0 ? [bytes] : [];
  }
}
