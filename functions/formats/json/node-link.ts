// Reads a JSON object with a list of nodes and a list of links, as NetworkX, D3, Cytoscape.js, graphology, vis.js and the
// JSON Graph Format write it. The lists may come in either order, and a link may name its ends by id or by position. So
// the links are kept, as numbers, until the end.
import { Uint32List } from "../../base/arrays.ts";
import { Dictionary } from "../../titles/dictionary.ts";
import type { TitleId } from "../../titles/sink.ts";
import { titleAt } from "../../titles/title-list.ts";
import type { Direction, GraphBuilder } from "../graph/builder.ts";
import { type Cells, isCells, textOf } from "../graph/records.ts";
import { streamJson } from "./stream.ts";

const LISTS = ["nodes", "vertices", "links", "edges", "adjacency"];
const PATHS = [
  ...["$", "$.graph", "$.graphs.*", "$.elements"].flatMap((root) => [
    `${root}.directed`,
    ...LISTS.map((list) => `${root}.${list}.*`),
  ]),
  "$.options.type",
];
const END_NAMES = [
  ["source", "target"],
  ["from", "to"],
  ["src", "dst"],
  ["0", "1"],
];

/** Cytoscape.js keeps an element's fields in `data`, graphology in `attributes`, and the JSON Graph Format in `metadata`. */
function fieldsOf(value: unknown): Cells {
  if (!isCells(value)) return { id: value };
  const inner = value.data ?? value.attributes ?? value.metadata ?? value[2];
  return isCells(inner) ? { ...inner, ...value } : value;
}

/** NetworkX writes a tuple as an array. After its simulation, D3 has replaced a link's end with the node itself. */
function idOf(value: unknown): string {
  if (Array.isArray(value)) return JSON.stringify(value);
  return textOf(isCells(value) ? (value.id ?? value.index) : value);
}

export class NodeLinkReader {
  /** The nodes' ids and the links' ends, each with a number. */
  private readonly ids = new Dictionary();
  /** For each node in the list, the number of its id, and its label. */
  private readonly nodes = new Uint32List();
  private readonly labels: string[] = [];
  private readonly ends = new Uint32List();
  private readonly weights: (string | number | undefined)[] = [];
  /** The direction of each link that has its own, by the link's index. */
  private readonly directions: (Direction | undefined)[] = [];
  private direction: Direction = "directed";
  private allEndsAreNumbers = true;
  private allNodesHaveIds = true;
  private adjacencyRows = 0;

  constructor(private readonly graph: GraphBuilder) {}

  async read(texts: AsyncIterable<string>): Promise<void> {
    try {
      await streamJson(texts, this.graph, PATHS, (value, key, holder) => {
        if (holder === "nodes" || holder === "vertices") this.addNode(fieldsOf(value), key);
        else if (holder === "links" || holder === "edges") this.addLink(fieldsOf(value));
        else if (holder === "adjacency") this.addNeighbours(value);
        else if (value === false || value === "undirected") this.direction = "undirected";
      });
    } finally {
      this.finish();
    }
    if (this.ends.length + this.nodes.length > 0) return;
    throw this.graph.fault(
      "is JSON without a graph",
      'it has no "nodes" with "links" or "edges", and is no list of links',
      "Save it with NetworkX's node_link_data, or as an array of objects with a source and a target.",
    );
  }

  /** `key` is the node's id where the nodes are an object, and not an array. */
  private addNode(fields: Cells, key: string | number | undefined): void {
    const id = idOf(fields.id ?? fields.key ?? (typeof key === "string" ? key : undefined));
    this.allNodesHaveIds &&= id !== "";
    const label = textOf(fields.label ?? fields.name);
    this.nodes.push(this.ids.addText(id || label));
    this.labels.push(label);
  }

  private addLink(fields: Cells): void {
    const [source, target] = (END_NAMES.find(([name]) => name in fields) ?? END_NAMES[0]).map((name) => fields[name]);
    if (idOf(source) === "" || idOf(target) === "")
      throw this.graph.fault("has a link without a source or a target", "each needs both");
    this.allEndsAreNumbers &&= typeof source !== "string" && typeof target !== "string";
    const undirected = fields.undirected ?? (typeof fields.directed === "boolean" ? !fields.directed : undefined);
    if (undirected !== undefined) this.directions[this.ends.length / 2] = undirected ? "undirected" : "directed";
    this.push(this.ids.addText(idOf(source)), this.ids.addText(idOf(target)), fields);
  }

  /** NetworkX's adjacency_data has a list of neighbours for each node, in which an undirected link comes twice. */
  private addNeighbours(list: unknown): void {
    const source = this.nodes.values[this.adjacencyRows++];
    if (source === undefined || !Array.isArray(list))
      throw this.graph.fault("has an adjacency list without its node", "the nodes must come first");
    this.allEndsAreNumbers = false;
    for (const fields of list.map(fieldsOf)) {
      this.directions[this.ends.length / 2] = "directed";
      this.push(source, this.ids.addText(idOf(fields.id)), fields);
    }
  }

  private push(source: number, target: number, fields: Cells): void {
    this.ends.push(source);
    this.ends.push(target);
    if (this.graph.weightName === undefined) return;
    const name = Object.keys(fields).find((key) => this.graph.isWeight(key));
    const weight = name === undefined ? undefined : fields[name];
    this.weights.push(typeof weight === "number" ? weight : textOf(weight) || undefined);
  }

  /** Ends that are numbers are positions in the list of nodes, unless they are all ids. */
  private endsArePositions(): boolean {
    if (!this.allEndsAreNumbers || this.nodes.length === 0) return false;
    if (!this.allNodesHaveIds) return true;
    const isNode = new Uint8Array(this.ids.size);
    for (const id of this.nodes.values) isNode[id] = 1;
    const { titles } = this.ids;
    const ends = this.ends.values;
    return ends.some((end) => !isNode[end]) && ends.every((end) => Number(titleAt(titles, end)) < this.nodes.length);
  }

  private finish(): void {
    const { graph, labels } = this;
    const { titles } = this.ids;
    graph.place.byte = undefined;
    const byPosition = this.endsArePositions();
    const nodes = Array.from(this.nodes.values, (id, position) =>
      graph.node(
        byPosition && !this.allNodesHaveIds ? String(position) : titleAt(titles, id) || String(position),
        labels[position],
      ),
    );
    const known = new Int32Array(this.ids.size).fill(-1);
    const nodeAt = (end: number): TitleId => {
      if (known[end] >= 0) return known[end];
      const text = titleAt(titles, end);
      const node = byPosition ? nodes[Number(text)] : graph.node(text);
      if (node === undefined)
        throw graph.fault(`has a link to node ${text}`, `it lists ${nodes.length} nodes, counted from 0`);
      known[end] = node;
      return node;
    };
    const ends = this.ends.values;
    for (let link = 0; 2 * link < ends.length; link++)
      graph.link(
        nodeAt(ends[2 * link]),
        nodeAt(ends[2 * link + 1]),
        this.weights[link],
        this.directions[link] ?? this.direction,
      );
  }
}
