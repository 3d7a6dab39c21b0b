import { growArray } from "../base/arrays.ts";
import type { LinkList } from "../graph/links.ts";
import { MAX_PREFIX_BYTES, type PackedTitles, writeLength } from "./packed-titles.ts";
import { copyBytes, ViewCache, viewOf } from "./title-list.ts";

const LINKS_PER_BATCH = 1024;

/**
 * Buffers the target titles of links, and looks up their local ids in batches. A large table finds many titles together
 * far faster than one at a time. Each link joins the list at once, with a placeholder for its target.
 */
export class PendingLinks {
  private count = 0;
  /** The index in `list.pairs` of each pending link's target. */
  private placeholders = new Uint32Array(2 * LINKS_PER_BATCH);
  /** The pending targets, packed. */
  private bytes = new Uint8Array(64 * LINKS_PER_BATCH);
  private view = viewOf(this.bytes);
  private length = 0;
  private readonly inputs = new ViewCache();

  constructor(
    /** Returns the local ids of titles. */
    private readonly lookUp: (titles: PackedTitles) => Uint32Array,
    private readonly list: LinkList,
  ) {}

  /** Adds a link from the local id `source` to the title in bytes `start` up to `end` of `title`. */
  add(source: number, title: Uint8Array, start: number, end: number): void {
    this.reserve(MAX_PREFIX_BYTES + end - start);
    const { view } = this;
    this.length = copyBytes(this.inputs.of(title), start, end, view, writeLength(view, this.length, end - start));
    this.addPlaceholders(source, 1);
  }

  addAll(source: number, { count, bytes }: PackedTitles): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
    this.addPlaceholders(source, count);
  }

  /** Looks up the pending targets, and writes their local ids into the list. */
  flush(): void {
    const { count, placeholders } = this;
    if (count === 0) return;
    const targets = this.lookUp({ count, bytes: this.bytes.subarray(0, this.length) });
    const { pairs } = this.list;
    for (let i = 0; i < count; i++) pairs[placeholders[i]] = targets[i];
    this.count = 0;
    this.length = 0;
  }

  private reserve(bytes: number): void {
    if (this.length + bytes <= this.bytes.length) return;
    this.bytes = growArray(this.bytes, this.length + bytes);
    this.view = viewOf(this.bytes);
  }

  private addPlaceholders(source: number, added: number): void {
    const { list, count } = this;
    if (count + added > this.placeholders.length) this.placeholders = growArray(this.placeholders, count + added);
    list.reserve(added);
    const { placeholders } = this;
    const { pairs } = list;
    for (let i = 0, at = 2 * list.count; i < added; i++, at += 2) {
      pairs[at] = source;
      placeholders[count + i] = at + 1;
    }
    list.count += added;
    this.count += added;
    if (this.count >= LINKS_PER_BATCH) this.flush();
  }
}
