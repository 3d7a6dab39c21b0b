// Makes a wiki graph of a wiki's SQL dumps. Each file is read once from start to end, and a gzip file is parsed while
// it is inflated, so no text is ever stored. Only a file that holds several tables is read again for each.

import type { Options } from "../base/options.ts";
import { newBz2Trace } from "../codecs/bz2/index.ts";
import type { Piece } from "../codecs/piece.ts";
import { InMemoryJoin } from "../formats/sql/in-memory-join.ts";
import { NEEDS_TARGETS, type TableName } from "../formats/sql/tables.ts";
import { format as sqlFormat } from "../formats/sql.ts";
import { MAX_LISTED } from "../inputs/findings.ts";
import { GzipChecksumFault } from "../inputs/read-gzip.ts";
import { readText } from "../inputs/read-text.ts";
import type { Text } from "../inputs/text.ts";
import type { MeteredStore } from "../store/metered.ts";
import { bytesOf, type Section, writePack } from "../store/pack.ts";
import { mostWanted } from "../titles/most-wanted.ts";
import { titleAt, titleSections } from "../titles/title-list.ts";
import { numberItems } from "./items.ts";
import { canScanAhead, LinkScan } from "./link-scan.ts";
import { readSqlText } from "./read-sql-text.ts";
import type { SqlText, WikiGraphInfo } from "./wiki-graph.ts";

export interface JoinContext {
  options: Options;
  store: MeteredStore;
  /** The memory that this join may take. */
  memory: number;
  /** The memory for links that a second thread has scanned ahead (see link-scan.ts), or 0 for no such thread. */
  scanAheadBytes: number;
  /** Called with the number of bytes of SQL that have been read since the last call. */
  onRead(bytes: number): void;
}

/** Abandons a join that has used rows which a checksum has since shown to be corrupt. */
class StartAgain extends Error {}

class TableReading {
  private readonly join: InMemoryJoin;
  private readonly tallies: Record<string, number> = {};
  private readonly warnings = new Set<string>();
  private readonly textsRead = new Set<Text>();
  private links = 0;
  private counts = { pages: 0, articles: 0 };

  /** `corruption` has the checksum fault of each text that is known to have one. Reading stops where that began. */
  constructor(
    private readonly texts: readonly SqlText[],
    private readonly context: JoinContext,
    private readonly corruption: Map<Text, GzipChecksumFault>,
    private readonly scan: LinkScan | undefined,
  ) {
    const { byItem, missing, redirects } = context.options;
    // A missing page has no item, so keeping it would change nothing.
    this.join = new InMemoryJoin({ missing: byItem ? "drop" : missing, redirects }, context.memory / 3);
  }

  async *sections(): AsyncIterable<Section> {
    const { options } = this.context;
    const pagesGrow = options.missing === "keep" && !options.byItem;
    for (const table of ["page", "redirect", "page_props"] as const) await this.readWholeTable(table);
    // The titles are written as early as they are complete, so that their copy is gone before the largest map is made.
    if (!pagesGrow) yield* options.byItem ? this.itemSections() : this.pageSections();
    await this.readWholeTable("linktarget");
    yield ["links/pairs", this.readLinks()];
    if (pagesGrow) yield* this.pageSections();
    sqlFormat.conclude?.(this.tallies, this.texts.map(({ name }) => name).join(", "), options);
  }

  info(): WikiGraphInfo {
    const { byReason, leftOut } = this.join.dropped;
    const { titles, mentions } = this.join.missing;
    return {
      ...this.counts,
      links: this.links,
      dropped: this.context.options.byItem ? { ...byReason, noItem: leftOut } : byReason,
      wanted: (mentions ? mostWanted(mentions) : []).map(({ id, links }) => ({ title: titleAt(titles, id), links })),
      warnings: [...this.warnings],
      created: Date.now(),
    };
  }

  private *pageSections(): Iterable<Section> {
    const { titles, undeclared, items, redirects, redirectTargets } = this.join.pages();
    this.counts = { pages: undeclared.length, articles: undeclared.length };
    yield* [...titleSections("pages", titles), ...titleSections("redirects", redirects)];
    yield ["redirectTargets", redirectTargets];
    if (undeclared.includes(1)) yield ["undeclared", undeclared];
    if (items) yield ["items", items];
  }

  private itemSections(): Section[] {
    const { count, numbers, sections } = numberItems(this.join.pages());
    this.join.renumber(numbers);
    this.counts = { pages: count, articles: numbers.length };
    return sections;
  }

  /** Yields the links as they are found. Each chunk is overwritten by the next. */
  private async *readLinks(): AsyncIterable<Uint8Array> {
    const { links } = this.join;
    for await (const _ of this.readTable("pagelinks")) {
      yield bytesOf(links.links.pairs);
      this.links += links.count;
      links.count = 0;
    }
  }

  private async readWholeTable(table: TableName): Promise<void> {
    for await (const _ of this.readTable(table));
  }

  /** Reads a table from every text that may hold it, and yields after each piece, and once more at the end. */
  private async *readTable(table: TableName): AsyncIterable<void> {
    this.join.startTable(table);
    for (const sqlText of this.texts) {
      if (sqlText.layout.several || sqlText.layout.tables.includes(table)) yield* this.readText(sqlText);
    }
    yield;
  }

  private async *readText(sqlText: SqlText): AsyncIterable<void> {
    const { options, store } = this.context;
    const { text } = sqlText;
    const isRepeat = this.textsRead.has(text);
    this.textsRead.add(text);
    const tally = (name: string): void => {
      // Every reading of a text sees the same tables, but only the reading of `pagelinks` sees what that needs.
      if (!isRepeat || name === NEEDS_TARGETS) this.tallies[name] = (this.tallies[name] ?? 0) + 1;
    };
    const warn = (message: string): void => {
      if (this.warnings.size < MAX_LISTED) this.warnings.add(message);
    };
    if (sqlText === this.scan?.sqlText) yield* this.takeScannedLinks(this.scan, tally);
    else yield* readSqlText(sqlText, this.piecesOf(text), { options, sink: this.join, tally, warn });
    if ("source" in text.where) store.countExternalRead(text.where.source.address, text.size);
  }

  private async *takeScannedLinks(scan: LinkScan, tally: (name: string) => void): AsyncIterable<void> {
    for await (const { pairs, otherPairs, tallies, bytesRead } of scan) {
      this.join.linksToIds(pairs, pairs.length / 2);
      for (let at = 0; at < otherPairs.length; at += 2) this.join.linkToId(otherPairs[at], otherPairs[at + 1]);
      for (const name of tallies) tally(name);
      this.context.onRead(bytesRead);
      yield;
    }
  }

  /**
   * gzip's checksum comes after the rows that it covers. If it fails, `--allow-partial` must not keep those rows, so the
   * join starts again, and this time stops before them.
   */
  private async *piecesOf(text: Text): AsyncIterable<Piece> {
    const { store, options, onRead } = this.context;
    const known = this.corruption.get(text);
    for await (const piece of readText(text, store, 0, text.size, newBz2Trace())) {
      if (known && !("bytes" in piece && piece.byte < known.verifiedBytes)) return yield { damage: known, own: true };
      if ("damage" in piece && piece.damage instanceof GzipChecksumFault && options.allowPartial) {
        this.corruption.set(text, piece.damage);
        throw new StartAgain();
      }
      if ("bytes" in piece) onRead(piece.bytes.length);
      yield piece;
    }
  }
}

/** Joins a wiki's tables, writes its graph to `key`, and returns what the graph holds. */
export async function joinTables(texts: readonly SqlText[], context: JoinContext, key: string): Promise<WikiGraphInfo> {
  const { options, scanAheadBytes } = context;
  const links = scanAheadBytes > 0 ? texts.find((text) => canScanAhead(text, options)) : undefined;
  for (const corruption = new Map<Text, GzipChecksumFault>(); ; ) {
    const scan = links && new LinkScan(links, options, scanAheadBytes);
    try {
      const reading = new TableReading(texts, context, corruption, scan);
      let info: WikiGraphInfo | undefined;
      await writePack(context.store, key, reading.sections(), () => (info = reading.info()));
      return info as WikiGraphInfo;
    } catch (error) {
      if (!(error instanceof StartAgain)) throw error;
    } finally {
      await scan?.close();
    }
  }
}
