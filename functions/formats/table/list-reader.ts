// The reader of the `adjacency` format, in which each row is a page followed by all its targets.

import type { TitleId } from "../../titles/sink.ts";
import type { ReaderContext } from "../format.ts";
import { Row, type Separator } from "./row.ts";
import { RowReader, type TableLayout } from "./row-reader.ts";

export interface ListLayout extends TableLayout {
  /** The separator between targets that share one cell, as the comma in `a TAB b,c`. */
  inner?: Separator;
  /** The 0-based column of the first target. It is 2 if an arrow follows the source, and otherwise 1. */
  firstTarget: number;
}

export class ListReader extends RowReader<ListLayout> {
  private readonly list: Row | undefined;

  constructor(context: ReaderContext<ListLayout>) {
    super(context);
    const { inner } = context.layout;
    this.list = inner && new Row({ separator: inner });
  }

  protected addRow(bytes: Buffer): void {
    const { row, list } = this;
    if (!row.has(0)) {
      throw this.fault(
        "has a row without a source",
        "its first cell is empty",
        "Mend or remove that row, or check --separator.",
      );
    }
    const source = this.title(bytes, row, 0);
    const { firstTarget } = this.context.layout;
    if (list)
      for (let cell = firstTarget; cell < row.width; cell++) this.linkList(source, row.content(bytes, cell), list);
    else this.linkCells(source, bytes, row, firstTarget);
  }

  private linkList(source: TitleId, content: Buffer, list: Row): void {
    for (let at = 0; at < content.length; ) {
      at = list.scanCells(content, at, true);
      this.linkCells(source, content, list, 0);
    }
  }

  private linkCells(source: TitleId, bytes: Buffer, row: Row, from: number): void {
    const { graph } = this.context;
    for (let cell = from; cell < row.width; cell++) if (row.has(cell)) graph.link(source, this.title(bytes, row, cell));
  }
}
