// Checks the rows of each MediaWiki table, and passes what they say about the graph to a `TableSink`.
import { LIMITS } from "../../base/limits.ts";
import type { Options } from "../../base/options.ts";
import { includesNamespace } from "../../wiki/titles.ts";
import { LinkRows } from "./link-rows.ts";
import type { Row } from "./row.ts";
import { RowTitle } from "./row-title.ts";
import type { TableName } from "./tables.ts";

/**
 * Joins the tables, which refer to each other by id. There are two ways to do so: in memory (in-memory-join.ts), and
 * across the pipeline's partitions (partitioned-join.ts). A `RowTitle` is valid only during the call.
 */
export interface TableSink {
  /** Says whether the rows of this table are to be read. The reader skips the others. */
  wants(table: TableName): boolean;
  /** Takes a page in a namespace that counts, or a redirect in any namespace. */
  page(id: number, title: RowTitle, isRedirect: boolean): void;
  redirect(from: number, target: RowTitle): void;
  linkTarget(id: number, title: RowTitle): void;
  /** The page is Wikidata's item Q`item`. */
  item(page: number, item: number): void;
  linkToTitle(from: number, target: RowTitle): void;
  /** `target` is an id in `linktarget`. */
  linkToId(from: number, target: number): void;
  /** Does the same as `linkToId` for the first `count` pairs of a source and a target, and is faster. */
  linksToIds(pairs: Int32Array, count: number): void;
}

/** Handles one row. Returns false, having passed nothing on, if a value is not valid for its column. */
export type RowHandler = (row: Row) => boolean;

/** Handles all the rows from `start` that a scanner in WebAssembly accepts, and returns where it stopped. */
export type BatchHandler = (bytes: Buffer, start: number, end: number) => number;

const WIKIBASE_ITEM = Buffer.from("wikibase_item");
/** Item numbers are stored in 32 bits. Wikidata's highest are not yet a twentieth of this. */
const MAX_ITEM = 2 ** 32 - 1;

const isId = (value: number): boolean => value >= 0 && value <= Number.MAX_SAFE_INTEGER;

function hasTitle(row: Row, namespaceAt: number, titleAt: number): boolean {
  return Number.isSafeInteger(row.integer(namespaceAt)) && row.size(titleAt) <= LIMITS.labelBytes;
}

/** Compares in a loop, because a call of `Buffer.compare` costs more than the rest of the row. */
function isItemProperty(bytes: Buffer, length: number): boolean {
  for (let at = 0; at < length; at++) if (bytes[at] !== WIKIBASE_ITEM[at]) return false;
  return length === WIKIBASE_ITEM.length;
}

/** Returns the number in a value such as "Q42", or -1 if the bytes are anything else. */
function parseItem(bytes: Buffer, length: number): number {
  let item = length > 1 && (bytes[0] | 0x20) === 0x71 ? 0 : -1;
  for (let at = 1; at < length && item >= 0; at++) {
    const digit = bytes[at] - 0x30;
    item = digit >>> 0 < 10 ? 10 * item + digit : -1;
  }
  return item;
}

export class RowHandlers {
  private readonly title: RowTitle;
  /** Whether any link has named its target by an id in `linktarget`. */
  private usedTargetIds = false;

  constructor(
    private readonly sink: TableSink,
    private readonly namespaces: Options["namespaces"],
    private readonly onFirstTargetId: () => void,
  ) {
    this.title = new RowTitle(namespaces);
  }

  /** Returns the function that handles a row of this table, given the order of its columns in the dump. */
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
    const rows = new LinkRows(indexes, this.namespaces, (pairs, count) => {
      this.noteTargetId();
      this.sink.linksToIds(pairs, count);
    });
    return (bytes, start, end) => rows.scan(bytes, start, end);
  }

  /**
   * Returns whether links from this `pl_from_namespace` are kept. They always are for 0, because that is also the value
   * in a wiki that added the column and never filled it in.
   */
  private countsAsSource(namespace: number): boolean {
    return namespace === 0 || includesNamespace(this.namespaces, namespace);
  }

  private noteTargetId(): void {
    if (!this.usedTargetIds) this.onFirstTargetId();
    this.usedTargetIds = true;
  }

  private pageHandler([idAt, namespaceAt, titleAt, redirectAt]: number[]): RowHandler {
    return (row) => {
      const id = row.integer(idAt);
      const redirect = row.integer(redirectAt);
      if (!isId(id) || !isId(redirect) || !hasTitle(row, namespaceAt, titleAt)) return false;
      // Redirects are kept in every namespace, because a chain of them may pass through any.
      if (row.isEmpty(titleAt) || (!redirect && !includesNamespace(this.namespaces, row.integer(namespaceAt))))
        return true;
      this.sink.page(id, this.title.read(row, namespaceAt, titleAt), redirect > 0);
      return true;
    };
  }

  private linkHandler([fromAt, fromNamespaceAt, namespaceAt, titleAt, targetAt]: number[]): RowHandler {
    return (row) => {
      const from = row.integer(fromAt);
      const fromNamespace = fromNamespaceAt < 0 ? 0 : row.integer(fromNamespaceAt);
      if (!isId(from) || Number.isNaN(fromNamespace)) return false;
      if (!this.countsAsSource(fromNamespace)) return true;
      // In dumps from the time of the schema's migration, a row has a title, a target id, or both.
      if (titleAt >= 0 && namespaceAt >= 0 && !row.isEmpty(titleAt)) {
        if (!hasTitle(row, namespaceAt, titleAt)) return false;
        this.sink.linkToTitle(from, this.title.read(row, namespaceAt, titleAt));
      } else if (targetAt >= 0 && !row.isEmpty(targetAt)) {
        const target = row.integer(targetAt);
        if (!isId(target)) return false;
        this.noteTargetId();
        this.sink.linkToId(from, target);
      }
      return true;
    };
  }

  private redirectHandler([fromAt, namespaceAt, titleAt, interwikiAt]: number[]): RowHandler {
    return (row) => {
      const from = row.integer(fromAt);
      if (!isId(from) || !hasTitle(row, namespaceAt, titleAt)) return false;
      if (row.isEmpty(titleAt) || (interwikiAt >= 0 && !row.isEmpty(interwikiAt))) return true;
      this.sink.redirect(from, this.title.read(row, namespaceAt, titleAt));
      return true;
    };
  }

  private linkTargetHandler([idAt, namespaceAt, titleAt]: number[]): RowHandler {
    return (row) => {
      const id = row.integer(idAt);
      if (!isId(id) || !hasTitle(row, namespaceAt, titleAt)) return false;
      if (!row.isEmpty(titleAt)) this.sink.linkTarget(id, this.title.read(row, namespaceAt, titleAt));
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
      if (!isItemProperty(value, length)) return true;
      const item = parseItem(value, row.copy(valueAt, value, 0));
      if (item > 0 && item <= MAX_ITEM) this.sink.item(page, item);
      return item <= MAX_ITEM;
    };
  }
}
