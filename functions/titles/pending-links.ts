import { growArray } from "../base/arrays.ts";
import type { LinkList } from "../graph/links.ts";
import type { Dictionary } from "./dictionary.ts";

const LINKS_PER_BATCH = 256;

/**
 * Buffers the target titles of links, and looks up their local ids in batches. A large dictionary finds many titles
 * together far faster than one at a time. Each link joins the list at once, with a placeholder for its target.
 */
export class PendingLinks {
  private count = 0;
  /** The index in `list` of each pending link. */
  private readonly linkIndexes = new Uint32Array(LINKS_PER_BATCH);
  /** `bounds` and `bytes` hold the pending targets, as in a `TitleList`. */
  private readonly bounds = new Uint32Array(LINKS_PER_BATCH + 1);
  private bytes = new Uint8Array(32 * LINKS_PER_BATCH);

  constructor(
    private readonly dictionary: Dictionary,
    private readonly list: LinkList,
  ) {}

  /** Adds a link from the local id `source` to the title in bytes `start` up to `end` of `title`. */
  add(source: number, title: Uint8Array, start: number, end: number): void {
    let at = this.bounds[this.count];
    if (at + end - start > this.bytes.length) this.bytes = growArray(this.bytes, at + end - start);
    for (let { bytes } = this, from = start; from < end; from++) bytes[at++] = title[from];
    this.linkIndexes[this.count++] = this.list.count;
    this.bounds[this.count] = at;
    this.list.add(source, 0);
    if (this.count === LINKS_PER_BATCH) this.flush();
  }

  /** Looks up the pending targets, and writes their local ids into the list. */
  flush(): void {
    if (this.count === 0) return;
    const targets = this.dictionary.addAll({ bounds: this.bounds.subarray(0, this.count + 1), bytes: this.bytes });
    for (let i = 0; i < this.count; i++) this.list.pairs[2 * this.linkIndexes[i] + 1] = targets[i];
    this.count = 0;
  }
}
