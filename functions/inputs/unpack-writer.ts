// What one stream's files become in its pack: data files side by side, or one bundle of HTML pages.

import { BadInput } from "../base/errors.ts";
import type { FaultRecord } from "../base/fault.ts";
import type { Options } from "../base/options.ts";
import type { Chunks } from "../codecs/cursor.ts";
import { PAGE_BUNDLE } from "../formats/html/bundle.ts";
import { LONE_PAGE } from "./content.ts";
import { type Damage, type Findings, MAX_LISTED, SkipList } from "./findings.ts";
import { BESIDE_DATA, isDataName, isDumpName, isTableOrDumpName, NOT_A_PAGE, RESULTS } from "./names.ts";
import { SiteEvidence, siteNote } from "./site.ts";
import type { Text } from "./text.ts";

const BATCH_BYTES = 2 ** 20;
/** Pages wait in memory until it is clear that they are a site. This many bytes of them make it clear. */
const MOST_WAITING_BYTES = 2 ** 25;

type Shelved = Text & { where: { offset: number } };

interface Page {
  name: string;
  path: string;
  bytes: Buffer;
}

/** A moment to which the shelf can go back. */
export interface Mark {
  offset: number;
  waiting: number;
  damage: number;
  refusals: number;
}

/** Its generators yield the bytes of the pack's section, and it keeps track of what lies where. */
export class UnpackWriter {
  readonly skipped = new SkipList();
  private texts: Shelved[] = [];
  private readonly damage: Damage[] = [];
  private readonly notes = new Set<string>();
  /** Files that are bad input among data files, and mere assets in a site. */
  private readonly refusals: { name: string; problem: string }[] = [];
  private readonly results: string[] = [];
  private offset = 0;
  private readonly evidence: SiteEvidence;
  private waiting: Page[] = [];
  private waitingBytes = 0;
  private bundle: Shelved | undefined;
  private batch: Buffer[] = [];
  private batchBytes = 0;
  private dataLeftOut = 0;

  constructor(
    private readonly name: string,
    private readonly pack: string,
    private readonly format: Options["format"],
    /** From now on only pages count. */
    public isSite: boolean = format === "html",
  ) {
    this.evidence = new SiteEvidence(format);
  }

  /** If the chunks fail, what has come is kept as a text that is cut off. */
  async *addText(name: string, codec: Text["codec"], chunks: Chunks, unfinished: boolean): Chunks {
    const text: Shelved = { name, where: { pack: this.pack, offset: this.offset }, size: 0, codec, truncated: true };
    this.texts.push(text);
    this.evidence.hasDump ||= isDumpName(name);
    for await (const chunk of chunks) {
      text.size += chunk.length;
      this.offset += chunk.length;
      if (chunk.length > 0) yield chunk;
    }
    if (!unfinished) delete text.truncated;
  }

  /** Returns the bytes to write, which are most often none yet. */
  addPage(page: Page): Uint8Array[] {
    if (this.isSite) this.bind(page);
    else {
      this.evidence.addPage(page.path, page.bytes);
      this.waiting.push(page);
      this.waitingBytes += page.bytes.length + page.name.length;
      const many = this.waitingBytes > MOST_WAITING_BYTES;
      if (this.evidence.certain || (many && this.format === "auto" && !this.evidence.hasDump)) this.becomeSite();
      else if (many) this.dismissPages();
    }
    return this.batchBytes < BATCH_BYTES ? [] : this.flush();
  }

  /** A file of a site that is no page. */
  leaveOut(name: string): void {
    this.skipped.add(name, NOT_A_PAGE);
    if (isTableOrDumpName(name) && this.format === "auto") this.dataLeftOut++;
  }

  /** The refusal waits for the end, when the file may have proved to be a site's asset, or a fault's product. */
  refuse(name: string, problem: string): void {
    if (this.refusals.length < MAX_LISTED) this.refusals.push({ name, problem });
  }

  report(name: string, fault: FaultRecord): void {
    if (this.damage.length < MAX_LISTED) this.damage.push({ name, fault });
  }

  note(text: string): void {
    if (this.notes.size < MAX_LISTED) this.notes.add(text);
  }

  /** Leaves out every file whose name starts with `folder`, also those that came before. */
  excludeResults(folder: string): void {
    this.results.push(folder);
    this.skipped.add(folder, RESULTS);
  }

  mark(): Mark {
    const { offset, waiting, damage, refusals } = this;
    return { offset, waiting: waiting.length, damage: damage.length, refusals: refusals.length };
  }

  /** Forgets all that came after the mark. Its bytes stay in the pack, in no text. */
  discardSince(mark: Mark): void {
    for (let i = this.texts.length - 1; i >= 0; i--) {
      const text = this.texts[i];
      if (text.where.offset + text.size <= mark.offset) break;
      text.size = Math.max(0, mark.offset - text.where.offset);
      // A bundle grows by whole pages.
      if (text === this.bundle) this.bundle = undefined;
      else text.truncated = true;
    }
    this.waiting.splice(mark.waiting);
    this.damage.splice(mark.damage);
    this.refusals.splice(mark.refusals);
  }

  /** Returns the last bytes to write. Throws `BadInput` for a file that should be data and is not. */
  close(): Uint8Array[] {
    const counts = ({ name }: { name: string }): boolean => !this.results.some((folder) => name.startsWith(folder));
    this.texts = this.texts.filter((text) => text.size > 0 && counts(text));
    this.waiting = this.waiting.filter(counts);
    if (!this.isSite && this.waiting.length > 0 && this.evidence.isSite(this.texts.length > 0)) this.becomeSite();
    this.dismissPages();
    const refusal = this.refusals.find(counts);
    if (refusal) throw new BadInput(`${refusal.name} ${refusal.problem}`);
    if (this.dataLeftOut > 0) this.note(siteNote(this.name, this.dataLeftOut));
    return this.flush();
  }

  findings(): Findings {
    return { texts: this.texts, skipped: this.skipped.list(), notes: [...this.notes], damage: this.damage };
  }

  private becomeSite(): void {
    this.isSite = true;
    for (const { name } of [...this.texts.splice(0), ...this.refusals.splice(0)]) this.leaveOut(name);
    for (const page of this.waiting.splice(0)) this.bind(page);
  }

  private dismissPages(): void {
    for (const { name, path } of this.waiting.splice(0)) {
      if (isDataName(path)) this.refuse(name, LONE_PAGE);
      else this.skipped.add(name, BESIDE_DATA);
    }
    this.waitingBytes = 0;
  }

  private bind({ path, bytes }: Page): void {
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
