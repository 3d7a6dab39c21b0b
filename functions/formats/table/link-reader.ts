// The reader of a plain table, in which each row is one link from its source to its target.
import type { Fault } from "../../base/fault.ts";
import { quoteInput } from "../../base/wording.ts";
import { NUMERIC_LABEL_LIMIT } from "../../titles/sink.ts";
import { ROWS } from "../declared-counts.ts";
import type { ReaderContext } from "../format.ts";
import { decodeText } from "./labels.ts";
import { ASCENDING, type LinkLayout } from "./link-layout.ts";
import { type NumberedRows, NumberPairs } from "./number-pairs.ts";
import { SEPARATORS } from "./row.ts";
import { RowReader } from "./row-reader.ts";
import { type DecimalMark, plainWeight, readWeight, WEIGHT_REMEDY } from "./weights.ts";

export class LinkReader extends RowReader<LinkLayout> {
  /** The fast path. It applies if the source and target are the first two columns, and any weight is the third. */
  private readonly pairs: NumberPairs | undefined;
  /** The byte of the weights' decimal mark. */
  private readonly point: number;
  /** The previous row's source, as a range of the current call's bytes, and its local id. */
  private sourceStart = 0;
  private sourceLength = 0;
  private sourceTitle = 0;
  /** The counts that have not been passed to `ReaderContext.tally` yet. */
  private rows = 0;
  private ascending = 0;

  /** `otherColumns` are the further columns that a subclass reads. */
  constructor(context: ReaderContext<LinkLayout>, otherColumns: number[] = []) {
    const { source, target, weight, separator, width, decimalMark, idsAreLabels } = context.layout;
    super(context, Math.max(source, target, weight ?? 0, ...otherColumns) + 1);
    this.point = (decimalMark ?? ".").charCodeAt(0);
    const leading = source + target === 1 && (weight === undefined || weight === 2);
    const isSimple = leading && otherColumns.length === 0 && !idsAreLabels;
    this.pairs = isSimple ? new NumberPairs(SEPARATORS[separator], width - 2, source, weight && this.point) : undefined;
  }

  protected override readRows(bytes: Buffer, splitEnd: number, last: boolean): number {
    this.sourceLength = 0;
    this.pairs?.forgetWindow();
    const used = super.readRows(bytes, splitEnd, last);
    this.context.tally(ROWS, this.rows);
    this.context.tally(ASCENDING, this.ascending);
    this.rows = this.ascending = 0;
    return used;
  }

  protected override readSimpleRows(bytes: Buffer, from: number, before: number): number {
    for (let at = from; ; ) {
      const rows = this.pairs?.scan(bytes, at, before);
      if (rows === undefined) return at;
      this.linkPairs(rows);
      this.rows += rows.pairs.length >> 1;
      this.lines += rows.pairs.length >> 1;
      at = rows.end;
    }
  }

  protected linkPairs({ pairs, weights, max, ascending }: NumberedRows): void {
    const { graph } = this.context;
    this.ascending += ascending;
    if (max < NUMERIC_LABEL_LIMIT) {
      graph.numberedLinks(pairs, max, weights);
      return;
    }
    for (let at = 0; at < pairs.length; at += 2) {
      const from = this.labels.ofNumber(pairs[at]);
      graph.weightedLink(from, this.labels.ofNumber(pairs[at + 1]), weights === undefined ? 1 : weights[at >> 1]);
    }
  }

  protected addRow(bytes: Buffer): void {
    const { graph } = this.context;
    const { source, target, weight } = this.context.layout;
    this.admitRow(bytes);
    const from = this.source(bytes, source);
    const to = this.title(bytes, this.row, target);
    if (weight === undefined) graph.link(from, to);
    else graph.weightedLink(from, to, this.weight(bytes, weight));
  }

  /** Counts the current row as a link. Throws if it lacks an end. */
  protected admitRow(bytes: Buffer): void {
    const { row } = this;
    const { source, target, width } = this.context.layout;
    if (!row.has(source) || !row.has(target)) throw this.missingCellFault(bytes);
    if (row.width > width) this.noteExtraCells();
    this.rows++;
  }

  /**
   * Returns the source's local id. Most lists are sorted by source, so it first compares with the previous row's, which
   * is cheaper than a look-up.
   */
  private source(bytes: Buffer, cell: number): number {
    const start = this.row.starts[cell];
    // The comparison includes the byte after the cell, which tells a quoted cell from an unquoted one.
    const length = this.row.ends[cell] - start + 1;
    if (length === this.sourceLength) {
      let i = length - 1;
      for (const previous = this.sourceStart; i >= 0 && bytes[start + i] === bytes[previous + i]; ) i--;
      if (i < 0) return this.sourceTitle;
    }
    this.sourceStart = start;
    this.sourceLength = length;
    this.sourceTitle = this.title(bytes, this.row, cell);
    return this.sourceTitle;
  }

  protected weight(bytes: Buffer, cell: number): number {
    const { row } = this;
    const plain = row.has(cell) ? plainWeight(bytes, row.starts[cell], row.ends[cell], this.point) : -1;
    if (plain >= 0) return plain;
    return this.checkedWeight(decodeText(row.content(bytes, cell)), this.context.layout.decimalMark);
  }

  protected checkedWeight(text: string, mark: DecimalMark | undefined): number {
    const weight = readWeight(text, mark);
    if (typeof weight === "string") throw this.fault("has a bad weight", weight, WEIGHT_REMEDY);
    return weight;
  }

  private noteExtraCells(): void {
    this.note(
      "some rows have more cells than the first ones, and the extra cells were ignored; " +
        "quote a label that holds the separator, or pass --format adjacency if a row lists several targets",
    );
  }

  private missingCellFault(bytes: Buffer): Fault {
    const { row } = this;
    const { source, target, separator } = this.context.layout;
    const [part, column] = row.has(source) ? ["target", target] : ["source", source];
    const start = row.starts[0] - (row.isQuoted(bytes, 0) ? 1 : 0);
    const text = decodeText(bytes.subarray(start, row.end));
    return this.fault(
      `has a row without a ${part}`,
      `${quoteInput(text)} has nothing in column ${column + 1}, with ${separator}s between the cells`,
      "Mend or remove that row, or check --separator and --columns. " +
        "If each row is a page and then all its targets, pass --format adjacency.",
    );
  }
}
