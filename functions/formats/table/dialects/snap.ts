// SNAP's files start with comments such as "# Undirected graph: as-skitter.txt" and "# Nodes: 7 Edges: 8". Their ids have
// gaps, so the count of nodes declares no pages.
import type { Dialect } from "./dialect.ts";

export const snap: Dialect = ({ head, preamble: { comments } }, options) => {
  const undirected = head.undirected || comments.some((comment) => /^\s*undirected (graph|network)\b/i.test(comment));
  const rows = comments.map((comment) => /^\s*Nodes: \d+\s+Edges: (\d+)\s*$/.exec(comment)?.[1]).find(Boolean);
  const remarks: string[] = [];
  if (undirected) remarks.push("the graph is said to be undirected, so each link goes both ways");
  else if (!options.undirected && comments.some((comment) => /\bundirected\b/i.test(comment)))
    remarks.push('a comment says "undirected", but each row was read as a link one way (--undirected changes that)');
  return { layout: { ...(undirected && { undirected }), ...(rows && { rows: Number(rows) }) }, remarks };
};
