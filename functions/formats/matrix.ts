// The `matrix` format: a square table, in which a cell that is not 0 is a link from its row to its column.
import { BadInput } from "../base/errors.ts";
import { FinalDamage } from "../base/fault.ts";
import { formatCount, quoteInput } from "../base/wording.ts";
import { pagesUpTo } from "./declared-counts.ts";
import type { WholeFormat } from "./format.ts";
import { GraphBuilder } from "./graph/builder.ts";
import { decodeChunks, forEachLine } from "./graph/text.ts";
import { isMatrix } from "./matrix/evidence.ts";
import { belowTitle, cellValue, type MatrixShape, shapeOf } from "./matrix/shape.ts";
import { Row, SEPARATORS, type Separator } from "./table/row.ts";
import { readPreamble, SAMPLE_ROWS } from "./table/sample.ts";
import { bestSeparators, chooseSeparator } from "./table/separator.ts";

interface MatrixLayout extends MatrixShape {
  separator: Separator;
  /** The number of lines above the first row of cells. */
  preamble: number;
}

const NOT_SQUARE =
  "A table of links between two kinds of page must be written with one link in each row. If this one is, pass --columns 1,2.";

/** Returns the function that reads each row of cells. A page's id is its position, and its name is its label. */
function rowReader(
  { size, names, hasRowNames, separator }: MatrixLayout,
  graph: GraphBuilder,
): (line: string) => number {
  graph.declare(pagesUpTo(size));
  const row = new Row({ separator });
  const columnOf = new Map(names?.map((name, column) => [name, column + 1]));
  const first = Number(hasRowNames);
  const mark = String.fromCharCode(SEPARATORS[separator]);
  const seen = new Set<number>();
  let rows = 0;
  let isByName: boolean | undefined;
  return (line) => {
    const bytes = Buffer.from(line);
    row.scan(bytes, 0, true);
    if (row.width === 0) return rows;
    if (++rows > size || row.width > first + size)
      throw graph.fault(
        "is no square matrix",
        `it has ${formatCount(size, "column")}, and this row does not fit`,
        NOT_SQUARE,
      );
    // `width` leaves out the empty cells at a row's end, so the separators are counted too.
    if (row.width < first + size && (separator === "space" || line.split(mark).length < first + size))
      throw graph.syntaxError("as a matrix", `this row has fewer than ${formatCount(size, "cell")}`);
    const name = hasRowNames ? row.content(bytes, 0).toString() : undefined;
    // Rows that have the columns' names may come in any order.
    isByName ??= name !== undefined && columnOf.size === size && columnOf.has(name);
    const page = isByName ? columnOf.get(name ?? "") : rows;
    if (page === undefined)
      throw graph.fault("is no square matrix", `no column is named ${quoteInput(name ?? "")}`, NOT_SQUARE);
    if (seen.has(page))
      throw graph.fault("is no square matrix", `a second row is named ${quoteInput(name ?? "")}`, NOT_SQUARE);
    seen.add(page);
    graph.node(String(page), name ?? names?.[page - 1]);
    for (let cell = first; cell < row.width; cell++) {
      if (row.ends[cell] - row.starts[cell] === 1 && bytes[row.starts[cell]] === 0x30) continue;
      const text = row.content(bytes, cell).toString();
      const value = cellValue(text);
      if (Number.isNaN(value)) throw graph.fault("has a bad cell", `${quoteInput(text)} is not a number`);
      if (value !== 0) graph.link(graph.numberedNode(page), graph.numberedNode(cell - first + 1), value, "directed");
    }
    return rows;
  };
}

export const format: WholeFormat<MatrixLayout> = {
  labelsArePages: true,
  bytesPerLink: 20,
  takes: ["weights"],
  looksLikeTable: true,

  recognises(head) {
    const [{ rows }] = bestSeparators(head, readPreamble(head));
    const cells = belowTitle(rows).map((row) => row.cells);
    return isMatrix(cells, head.whole && rows.length < SAMPLE_ROWS);
  },

  prepare(head, options, note) {
    const { separator, rows: sample } = chooseSeparator(head, readPreamble(head), options.separator);
    const rows = belowTitle(sample);
    if (rows.length === 0) throw new BadInput(`${head.name} has no row of a matrix.\nCheck --format.`);
    const shape = shapeOf(rows.map((row) => row.cells));
    if (shape.size < 2)
      throw new BadInput(`${head.name} has no row with the cells of a matrix.\nCheck --format and --separator.`);
    const numbering = shape.names || shape.hasRowNames ? "" : ", and the pages are numbered from 1";
    note(
      `read as a square matrix: a cell that is not 0 is a link from its row to its column${numbering} (--columns 1,2 reads a link from each row)`,
    );
    return { ...shape, separator, preamble: shape.names ? rows[0].lastLine : rows[0].line - 1 };
  },

  readWhole(chunks, context) {
    const { layout } = context;
    const graph = new GraphBuilder(context);
    graph.requireValueAsWeight();
    return graph.build("directed", async () => {
      const readRow = rowReader(layout, graph);
      let rows = 0;
      await forEachLine(decodeChunks(chunks, context.note), graph.place, (line) => {
        if ((graph.place.line ?? 0) > layout.preamble) rows = readRow(line);
      });
      if (rows < layout.size) {
        const why = "the file is cut off, or the matrix is not square";
        throw new FinalDamage({
          what: `has ${formatCount(layout.size, "column")} and only ${formatCount(rows, "row")}`,
          why,
          remedy: "Download it again",
        });
      }
    });
  },
};
