// The reader of a table whose dialect changes what a row means, such as which way its link goes or what its ids are.
import { Fault } from "../../base/fault.ts";
import { groupDigits } from "../../base/wording.ts";
import type { TitleId } from "../../titles/sink.ts";
import type { ReaderContext } from "../format.ts";
import { attributeIn } from "./dialects/networkx.ts";
import { kindOf, type RowKind } from "./dialects/row-kinds.ts";
import { decodeText } from "./labels.ts";
import { type LinkLayout, UNWEIGHTED } from "./link-layout.ts";
import { LinkReader } from "./link-reader.ts";
import type { NumberedRows } from "./number-pairs.ts";

export function needsDialectReader(layout: LinkLayout): boolean {
  const { undirected, kinds, prefixes, idLimits, weightAttribute, pageRows } = layout;
  return Boolean(undirected || kinds || prefixes || idLimits || weightAttribute || pageRows);
}

export class DialectReader extends LinkReader {
  /** The local ids below this one have been given their labels. */
  private labelled = 0;

  constructor(context: ReaderContext<LinkLayout>) {
    const { kinds, weightAttribute, pageRows } = context.layout;
    const columns = [kinds?.column, weightAttribute ? 2 : undefined, pageRows?.id, pageRows?.label];
    super(
      context,
      columns.filter((column) => column !== undefined),
    );
  }

  protected override addRow(bytes: Buffer): void {
    const { row } = this;
    const { source, target, kinds, pageRows } = this.context.layout;
    const kind = kinds ? kindOf(row.content(bytes, kinds.column).toString("latin1"), kinds) : "directed";
    if (kind === "no link") return;
    if (pageRows && row.has(pageRows.id) && !row.has(source) && !row.has(target)) {
      this.addPage(bytes, pageRows.id, pageRows.label);
      return;
    }
    this.admitRow(bytes);
    this.link(this.end(bytes, source), this.end(bytes, target), this.value(bytes), kind);
  }

  private addPage(bytes: Buffer, id: number, label: number | undefined): void {
    if (label === undefined || !this.row.has(label)) this.title(bytes, this.row, id);
    else this.context.graph.labelledNode(this.text(bytes, id), this.text(bytes, label));
  }

  protected override linkPairs({ pairs, weights }: NumberedRows): void {
    const { source, target } = this.context.layout;
    for (let i = 0; i < pairs.length; i += 2) {
      const from = this.numbered(pairs[i], source, i >> 1);
      const to = this.numbered(pairs[i + 1], target, i >> 1);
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

  /** Returns the local id of a link's end. */
  private end(bytes: Buffer, cell: number): TitleId {
    const { graph, layout } = this.context;
    if (!layout.prefixes && !layout.idLimits) return this.title(bytes, this.row, cell);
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

  /** Returns the link's weight, from its column or from its attributes. */
  private value(bytes: Buffer): number {
    const { row } = this;
    const { weight, weightAttribute: name } = this.context.layout;
    if (!name) return weight === undefined ? 1 : this.weight(bytes, weight);
    const written = row.has(2) ? attributeIn(decodeText(bytes.subarray(row.starts[2], row.end)), name) : undefined;
    if (written === undefined) this.context.tally(UNWEIGHTED);
    return this.checkedWeight(written ?? "1", ".");
  }
}
