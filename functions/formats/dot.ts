// The `dot` format, which is Graphviz's. Only what makes the graph is kept: nodes, their labels, edges and their weights.
//
// The parser is written here because @ts-graphviz/ast needs the whole text, and builds a tree of it (see
// docs/performance.md). The tests use that library as their reference. Each rule of the grammar is a generator that
// yields to get the next token, so that the text can arrive in parts.
import { LIMITS } from "../base/limits.ts";
import { groupDigits, quoteInput } from "../base/wording.ts";
import type { TitleId } from "../titles/sink.ts";
import { isComment, keywordOf, scan, textOf } from "./dot/tokens.ts";
import type { Head } from "./format.ts";
import type { GraphBuilder } from "./graph/builder.ts";
import { forEachToken } from "./graph/text.ts";
import { graphFormat } from "./graph/whole-format.ts";

type Rule<Result = void> = Generator<void, Result, void>;

/** The attributes that matter. As defaults, they last to the end of the subgraph that sets them. */
interface Settings {
  label?: string;
  weight?: string;
}

/** The nodes on one side of an edge operator. A subgraph may name a node several times. */
type Group = TitleId[];

/** The token after the last. */
const END = "";

class DotParser {
  private token = END;
  private readonly rules = this.graphs();
  /** The id of each node, and the label that it was last given, by local id. */
  private readonly ids: string[] = [];
  private readonly labels: (string | undefined)[] = [];
  /** The nodes of each named subgraph, which may be opened several times. */
  private readonly subgraphs = new Map<string, Group>();
  private operator = "->";
  /** How much more work the groups may cause. Each token adds to it, which keeps the time linear. */
  private allowance: number = LIMITS.impliedLinks;

  constructor(private readonly graph: GraphBuilder) {}

  add(token: string): void {
    this.token = token;
    this.allowance += 10;
    this.rules.next();
  }

  addLabels(): void {
    for (const [node, label] of this.labels.entries()) if (label) this.graph.node(this.ids[node], label);
  }

  private unexpected(wanted: string): Error {
    if (this.token === END) return this.graph.cutOff("before the brace that closes its graph");
    return this.graph.syntaxError("DOT", `${quoteInput(this.token)} stands where ${wanted} should`);
  }

  /** Says whether the current token is this one. A method keeps TypeScript from assuming that it outlasts a `yield`. */
  private at(token: string): boolean {
    return this.token === token;
  }

  private spend(work: number): void {
    this.allowance -= work;
    if (this.allowance >= 0) return;
    const what = `has groups that imply over ${groupDigits(LIMITS.impliedLinks)} links`;
    throw this.graph.fault(what, "that is the limit", "Write the links one by one.");
  }

  private *graphs(): Rule {
    do {
      if (keywordOf(this.token) === "strict") yield;
      const kind = keywordOf(this.token);
      if (kind !== "graph" && kind !== "digraph") throw this.unexpected('"graph" or "digraph"');
      this.operator = kind === "graph" ? "--" : "->";
      this.graph.setDirection(kind === "graph" ? "undirected" : "directed");
      yield;
      if (!this.at("{")) yield* this.id();
      yield* this.body({}, undefined, 0);
      if (this.at(";")) yield;
    } while (!this.at(END));
  }

  /** Reads the statements between braces. The nodes that they name are added to `members`. */
  private *body(inherited: Settings, members: Group | undefined, depth: number): Rule {
    this.graph.checkDepth(depth);
    if (!this.at("{")) throw this.unexpected("a brace");
    yield;
    const defaults = { ...inherited };
    while (!this.at("}")) {
      const keyword = keywordOf(this.token);
      if (this.at(";")) yield;
      else if (keyword === "graph" || keyword === "node" || keyword === "edge") {
        yield;
        Object.assign(defaults, yield* this.attributes(keyword));
      } else yield* this.statement(defaults, members, depth);
    }
    yield;
  }

  /** Reads a node, a subgraph, a chain of edges, or an attribute of the graph. */
  private *statement(defaults: Settings, members: Group | undefined, depth: number): Rule {
    const isSubgraph = this.at("{") || keywordOf(this.token) === "subgraph";
    const groups = [yield* this.group(defaults, members, depth)];
    while (this.at(this.operator)) {
      yield;
      groups.push(yield* this.group(defaults, members, depth));
    }
    const given = this.at("[") ? yield* this.attributes(groups.length > 1 ? "edge" : "node") : {};
    if (given.label !== undefined && !isSubgraph) for (const node of groups[0]) this.setLabel(node, given.label);
    for (let i = 1; i < groups.length; i++) this.link(groups[i - 1], groups[i], given.weight ?? defaults.weight);
  }

  private link(sources: Group, targets: Group, weight: string | undefined): void {
    this.spend(sources.length + targets.length);
    const [from, to] = [sources, targets].map((group) => (group.length > 1 ? [...new Set(group)] : group));
    this.spend(from.length * to.length);
    for (const source of from) for (const target of to) this.graph.link(source, target, weight);
  }

  private *group(defaults: Settings, members: Group | undefined, depth: number): Rule<Group> {
    const isSubgraph = this.at("{") || keywordOf(this.token) === "subgraph";
    const group = isSubgraph ? yield* this.subgraph(defaults, depth) : yield* this.nodes(defaults);
    if (members) this.spend(group.length);
    if (members) for (const node of group.slice()) members.push(node);
    return group;
  }

  private *subgraph(defaults: Settings, depth: number): Rule<Group> {
    if (!this.at("{")) yield;
    const name = this.at("{") ? undefined : yield* this.id();
    const members = (name !== undefined && this.subgraphs.get(name)) || [];
    if (name !== undefined) this.subgraphs.set(name, members);
    if (this.at("{")) yield* this.body(defaults, members, depth + 1);
    return members;
  }

  /** Reads nodes with commas between them. An attribute of the graph, such as `rankdir=LR`, starts alike and has none. */
  private *nodes(defaults: Settings): Rule<Group> {
    const group: Group = [];
    for (;;) {
      const id = yield* this.id();
      if (this.at("=")) {
        yield;
        yield* this.id();
        return group;
      }
      const node = this.graph.node(id);
      if (this.ids[node] === undefined) {
        this.ids[node] = id;
        this.setLabel(node, defaults.label);
      }
      group.push(node);
      // A port and a compass point say where an edge is drawn.
      while (this.at(":")) {
        yield;
        yield* this.id();
      }
      if (!this.at(",")) return group;
      yield;
    }
  }

  /** `\N` stands for the node's id, and is the default label. */
  private setLabel(node: TitleId, label: string | undefined): void {
    this.labels[node] = label === "\\N" ? undefined : label;
  }

  private *attributes(kind: "graph" | "node" | "edge"): Rule<Settings> {
    const settings: Settings = {};
    if (!this.at("[")) throw this.unexpected("a list of attributes");
    while (this.at("[")) {
      yield;
      while (!this.at("]")) {
        const name = yield* this.id();
        if (this.at("=")) {
          yield;
          // A label in HTML is a drawing, and no name.
          const isHtml = this.token[0] === "<";
          const value = yield* this.id();
          if (kind === "node" && name === "label") settings.label = isHtml ? "" : value;
          if (kind === "edge" && this.graph.isWeight(name)) settings.weight = value || undefined;
        }
        if (this.at(",") || this.at(";")) yield;
      }
      yield;
    }
    return settings;
  }

  /** Reads a name, a number, or strings that are joined with `+`. */
  private *id(): Rule<string> {
    for (let joined = ""; ; ) {
      const text = textOf(this.token);
      if (text === undefined) throw this.unexpected("a name");
      joined += text;
      yield;
      if (!this.at("+")) return joined;
      yield;
    }
  }
}

function startsLikeGraph({ bytes }: Head): boolean {
  const text = bytes.toString("latin1", 0, 2 ** 16);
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
    const parser = new DotParser(graph);
    try {
      await forEachToken(texts, graph.place, scan, (token) => isComment(token) || parser.add(token));
      parser.add(END);
    } finally {
      parser.addLabels();
    }
  },
});
