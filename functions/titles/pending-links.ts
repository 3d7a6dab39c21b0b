import { grown } from "../base/arrays.ts";
import type { LinkList } from "../graph/links.ts";
import type { Dictionary } from "./dictionary.ts";

const BATCH = 256;

/** Links whose targets have no number yet. A large dictionary looks many titles up far faster than one at a time. */
export class PendingLinks {
  private count = 0;
  private readonly links = new Uint32Array(BATCH);
  private readonly bounds = new Uint32Array(BATCH + 1);
  private bytes = new Uint8Array(32 * BATCH);

  constructor(
    private readonly dictionary: Dictionary,
    private readonly list: LinkList,
  ) {}

  add(source: number, title: Uint8Array, start: number, end: number): void {
    let at = this.bounds[this.count];
    if (at + end - start > this.bytes.length) this.bytes = grown(this.bytes, at + end - start);
    for (let { bytes } = this, from = start; from < end; from++) bytes[at++] = title[from];
    this.links[this.count++] = this.list.count;
    this.bounds[this.count] = at;
    this.list.add(source, 0);
    if (this.count === BATCH) this.complete();
  }

  /** Fills in the targets. */
  complete(): void {
    if (this.count === 0) return;
    const targets = this.dictionary.addAll({ bounds: this.bounds.subarray(0, this.count + 1), bytes: this.bytes });
    for (let i = 0; i < this.count; i++) this.list.pairs[2 * this.links[i] + 1] = targets[i];
    this.count = 0;
  }
}
