// The `gml` format: nested lists of keys and values, as in `graph [ node [ id 1 label "A" ] edge [ source 1 target 1 ] ]`.
import { decodeHTMLStrict } from "entities/decode";
import { quoteInput } from "../base/wording.ts";
import type { Direction, GraphBuilder } from "./graph/builder.ts";
import { forEachToken, type Scanner, through } from "./graph/text.ts";
import { belowComments, graphFormat } from "./graph/whole-format.ts";

/** Matches any comments and keys such as `Creator`, and then the graph's start. */
const START = /^\s*(?:(?:#[^\r\n]*[\r\n]|[A-Za-z]\w*\s+(?:"[^"]*"|[\d.]+\s))\s*){0,200}graph\s*\[/;
const WORD = /[^\0- [\]"]*/y;

const scan: Scanner = (text, at) => {
  if (text[at] === '"') return through(text, '"', at + 1);
  if (text[at] === "#") return through(text, "\n", at);
  WORD.lastIndex = at;
  WORD.test(text);
  return Math.max(WORD.lastIndex, at + 1);
};

/** A string has no escapes but HTML's entities. */
function textOf(token: string): string {
  if (token[0] !== '"') return token;
  return token.includes("&") ? decodeHTMLStrict(token.slice(1, -1)) : token.slice(1, -1);
}

function directionOf(directed: string): Direction {
  return /^(1|true)$/i.test(directed) ? "directed" : "undirected";
}

class GmlParser {
  /** The keys of the lists that are open. */
  private readonly path: string[] = [];
  /** The key whose value comes next. */
  private key: string | undefined;
  private graphs = 0;
  /** The values of the node or edge that is open. */
  private values: Partial<Record<"id" | "label" | "name" | "source" | "target" | "weight", string>> = {};

  /** Gephi gives each edge of a mixed graph its own direction. */
  private direction: Direction | undefined;

  constructor(private readonly graph: GraphBuilder) {}

  add(token: string): void {
    const { key, graph } = this;
    if (token[0] === "#") return;
    this.key = undefined;
    if (key === undefined) {
      if (token === "]" && this.path.length > 0) this.closeList();
      else if (/^[^"[\]\d]/.test(token)) this.key = token;
      else throw graph.syntaxError("GML", `${quoteInput(token)} stands where a key should`);
    } else if (token === "[") this.openList(key);
    else if (token === "]") throw graph.syntaxError("GML", `the key ${quoteInput(key)} has no value`);
    else if (this.path[0] === "graph") this.setValue(key, textOf(token));
  }

  end(): void {
    if (this.path.length > 0 || this.key !== undefined || this.graphs === 0)
      throw this.graph.cutOff("before the bracket that closes its graph");
  }

  private openList(key: string): void {
    const { path, graph } = this;
    graph.checkDepth(path.push(key));
    if (path.length === 2) [this.values, this.direction] = [{}, undefined];
    if (path.length === 1 && key === "graph" && ++this.graphs > 1)
      throw graph.fault(
        "has a second graph",
        "its ids would be confused with the first one's",
        "Give each graph a file.",
      );
  }

  private setValue(key: string, value: string): void {
    const { path, graph, values } = this;
    if (path.length === 1 && key === "directed") graph.setDirection(directionOf(value));
    if (path.length !== 2) return;
    if (key === "directed" && /^[01]$/.test(value)) this.direction = directionOf(value);
    else if (path[1] === "edge" && key !== "source" && key !== "target" && graph.isWeight(key)) values.weight = value;
    else if (key === "id" || key === "label" || key === "name" || key === "source" || key === "target")
      values[key] = value;
  }

  private closeList(): void {
    const { path, graph } = this;
    const kind = path.pop();
    if (path.length !== 1 || path[0] !== "graph") return;
    const { id = "", label, name, source = "", target = "", weight } = this.values;
    if (kind === "node") graph.node(id, label ?? name);
    else if (kind === "edge") graph.link(graph.node(source), graph.node(target), weight, this.direction);
  }
}

export const format = graphFormat({
  bytesPerLink: 40,
  direction: "undirected",
  recognises: (head) => START.test(belowComments(head, /^\s*#/).toString("latin1", 0, 2 ** 14)),
  async parse(texts, graph) {
    const parser = new GmlParser(graph);
    await forEachToken(texts, graph.place, scan, (token) => parser.add(token));
    parser.end();
  },
});
