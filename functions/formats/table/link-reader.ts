// The reader of the `edges` format, in which each row is one link.

import type { Fault } from "../../base/fault.ts";
import { quoteInput } from "../../base/wording.ts";
import type { ReaderContext } from "../format.ts";
import { decodeText } from "./labels.ts";
import { NumberPairs } from "./number-pairs.ts";
import { SEPARATORS } from "./row.ts";
import { RowReader, type TableLayout } from "./row-reader.ts";
import { type DecimalMark, plainWeight, readWeight, WEIGHT_REMEDY } from "./weights.ts";

/** The layout of an edge list. Columns are numbered from 0. */
export interface LinkLayout extends TableLayout {
  source: number;
  target: number;
  weight?: number;
  decimalMark?: DecimalMark;
  /** The number of columns that the user has named or been told about. A wider row gets a note. */
  width: number;
  /** True if the header is that of a list of nodes, such as `id,label`, rather than of links. */
  listsPages?: boolean;
}

export class LinkReader extends RowReader<LinkLayout> {
  /** The fast path. It applies if the source and target are the first two columns, and any weight is the third. */
  private readonly pairs: NumberPairs | undefined;
  /** The byte of the weights' decimal mark. */
  private readonly point: number;
  /** The previous row's source, as a range of the current call's bytes, and its local id. */
  private sourceStart = 0;
  private sourceLength = 0;
  private sourceTitle = 0;

  constructor(context: ReaderContext<LinkLayout>) {
    const { source, target, weight, separator, width, decimalMark } = context.layout;
    super(context, Math.max(source, target, weight ?? 0) + 1);
    this.point = (decimalMark ?? ".").charCodeAt(0);
    const leading = source + target === 1 && (weight === undefined || weight === 2);
    this.pairs = leading ? new NumberPairs(SEPARATORS[separator], width - 2, weight && this.point) : undefined;
  }

  protected override readRows(bytes: Buffer, splitEnd: number, last: boolean): number {
    this.sourceLength = 0;
    return super.readRows(bytes, splitEnd, last);
  }

  protected override readSimpleRows(bytes: Buffer, from: number, before: number): number {
    const pairs = this.pairs;
    if (pairs === undefined) return from;
    for (let at = from; ; ) {
      at = pairs.scan(bytes, at, before);
      if (pairs.count === 0) return at;
      this.linkPairs(pairs);
      this.lines += pairs.count >> 1;
    }
  }

  private linkPairs({ numbers, weights, count }: NumberPairs): void {
    const { graph } = this.context;
    const { source, target } = this.context.layout;
    for (let i = 0; i < count; i += 2) {
      const from = this.labels.ofNumber(numbers[i + source]);
      const to = this.labels.ofNumber(numbers[i + target]);
      if (weights === undefined) graph.link(from, to);
      else graph.weightedLink(from, to, weights[i >> 1]);
    }
  }

  protected addRow(bytes: Buffer): void {
    const { row } = this;
    const { graph, layout } = this.context;
    const { source, target, weight } = layout;
    if (!row.has(source) || !row.has(target)) throw this.missingCellFault(bytes);
    if (row.width > layout.width) this.noteExtraCells();
    const value = weight === undefined ? 1 : this.weight(bytes, weight);
    const from = this.source(bytes, source);
    const to = this.title(bytes, row, target);
    if (weight === undefined) graph.link(from, to);
    else graph.weightedLink(from, to, value);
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

  private weight(bytes: Buffer, cell: number): number {
    const { row } = this;
    const plain = row.has(cell) ? plainWeight(bytes, row.starts[cell], row.ends[cell], this.point) : -1;
    if (plain >= 0) return plain;
    const weight = readWeight(decodeText(row.content(bytes, cell)), this.context.layout.decimalMark);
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
