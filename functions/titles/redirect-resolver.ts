// Decides what every distinct title of the input comes to: a page's number, or the reason why links to it are dropped.
// A title is known here by its slot alone, so this takes five bytes a title and no text.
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
import { FOREIGN, KEY, PAGE, POINTER, REDIRECT, UNCOUNTED } from "./flags.ts";

/** `next` holds the title's outcome by now, and no longer its pointer. */
const SETTLED = 32;
const ALIASED = 64;
/** By a guess or a fallback. */
const STANDS_IN = 128;
/** Slots whose chains are fetched together. */
const BATCH = 128;
const NONE = 0xffffffff;

export interface Rules {
  keepMissing: boolean;
  keepRedirects: boolean;
}

export class RedirectResolver {
  /** Each slot's pointer at first, and its outcome in the end. */
  private readonly next: Uint32Array;
  /** Pointers that can be judged only once all aliases are known, as pairs. */
  private readonly keyedRedirects = new Uint32List();
  private readonly fallbacks = new Uint32List();
  private readonly items = new Uint32List();
  /** The slots that are pages, as one bit each. */
  readonly ranked: Uint8Array;
  pages = 0;
  /** Kept only so that the loads of `followSome` are not optimised away. */
  private loaded = 0;

  constructor(
    private readonly marks: Uint8Array,
    private readonly rules: Rules,
  ) {
    this.next = new Uint32Array(marks.length).fill(NONE);
    this.ranked = new Uint8Array(Math.ceil(marks.length / 8));
  }

  /** Takes one split's pointers; `slots` gives the slot of each end. Splits come in the input's order. */
  add(pointers: Uint32Array, slots: Uint32Array): void {
    const { marks, next } = this;
    for (let at = 0; at < pointers.length; at += 3) {
      const kind = pointers[at];
      const from = slots[pointers[at + 1]] & ID_MASK;
      const to = kind === POINTER.item ? pointers[at + 2] : slots[pointers[at + 2]] & ID_MASK;
      if (kind === POINTER.redirect) {
        if (!(slots[pointers[at + 1]] & IGNORE_LINKS)) next[from] = to;
      } else if (kind === POINTER.alias || kind === POINTER.guess) {
        if (from === to || marks[from] & (kind === POINTER.alias ? PAGE | ALIASED : PAGE | ALIASED | STANDS_IN))
          continue;
        next[from] = to;
        marks[from] |= kind === POINTER.alias ? ALIASED : STANDS_IN;
      } else {
        const list =
          kind === POINTER.item ? this.items : kind === POINTER.fallback ? this.fallbacks : this.keyedRedirects;
        list.push(from);
        list.push(to);
      }
    }
  }

  /** Call it once all pointers are in. */
  applyDeferredPointers(): void {
    const { marks, next } = this;
    eachPair(this.fallbacks, (written, other) => {
      if (marks[written] & (PAGE | ALIASED) || !(marks[other] & (PAGE | ALIASED))) return;
      next[written] = other;
      marks[written] |= STANDS_IN;
    });
    eachPair(this.keyedRedirects, (key, target) => {
      const page = marks[key] & ALIASED ? next[key] : key;
      if (marks[page] & REDIRECT) next[page] = target;
    });
  }

  /** After `join`: the missing title that links to `slot` lead to within a few hops, or -1. */
  missingBehind(slot: number): number {
    let at = slot;
    for (let hops = 0; hops < 8 && this.passesOn(at) && this.next[at] !== NONE; hops++) at = this.next[at];
    return this.marks[at] & (PAGE | KEY | UNCOUNTED | FOREIGN | ALIASED | STANDS_IN) ? -1 : at;
  }

  /** Numbers the pages in the order of their slots, and follows every chain to its end, each pointer once. */
  resolve(): { outcomes: Uint32Array; redirectLinks: Links; items: Uint32Array | undefined } {
    const { marks, next } = this;
    const redirects = new LinkList(false);
    for (let slot = 0; slot < marks.length; slot++) {
      if (this.passesOn(slot)) continue;
      const dropped = this.reasonToDrop(marks[slot]);
      if (dropped === undefined) {
        this.ranked[slot >>> 3] |= 1 << (slot & 7);
        if (marks[slot] & REDIRECT && next[slot] !== NONE) redirects.add(this.pages, next[slot]);
      }
      const muted = dropped !== undefined || (marks[slot] & (PAGE | REDIRECT)) !== PAGE;
      next[slot] = (dropped ?? this.pages++) + (muted ? IGNORE_LINKS : 0);
      marks[slot] |= SETTLED;
    }
    const path = new Uint32List();
    for (let start = 0; start < marks.length; start += BATCH)
      this.followSome(start, Math.min(marks.length, start + BATCH), path);

    const redirectLinks = redirects.links;
    for (let at = 1; at < redirectLinks.pairs.length; at += 2)
      redirectLinks.pairs[at] = next[redirectLinks.pairs[at]] & ID_MASK;
    const items = this.items.length > 0 ? new Uint32Array(this.pages) : undefined;
    eachPair(this.items, (slot, id) => {
      if (items && next[slot] < this.pages) items[next[slot]] = id;
    });
    return { outcomes: next, redirectLinks, items };
  }

  private passesOn(slot: number): boolean {
    const marks = this.marks[slot];
    return (marks & (ALIASED | STANDS_IN)) !== 0 || ((marks & REDIRECT) !== 0 && !this.rules.keepRedirects);
  }

  private reasonToDrop(marks: number): number | undefined {
    if (marks & UNCOUNTED) return OTHER_NAMESPACE;
    if (marks & PAGE) return undefined;
    if (marks & FOREIGN) return OTHER_WIKI;
    return this.rules.keepMissing && !(marks & KEY) ? undefined : MISSING_PAGE;
  }

  /** The first loop only loads each chain's next step: in so short a loop the cache misses overlap. */
  private followSome(start: number, end: number, path: Uint32List): void {
    const { marks, next } = this;
    for (let slot = start; slot < end; slot++) {
      const to = Math.min(next[slot], marks.length - 1);
      this.loaded |= marks[to] | next[to];
    }
    for (let slot = start; slot < end; slot++) if (!(marks[slot] & SETTLED)) this.follow(slot, path);
  }

  private follow(start: number, path: Uint32List): void {
    const { marks, next } = this;
    let at = start;
    // Each slot on the way counts as broken for now, which is the right answer if the way comes back to it.
    while (at !== NONE && !(marks[at] & SETTLED)) {
      const to = next[at];
      path.push(at);
      next[at] = BROKEN_REDIRECT + IGNORE_LINKS;
      marks[at] |= SETTLED;
      at = to;
    }
    let outcome = at === NONE ? BROKEN_REDIRECT + IGNORE_LINKS : next[at];
    while (path.length > 0) {
      const slot = path.pop();
      if (marks[slot] & REDIRECT) outcome |= IGNORE_LINKS;
      next[slot] = outcome;
    }
  }
}

function eachPair({ values }: Uint32List, visit: (first: number, second: number) => void): void {
  for (let at = 0; at < values.length; at += 2) visit(values[at], values[at + 1]);
}
