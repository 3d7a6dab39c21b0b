// The grammar of DOT. Each rule is a generator that yields to get the next token, so that the text can arrive in parts.
import { quoteInput } from "../../base/wording.ts";
import type { GraphBuilder } from "../graph/builder.ts";
import type { DotGraph, Group } from "./graph.ts";
import { keywordOf, textOf } from "./tokens.ts";

type Rule<Result = void> = Generator<void, Result, void>;

/** What a list of attributes is about. */
type Kind = "graph" | "node" | "edge";

/** The attributes that matter. As defaults, they last to the end of the subgraph that sets them. */
interface Settings {
  label?: string;
  weight?: string;
}

/** The token after the last. */
export const END = "";

export class DotParser {
  private token = END;
  private readonly rules = this.graphs();
  /** The nodes of each named subgraph, which may be opened several times. */
  private readonly subgraphs = new Map<string, Group>();
  private operator = "->";

  constructor(
    private readonly graph: GraphBuilder,
    private readonly dot: DotGraph,
  ) {}

  /** Takes the next token that is no comment. */
  add(token: string): void {
    this.token = token;
    this.dot.countToken();
    this.rules.next();
  }

  private unexpected(wanted: string): Error {
    if (this.token === END) return this.graph.cutOff("before the brace that closes its graph");
    return this.graph.syntaxError("DOT", `${quoteInput(this.token)} stands where ${wanted} should`);
  }

  /** Says whether the current token is this one. A method keeps TypeScript from assuming that it outlasts a `yield`. */
  private at(token: string): boolean {
    return this.token === token;
  }

  private atSubgraph(): boolean {
    return this.at("{") || keywordOf(this.token) === "subgraph";
  }

  private *graphs(): Rule {
    yield* this.oneGraph();
    while (!this.at(END)) {
      yield* this.oneGraph();
      this.graph.note("the file's graphs were ranked as one, in which nodes with the same name are one page");
    }
  }

  private *oneGraph(): Rule {
    const isStrict = keywordOf(this.token) === "strict";
    if (isStrict) yield;
    const kind = keywordOf(this.token);
    if (kind !== "graph" && kind !== "digraph") throw this.unexpected('"graph" or "digraph"');
    this.operator = kind === "graph" ? "--" : "->";
    this.dot.start(kind === "graph" ? "undirected" : "directed", isStrict);
    this.subgraphs.clear();
    yield;
    if (!this.at("{")) yield* this.id();
    yield* this.body({}, undefined, 0);
    if (this.at(";")) yield;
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
    const isSubgraph = this.atSubgraph();
    const groups = [yield* this.group(defaults, members, depth)];
    while (this.at(this.operator)) {
      yield;
      groups.push(yield* this.group(defaults, members, depth));
    }
    const given = this.at("[") ? yield* this.attributes(groups.length > 1 ? "edge" : "node") : {};
    if (given.label !== undefined && !isSubgraph) for (const node of groups[0]) this.dot.setLabel(node, given.label);
    for (let i = 1; i < groups.length; i++) this.dot.link(groups[i - 1], groups[i], given.weight, defaults.weight);
  }

  /** Reads one side of an edge operator. */
  private *group(defaults: Settings, members: Group | undefined, depth: number): Rule<Group> {
    const group = this.atSubgraph() ? yield* this.subgraph(defaults, depth) : yield* this.nodes(defaults);
    if (members) this.dot.extend(members, group);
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
      group.push(this.dot.node(id, defaults.label));
      // A port and a compass point say where an edge is drawn.
      while (this.at(":")) {
        yield;
        yield* this.id();
      }
      if (!this.at(",")) return group;
      yield;
    }
  }

  private *attributes(kind: Kind): Rule<Settings> {
    const settings: Settings = {};
    if (!this.at("[")) throw this.unexpected("a list of attributes");
    while (this.at("[")) {
      yield;
      while (!this.at("]")) yield* this.attribute(kind, settings);
      yield;
    }
    return settings;
  }

  private *attribute(kind: Kind, settings: Settings): Rule {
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
