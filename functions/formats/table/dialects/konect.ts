// KONECT's files start with "% sym", "% asym" or "% bip", and most go on with "% LINKS LEFT RIGHT": the counts of the rows,
// and of the pages in each column. Pages are numbered from 1. In a bipartite file, each column has its own numbers.
import { pagesUpTo } from "../../declared-counts.ts";
import { type Dialect, idRange } from "./dialect.ts";

const REMARKS: Record<string, string[]> = {
  asym: [],
  sym: ["the file calls its graph symmetric, so each link goes both ways"],
  bip: ['the file calls its graph bipartite, so "left 1" and "right 1" are two pages, and each link goes both ways'],
};

export const konect: Dialect = ({
  preamble: {
    foreignComments: [first = "", second = ""],
  },
  rows,
}) => {
  const kind = /^%\s*(sym|asym|bip)(\s+[a-z]+){0,3}\s*$/.exec(first)?.[1];
  if (!kind) return undefined;
  const [links, left, right] = /^%\s*(\d+)\s+(\d+)\s+(\d+)\s*$/.exec(second)?.slice(1).map(Number) ?? [];
  const prefixes: [string, string] | undefined = kind === "bip" ? ["left ", "right "] : undefined;
  // Copies of these files on other sites may have been renumbered under the old counts.
  const { min, max } = idRange(rows);
  const size = Math.max(left, right);
  const declared = prefixes ? [pagesUpTo(left, prefixes[0]), pagesUpTo(right, prefixes[1])] : [pagesUpTo(size)];
  return {
    layout: {
      undirected: kind !== "asym",
      prefixes,
      rows: links,
      pages: min >= 1 && max <= size ? declared : undefined,
    },
    remarks: REMARKS[kind],
    hasValue: true,
  };
};
