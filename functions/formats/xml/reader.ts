// Reads one split of an XML export, tag by tag. It keeps only the newest revision of the current page, so a history of
// any length needs little memory.

import { Fault } from "../../base/fault.ts";
import { quoteInput } from "../../base/wording.ts";
import { type RawPage, type Revision, WikitextPages, withStrings } from "../../wiki/pages.ts";
import { differenceOf, differentWikis, ONE_WIKI_AT_A_TIME, type WikiIdentity } from "../../wiki/same-wiki.ts";
import { copyOf } from "../../wiki/scanner.ts";
import { DONE, type Reader, type ReaderContext } from "../format.ts";
import {
  blankRevision,
  claimsText,
  isPlainTitle,
  parseInteger,
  parseModel,
  parseTime,
  parseTitle,
  TITLE_RULE,
} from "./fields.ts";
import { addIdentityField, type ExportLayout, IDENTITY_FIELDS } from "./head.ts";
import { hashName, TagCursor } from "./tags.ts";

const [ROOT, SITEINFO, PAGE, TITLE, NS, REDIRECT, REVISION, ID, TIMESTAMP, MODEL, TEXT] =
  "mediawiki siteinfo page title ns redirect revision id timestamp model text".split(" ").map(hashName);

/** Deeper nesting than this is damage. The export's schema nests only five levels deep. */
const MAX_DEPTH = 64;
const DOWNLOAD_AGAIN = "Download it again";

export class ExportReader implements Reader {
  overrun?: number;
  private readonly pages: { add(page: RawPage): void };
  private readonly pageTag: string;
  /** The name hashes of the open elements, from the root down. */
  private open: number[] = [];
  /** True while the reader searches for a <page> tag: at the start of its split, and after damage. */
  private seeking: boolean;
  /**
   * True if a comment or CDATA section beyond the split's end contains "<page", which the next split's reader would
   * take for the start of a page.
   */
  private misleadsNextSplit = false;
  /** What the header that is being read says about its wiki. A file may join several exports, each with a header. */
  private header?: WikiIdentity;
  private page?: RawPage;
  private revision?: Revision;
  private revisions = 0;
  /** The last cursor. If the garbage collector finds none alive, V8 discards all code that it has optimised for them. */
  private cursor = new TagCursor(Buffer.alloc(0));
  /** True once this split has met a revision with text, which shows that the export is not a stub dump. */
  private hasText = false;

  constructor(private readonly context: ReaderContext<ExportLayout>) {
    const { graph, layout, options, first, pages } = context;
    this.pages = pages
      ? { add: (page) => pages.add(withStrings(page)) }
      : new WikitextPages(graph, { site: layout.site, namespaces: options.namespaces, writtenFirst: false });
    this.pageTag = `<${layout.prefix}page`;
    this.seeking = !first;
  }

  read(bytes: Buffer, splitEnd: number, last: boolean): number {
    let at = 0;
    // XML never contains NUL, but an interrupted download can leave a hole of zero bytes. The tags on both sides of the
    // hole may happen to match, so holes are searched for separately.
    let hole = -1;
    for (;;) {
      if (this.seeking) {
        const found = this.findPage(bytes, at);
        at = found < 0 ? Math.max(at, bytes.length - this.pageTag.length) : found;
        if (at >= splitEnd) return DONE;
        if (found < 0) return at;
        this.seeking = false;
        this.open = [ROOT];
      }
      if (hole < at) hole = (bytes.indexOf(0, at) + 1 || bytes.length + 1) - 1;
      this.cursor = new TagCursor(bytes.subarray(0, hole), at);
      at = this.readTags(this.cursor, splitEnd);
      if (at === DONE) return DONE;
      if (this.seeking) continue;
      if (hole === bytes.length) break;
      if (this.open.length > 0) this.reportBrokenXml("has zero bytes in place of XML", hole);
      for (at = hole; bytes[at] === 0; ) at++;
    }
    if (last) this.finish(bytes, at, splitEnd);
    // `bytes` is valid only during this call, so the titles and the text of an unfinished page are copied.
    if (this.page) Object.assign(this.page, withStrings(this.page));
    for (const revision of [this.page?.revision, this.revision]) {
      if (revision?.text?.bytes.buffer === bytes.buffer) revision.text = copyOf(revision.text);
    }
    return at;
  }

  gap(): void {
    this.seeking = true;
    this.header = undefined;
    this.page = undefined;
    this.revision = undefined;
  }

  private findPage(bytes: Buffer, from: number): number {
    for (let at = bytes.indexOf(this.pageTag, from); at >= 0; at = bytes.indexOf(this.pageTag, at + 1)) {
      const next = bytes[at + Buffer.byteLength(this.pageTag)];
      if (next === 0x3e || next <= 0x20) return at;
    }
    return -1;
  }

  /** Reads tags until the bytes end, the split ends or the structure breaks. Returns where to go on, or `DONE`. */
  private readTags(tags: TagCursor, splitEnd: number): number {
    const { open } = this;
    for (;;) {
      const from = tags.end;
      const whole = tags.next();
      const { kind, name, start } = tags;
      if (open.length === 0 && /[^\s\]>\xef\xbb\xbf]/.test(tags.bytes.toString("latin1", from, start))) {
        return this.reportBrokenXml("has text outside <mediawiki>", from);
      }
      if (!whole) return start;
      if (kind === "closing") {
        if (open.pop() !== name) return this.reportMisplacedTag(tags);
        this.onClosingTag(name, start);
      } else if (kind !== "nonElement") {
        if (name === ROOT && open.length === 1 && this.context.layout.repeatsRoot) open.pop();
        const depth = name === ROOT ? 0 : name === PAGE ? 1 : name === REVISION ? 2 : open.length || -1;
        const atValidDepth = depth === open.length || (name === REVISION && open.length > 2 && !this.revision);
        if (kind === "broken" || !atValidDepth || depth > MAX_DEPTH) {
          // One byte is skipped, so that the search for the next page cannot find a broken <page> tag again.
          return this.reportMisplacedTag(tags) + (kind === "broken" ? 1 : 0);
        }
        if (name === PAGE && this.header) this.checkHeader(this.header, start);
        if (name === PAGE && start >= splitEnd) return this.endSplit(start - splitEnd);
        if (!this.onOpeningTag(tags)) return start;
      }
      if (this.seeking) return tags.start;
      if (tags.nonElementEnd > Math.max(splitEnd, start)) {
        this.misleadsNextSplit ||=
          this.findPage(tags.bytes.subarray(0, tags.nonElementEnd), Math.max(splitEnd, start)) >= 0;
      }
    }
  }

  /** Handles an opening or empty tag. Returns false if the element's content is needed and is still incomplete. */
  private onOpeningTag(tags: TagCursor): boolean {
    const { open, page, revision } = this;
    const { kind, name } = tags;
    const ofPage = page !== undefined && open.length === 2;
    const ofRevision = revision !== undefined && open.length === 3;
    if (ofPage && name === REDIRECT) page.redirect = tags.plainAttribute(' title="') ?? tags.attribute("title") ?? "";
    if (ofRevision && name === TEXT && (kind === "empty" || tags.bytes[tags.end] === 0x3c)) this.tallyStub(tags);
    if (name === ROOT) this.header = { language: tags.attribute("xml:lang")?.toLowerCase() };
    if (kind === "empty") return true;
    if (ofPage && (name === TITLE || name === NS)) return this.readField(tags);
    if (ofRevision && (name === ID || name === TIMESTAMP || name === MODEL || name === TEXT))
      return this.readField(tags);
    if (!page && open[1] === SITEINFO && IDENTITY_FIELDS.includes(name)) return this.readField(tags);
    if (name === PAGE) {
      const byte = this.context.pages && this.context.byteAt?.(tags.start);
      this.page = { title: "", namespace: undefined, redirect: undefined, revision: blankRevision(), byte };
      this.revisions = 0;
    } else if (ofPage && name === REVISION) {
      this.revision = blankRevision();
    }
    open.push(name);
    return true;
  }

  /** Stores an element's content in the current page, revision or header. Returns false if the content is incomplete. */
  private readField(tags: TagCursor): boolean {
    const { page, revision } = this;
    const { name } = tags;
    const content = tags.content();
    if (!content) return false;
    if (tags.kind !== "closing" || tags.name !== name) {
      this.reportMisplacedTag(tags);
    } else if (revision) {
      if (name === ID) revision.id = parseInteger(content) ?? 0;
      else if (name === TIMESTAMP) revision.time = parseTime(content);
      else if (name === MODEL) revision.model = parseModel(content);
      else revision.text = content;
    } else if (page) {
      if (name === NS) page.namespace = parseInteger(content);
      else page.title = isPlainTitle(content) ? content : (parseTitle(content) ?? "");
    } else {
      this.header ??= { language: this.context.layout.site.language };
      addIdentityField(this.header, name, content);
    }
    return true;
  }

  /** Refuses a page that follows the header of another wiki than the file's first. `--allow-partial` does not help. */
  private checkHeader(header: WikiIdentity, index: number): void {
    this.header = undefined;
    const difference = differenceOf(this.context.layout.site, header);
    if (!difference) return;
    const what = `joins exports of ${differentWikis(difference)}`;
    throw new Fault({ what, why: "their titles mean different things", remedy: ONE_WIKI_AT_A_TIME, index });
  }

  /** Handles a closing tag. A revision is kept if it is the newest so far, and a page is added to the graph. */
  private onClosingTag(name: number, index: number): void {
    const { page, revision } = this;
    if (page && revision && name === REVISION) {
      const newest = page.revision;
      if (this.revisions++ === 0 || (revision.time - newest.time || revision.id - newest.id) >= 0) {
        page.revision = revision;
      }
      if (!this.hasText && revision.text && revision.text.end > revision.text.start) {
        this.hasText = true;
        this.context.tally("texts");
      }
      this.revision = undefined;
    } else if (page && name === PAGE) {
      this.page = undefined;
      if (page.title !== "") this.pages.add(page);
      else
        this.report(
          "has a page without a usable <title>",
          TITLE_RULE,
          index,
          `${DOWNLOAD_AGAIN}, or name its --encoding`,
        );
    }
  }

  private tallyStub(tags: TagCursor): void {
    if (!this.hasText && claimsText(tags)) this.context.tally("stubs");
  }

  /** Ends the split. The next record starts `bytesPastEnd` bytes beyond the split's end. */
  private endSplit(bytesPastEnd: number): number {
    if (this.misleadsNextSplit) this.overrun = bytesPastEnd;
    return DONE;
  }

  private finish(bytes: Buffer, at: number, splitEnd: number): void {
    if (this.open.length > 0 || at < bytes.length) {
      const what = this.page ? "ends inside a page, without </mediawiki>" : "ends without </mediawiki>";
      this.report(what, "the file is incomplete", bytes.length);
    }
    this.endSplit(bytes.length - splitEnd);
  }

  private reportMisplacedTag(tags: TagCursor): number {
    return this.reportBrokenXml(`has ${quoteInput(tags.written)} where it does not belong`, tags.start);
  }

  /** Reports damage, and returns where to search for the next page, which may start at the offending tag itself. */
  private reportBrokenXml(what: string, index: number): number {
    this.report(what, "the XML is damaged, or a part of it is cut off", index);
    this.gap();
    return index;
  }

  private report(what: string, why: string, index: number, remedy = DOWNLOAD_AGAIN): void {
    this.context.damage(new Fault({ what, why, remedy, index }));
  }
}
