// The `dense-mtx` format: a Matrix Market file of the kind "array", which lists every cell, column by column. A symmetric
// one lists only its lower triangle. The usual kind, "coordinate", has a link on each line and is read as `edges`.
import { FinalDamage } from "../base/fault.ts";
import { quoteInput } from "../base/wording.ts";
import { pagesUpTo, shortfallFault } from "./declared-counts.ts";
import type { GraphBuilder } from "./graph/builder.ts";
import { forEachLine } from "./graph/text.ts";
import { graphFormat, wordsOf } from "./graph/whole-format.ts";

async function parse(texts: AsyncIterable<string>, graph: GraphBuilder): Promise<void> {
  graph.requireValueAsWeight();
  let symmetry = "general";
  let numbersPerCell = 1;
  let size: number | undefined;
  let [row, column, cells] = [1, 1, 0];
  // A skew-symmetric matrix leaves out its diagonal too.
  const firstRow = (): number => (symmetry === "general" ? 1 : symmetry === "skew-symmetric" ? column + 1 : column);
  await forEachLine(texts, graph.place, (line) => {
    const words = wordsOf(line);
    if (graph.place.line === 1) {
      numbersPerCell = words[3]?.toLowerCase() === "complex" ? 2 : 1;
      symmetry = words[4]?.toLowerCase() ?? symmetry;
    }
    if (words.length === 0 || words[0].startsWith("%")) return;
    if (size === undefined) {
      if (!/^\d+$/.test(words[0]) || words[0] !== words[1])
        throw graph.fault(
          "is no square matrix",
          `its size is ${quoteInput(line)}`,
          "Give the graph's adjacency matrix.",
        );
      size = Number(words[0]);
      row = firstRow();
      return graph.declare(pagesUpTo(size));
    }
    const values = words.map(Number);
    if (row > size || column > size || values.length !== numbersPerCell || values.some(Number.isNaN))
      throw graph.syntaxError("Matrix Market", `${quoteInput(line)} is no cell of the matrix`);
    const direction = symmetry === "general" ? "directed" : "undirected";
    if (values.some(Boolean)) graph.link(graph.numberedNode(row), graph.numberedNode(column), words[0], direction);
    cells++;
    if (++row <= size) return;
    column++;
    row = firstRow();
  });
  if (size === undefined) throw graph.cutOff("before its size");
  const promised =
    symmetry === "general" ? size * size : (size * (size + (symmetry === "skew-symmetric" ? -1 : 1))) / 2;
  if (cells < promised) throw new FinalDamage(shortfallFault(cells, promised, "cell"));
}

export const format = graphFormat({
  bytesPerLink: 20,
  direction: "directed",
  recognises: ({ bytes }) => /^%%?MatrixMarket\s+matrix\s+array/i.test(bytes.toString("latin1", 0, 80)),
  parse,
});
