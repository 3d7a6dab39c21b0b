// Holds rows that are an id and a title, until there are enough to look their titles up together. A large dictionary
// misses the processor's cache on every look-up, and in a batch those misses overlap.
import { growArray } from "../../base/arrays.ts";
import { copyBytes, type TitleList, viewOf } from "../../titles/title-list.ts";
import type { RowTitle } from "./row-title.ts";

const CAPACITY = 1024;

export class TitleQueue {
  count = 0;
  readonly ids = new Float64Array(CAPACITY);
  /** Each title's marks (see functions/titles/marks.ts). */
  readonly marks = new Uint8Array(CAPACITY);
  private readonly bounds = new Uint32Array(CAPACITY + 1);
  private bytes = new Uint8Array(32 * CAPACITY);
  private view = viewOf(this.bytes);

  get isFull(): boolean {
    return this.count === CAPACITY;
  }

  get titles(): TitleList {
    return { bounds: this.bounds.subarray(0, this.count + 1), bytes: this.bytes };
  }

  push(id: number, title: RowTitle, marks: number): void {
    const start = this.bounds[this.count];
    if (start + title.length > this.bytes.length) {
      this.bytes = growArray(this.bytes, start + title.length);
      this.view = viewOf(this.bytes);
    }
    this.ids[this.count] = id;
    this.marks[this.count] = marks;
    this.bounds[++this.count] = copyBytes(title.view, 0, title.length, this.view, start);
  }
}
