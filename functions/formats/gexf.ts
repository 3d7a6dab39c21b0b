// The `gexf` format, which is Gephi's, in any version. Times are ignored, so a dynamic graph is ranked with every node
// and edge that it ever has.
import type { Direction, GraphBuilder } from "./graph/builder.ts";
import { graphFormat } from "./graph/whole-format.ts";
import { type Attributes, hasRoot, keywordIn, parseXml, type XmlHandlers } from "./graph/xml.ts";

/** Version 1.0 called a directed edge "dir", and the others "simple" or "double". */
function directionOf(type: string | undefined): Direction | undefined {
  if (type === undefined) return undefined;
  return /^dir(ected)?$/i.test(type) ? "directed" : "undirected";
}

class GexfHandlers implements XmlHandlers {
  /** True inside the <attributes> that declare those of edges. */
  private declaresEdges = false;
  /** The id of the declared attribute that holds the weights, and whether its declaration is open. */
  private weightId: string | undefined;
  private inWeight = false;
  private defaultWeight: string | undefined;
  private edge: Attributes = {};
  private weight: string | undefined;
  /** True if the weights are the edges' own `weight`, which is 1 by default. */
  private readonly usesOwnWeight: boolean;

  constructor(private readonly graph: GraphBuilder) {
    this.usesOwnWeight = graph.isWeight("weight");
    // A weight that changes over time is an <attvalue for="weight">, which need not be declared.
    if (this.usesOwnWeight) [this.weightId, this.defaultWeight] = ["weight", "1"];
  }

  open(name: string, attributes: Attributes, path: readonly string[]): void {
    const { graph } = this;
    if (name === "graph") graph.setDirection(directionOf(keywordIn(attributes, "defaultedgetype")) ?? "undirected");
    else if (name === "attributes") this.declaresEdges = attributes.class === "edge";
    else if (name === "attribute") {
      this.inWeight = this.declaresEdges && graph.isWeight(attributes.title ?? attributes.id ?? "");
      if (this.inWeight) this.weightId = attributes.id;
    } else if (name === "node") graph.node(attributes.id ?? "", attributes.label);
    else if (name === "edge") {
      this.edge = attributes;
      this.weight = this.usesOwnWeight ? attributes.weight : undefined;
    } else if (name === "attvalue" && path.at(-2) === "edge" && (attributes.for ?? attributes.id) === this.weightId) {
      if (attributes.start ?? attributes.end ?? attributes.timestamp)
        graph.note("of a link's weights at several times, the last in the file was used");
      this.weight = attributes.value;
    }
  }

  close(name: string, text: string): void {
    if (name === "default" && this.inWeight) this.defaultWeight = text;
    if (name !== "edge") return;
    const { graph } = this;
    const { source = "", target = "", type } = this.edge;
    graph.link(graph.node(source), graph.node(target), this.weight ?? this.defaultWeight, directionOf(type));
  }
}

export const format = graphFormat({
  bytesPerLink: 50,
  direction: "undirected",
  recognises: (head) => hasRoot(head, "gexf"),
  parse: (texts, graph) => parseXml(texts, graph, new GexfHandlers(graph)),
});
