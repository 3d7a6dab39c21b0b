// Maps each global id to a page number, or to the reason why links to that title are dropped (see README.md). It works
// on global ids alone and reads no title's text, so it needs about five bytes for each title.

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
import { FOREIGN, KEY, PAGE, POINTER, REDIRECT, UNCOUNTED } from "./marks.ts";

// The resolver's private marks. RESOLVED reuses the bit of POINTER_END, which `Partition` has cleared.
/** The title's entry in `next` is now its page number or drop reason, and no longer a pointer. */
const RESOLVED = 32;
/** The title leads to another through an alias. */
const ALIASED = 64;
/** The title leads to another through a guess or a fallback. */
const SUBSTITUTED = 128;
/** The number of titles whose next hops are prefetched together. */
const PREFETCH_BATCH = 128;
/** The entry in `next` of a title that points nowhere. */
const NONE = 0xffffffff;

interface ResolverOptions {
  /** `--missing keep`: a link's target that the input lacks becomes a page. */
  keepMissing: boolean;
  /** `--redirects keep`: a redirect is a page with one link. */
  keepRedirects: boolean;
}

/**
 * Follows redirects, aliases, guesses and fallbacks to their ends. Call `addPointers` for each split, then
 * `applyDeferredPointers`, then `resolve`. The resolver changes the `marks` that it is given, which are by global id.
 */
export class RedirectResolver {
  /** For each global id, the global id that it points to. `resolve` turns this array into `pageOrDrop`. */
  private readonly next: Uint32Array;
  /** These three lists hold, as pairs, the pointers that can be applied only once all aliases are known. */
  private readonly keyedRedirects = new Uint32List();
  private readonly fallbacks = new Uint32List();
  private readonly items = new Uint32List();
  /** Pairs of a title and the key of its page's id, from the split that has the title's newest record. */
  private readonly pageIds = new Uint32List();
  /** Pairs of a missing title that a redirect leads to, and the page that links to it reach in another script. */
  private readonly forLinksOnly = new Uint32List();
  /** A bitmap of the global ids that are pages, which `resolve` fills. */
  readonly pageBitmap: Uint8Array;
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

  /**
   * Adds one split's pointers. Each is a triple of a kind and two indexes into `globalIds`, except that an item's last
   * number is its Wikidata id. Splits must be added in the input's order.
   */
  addPointers(pointers: Uint32Array, globalIds: Uint32Array): void {
    const { marks, next } = this;
    for (let at = 0; at < pointers.length; at += 3) {
      const kind = pointers[at];
      const from = globalIds[pointers[at + 1]] & ID_MASK;
      const to = kind === POINTER.item ? pointers[at + 2] : globalIds[pointers[at + 2]] & ID_MASK;
      if (kind === POINTER.redirect) {
        // A redirect counts only if it comes from the title's newest record.
        if (!(globalIds[pointers[at + 1]] & IGNORE_LINKS)) next[from] = to;
      } else if (kind === POINTER.pageId) {
        if (globalIds[pointers[at + 1]] & IGNORE_LINKS) continue;
        this.pageIds.push(from);
        this.pageIds.push(to);
      } else if (kind === POINTER.alias || kind === POINTER.guess) {
        // Neither kind applies to a title with a page record. The first alias wins, and it replaces any guess.
        if (from === to || marks[from] & (kind === POINTER.alias ? PAGE | ALIASED : PAGE | ALIASED | SUBSTITUTED))
          continue;
        next[from] = to;
        marks[from] |= kind === POINTER.alias ? ALIASED : SUBSTITUTED;
      } else {
        const list =
          kind === POINTER.item ? this.items : kind === POINTER.fallback ? this.fallbacks : this.keyedRedirects;
        list.push(from);
        list.push(to);
      }
    }
  }

  /** Sets a redirect's target directly, for a caller that has all the titles itself. */
  addRedirect(from: number, to: number): void {
    this.next[from] = to;
  }

  /** After `resolve`, says whether a title has become a page. */
  isPage(id: number): boolean {
    return ((this.pageBitmap[id >>> 3] >>> (id & 7)) & 1) === 1;
  }

  /** Applies the renamings, the fallbacks and the redirects from keys. Call it once, after the last split has been added. */
  applyDeferredPointers(): void {
    const { marks, next } = this;
    // A split may have several records of a title. The last that it kept is the newest, so that one's id counts.
    forEachPair(this.pageIds, (title, key) => {
      if (!(marks[title] & REDIRECT)) next[title] = next[key] === title ? NONE : next[key];
    });
    forEachPair(this.pageIds, (title) => {
      if (next[title] !== NONE) marks[title] |= REDIRECT;
    });
    forEachPair(this.fallbacks, (written, other) => {
      if (marks[written] & (PAGE | ALIASED) || !(marks[other] & (PAGE | ALIASED))) return;
      next[written] = other;
      marks[written] |= SUBSTITUTED;
    });
    forEachPair(this.keyedRedirects, (key, target) => {
      const page = marks[key] & ALIASED ? next[key] : key;
      if (marks[page] & REDIRECT) next[page] = target;
    });
  }

  /**
   * Sends the links to missing titles on to the pages that they name in another script. `pairs` has the global ids of
   * both. As in MediaWiki, a redirect to such a title stays broken. Call it after `applyDeferredPointers`.
   */
  addOtherScripts(pairs: Uint32Array): void {
    const { marks, next } = this;
    const isRedirectTarget = new Uint8Array(marks.length);
    for (let id = 0; id < marks.length; id++)
      if (marks[id] & REDIRECT && next[id] !== NONE) isRedirectTarget[next[id]] = 1;
    forEachPair({ values: pairs }, (missing, page) => {
      if (marks[missing] & SUBSTITUTED) return;
      if (isRedirectTarget[missing]) {
        this.forLinksOnly.push(missing);
        this.forLinksOnly.push(page);
      } else {
        next[missing] = page;
        marks[missing] |= SUBSTITUTED;
      }
    });
  }

  /**
   * Returns the global id of the missing title that a link to `id` reaches within 8 hops, or -1 if it reaches none.
   * Call it after `applyDeferredPointers` and before `resolve`.
   */
  findMissingTarget(id: number): number {
    let current = id;
    for (let hops = 0; hops < 8 && this.isForwarded(current) && this.next[current] !== NONE; hops++)
      current = this.next[current];
    return this.marks[current] & (PAGE | KEY | UNCOUNTED | FOREIGN | ALIASED | SUBSTITUTED) ? -1 : current;
  }

  /**
   * Numbers the pages in the order of their global ids, and follows every chain to its end, visiting each pointer once.
   * It returns:
   * - `pageOrDrop`: each global id's page number or drop reason, with IGNORE_LINKS set if links from it do not count.
   * - `redirectLinks`: under `--redirects keep`, a link from each redirect's page to its target's `pageOrDrop`.
   * - `items`: each page's Wikidata id, if the input has any.
   */
  resolve(): { pageOrDrop: Uint32Array; redirectLinks: Links; items: Uint32Array | undefined } {
    const { marks, next } = this;
    const redirects = new LinkList(false);
    for (let id = 0; id < marks.length; id++) {
      if (this.isForwarded(id)) continue;
      const dropReason = this.dropReasonOf(marks[id]);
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
    forEachPair(this.forLinksOnly, (missing, page) => {
      next[missing] = next[page] | IGNORE_LINKS;
    });
    const items = this.items.length > 0 ? new Uint32Array(this.pageCount) : undefined;
    forEachPair(this.items, (id, itemId) => {
      if (items && next[id] < this.pageCount) items[next[id]] = itemId;
    });
    return { pageOrDrop: next, redirectLinks, items };
  }

  /** Whether links to this title go on to another title. */
  private isForwarded(id: number): boolean {
    const marks = this.marks[id];
    return (marks & (ALIASED | SUBSTITUTED)) !== 0 || ((marks & REDIRECT) !== 0 && !this.options.keepRedirects);
  }

  /** Returns the drop reason of a title that is not forwarded, or undefined if the title is a page. */
  private dropReasonOf(marks: number): number | undefined {
    if (marks & UNCOUNTED) return OTHER_NAMESPACE;
    if (marks & PAGE) return undefined;
    if (marks & FOREIGN) return OTHER_WIKI;
    return this.options.keepMissing && !(marks & KEY) ? undefined : MISSING_PAGE;
  }

  /**
   * Resolves a range of global ids. The first loop only prefetches each chain's next hop, because in a loop that short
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

function forEachPair({ values }: { values: Uint32Array }, visit: (first: number, second: number) => void): void {
  for (let at = 0; at < values.length; at += 2) visit(values[at], values[at + 1]);
}
