// Turns DOT's nodes and edges into pages and links. A later statement may change a label or, in a strict graph, a weight,
// so those are kept until the end.
import { Uint32List } from "../../base/arrays.ts";
import { LIMITS } from "../../base/limits.ts";
import { groupDigits } from "../../base/wording.ts";
import { Dictionary } from "../../titles/dictionary.ts";
import type { TitleId } from "../../titles/sink.ts";
import type { Direction, GraphBuilder } from "../graph/builder.ts";

/** The nodes on one side of an edge operator. A subgraph may name a node several times. */
export type Group = TitleId[];

const distinct = (group: Group): Group => (group.length > 1 ? [...new Set(group)] : group);

/** The edges of a strict graph, in which a repeated edge is the same edge. */
class StrictEdges {
  private readonly pairs = new Dictionary();
  private readonly ends = new Uint32List();
  private readonly weights: (string | undefined)[] = [];

  add(source: TitleId, target: TitleId, weight: string | undefined, defaultWeight: string | undefined): void {
    const edge = this.pairs.addText(`${source} ${target}`);
    if (edge === this.weights.length) {
      this.ends.push(source);
      this.ends.push(target);
      this.weights.push(defaultWeight);
    }
    if (weight !== undefined) this.weights[edge] = weight;
  }

  addTo(graph: GraphBuilder): void {
    const ends = this.ends.values;
    for (const [edge, weight] of this.weights.entries()) graph.link(ends[2 * edge], ends[2 * edge + 1], weight);
  }
}

export class DotGraph {
  /** The id of each node, and the label that it was last given, by local id. */
  private readonly ids: string[] = [];
  private readonly labels: (string | undefined)[] = [];
  private direction: Direction = "directed";
  private isStrict = false;
  private strictEdges: StrictEdges | undefined;
  /** How much more work the groups may cause. Each token adds to it, which keeps the time linear. */
  private allowance: number = LIMITS.impliedLinks;

  constructor(private readonly graph: GraphBuilder) {}

  countToken(): void {
    this.allowance += 10;
  }

  /** Starts one of the file's graphs. */
  start(direction: Direction, isStrict: boolean): void {
    this.addStrictEdges();
    this.graph.setDirection(direction);
    this.direction = direction;
    this.isStrict = isStrict && this.graph.countsRepeats;
  }

  /** Drawings of automata often have a node whose name is empty. Its page is named `""`. */
  node(written: string, defaultLabel: string | undefined): TitleId {
    const id = written || '""';
    const node = this.graph.node(id);
    if (this.ids[node] === undefined) {
      this.ids[node] = id;
      this.setLabel(node, defaultLabel);
    }
    return node;
  }

  /** `\N` stands for the node's id, and is the default label. */
  setLabel(node: TitleId, label: string | undefined): void {
    this.labels[node] = label === "\\N" ? undefined : label;
  }

  /** Adds a group to a subgraph's members. The two may be the same array. */
  extend(members: Group, group: Group): void {
    const count = group.length;
    this.spend(count);
    for (let i = 0; i < count; i++) members.push(group[i]);
  }

  link(sources: Group, targets: Group, weight: string | undefined, defaultWeight: string | undefined): void {
    this.spend(sources.length + targets.length);
    const [from, to] = [distinct(sources), distinct(targets)];
    this.spend(from.length * to.length);
    for (const source of from) for (const target of to) this.addEdge(source, target, weight, defaultWeight);
  }

  finish(): void {
    for (const [node, label] of this.labels.entries()) if (label) this.graph.node(this.ids[node], label);
    this.addStrictEdges();
  }

  private addEdge(source: TitleId, target: TitleId, weight?: string, defaultWeight?: string): void {
    if (this.isStrict) {
      // A weight is checked now, while the parser is still at its line.
      this.graph.checkWeight(weight ?? defaultWeight);
      const [from, to] = this.direction === "undirected" && target < source ? [target, source] : [source, target];
      this.strictEdges ??= new StrictEdges();
      this.strictEdges.add(from, to, weight, defaultWeight);
    } else this.graph.link(source, target, weight ?? defaultWeight);
  }

  private addStrictEdges(): void {
    this.strictEdges?.addTo(this.graph);
    this.strictEdges = undefined;
  }

  private spend(work: number): void {
    this.allowance -= work;
    if (this.allowance >= 0) return;
    const what = `has groups that imply over ${groupDigits(LIMITS.impliedLinks)} links`;
    throw this.graph.fault(what, "that is the limit", "Write the links one by one.");
  }
}
