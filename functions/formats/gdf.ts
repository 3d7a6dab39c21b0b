// The `gdf` format of GUESS and Gephi: a table of nodes under `nodedef>`, and then a table of links under `edgedef>`. A
// link goes both ways unless its column `directed` is true.
import type { GraphBuilder } from "./graph/builder.ts";
import { forEachLine } from "./graph/text.ts";
import { graphFormat, linesOfHead } from "./graph/whole-format.ts";

/** Matches an empty row or a comment. A hashtag may be a node's name, so a comment needs a space after its `#`. */
const NO_ROW = /^([\s,]*$|#+(\s|$))/;

/** Returns the index of the quote that ends the cell which a quote opens at `start`, or -1. */
function closingQuote(line: string, start: number): number {
  const quote = line[start];
  let at = start + 1;
  while (at < line.length && (line[at] !== quote || line[at + 1] === quote))
    at += line[at] === quote || line[at] === "\\" ? 2 : 1;
  // Many programs do not escape the quotes inside a cell, so the end is a quote before a comma.
  const closing = quote === '"' ? /"[ \t]*(,|$)/g : /'[ \t]*(,|$)/g;
  closing.lastIndex = at;
  // Failing that, a backslash was the cell's last character, and no escape.
  const found = closing.exec(line);
  if (found) return found.index;
  closing.lastIndex = start + 1;
  return closing.exec(line)?.index ?? -1;
}

function unquoted(text: string, quote: string): string {
  return text.replaceAll(quote + quote, quote).replaceAll(`\\${quote}`, quote);
}

/** Splits a row at its commas. A cell may be in single or double quotes, which it doubles or escapes inside. */
function cellsOf(line: string): string[] {
  const cells: string[] = [];
  // A quote that nothing closes is text, and so are all later ones of its kind.
  const quotes = new Set("'\"");
  for (let at = 0; at <= line.length; ) {
    while (line[at] === " " || line[at] === "\t") at++;
    const quote = line[at];
    const close = quotes.has(quote) ? closingQuote(line, at) : -1;
    if (close < 0) quotes.delete(quote);
    const comma = line.indexOf(",", Math.max(at, close));
    const end = comma < 0 ? line.length : comma;
    cells.push(close < 0 ? line.slice(at, end).trim() : unquoted(line.slice(at + 1, close), quote));
    at = end + 1;
  }
  return cells;
}

/** Reads a column's declaration, such as `weight DOUBLE default 1`. */
function columnOf(declaration: string): { name: string; fallback?: string } {
  const [declared, fallback] = declaration.split(/\sdefault\s/i);
  const name = declared
    .trim()
    .replace(/\s(varchar|string|text|bool(ean)?|double|float|long|(tiny|big)?int(eger)?)\b.*/i, "");
  return { name: name.trim(), fallback: fallback?.trim() };
}

/** Returns the function that reads the rows below a `nodedef>` or `edgedef>` line. */
function tableReader(kind: string, declarations: string, graph: GraphBuilder): (cells: string[]) => void {
  const columns = cellsOf(declarations).map(columnOf);
  const indexOf = (name: string): number => columns.findIndex((column) => column.name.toLowerCase() === name);
  const valueAt = (cells: string[], index: number): string | undefined => cells[index] || columns[index]?.fallback;
  const [label, directed] = [indexOf("label"), indexOf("directed")];
  if (kind === "node") return (cells) => graph.node(cells[0], cells[label]);
  const weight = columns.findIndex(
    ({ name }, index) => index > 1 && (graph.isWeight(name) || graph.weightName === String(index + 1)),
  );
  return (cells) => {
    const direction = /^(true|1)$/i.test(valueAt(cells, directed) ?? "") ? "directed" : "undirected";
    graph.link(graph.node(cells[0]), graph.node(cells[1] ?? ""), valueAt(cells, weight), direction);
  };
}

export const format = graphFormat({
  bytesPerLink: 20,
  direction: "undirected",
  recognises: (head) => /^\s*(node|edge)def>/i.test(linesOfHead(head, /^#/, 2 ** 14)[0] ?? ""),
  async parse(texts, graph) {
    let kind: string | undefined;
    let readRow: ((cells: string[]) => void) | undefined;
    await forEachLine(texts, graph.place, (line) => {
      const heading = /^\s*(node|edge)def>/i.exec(line);
      if (heading) {
        kind = heading[1].toLowerCase();
        readRow = tableReader(kind, line.slice(heading[0].length), graph);
      } else if (!(readRow ? NO_ROW : /^\s*(#|$)/).test(line)) {
        if (!readRow) throw graph.syntaxError("GDF", "it does not start with nodedef>");
        readRow(cellsOf(line));
      }
    });
    if (kind !== "edge") throw graph.cutOff("before its edgedef> line");
  },
});
