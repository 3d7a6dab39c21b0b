// Takes the pages of one split in the pass before they are expanded, and records where each can be found again.
//
// Templates are copied, in compressed blocks. Any other page can be transcluded too, but few are, and copying them all
// would copy the dump. So their blocks are ranges of the dump itself, which are read again on demand.
import { Uint32List } from "../../base/arrays.ts";
import type { Section } from "../../store/pack.ts";
import type { Page, PageSink } from "../../wiki/pages.ts";
import { RedirectReader } from "../../wiki/redirects.ts";
import type { ScriptConverter } from "../../wiki/scripts/converter.ts";
import type { Site } from "../../wiki/site.ts";
import { TitleRules } from "../../wiki/titles.ts";
import { MESSAGE_NAMESPACE, TEMPLATE_NAMESPACE } from "../wiki.ts";
import { type Block, IN_DUMP, stampOf } from "./catalog.ts";
import { hashTitle, normalTitleOf, packPages, type StoredPage, scriptKey, storedPageOf } from "./stored-page.ts";

/** A block of templates has about so many characters. It is inflated whole for one of them. */
const BLOCK_CHARACTERS = 2 ** 15;
/** A section of the pack has about so many bytes of blocks. It is fetched whole for one of them. */
const SECTION_BYTES = 2 ** 16;
/** The pages that start within so many stored bytes of the dump share a block. */
const RANGE_BYTES = 2 ** 16;

export interface CollectedCounts {
  pages: number;
  /** The entries for the catalog. On a wiki with several scripts, a page has more than one. */
  entries: number;
  templates: number;
  /** The size of the compressed templates. */
  bytes: number;
  /** The time of the newest revision. */
  newest: number;
}

export class PageCollector implements PageSink {
  readonly counts: CollectedCounts = { pages: 0, entries: 0, templates: 0, bytes: 0, newest: 0 };
  private readonly rules: TitleRules;
  private readonly redirects: RedirectReader;
  private readonly blocks: Block[] = [];
  /** The catalog's entries, for each bucket of hashes. */
  private readonly entries: Uint32List[];
  private readonly sections: Buffer[][] = [[]];
  private sectionBytes = 0;
  /** The two blocks that are being filled, with their numbers. */
  private range?: { block: Block; number: number };
  private copied?: { number: number; pages: StoredPage[]; characters: number };

  constructor(
    site: Site,
    buckets: number,
    private readonly converter?: ScriptConverter,
  ) {
    this.rules = new TitleRules(site);
    this.redirects = new RedirectReader(site);
    this.entries = Array.from({ length: buckets }, () => new Uint32List());
  }

  add(page: Page): void {
    const { counts, rules, entries } = this;
    const [seconds, id] = stampOf(page.revision);
    const namespace = page.namespace ?? rules.namespaceOf(page.title);
    const isCopied = namespace === TEMPLATE_NAMESPACE || namespace === MESSAGE_NAMESPACE;
    const block = isCopied ? this.copy(storedPageOf(page, rules, this.redirects)) : this.locate(page.byte ?? 0);
    const title = normalTitleOf(page, rules);
    for (const name of [title, ...(this.converter?.keysOfPage(title).map(scriptKey) ?? [])]) {
      const [high, low] = hashTitle(name);
      for (const field of [low, high, seconds, id, block]) entries[low % entries.length].push(field);
      counts.entries++;
    }
    counts.pages++;
    if (namespace === TEMPLATE_NAMESPACE) counts.templates++;
    counts.newest = Math.max(counts.newest, page.revision.time);
  }

  /** Returns the sections of the split's pack. */
  finish(): Section[] {
    this.closeBlock();
    return [
      ...this.sections.map((blocks, index): Section => [`texts-${index}`, Buffer.concat(blocks)]),
      ...this.entries.map((list, bucket): Section => [`entries-${bucket}`, list.values]),
      ["blocks", Float64Array.from(this.blocks.flatMap(({ section, start, end }) => [section, start, end]))],
    ];
  }

  private locate(byte: number): number {
    if (!this.range || byte - this.range.block.start >= RANGE_BYTES) {
      const block = { section: IN_DUMP, start: byte, end: byte };
      this.range = { block, number: this.blocks.push(block) - 1 };
    }
    this.range.block.end = byte + 1;
    return this.range.number;
  }

  private copy(page: StoredPage): number {
    const size = page.title.length + page.text.length;
    if (this.copied && this.copied.characters + size > BLOCK_CHARACTERS) this.closeBlock();
    this.copied ??= { number: this.blocks.push({ section: 0, start: 0, end: 0 }) - 1, pages: [], characters: 0 };
    this.copied.pages.push(page);
    this.copied.characters += size;
    return this.copied.number;
  }

  private closeBlock(): void {
    const { copied, sections } = this;
    if (!copied) return;
    // zlib's result is a view of a larger buffer, which the copy lets go.
    const bytes = Buffer.from(packPages(copied.pages));
    if (this.sectionBytes > 0 && this.sectionBytes + bytes.length > SECTION_BYTES) {
      sections.push([]);
      this.sectionBytes = 0;
    }
    const start = this.sectionBytes;
    this.blocks[copied.number] = { section: sections.length - 1, start, end: start + bytes.length };
    sections[sections.length - 1].push(bytes);
    this.sectionBytes += bytes.length;
    this.counts.bytes += bytes.length;
    this.copied = undefined;
  }
}
