// Decides which nodes a JSON graph's links mean. An end may be a node's id, its position in the list, or its label.
import { formatCount, quoteInput } from "../../base/wording.ts";
import { Dictionary } from "../../titles/dictionary.ts";
import type { TitleId } from "../../titles/sink.ts";
import { type TitleList, titleAt } from "../../titles/title-list.ts";
import type { GraphBuilder } from "../graph/builder.ts";

export interface ListedGraph {
  /** The texts of the ids and the ends. `nodes` and `ends` are indexes into it. */
  texts: TitleList;
  /** Each node's id or, if it has none, its label. */
  nodes: Uint32Array;
  labels: string[];
  ends: Uint32Array;
  allNodesHaveIds: boolean;
  allEndsAreNumbers: boolean;
}

type Naming = "id" | "position" | "label";

/** Returns the values that occur among `indexes`, each once. */
function distinct(indexes: Uint32Array, size: number): number[] {
  const occurs = new Uint8Array(size);
  for (const index of indexes) occurs[index] = 1;
  return [...occurs.keys()].filter((index) => occurs[index]);
}

/** Returns a function that gives the position of the node with a label, unless no node or several have it. */
function labelFinder(labels: string[]): (label: string) => number | undefined {
  const known = new Dictionary();
  const positions: (number | undefined)[] = [];
  for (const [position, label] of labels.entries()) {
    const index = known.addText(label);
    positions[index] = index < positions.length ? undefined : position;
  }
  return (label) => positions[known.addText(label)];
}

/** `ends` are the distinct ends, and `strangers` are those that are no node's id. */
function namingOf(listed: ListedGraph, ends: string[], strangers: string[], graph: GraphBuilder): Naming {
  const { nodes, labels, allNodesHaveIds, allEndsAreNumbers } = listed;
  if (nodes.length === 0) return "id";
  if (allEndsAreNumbers && !allNodesHaveIds) return "position";
  if (strangers.length === 0) return "id";
  const noneIsId = strangers.length === ends.length;
  if ((allEndsAreNumbers || noneIsId) && ends.every((end) => /^\d+$/.test(end) && Number(end) < nodes.length)) {
    if (!noneIsId)
      graph.note(`no node has the id ${strangers[0]}, so links were read as positions in the list of nodes`);
    return "position";
  }
  const positionOf = labelFinder(labels);
  if (ends.every((end) => positionOf(end) !== undefined)) return "label";
  const example = quoteInput(strangers[0]);
  if (noneIsId)
    throw graph.fault(
      "has links that name none of its nodes",
      `no node has the id ${example}`,
      'Give each node an "id".',
    );
  graph.note(`links name ${formatCount(strangers.length, "page")} that the list of nodes lacks, such as ${example}`);
  return "id";
}

/** Adds the pages, and returns the local id for each index that occurs in `listed.ends`. */
export function addPages(listed: ListedGraph, graph: GraphBuilder): Uint32Array {
  const { texts, nodes, labels } = listed;
  const size = texts.bounds.length - 1;
  const isNode = new Uint8Array(size);
  for (const node of nodes) isNode[node] = 1;
  const indexes = distinct(listed.ends, size);
  const ends = indexes.map((index) => titleAt(texts, index));
  const naming = namingOf(
    listed,
    ends,
    ends.filter((_, at) => !isNode[indexes[at]]),
    graph,
  );

  // Nodes that are told apart by position stay apart, even if their ids or labels repeat.
  const idsServe = naming === "id" || (listed.allNodesHaveIds && distinct(nodes, size).length === nodes.length);
  const pages = labels.map((label, at) => graph.node((idsServe && titleAt(texts, nodes[at])) || String(at), label));
  const positionOf = naming === "label" ? labelFinder(labels) : Number;
  const pageOf = (end: string): TitleId => {
    const page = naming === "id" ? graph.node(end) : pages[positionOf(end) ?? -1];
    if (page !== undefined) return page;
    throw graph.fault(`has a link to node ${end}`, `it lists ${formatCount(pages.length, "node")}, counted from 0`);
  };
  const found = new Uint32Array(size);
  for (const [at, end] of ends.entries()) found[indexes[at]] = pageOf(end);
  return found;
}
