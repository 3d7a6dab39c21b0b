// Adds the rows of each MediaWiki table to the graph. Tables refer to each other by id. Each id becomes a key (see
// id-keys.ts), and the pipeline joins the tables later, when it resolves the keys to pages.
import { isUtf8 } from "node:buffer";
import { LIMITS } from "../../base/limits.ts";
import { MARK, NO_TARGET, type TitleId } from "../../titles/sink.ts";
import { defaultSite, includesNamespace, TitleRules } from "../../wiki/titles.ts";
import type { ReaderContext } from "../format.ts";
import { decodeText, escapeLabel } from "../table/labels.ts";
import { IdKeys } from "./id-keys.ts";
import { NumberRows } from "./number-rows.ts";
import type { Row } from "./row.ts";
import { NEEDS_TARGETS, type SqlLayout, type TableName } from "./tables.ts";

/** Adds a row to the graph. Returns false, having added nothing, if a value is not valid for its column. */
export type RowHandler = (row: Row) => boolean;

/** Adds all the rows from `start` that `NumberRows.scan` accepts, and returns where it stopped. */
export type BatchHandler = (bytes: Buffer, start: number, end: number) => number;

const WIKIBASE_ITEM = Buffer.from("wikibase_item");

/** The space reserved for a namespace's name before a title, in bytes. */
const MAX_PREFIX_BYTES = 64;

const isId = (value: number): boolean => value >= 0 && value <= Number.MAX_SAFE_INTEGER;

export class RowsToGraph {
  private readonly pageIds: IdKeys;
  private readonly targetIds: IdKeys;
  private readonly rules = new TitleRules(defaultSite());
  /** The buffer in which each full title is assembled. */
  private readonly text = Buffer.allocUnsafe(MAX_PREFIX_BYTES + LIMITS.labelBytes);
  /** The namespace whose prefix `text` starts with. */
  private namespace = 0;
  private prefixLength = 0;
  private needsTargets = false;
  private readonly prefixes = new Map<number, Buffer>();

  constructor(private readonly context: ReaderContext<SqlLayout>) {
    this.pageIds = new IdKeys(context.graph, 1);
    this.targetIds = new IdKeys(context.graph, 2);
  }

  /** Returns the function that adds a row of this table, given the order of its columns in the dump. */
  rowHandler(table: TableName, columns: string[]): RowHandler {
    const at = (...names: string[]): number[] => names.map((name) => columns.indexOf(name));
    switch (table) {
      case "page":
        return this.pageHandler(at("page_id", "page_namespace", "page_title", "page_is_redirect"));
      case "pagelinks":
        return this.linkHandler(at("pl_from", "pl_from_namespace", "pl_namespace", "pl_title", "pl_target_id"));
      case "redirect":
        return this.redirectHandler(at("rd_from", "rd_namespace", "rd_title", "rd_interwiki"));
      case "linktarget":
        return this.linkTargetHandler(at("lt_id", "lt_namespace", "lt_title"));
      case "page_props":
        return this.itemHandler(at("pp_page", "pp_propname", "pp_value"));
    }
  }

  /** Returns the fast path for `pagelinks` if it has the three numeric columns of MediaWiki 1.43 and later. */
  linkBatchHandler(columns: string[]): BatchHandler | undefined {
    const indexes = ["pl_from", "pl_from_namespace", "pl_target_id"].map((name) => columns.indexOf(name));
    if (columns.length !== indexes.length || indexes.includes(-1)) return undefined;
    const rows = new NumberRows(columns.length);
    return (bytes, start, end) => {
      for (let at = start; ; ) {
        at = rows.scan(bytes, at, end);
        if (rows.count === 0) return at;
        this.addLinkBatch(rows, indexes[0], indexes[1], indexes[2]);
      }
    };
  }

  private addLinkBatch(
    { values, count, width }: NumberRows,
    fromAt: number,
    namespaceAt: number,
    targetAt: number,
  ): void {
    this.pageIds.prefetch(values, fromAt, width, count);
    this.targetIds.prefetch(values, targetAt, width, count);
    for (let at = 0; at < count * width; at += width) {
      if (this.countsAsSource(values[at + namespaceAt])) this.linkById(values[at + fromAt], values[at + targetAt]);
    }
  }

  /**
   * Returns whether links from this `pl_from_namespace` are kept. They always are for 0, because that is also the value
   * in a wiki that added the column and never filled it in.
   */
  private countsAsSource(namespace: number): boolean {
    return namespace === 0 || this.includesNamespace(namespace);
  }

  private linkById(from: number, target: number): void {
    if (!this.needsTargets) this.context.tally(NEEDS_TARGETS);
    this.needsTargets = true;
    this.context.graph.link(this.pageIds.cachedKey(from), this.targetIds.cachedKey(target));
  }

  private pageHandler([idAt, namespaceAt, titleAt, redirectAt]: number[]): RowHandler {
    const { graph } = this.context;
    return (row) => {
      const id = row.integer(idAt);
      const redirect = row.integer(redirectAt);
      if (!isId(id) || !isId(redirect) || !this.hasTitle(row, namespaceAt, titleAt)) return false;
      // Redirects are kept in every namespace, because a chain of them may pass through any.
      if (row.isEmpty(titleAt) || (!redirect && !this.includesNamespace(row.integer(namespaceAt)))) return true;
      const title = this.title(row, namespaceAt, titleAt);
      graph.alias(this.pageIds.keyOf(id), title);
      if (graph.page(title) && redirect) graph.redirect(title, NO_TARGET);
      return true;
    };
  }

  private linkHandler([fromAt, fromNamespaceAt, namespaceAt, titleAt, targetAt]: number[]): RowHandler {
    const { graph } = this.context;
    return (row) => {
      const from = row.integer(fromAt);
      const fromNamespace = fromNamespaceAt < 0 ? 0 : row.integer(fromNamespaceAt);
      if (!isId(from) || Number.isNaN(fromNamespace)) return false;
      if (!this.countsAsSource(fromNamespace)) return true;
      // In dumps from the time of the schema's migration, a row has a title, a target id, or both.
      if (titleAt >= 0 && namespaceAt >= 0 && !row.isEmpty(titleAt)) {
        if (!this.hasTitle(row, namespaceAt, titleAt)) return false;
        graph.link(this.pageIds.cachedKey(from), this.title(row, namespaceAt, titleAt, false));
      } else if (targetAt >= 0 && !row.isEmpty(targetAt)) {
        const target = row.integer(targetAt);
        if (!isId(target)) return false;
        this.linkById(from, target);
      }
      return true;
    };
  }

  private redirectHandler([fromAt, namespaceAt, titleAt, interwikiAt]: number[]): RowHandler {
    return (row) => {
      const from = row.integer(fromAt);
      if (!isId(from) || !this.hasTitle(row, namespaceAt, titleAt)) return false;
      if (row.isEmpty(titleAt) || (interwikiAt >= 0 && !row.isEmpty(interwikiAt))) return true;
      this.context.graph.redirect(this.pageIds.keyOf(from), this.title(row, namespaceAt, titleAt));
      return true;
    };
  }

  private linkTargetHandler([idAt, namespaceAt, titleAt]: number[]): RowHandler {
    return (row) => {
      const id = row.integer(idAt);
      if (!isId(id) || !this.hasTitle(row, namespaceAt, titleAt)) return false;
      if (!row.isEmpty(titleAt))
        this.context.graph.alias(this.targetIds.keyOf(id), this.title(row, namespaceAt, titleAt));
      return true;
    };
  }

  /** Reads each page's Wikidata item from `page_props`. */
  private itemHandler([pageAt, nameAt, valueAt]: number[]): RowHandler {
    const value = Buffer.alloc(64);
    return (row) => {
      const page = row.integer(pageAt);
      if (!isId(page)) return false;
      if (row.size(nameAt) > value.length || row.size(valueAt) > value.length) return true;
      const length = row.copy(nameAt, value, 0);
      if (length !== WIKIBASE_ITEM.length || WIKIBASE_ITEM.compare(value, 0, length) !== 0) return true;
      const item = /^Q(\d{1,15})$/i.exec(value.toString("latin1", 0, row.copy(valueAt, value, 0)));
      if (item) this.context.graph.item(this.pageIds.keyOf(page), Number(item[1]));
      return true;
    };
  }

  private includesNamespace(namespace: number): boolean {
    return includesNamespace(this.context.options.namespaces, namespace);
  }

  private hasTitle(row: Row, namespaceAt: number, titleAt: number): boolean {
    return Number.isSafeInteger(row.integer(namespaceAt)) && row.size(titleAt) <= LIMITS.labelBytes;
  }

  /**
   * Returns the local id of a row's title, with its namespace's name and with spaces for underscores. `rare` is the
   * default because every table but `pagelinks` has a title only once, or nearly so.
   */
  private title(row: Row, namespaceAt: number, titleAt: number, rare = true): TitleId {
    const { text } = this;
    const { graph } = this.context;
    const namespace = row.integer(namespaceAt);
    if (namespace !== this.namespace) this.writePrefix(namespace);
    const end = row.copy(titleAt, text, this.prefixLength);
    let bits = 0;
    let controls = false;
    for (let at = this.prefixLength; at < end; at++) {
      const byte = text[at];
      if (byte === 0x5f) text[at] = 0x20;
      else if (byte < 0x20) controls = true;
      bits |= byte;
    }
    const isClean = !controls && (bits < 0x80 || isUtf8(text.subarray(0, end)));
    const title = isClean ? graph.title(text, 0, end, rare) : graph.titleOf(decodeTitle(text.subarray(0, end)));
    if (!this.includesNamespace(namespace)) graph.mark(title, MARK.uncounted);
    return title;
  }

  private writePrefix(namespace: number): void {
    const prefix = this.prefixes.get(namespace) ?? Buffer.from(this.rules.fullTitle(namespace, ""));
    if (this.prefixes.size < 1024) this.prefixes.set(namespace, prefix);
    this.text.set(prefix);
    this.prefixLength = prefix.length;
    this.namespace = namespace;
  }
}

/**
 * Decodes a title that has control characters or, as in old wikis, is not UTF-8. The result has no control character,
 * so it can be written to the results and cannot be mistaken for a key.
 */
function decodeTitle(bytes: Buffer): string {
  return escapeLabel(decodeText(bytes)).replace(/[^ -\uffff]/g, "\ufffd");
}
