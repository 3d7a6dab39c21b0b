// Reads the rows in one split of a SQL dump. A dump escapes the line breaks inside its strings, so a reader can safely
// start at any line.

import { Fault } from "../../base/fault.ts";
import { LIMITS, LONG_LABEL } from "../../base/limits.ts";
import { quoteInput } from "../../base/wording.ts";
import { DONE, type Reader, type ReaderContext } from "../format.ts";
import { scanPlainRows } from "./plain-rows.ts";
import { Row, UNFINISHED } from "./row.ts";
import { type BatchHandler, type RowHandler, RowHandlers, type TableSink } from "./row-handlers.ts";
import { createdColumns, createdTable, databaseOf, MAX_STATEMENT_BYTES, parseInsert } from "./statements.ts";
import { columnProblem, DUMP_AGAIN, NEEDS_TARGETS, type SqlLayout, tableOf } from "./tables.ts";

const [LF, SPACE, OPEN, COMMA, SEMICOLON] = Buffer.from("\n (,;");

/** The first bytes of what may follow in an INSERT: a row, a separator, VALUES, or ON DUPLICATE KEY. */
const WITHIN_INSERT = Buffer.from("(,;VvOo");
const COMMENT = /^(?:--|#)/;
/** Matches the lines that a complete dump ends with. */
const CLOSING = /^-- Dump completed|^UNLOCK TABLES;|^COMMIT;|ENABLE KEYS \*\/;|=\s?@OLD_\w+ \*\/;/i;
/** Matches a line that looks like part of an INSERT. Outside an INSERT, such a line is damage. */
const HOLDS_ROWS = /\),\(|\bVALUES\s*(?:\(|$)|^(?:INSERT|REPLACE)\b|^[\d',\0]/i;
const DOWNLOAD_AGAIN = "Download it again";

export class SqlReader implements Reader {
  private readonly handlers: RowHandlers;
  /** Parses and adds the rows of the current table. It is undefined while that table is not part of the graph. */
  private rows: { row: Row; addRow: RowHandler; addBatch: BatchHandler } | undefined;
  /** The columns of each CREATE TABLE so far, by table name. */
  private readonly created = new Map<string, string[] | undefined>();
  /** The last INSERT up to its first row. The next INSERT most likely repeats it, and then needs no parsing. */
  private lastInsert: Buffer | undefined;
  /** What the reader is skipping: the rest of a line, or damage up to the next row that can be parsed. */
  private skipping: "line" | "damage" | undefined;
  /** True if the current line belongs to this split. */
  private lineInSplit: boolean;
  /** True inside an INSERT into one of the graph's tables. */
  private inStatement = false;
  /** Whether the last line that this split read is a closing line. It is undefined until a line has been read. */
  private closed: boolean | undefined;

  constructor(
    private readonly context: Omit<ReaderContext<SqlLayout>, "graph" | "note">,
    private readonly sink: TableSink,
  ) {
    const { first, several } = context.layout;
    this.handlers = new RowHandlers(sink, context.options.namespaces, () => context.tally(NEEDS_TARGETS));
    this.lineInSplit = context.aligned;
    this.skipping = context.aligned ? undefined : "line";
    if (!several) {
      this.created.set(first.name, first.created);
      this.switchTable(first.name, first.listed ?? first.created, 0);
    }
  }

  read(bytes: Buffer, splitEnd: number, last: boolean): number {
    const { layout, first } = this.context;
    // The first split reads all the rows. The others still consume their bytes, because they must report damage there.
    if (layout.several && !first) return splitEnd <= bytes.length ? DONE : bytes.length;
    const rowsEnd = layout.several ? Infinity : splitEnd;
    let at = 0;
    while (at < bytes.length) {
      const byte = bytes[at];
      let next = at + 1;
      if (byte === LF) {
        this.lineInSplit = at < rowsEnd;
        if (!this.lineInSplit && this.closed === undefined) return DONE;
        this.skipping = undefined;
      } else if (this.skipping === "line") {
        next = bytes.indexOf(LF, at);
        if (next < 0 && !this.lineInSplit && rowsEnd <= bytes.length) return DONE;
        if (next < 0) next = bytes.length;
      } else if (this.skipping === "damage") next = this.recover(bytes, at, last);
      else if (byte === OPEN && this.lineInSplit) next = this.readRows(bytes, at, rowsEnd, last);
      else if (byte > SPACE || byte === 0) {
        if (this.inStatement && !WITHIN_INSERT.includes(byte)) this.reportDamage("has an INSERT that breaks off", at);
        if (!this.lineInSplit) return DONE;
        if (byte === COMMA || byte === SEMICOLON) this.setInStatement(byte === COMMA);
        else next = this.readLine(bytes, at, last);
      }
      if (next === UNFINISHED) return at;
      at = next;
    }
    if (last && this.inStatement) this.reportCutOff("ends inside an INSERT", at);
    else if (last && layout.closes && this.closed === false)
      this.reportCutOff('ends before its "Dump completed" line', at);
    return at;
  }

  gap(): void {
    this.skipping = "damage";
    this.lineInSplit = true;
    this.inStatement = false;
    this.closed = undefined;
    this.lastInsert = undefined;
    if (this.context.layout.several) this.rows = undefined;
  }

  /**
   * Reads consecutive rows, and returns where it stopped. It goes on while the rows are separated only by a comma, or
   * by a comma and a line break inside this split.
   */
  private readRows(bytes: Buffer, start: number, rowsEnd: number, last: boolean): number {
    if (!this.rows) return this.skipLine(start);
    const { row, addRow, addBatch } = this.rows;
    this.setInStatement(true);
    for (let at = start; ; ) {
      at = addBatch(bytes, at, Math.min(rowsEnd, bytes.length));
      const end = row.parse(bytes, at);
      if (end === UNFINISHED) return last ? bytes.length : at > start ? at : UNFINISHED;
      if (end < 0 || !addRow(row)) {
        const text = quoteInput(bytes.toString("utf8", at, at + 100).split("\n")[0]);
        if (end - at <= LIMITS.labelBytes) {
          this.reportDamage(`has a row that is not ${row.width} values of its table's types, ${text}`, at);
        } else this.reportDamage(LONG_LABEL.what, at, LONG_LABEL.why);
        this.skipping = "damage";
        return at + 1;
      }
      if (end + 2 >= bytes.length || bytes[end] !== COMMA) return end;
      at = bytes[end + 1] === LF && end + 1 < rowsEnd ? end + 2 : end + 1;
      if (bytes[at] !== OPEN) return end;
    }
  }

  /** Takes one step through damage, and returns where to go on. Skipping ends at a ",(" that starts a valid row. */
  private recover(bytes: Buffer, at: number, last: boolean): number {
    if (bytes[at] !== COMMA || !this.rows) return at + 1;
    if (at + 1 === bytes.length) return last ? at + 1 : UNFINISHED;
    if (bytes[at + 1] !== OPEN) return at + 1;
    const end = this.rows.row.parse(bytes, at + 1);
    if (end === UNFINISHED && !last) return UNFINISHED;
    if (end < 0 || !this.rows.addRow(this.rows.row)) return at + 1;
    this.skipping = undefined;
    this.setInStatement(true);
    return end;
  }

  /** Reads text that is not a row: the start of an INSERT, a CREATE TABLE, a comment or another statement. */
  private readLine(bytes: Buffer, at: number, last: boolean): number {
    if (this.lastInsert?.equals(bytes.subarray(at, at + this.lastInsert.length)))
      return this.startRows(at + this.lastInsert.length);
    const ahead = bytes.subarray(at, at + MAX_STATEMENT_BYTES);
    const lineEnd = ahead.indexOf(LF);
    const enough = last || ahead.length === MAX_STATEMENT_BYTES;
    const line = ahead.toString("latin1", 0, lineEnd < 0 ? ahead.length : lineEnd);
    const inserted = parseInsert(line);
    const atRows = inserted !== undefined && inserted.length < line.length;
    if (lineEnd < 0 && !enough && !atRows) return UNFINISHED;
    if (inserted) {
      this.switchTable(inserted.table, inserted.columns ?? this.created.get(inserted.table), at);
      this.lastInsert = /VALUES$/i.test(line.slice(0, inserted.length))
        ? Buffer.from(ahead.subarray(0, inserted.length))
        : undefined;
      return this.startRows(at + inserted.length);
    }
    if (/^VALUES\b/i.test(line)) return this.startRows(at + "VALUES".length);
    const table = createdTable(line);
    if (table !== undefined) {
      const columns = createdColumns(ahead.toString("latin1"));
      if (!columns && !enough) return UNFINISHED;
      this.recordCreateTable(table, columns, at);
    } else if (COMMENT.test(line)) {
      const database = databaseOf(line);
      if (database) this.context.tally(`database ${database}`);
    } else if (this.rows && !this.inStatement && HOLDS_ROWS.test(line)) {
      if (last && lineEnd < 0 && ahead.length < MAX_STATEMENT_BYTES) {
        this.setInStatement(true);
        return bytes.length;
      }
      this.reportDamage(`has rows outside any INSERT, ${quoteInput(line)}`, at);
      this.skipping = "damage";
      return at + 1;
    }
    this.inStatement = false;
    const next = this.skipLine(at);
    this.closed = CLOSING.test(line);
    return next;
  }

  private recordCreateTable(name: string, columns: string[] | undefined, at: number): void {
    const table = tableOf(name, columns);
    this.expectTable(name, at);
    if (table) this.context.tally(`created ${table}`);
    this.created.set(name, columns);
    this.lastInsert = undefined;
  }

  /** Makes this the table that the following rows belong to. Throws if its columns cannot be used. */
  private switchTable(name: string, columns: string[] | undefined, at: number): void {
    const { several, first } = this.context.layout;
    const table = tableOf(name, columns);
    this.expectTable(name, at);
    this.rows = undefined;
    if (!table) return;
    const changed = !several && String(columns) !== String(first.listed ?? first.created);
    const why = changed ? "its INSERTs differ in their columns" : columnProblem(table, columns);
    if (why || !columns) {
      throw new Fault({
        what: `has a ${table} table that cannot be read`,
        why: why ?? "",
        remedy: DUMP_AGAIN,
        index: at,
      });
    }
    this.context.tally(`filled ${table}`);
    if (!this.sink.wants(table)) return;
    const [row, addRow] = [new Row(columns.length), this.handlers.rowHandler(table, columns)];
    const addLinks = table === "pagelinks" ? this.handlers.linkBatchHandler(columns) : undefined;
    this.rows = {
      row,
      addRow,
      addBatch: addLinks ?? ((bytes, start, end) => scanPlainRows(bytes, start, end, row, addRow)),
    };
  }

  /** Throws if a second table appears in a text that was planned as a dump of one table. */
  private expectTable(table: string, index: number): void {
    const { several, first } = this.context.layout;
    if (several || table === first.name) return;
    throw new Fault({
      what: `has a second table, ${quoteInput(table)}`,
      why: `it was taken for a dump of ${quoteInput(first.name)} alone`,
      remedy: "Give each table as a file of its own, or all in one file that is not named after a table.",
      index,
    });
  }

  private startRows(at: number): number {
    if (!this.rows) return this.skipLine(at);
    this.setInStatement(true);
    return at;
  }

  private setInStatement(inStatement: boolean): void {
    this.inStatement = inStatement && this.rows !== undefined;
    this.closed = false;
  }

  private skipLine(at: number): number {
    this.skipping = "line";
    this.closed = false;
    return at;
  }

  private reportDamage(what: string, index: number, why = "the file is damaged"): void {
    this.inStatement = false;
    this.context.damage(new Fault({ what, why, remedy: DOWNLOAD_AGAIN, index }));
  }

  private reportCutOff(what: string, index: number): void {
    this.context.damage(new Fault({ what, why: "the download is probably incomplete", remedy: DOWNLOAD_AGAIN, index }));
  }
}
