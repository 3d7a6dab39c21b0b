// Reads a JSON object with a list of nodes and a list of links, as NetworkX, D3, Cytoscape.js, graphology, vis.js and the
// JSON Graph Format write it. The lists may come in either order, and a link may name its ends by id or by position. So
// the links are kept, as numbers, until the end.
import { Uint32List } from "../../base/arrays.ts";
import { Fault, FinalDamage } from "../../base/fault.ts";
import { quoteInput } from "../../base/wording.ts";
import { Dictionary } from "../../titles/dictionary.ts";
import type { Direction, GraphBuilder } from "../graph/builder.ts";
import { type Cells, isCells, textOf } from "../graph/records.ts";
import { addPages } from "./link-ends.ts";
import { type Key, streamJson } from "./stream.ts";

const NODE_LISTS = ["nodes", "vertices"];
const LINK_LISTS = ["links", "edges", "arcs", "relationships"];
const LISTS = [...NODE_LISTS, ...LINK_LISTS, "adjacency", "hyperedges"];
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
  ["startNode", "endNode"],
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
  /** True once a list of links has opened, even an empty one. */
  private hasLinkList = false;

  constructor(private readonly graph: GraphBuilder) {}

  async read(texts: AsyncIterable<string>): Promise<void> {
    try {
      await streamJson(texts, this.graph, PATHS, {
        value: (value, key, holders) => this.addValue(value, key, holders),
        open: (key, depth) => {
          this.hasLinkList ||= depth <= 2 && LINK_LISTS.includes(key);
        },
      });
    } catch (error) {
      // What came before the damage may still be ranked, but the damage is the fault to report.
      if (error instanceof FinalDamage) this.finishAfterDamage();
      throw error;
    }
    this.finish();
    if (this.ends.length > 0 || (this.nodes.length > 0 && (this.hasLinkList || this.adjacencyRows > 0))) return;
    throw this.graph.fault(
      "is JSON without a graph",
      'it has no "nodes" with "links" or "edges", and is no list of links',
      "Save it with NetworkX's node_link_data, or as an array of objects with a source and a target.",
    );
  }

  private addValue(value: unknown, key: Key, holders: readonly { key: Key }[]): void {
    const { graph } = this;
    const list = String(holders.at(-1)?.key);
    if (holders[1]?.key === "graphs" && Number(holders[2]?.key) > 0)
      throw graph.fault(
        "has a second graph",
        "its ids would be confused with the first one's",
        "Give each graph a file.",
      );
    if (NODE_LISTS.includes(list)) this.addNode(fieldsOf(value), key);
    else if (LINK_LISTS.includes(list)) this.addLink(fieldsOf(value));
    else if (list === "adjacency") this.addNeighbours(value);
    else if (list === "hyperedges")
      throw graph.fault("has a hyperedge", "PageRank needs links between two pages", "Replace it with edges.");
    else if (/^(false|0|undirected)$/i.test(textOf(value))) this.direction = "undirected";
  }

  /** `key` is the node's id where the nodes are an object, and not an array. */
  private addNode(fields: Cells, key: Key): void {
    const id = idOf(fields.id ?? fields.key ?? (typeof key === "string" ? key : undefined));
    this.allNodesHaveIds &&= id !== "";
    const label = textOf(fields.label ?? fields.name);
    this.nodes.push(this.ids.addText(id || label));
    this.labels.push(label);
  }

  private addLink(fields: Cells): void {
    const [source, target] = (END_NAMES.find(([name]) => name in fields) ?? END_NAMES[0]).map((name) => fields[name]);
    if (idOf(source) === "" || idOf(target) === "") {
      const why = `its fields are ${Object.keys(fields).slice(0, 12).map(quoteInput).join(", ") || "missing"}`;
      throw this.graph.fault("has a link without a source or a target", why, 'Name its ends "source" and "target".');
    }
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
    const written = typeof weight === "number" ? weight : textOf(weight) || undefined;
    this.graph.checkWeight(written);
    this.weights.push(written);
  }

  private finishAfterDamage(): void {
    try {
      this.finish();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
    }
  }

  private finish(): void {
    const { graph, labels, weights, directions, allNodesHaveIds, allEndsAreNumbers } = this;
    graph.place.byte = undefined;
    const [texts, nodes, ends] = [this.ids.titles, this.nodes.values, this.ends.values];
    const pages = addPages({ texts, nodes, labels, ends, allNodesHaveIds, allEndsAreNumbers }, graph);
    for (let link = 0; 2 * link < ends.length; link++)
      graph.link(pages[ends[2 * link]], pages[ends[2 * link + 1]], weights[link], directions[link] ?? this.direction);
  }
}
