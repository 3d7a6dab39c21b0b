// Maps each title to a page number, or to the reason why links to it are dropped, for a caller that has all titles in
// memory. It reads no title's text, and needs about five bytes for each. hop-table.ts and chains.ts do the same by the
// same rules, divided among the partitions.

import { Uint32List } from "../base/arrays.ts";
import { LinkList, type Links } from "../graph/links.ts";
import {
  BROKEN_REDIRECT,
  ID_MASK,
  IGNORE_LINKS,
  MISSING_PAGE,
  OTHER_NAMESPACE,
  OTHER_WIKI,
} from "../graph/page-numbers.ts";
import { ALIASED, FOREIGN, KEY, PAGE, REDIRECT, SUBSTITUTED, UNCOUNTED } from "./marks.ts";
import { NONE } from "./pointers.ts";

/** This private mark says that a title's entry in `next` is now its page number or drop reason, and no longer a pointer. */
const RESOLVED = 32;
/** The number of titles whose next hops are prefetched together. */
const PREFETCH_BATCH = 128;
/** A link counts for a missing title if it reaches it within this many hops. */
export const MAX_WANTED_HOPS = 8;

export interface ResolverOptions {
  /** `--missing keep`: a link's target that the input lacks becomes a page. */
  keepMissing: boolean;
  /** `--redirects keep`: a redirect is a page with one link. */
  keepRedirects: boolean;
}

/** Says whether links to a title with these marks go on to another title. */
export function isForwarded(marks: number, { keepRedirects }: ResolverOptions): boolean {
  return (marks & (ALIASED | SUBSTITUTED)) !== 0 || ((marks & REDIRECT) !== 0 && !keepRedirects);
}

/** Returns the drop reason of a title that is not forwarded, or undefined if the title is a page. */
export function dropReasonOf(marks: number, { keepMissing }: ResolverOptions): number | undefined {
  if (marks & UNCOUNTED) return OTHER_NAMESPACE;
  if (marks & PAGE) return undefined;
  if (marks & FOREIGN) return OTHER_WIKI;
  return keepMissing && !(marks & KEY) ? undefined : MISSING_PAGE;
}

/** Follows redirects to their ends. Call `addRedirect` for each, then `resolve`. It changes the `marks` that it is given. */
export class RedirectResolver {
  /** For each id, the id that it points to. `resolve` turns this array into `pageOrDrop`. */
  private readonly next: Uint32Array;
  /** A bitmap of the ids that are pages, which `resolve` fills. */
  private readonly pageBitmap: Uint8Array;
  /** The number of pages numbered so far. */
  private pageCount = 0;
  /** This is written only so that the prefetching loads in `followBatch` are not optimised away. */
  private prefetched = 0;

  constructor(
    private readonly marks: Uint8Array,
    private readonly options: ResolverOptions,
  ) {
    this.next = new Uint32Array(marks.length).fill(NONE);
    this.pageBitmap = new Uint8Array(Math.ceil(marks.length / 8));
  }

  addRedirect(from: number, to: number): void {
    this.next[from] = to;
  }

  /** After `resolve`, says whether a title has become a page. */
  isPage(id: number): boolean {
    return ((this.pageBitmap[id >>> 3] >>> (id & 7)) & 1) === 1;
  }

  /** Returns the missing title that a link to `id` reaches, or -1 if there is none. Call it before `resolve`. */
  findMissingTarget(id: number): number {
    let current = id;
    for (
      let hops = 0;
      hops < MAX_WANTED_HOPS && isForwarded(this.marks[current], this.options) && this.next[current] !== NONE;
      hops++
    )
      current = this.next[current];
    return this.marks[current] & (PAGE | KEY | UNCOUNTED | FOREIGN | ALIASED | SUBSTITUTED) ? -1 : current;
  }

  /**
   * Numbers the pages in the order of their ids, and follows every chain to its end, visiting each pointer once.
   * It returns:
   * - `pageOrDrop`: each id's page number or drop reason, with IGNORE_LINKS set if links from it do not count.
   * - `redirectLinks`: under `--redirects keep`, a link from each redirect's page to its target's `pageOrDrop`.
   */
  resolve(): { pageOrDrop: Uint32Array; redirectLinks: Links } {
    const { marks, next } = this;
    const redirects = new LinkList(false);
    for (let id = 0; id < marks.length; id++) {
      if (isForwarded(marks[id], this.options)) continue;
      const dropReason = dropReasonOf(marks[id], this.options);
      if (dropReason === undefined) {
        this.pageBitmap[id >>> 3] |= 1 << (id & 7);
        if (marks[id] & REDIRECT && next[id] !== NONE) redirects.add(this.pageCount, next[id]);
      }
      // Parsed links count only if their source is a page with a record that is not a redirect.
      const ignoreLinks = dropReason !== undefined || (marks[id] & (PAGE | REDIRECT)) !== PAGE;
      next[id] = (dropReason ?? this.pageCount++) + (ignoreLinks ? IGNORE_LINKS : 0);
      marks[id] |= RESOLVED;
    }
    const path = new Uint32List();
    for (let start = 0; start < marks.length; start += PREFETCH_BATCH)
      this.followBatch(start, Math.min(marks.length, start + PREFETCH_BATCH), path);

    const redirectLinks = redirects.links;
    for (let at = 1; at < redirectLinks.pairs.length; at += 2)
      redirectLinks.pairs[at] = next[redirectLinks.pairs[at]] & ID_MASK;
    return { pageOrDrop: next, redirectLinks };
  }

  /**
   * Resolves a range of ids. The first loop only prefetches each chain's next hop, because in a loop that short
   * the cache misses overlap.
   */
  private followBatch(start: number, end: number, path: Uint32List): void {
    const { marks, next } = this;
    for (let id = start; id < end; id++) {
      const to = Math.min(next[id], marks.length - 1);
      this.prefetched |= marks[to] | next[to];
    }
    for (let id = start; id < end; id++) if (!(marks[id] & RESOLVED)) this.followChain(id, path);
  }

  /** Follows one chain to its end, and gives every title on it the result. `path` is an empty stack for reuse. */
  private followChain(start: number, path: Uint32List): void {
    const { marks, next } = this;
    let current = start;
    // Each title on the path is provisionally marked as a broken redirect, which is correct if the chain is a cycle.
    while (current !== NONE && !(marks[current] & RESOLVED)) {
      const to = next[current];
      path.push(current);
      next[current] = BROKEN_REDIRECT + IGNORE_LINKS;
      marks[current] |= RESOLVED;
      current = to;
    }
    let pageOrDrop = current === NONE ? BROKEN_REDIRECT + IGNORE_LINKS : next[current];
    while (path.length > 0) {
      const id = path.pop();
      // Links from an alias count as its page's links, unless the chain passes through a redirect on the way.
      if (marks[id] & REDIRECT) pageOrDrop |= IGNORE_LINKS;
      next[id] = pageOrDrop;
    }
  }
}
