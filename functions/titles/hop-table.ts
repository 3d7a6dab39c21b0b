// A partition's hop table says where a link to each of its titles goes next. The low 31 bits of an entry are one of:
//
//   below FIRST_PAGE   the global id of the title that the link goes on to
//   from FIRST_PAGE    FIRST_PAGE plus the title's index among the partition's pages
//   from FIRST_DROP    the reason why the link is dropped, or WANTED
//
// IGNORE_LINKS is set if links from the title, or from any title that leads through it, do not count.

import { Uint32List } from "../base/arrays.ts";
import { LIMITS } from "../base/limits.ts";
import { BROKEN_REDIRECT, FIRST_DROP, IGNORE_LINKS, MISSING_PAGE } from "../graph/page-numbers.ts";
import { KEY, PAGE, REDIRECT } from "./marks.ts";
import type { PartitionPointers } from "./partition-pointers.ts";
import { NONE } from "./pointers.ts";
import { dropReasonOf, isForwarded, type ResolverOptions } from "./redirect-resolver.ts";

export const FIRST_PAGE = LIMITS.pages;
/** The drop reason MISSING_PAGE, for a title that could be a page and so counts among the most wanted. */
export const WANTED = 0x7fffffff;

export interface HopTable {
  hops: Uint32Array;
  pages: number;
  /** Under `--redirects keep`, pairs of a redirect's index among the pages and its target's global id. */
  keptRedirects: Uint32Array;
  /** Pairs of a missing title's id in the partition, and the global id of the page that only links to it reach. */
  forLinksOnly: Uint32Array;
}

export function hopTableOf({ ids, pointers, forLinksOnly }: PartitionPointers, options: ResolverOptions): HopTable {
  const { marks, next } = pointers;
  const hops = new Uint32Array(ids.titles);
  const kept = new Uint32List();
  let pages = 0;
  for (let id = 0; id < hops.length; id++) {
    if (isForwarded(marks[id], options)) {
      // Links from an alias count as its page's links, unless the chain passes through a redirect on the way.
      const target = next[id] === NONE ? BROKEN_REDIRECT : ids.globalIdOf(next[id]);
      hops[id] = target | (marks[id] & REDIRECT ? IGNORE_LINKS : 0);
      continue;
    }
    const reason = dropReasonOf(marks[id], options);
    if (reason !== undefined) {
      hops[id] = (reason === MISSING_PAGE && !(marks[id] & KEY) ? WANTED : reason) | IGNORE_LINKS;
      continue;
    }
    if (marks[id] & REDIRECT && next[id] !== NONE) {
      kept.push(pages);
      kept.push(ids.globalIdOf(next[id]));
    }
    // Parsed links count only if their source is a page with a record that is not a redirect.
    hops[id] = (FIRST_PAGE + pages++) | ((marks[id] & (PAGE | REDIRECT)) === PAGE ? 0 : IGNORE_LINKS);
  }
  return {
    hops,
    pages,
    keptRedirects: kept.values,
    forLinksOnly: forLinksOnly.map((number, at) => (at % 2 === 0 ? number : ids.globalIdOf(number))),
  };
}

/** Returns the Wikidata id of each of the partition's pages, or 0. A kept redirect has none. */
export function itemsOf({ pointers }: PartitionPointers, { hops, pages }: HopTable): Uint32Array {
  const items = new Uint32Array(pages);
  pointers.forEachItem((title, item) => {
    if (title < hops.length && hops[title] >= FIRST_PAGE && hops[title] < FIRST_DROP)
      items[hops[title] - FIRST_PAGE] = item;
  });
  return items;
}
