// Decides which of its pointers each title follows, since a title may have several and some depend on other titles.

import { Uint32List } from "../base/arrays.ts";
import { ALIASED, PAGE, POINTER, REDIRECT, SUBSTITUTED } from "./marks.ts";

/** The entry in `next` of a title that points nowhere. */
export const NONE = 0xffffffff;

export function forEachPair(values: Uint32Array, visit: (first: number, second: number) => void): void {
  for (let at = 0; at < values.length; at += 2) visit(values[at], values[at + 1]);
}

function pushPair(list: Uint32List, first: number, second: number): void {
  list.push(first);
  list.push(second);
}

/**
 * Call `add` for each pointer in the input's order, then `applyDeferred`. The class changes the `marks` that it is given.
 * A pointer may lead to an id beyond those marks, except a fallback or a page's id.
 */
export class Pointers {
  /** For each id, the id that it points to. */
  readonly next: Uint32Array;
  /** These lists hold, as pairs, the pointers that can be applied only once all aliases are known. */
  private readonly keyedRedirects = new Uint32List();
  private readonly fallbacks = new Uint32List();
  private readonly items = new Uint32List();
  /** Pairs of a title and the key of its page's id, from the split that has the title's newest record. */
  private readonly pageIds = new Uint32List();

  constructor(readonly marks: Uint8Array) {
    this.next = new Uint32Array(marks.length).fill(NONE);
  }

  /** For an item, `to` is its Wikidata id. */
  add(kind: number, from: number, to: number): void {
    const { marks, next } = this;
    if (kind === POINTER.redirect) next[from] = to;
    else if (kind === POINTER.alias || kind === POINTER.guess) {
      // Neither kind applies to a title with a page record. The first alias wins, and it replaces any guess.
      if (from === to || marks[from] & (kind === POINTER.alias ? PAGE | ALIASED : PAGE | ALIASED | SUBSTITUTED)) return;
      next[from] = to;
      marks[from] |= kind === POINTER.alias ? ALIASED : SUBSTITUTED;
    } else if (kind === POINTER.pageId) pushPair(this.pageIds, from, to);
    else if (kind === POINTER.fallback) pushPair(this.fallbacks, from, to);
    else pushPair(kind === POINTER.item ? this.items : this.keyedRedirects, from, to);
  }

  /** Applies the renamings, the fallbacks and the redirects from keys. */
  applyDeferred(): void {
    const { marks, next } = this;
    // A split may have several records of a title. The last that it kept is the newest, so that one's id counts.
    forEachPair(this.pageIds.values, (title, key) => {
      if (!(marks[title] & REDIRECT)) next[title] = next[key] === title ? NONE : next[key];
    });
    forEachPair(this.pageIds.values, (title) => {
      if (next[title] !== NONE) marks[title] |= REDIRECT;
    });
    forEachPair(this.fallbacks.values, (written, other) => {
      if (marks[written] & (PAGE | ALIASED) || !(marks[other] & (PAGE | ALIASED))) return;
      next[written] = other;
      marks[written] |= SUBSTITUTED;
    });
    forEachPair(this.keyedRedirects.values, (key, target) => {
      const page = this.titleOf(key);
      if (page < marks.length && marks[page] & REDIRECT) next[page] = target;
    });
  }

  /**
   * Sends the links to missing titles on to the pages that they name in another script. `pairs` has the ids of both. As in
   * MediaWiki, a redirect to such a title stays broken, so the pairs with a redirect's target are not applied but
   * returned: they hold for links only. Call it after `applyDeferred`.
   */
  addOtherScripts(pairs: Uint32Array): Uint32Array {
    const { marks, next } = this;
    const isRedirectTarget = new Uint8Array(marks.length);
    for (let id = 0; pairs.length > 0 && id < marks.length; id++)
      if (marks[id] & REDIRECT && next[id] < marks.length) isRedirectTarget[next[id]] = 1;
    const forLinksOnly = new Uint32List();
    forEachPair(pairs, (missing, page) => {
      if (marks[missing] & SUBSTITUTED) return;
      if (isRedirectTarget[missing]) return pushPair(forLinksOnly, missing, page);
      next[missing] = page;
      marks[missing] |= SUBSTITUTED;
    });
    return forLinksOnly.values;
  }

  /** Visits each title that has been given a Wikidata item, itself or through its key, in the input's order. */
  forEachItem(visit: (title: number, item: number) => void): void {
    forEachPair(this.items.values, (key, item) => visit(this.titleOf(key), item));
  }

  private titleOf(key: number): number {
    return this.marks[key] & ALIASED ? this.next[key] : key;
  }
}
