// The `graphml` format. A <key> declares an attribute, and a <data> inside a node or an edge gives its value. A node may
// hold a graph of its own, whose nodes and edges count like any others.
import type { Direction, GraphBuilder } from "./graph/builder.ts";
import { graphFormat } from "./graph/whole-format.ts";
import { type Attributes, hasRoot, keywordIn, parseXml, type XmlHandlers } from "./graph/xml.ts";

/** The attributes that may hold a node's label, the best first. igraph writes `name`, and yEd a <y:NodeLabel>. */
const LABELS = ["label", "name", "nodelabel"];

/** A node or an edge whose closing tag is still to come. */
interface OpenElement {
  attributes: Attributes;
  labels: (string | undefined)[];
  weight?: string;
}

class GraphmlHandlers implements XmlHandlers {
  /** The name of each key, by its id. */
  private readonly keyNames = new Map<string, string>();
  /** Whether each key holds the weights, by its id. */
  private readonly weightKeys = new Map<string, boolean>();
  private defaultWeight: string | undefined;
  /** The id of the key that the latest <key> or <data> is about. */
  private key = "";
  private readonly directions: Direction[] = [];
  private readonly elements: OpenElement[] = [];

  constructor(private readonly graph: GraphBuilder) {}

  open(name: string, attributes: Attributes, path: readonly string[]): void {
    if (name === "key") this.addKey(attributes);
    else if (name === "data") this.key = attributes.key ?? "";
    else if (name === "graph") this.openGraph(keywordIn(attributes, "edgedefault"));
    else if (name === "locator")
      throw this.graph.fault(
        "keeps a part of its graph elsewhere",
        "no <locator> is followed",
        "Put that part in the file.",
      );
    else if (path.at(-1) !== "graph") return;
    else if (name === "node" || name === "edge") this.elements.push({ attributes, labels: [] });
    else if (name === "hyperedge")
      throw this.graph.fault("has a hyperedge", "PageRank needs links between two pages", "Replace it with edges.");
  }

  close(name: string, text: string, path: readonly string[]): void {
    const parent = path.at(-1);
    const element = this.elements.at(-1);
    if (name === "default" && parent === "key" && this.isWeight(this.key))
      this.defaultWeight = text.trim() || undefined;
    else if (name === "graph") this.directions.pop();
    else if (!element) return;
    else if (name === "data" && parent === "edge" && this.isWeight(this.key)) element.weight = text.trim() || undefined;
    else if (name === "data" && parent === "node")
      this.addLabel(element, this.keyNames.get(this.key) ?? this.key, text);
    else if (name === "NodeLabel") this.addLabel(element, name, text);
    else if (parent === "graph" && (name === "node" || name === "edge")) {
      this.elements.pop();
      if (name === "node") this.graph.node(element.attributes.id ?? "", element.labels.find(Boolean));
      else this.addEdge(element);
    }
  }

  private addKey({ id = "", for: domain = "all", "attr.name": name = id }: Attributes): void {
    this.key = id;
    if (domain === "node" || domain === "all") this.keyNames.set(id, name);
    if (domain === "edge" || domain === "all") this.weightKeys.set(id, this.graph.isWeight(name));
  }

  /** Neo4j's export may declare no keys, and a key's id is then its name. */
  private isWeight(key: string): boolean {
    return this.weightKeys.get(key) ?? (!this.keyNames.has(key) && this.graph.isWeight(key));
  }

  private openGraph(edgeDefault: string | undefined): void {
    const isKnown = edgeDefault === "directed" || edgeDefault === "undirected";
    this.directions.push(isKnown ? edgeDefault : (this.directions.at(-1) ?? "directed"));
  }

  private addLabel({ labels }: OpenElement, attribute: string, text: string): void {
    const rank = LABELS.indexOf(attribute.toLowerCase());
    if (rank >= 0) labels[rank] ||= text.trim();
  }

  private addEdge({ attributes: { source = "", target = "", directed }, weight }: OpenElement): void {
    const { graph } = this;
    const own = directed === undefined ? undefined : /^(true|1)$/i.test(directed) ? "directed" : "undirected";
    graph.link(graph.node(source), graph.node(target), weight ?? this.defaultWeight, own ?? this.directions.at(-1));
  }
}

export const format = graphFormat({
  bytesPerLink: 60,
  direction: "directed",
  recognises: (head) => hasRoot(head, "graphml"),
  parse: (texts, graph) => parseXml(texts, graph, new GraphmlHandlers(graph)),
});
