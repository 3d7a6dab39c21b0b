// The `metis` format. The first row has the counts of pages and of undirected links, and row i below it has the neighbours
// of page i. So an empty row is a page without links, and each link is listed from both its ends.
import { sum } from "../base/arrays.ts";
import { FinalDamage } from "../base/fault.ts";
import { groupDigits, quoteInput } from "../base/wording.ts";
import { pagesUpTo, shortfallFault } from "./declared-counts.ts";
import type { Head } from "./format.ts";
import type { GraphBuilder } from "./graph/builder.ts";
import { forEachLine } from "./graph/text.ts";
import { graphFormat, linesOfHead, wordsOf } from "./graph/whole-format.ts";

const COMMENT = /^\s*%/;
const HEADER = /^\s*(\d+)\s+(\d+)(?:\s+([01]{1,3})(?:\s+(\d+))?)?\s*$/;

const ENOUGH_ROWS = 20;
/** Most lists of links show within so many bytes that they are not symmetric, which spares a look at the rest. */
const GLANCE_BYTES = 2 ** 9;

interface Header {
  pages: number;
  links: number;
  /** How many numbers at a row's start describe the page itself. */
  skipped: number;
  /** It is 2 if a weight follows each neighbour, and otherwise 1. */
  stride: number;
}

/** The third number's digits say whether there are vertex sizes, vertex weights and edge weights. */
function headerOf(line: string): Header | undefined {
  const [, pages, links, digits = "0", weightsPerPage = "1"] = HEADER.exec(line) ?? [];
  if (pages === undefined) return undefined;
  const [sizes, pageWeights, linkWeights] = [...digits.padStart(3, "0")].map(Number);
  const skipped = sizes + pageWeights * Number(weightsPerPage);
  return { pages: Number(pages), links: Number(links), skipped, stride: 1 + linkWeights };
}

/** Returns the neighbours that a row lists. */
function neighboursIn(row: string[], { skipped, stride }: Header): Set<number> {
  return new Set(row.filter((_, at) => at >= skipped && (at - skipped) % stride === 0).map(Number));
}

/** Returns whether each link in the first rows is within the declared pages, and is listed from both ends. */
function isSymmetric(lists: Set<number>[], wholeRows: number, pages: number): boolean {
  const fits = (page: number, other: number): boolean =>
    other >= 1 && other <= pages && page <= pages && (other > wholeRows || lists[other - 1]?.has(page));
  return lists.every((list, row) => [...list].every((other) => fits(row + 1, other)));
}

/** Returns the words of each row below the counts. */
function rowsOf(lines: string[]): string[][] {
  return lines
    .filter((line) => !COMMENT.test(line))
    .slice(1)
    .map(wordsOf);
}

/** Returns the first rows below the counts. A hub's row may be longer than the head, and then only its start is there. */
function sampleRows(head: Head): { rows: string[][]; isCut: boolean } {
  const rows = rowsOf(linesOfHead(head, COMMENT, 2 ** 15));
  if (rows.length >= ENOUGH_ROWS) return { rows, isCut: false };
  const bytes = head.whole
    ? head.bytes
    : head.bytes.subarray(0, Math.max(head.bytes.lastIndexOf(" "), head.bytes.lastIndexOf("\t")));
  return { rows: rowsOf(linesOfHead({ ...head, bytes, whole: true }, COMMENT)), isCut: !head.whole };
}

/** The rows are just numbers, so the evidence is that they are symmetric and that they fit the counts. */
function recognises(head: Head): boolean {
  const glance = linesOfHead(head, COMMENT, GLANCE_BYTES);
  const header = headerOf(glance[0] ?? "");
  if (!header) return false;
  const first = rowsOf(glance).map((row) => neighboursIn(row, header));
  if (!isSymmetric(first, first.length, header.pages)) return false;
  const { rows, isCut } = sampleRows(head);
  const lists = rows.map((row) => neighboursIn(row, header));
  if (!isSymmetric(lists, lists.length - Number(isCut), header.pages)) return false;

  const isNamed = /\.(graph|metis)(\.\w+)?$/i.test(head.name);
  const hasLink = lists.some((list, row) => list.size > 0 && !list.has(row + 1));
  // Pairs of large numbers are symmetric only because none of them points into the sample.
  const showsSymmetry = lists.some((list) => [...list].some((other) => other <= lists.length));
  if (isNamed && hasLink && (showsSymmetry || rows.some((row) => row.length !== 2))) return true;

  const entries = sum(lists.map((list) => list.size));
  const isExact = entries === 2 * header.links && entries > 0;
  const widths = new Set(rows.map((row) => row.length).filter(Boolean));
  const couldBeLinks = widths.size === 1 && (widths.has(2) || widths.has(3));
  if (couldBeLinks) return isExact && header.pages > 4;
  return isExact || (widths.size > 0 && (rows.length > 2 || isCut) && entries < 2 * header.links);
}

async function parse(texts: AsyncIterable<string>, graph: GraphBuilder): Promise<void> {
  graph.requireValueAsWeight();
  let header: Header | undefined;
  let [page, ends] = [0, 0];
  await forEachLine(texts, graph.place, (line) => {
    if (COMMENT.test(line) || (!header && line.trim() === "")) return;
    if (!header) {
      header = headerOf(line);
      if (!header) throw graph.syntaxError("METIS", `${quoteInput(line)} is no row of counts`);
      return graph.declare(pagesUpTo(header.pages));
    }
    const { pages, skipped, stride } = header;
    const words = wordsOf(line);
    if (++page > pages && words.length > 0)
      throw graph.syntaxError("METIS", `it declares only ${groupDigits(pages)} rows`);
    for (let at = skipped; at < words.length; at += stride) {
      const neighbour = Number(words[at]);
      if (!Number.isInteger(neighbour) || neighbour < 1 || neighbour > pages)
        throw graph.syntaxError("METIS", `${quoteInput(words[at])} is no page from 1 to ${groupDigits(pages)}`);
      if (at + stride > words.length) throw graph.syntaxError("METIS", "the last neighbour has no weight");
      graph.link(
        graph.numberedNode(page),
        graph.numberedNode(neighbour),
        stride > 1 ? words[at + 1] : undefined,
        "directed",
      );
      ends += neighbour === page ? 2 : 1;
    }
  });
  if (!header) throw graph.cutOff("before its row of counts");
  if (ends < 2 * header.links) throw new FinalDamage(shortfallFault(Math.floor(ends / 2), header.links, "link"));
}

export const format = graphFormat({ bytesPerLink: 7, direction: "directed", looksLikeTable: true, recognises, parse });
