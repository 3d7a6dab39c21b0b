// The `dot` format, which is Graphviz's. Only what makes the graph is kept: nodes, their labels, edges and their weights.
//
// The parser is written here because @ts-graphviz/ast needs the whole text, and builds a tree of it (see
// docs/performance.md). The tests use that library as their reference.
import { DotGraph } from "./dot/graph.ts";
import { DotParser, END } from "./dot/parser.ts";
import { isComment, keywordOf, scan, textOf } from "./dot/tokens.ts";
import type { Head } from "./format.ts";
import { forEachToken } from "./graph/text.ts";
import { belowComments, graphFormat } from "./graph/whole-format.ts";

function startsLikeGraph(head: Head): boolean {
  const text = belowComments(head, /^\s*(#|\/\/)/)
    .toString("latin1", 0, 2 ** 18)
    .replaceAll("\r", "\n");
  const tokens: string[] = [];
  for (let at = 0; at < text.length && tokens.length < 4; ) {
    const end = text.charCodeAt(at) <= 0x20 ? at + 1 : scan(text, at);
    const token = text.slice(at, end);
    if (token.trim() && !isComment(token))
      tokens.push(keywordOf(token) ?? (textOf(token) === undefined ? token : "id"));
    at = end;
  }
  return /^(strict )?(di)?graph (id )?\{/.test(tokens.join(" "));
}

export const format = graphFormat({
  bytesPerLink: 20,
  direction: "directed",
  recognises: startsLikeGraph,
  async parse(texts, graph) {
    const dot = new DotGraph(graph);
    const parser = new DotParser(graph, dot);
    try {
      await forEachToken(texts, graph.place, scan, (token) => isComment(token) || parser.add(token));
      parser.add(END);
    } finally {
      dot.finish();
    }
  },
});
