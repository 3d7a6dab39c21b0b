// The `tgf` format: rows of an id and a label, and then rows of two ids. In the Trivial Graph Format a line with only `#`
// divides the two. The crawls that PageRank courses hand out have a first line with the two counts instead, or
// else start each row with `n` for a node or `e` for an edge, as Kleinberg's do.
import { FinalDamage } from "../base/fault.ts";
import { shortfallFault } from "./declared-counts.ts";
import type { Head } from "./format.ts";
import type { GraphBuilder } from "./graph/builder.ts";
import { forEachLine } from "./graph/text.ts";
import { graphFormat, linesOfHead, wordsOf } from "./graph/whole-format.ts";

const COUNTS = /^\s*(\d+)\s+(\d+)\s*$/;
const isDivider = (line: string): boolean => line.trim() === "#";

/** Returns whether a line of counts is followed by rows that are numbered in order, each with a name. */
function isCounted([first, ...rest]: string[]): boolean {
  const rows = rest.slice(0, Number(COUNTS.exec(first)?.[1] ?? 0)).map(wordsOf);
  const start = rows[0]?.[0] === "0" ? 0 : 1;
  const isNamed = ([id, name]: string[], index: number): boolean => id === String(start + index) && name !== undefined;
  return rows.length > 1 && rows.every(isNamed) && rows.some(([, name]) => /[a-z\x80-\xff]{2}/i.test(name));
}

/** Matches the first two rows of a file whose rows start with a letter. */
const LETTERED = /^\s*n[ \t]+(0[ \t]+\S.*\s+n[ \t]+1|1[ \t]+\S.*\s+n[ \t]+2)[ \t]+\S/;

function recognises(head: Head): boolean {
  if (LETTERED.test(head.bytes.toString("latin1", 0, 2 ** 12))) return true;
  if (/\.tgf(\.\w+)?$/i.test(head.name)) return true;
  if (isCounted(linesOfHead(head, /^$/, 2 ** 12))) return true;
  if (!head.bytes.includes("#") || !/[\r\n]#[ \t]*[\r\n]/.test(head.bytes.toString("latin1"))) return false;
  const lines = linesOfHead(head, /^$/);
  const divider = lines.findIndex(isDivider);
  const rowsOf = (some: string[]): string[][] => some.map(wordsOf).filter((words) => words.length > 0);
  const [nodes, links] = [rowsOf(lines.slice(0, divider)), rowsOf(lines.slice(divider + 1))];
  const ids = new Set(nodes.map(([id]) => id));
  // A list of links may also have an empty comment in its middle.
  const couldBeLinks = nodes.every(([id, second]) => (second !== id && ids.has(second)) || id.startsWith("#"));
  const linksFit = links.length > 0 && links.every(([source, target]) => ids.has(source) && ids.has(target));
  return ids.size === nodes.length && linksFit && !couldBeLinks;
}

async function parse(texts: AsyncIterable<string>, graph: GraphBuilder): Promise<void> {
  graph.requireValueAsWeight();
  let counts: { nodes: number; links: number } | undefined;
  let isLettered = false;
  let [nodes, links, inLinks] = [0, 0, false];
  function addRow(row: string, isLink: boolean): void {
    const [first = "", second = "", third] = wordsOf(row);
    if (isLink) {
      graph.link(graph.node(first), graph.node(second), third);
      links++;
    } else {
      graph.node(first, row.trim().slice(first.length).trim());
      nodes++;
    }
  }
  function addLine(written: string): void {
    const line = written.trim();
    if (line === "") return;
    if (isLettered) {
      if (!/^[ne]\s/.test(line)) throw graph.syntaxError("as a crawl", "this row starts with neither n nor e");
      addRow(line.slice(1), line[0] === "e");
    } else if (isDivider(line)) inLinks = true;
    else addRow(line, inLinks || nodes === counts?.nodes);
  }
  // The first lines are held back until they show whether the very first is a line of counts.
  let start: Map<number, string> | undefined = new Map();
  function addStart(held: Map<number, string>): void {
    start = undefined;
    const lines = [...held.values()];
    isLettered = LETTERED.test(lines.join("\n"));
    const [, nodeCount, linkCount] = (isCounted(lines) && COUNTS.exec(lines[0])) || [];
    if (nodeCount) counts = { nodes: Number(nodeCount), links: Number(linkCount) };
    for (const [number, line] of [...held].slice(counts ? 1 : 0)) {
      graph.place.line = number;
      addLine(line);
    }
  }
  await forEachLine(texts, graph.place, (line) => {
    if (!start) addLine(line);
    else if (line.trim() !== "" && start.set(graph.place.line ?? 0, line).size === 20) addStart(start);
  });
  if (start) addStart(start);
  if (counts && nodes < counts.nodes) throw new FinalDamage(shortfallFault(nodes, counts.nodes, "page"));
  if (counts && links < counts.links) throw new FinalDamage(shortfallFault(links, counts.links, "link"));
  if (!counts && !inLinks && links === 0)
    throw graph.cutOff(isLettered ? "before its links" : "before the # that starts its links");
}

export const format = graphFormat({ bytesPerLink: 14, direction: "directed", looksLikeTable: true, recognises, parse });
