// The reader of the `edges` format, in which each row is one link.

import { Fault } from "../../base/fault.ts";
import { groupDigits, quoteInput } from "../../base/wording.ts";
import type { TitleId } from "../../titles/sink.ts";
import { type DeclaredCounts, ROWS } from "../declared-counts.ts";
import type { ReaderContext } from "../format.ts";
import type { PossibleCounts } from "./count-rows.ts";
import { attributeIn } from "./dialects/networkx.ts";
import type { RowKind, RowKinds } from "./dialects/row-kinds.ts";
import { decodeText } from "./labels.ts";
import { NumberPairs } from "./number-pairs.ts";
import { SEPARATORS } from "./row.ts";
import { RowReader, type TableLayout } from "./row-reader.ts";
import { type DecimalMark, plainWeight, readWeight, WEIGHT_REMEDY } from "./weights.ts";

/** The layout of an edge list. Columns are numbered from 0. */
export interface LinkLayout extends TableLayout, DeclaredCounts {
  source: number;
  target: number;
  weight?: number;
  decimalMark?: DecimalMark;
  /** The number of columns that the user has named or been told about. A wider row gets a note. */
  width: number;
  /** Whether the table names its columns, and whether their values decided which of them hold the links. */
  hasNames?: boolean;
  isInferred?: boolean;
  /** Set if the table looks like a list of nodes rather than of links. */
  listsPages?: "plainly" | "perhaps";
  possibleCounts?: PossibleCounts;

  // The rest is what the table says about itself (see dialects/).
  undirected?: boolean;
  kinds?: RowKinds;
  /** The text that goes before each id, by column, where the two ends of a link are numbered apart. */
  prefixes?: string[];
  /** True if a page's id without its prefix is its label. */
  idsAreLabels?: boolean;
  /** The smallest id, and the largest of a source and of a target. */
  idLimits?: { first: number; lasts: [number, number] };
  /** The key under which a dictionary after the link holds its weight. */
  weightAttribute?: string;
}

/** The tallies of the rows whose source is a smaller number than their target, and of those that lack `weightAttribute`. */
export const ASCENDING = "ascending rows";
export const UNWEIGHTED = "rows without a weight";

export class LinkReader extends RowReader<LinkLayout> {
  /** The fast path. It applies if the source and target are the first two columns, and any weight is the third. */
  private readonly pairs: NumberPairs | undefined;
  /** The byte of the weights' decimal mark. */
  private readonly point: number;
  /** The previous row's source, as a range of the current call's bytes, and its local id. */
  private sourceStart = 0;
  private sourceLength = 0;
  private sourceTitle = 0;
  /** True if the table says nothing about itself that changes what a row means. */
  private readonly isPlain: boolean;
  /** The counts that have not been passed to `ReaderContext.tally` yet. */
  private rows = 0;
  private ascending = 0;
  /** The local ids below this one have been given their labels. */
  private labelled = 0;

  constructor(context: ReaderContext<LinkLayout>) {
    const { source, target, weight, separator, width, decimalMark } = context.layout;
    const { undirected, kinds, prefixes, idLimits, idsAreLabels, weightAttribute } = context.layout;
    super(context, Math.max(source, target, weight ?? 0, kinds?.column ?? 0, weightAttribute ? 2 : 0) + 1);
    this.point = (decimalMark ?? ".").charCodeAt(0);
    this.isPlain = !(undirected || kinds || prefixes || idLimits || weightAttribute);
    const leading = source + target === 1 && (weight === undefined || weight === 2);
    const isSimple = leading && !kinds && !idsAreLabels && !weightAttribute;
    this.pairs = isSimple ? new NumberPairs(SEPARATORS[separator], width - 2, weight && this.point) : undefined;
  }

  protected override readRows(bytes: Buffer, splitEnd: number, last: boolean): number {
    this.sourceLength = 0;
    const used = super.readRows(bytes, splitEnd, last);
    this.context.tally(ROWS, this.rows);
    this.context.tally(ASCENDING, this.ascending);
    this.rows = this.ascending = 0;
    return used;
  }

  protected override readSimpleRows(bytes: Buffer, from: number, before: number): number {
    const pairs = this.pairs;
    if (pairs === undefined) return from;
    for (let at = from; ; ) {
      at = pairs.scan(bytes, at, before);
      if (pairs.count === 0) return at;
      if (this.isPlain) this.linkPairs(pairs);
      else this.linkDescribedPairs(pairs);
      this.rows += pairs.count >> 1;
      this.lines += pairs.count >> 1;
    }
  }

  private linkPairs({ numbers, weights, count }: NumberPairs): void {
    const { graph } = this.context;
    const { source, target } = this.context.layout;
    let ascending = 0;
    for (let i = 0; i < count; i += 2) {
      ascending += +(numbers[i] < numbers[i + 1]);
      const from = this.labels.ofNumber(numbers[i + source]);
      const to = this.labels.ofNumber(numbers[i + target]);
      if (weights === undefined) graph.link(from, to);
      else graph.weightedLink(from, to, weights[i >> 1]);
    }
    this.ascending += ascending;
  }

  private linkDescribedPairs({ numbers, weights, count }: NumberPairs): void {
    const { source, target } = this.context.layout;
    for (let i = 0; i < count; i += 2) {
      const from = this.numbered(numbers[i + source], source, i >> 1);
      const to = this.numbered(numbers[i + target], target, i >> 1);
      this.link(from, to, weights === undefined ? 1 : weights[i >> 1], "directed");
    }
  }

  /** Returns the local id of a number in one of the first two columns, `ahead` rows below the current one. */
  private numbered(id: number, column: number, ahead: number): TitleId {
    const { idLimits, prefixes } = this.context.layout;
    if (idLimits && !(id >= idLimits.first && id <= idLimits.lasts[column])) {
      throw new Fault({
        what: "has an entry outside its matrix",
        why: `column ${column + 1} must be a whole number from ${idLimits.first} to ${groupDigits(idLimits.lasts[column])}`,
        remedy: "Mend that row, or the row with the matrix's size.",
        line: this.lines + ahead + 1,
      });
    }
    return prefixes ? this.context.graph.titleOf(prefixes[column] + id) : this.labels.ofNumber(id);
  }

  private link(from: TitleId, to: TitleId, weight: number, kind: RowKind): void {
    const { graph, layout } = this.context;
    if (layout.undirected || kind === "undirected") graph.undirectedLink(from, to, weight);
    else graph.weightedLink(from, to, weight);
  }

  protected addRow(bytes: Buffer): void {
    const { row } = this;
    const { graph, layout } = this.context;
    const { source, target, weight, kinds, weightAttribute } = layout;
    const kind = kinds ? this.kind(bytes, kinds) : "directed";
    if (kind === "no link") return;
    if (!row.has(source) || !row.has(target)) throw this.missingCellFault(bytes);
    if (row.width > layout.width) this.noteExtraCells();
    this.rows++;
    const value = weightAttribute
      ? this.attribute(bytes, weightAttribute)
      : weight === undefined
        ? 1
        : this.weight(bytes, weight);
    if (layout.prefixes || layout.idLimits) {
      this.link(this.describedEnd(bytes, source), this.describedEnd(bytes, target), value, kind);
      return;
    }
    const from = this.source(bytes, source);
    const to = this.title(bytes, row, target);
    if (this.isPlain && weight === undefined) graph.link(from, to);
    else this.link(from, to, value, kind);
  }

  private kind(bytes: Buffer, { column, values, otherwise }: RowKinds): RowKind {
    const value = this.row.content(bytes, column).toString("latin1").toLowerCase();
    return Object.hasOwn(values, value) ? values[value] : otherwise;
  }

  /** Returns the local id of a link's end, in a table with prefixes or limits. */
  private describedEnd(bytes: Buffer, cell: number): TitleId {
    const { graph, layout } = this.context;
    const text = this.text(bytes, cell);
    if (layout.idLimits && cell < 2) return this.numbered(Number.isInteger(Number(text)) ? Number(text) : -1, cell, 0);
    const id = (layout.prefixes?.[cell] ?? "") + text;
    const title = graph.titleOf(id);
    if (layout.idsAreLabels && title >= this.labelled) {
      graph.labelledNode(id, text);
      this.labelled = title + 1;
    }
    return title;
  }

  private attribute(bytes: Buffer, name: string): number {
    const { row } = this;
    const written = row.has(2) ? attributeIn(decodeText(bytes.subarray(row.starts[2], row.end)), name) : undefined;
    if (written === undefined) this.context.tally(UNWEIGHTED);
    return this.checkedWeight(written ?? "1", ".");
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
    return this.checkedWeight(decodeText(row.content(bytes, cell)), this.context.layout.decimalMark);
  }

  private checkedWeight(text: string, mark: DecimalMark | undefined): number {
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
