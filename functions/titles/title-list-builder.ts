import { growArray, Uint32List } from "../base/arrays.ts";
import { copyBytes, type TitleList, viewOf } from "./title-list.ts";

/** Builds a `TitleList` piece by piece. */
export class TitleListBuilder {
  private readonly bounds = new Uint32List();
  private bytes = new Uint8Array(1024);
  private view = viewOf(this.bytes);
  private length = 0;

  constructor() {
    this.bounds.push(0);
  }

  get titles(): TitleList {
    return { bounds: this.bounds.values, bytes: this.bytes.subarray(0, this.length) };
  }

  /** Adds bytes to the title in progress. */
  write(from: DataView, start = 0, end = from.byteLength): this {
    if (this.length + end - start > this.bytes.length) {
      this.bytes = growArray(this.bytes, this.length + end - start);
      this.view = viewOf(this.bytes);
    }
    this.length = copyBytes(from, start, end, this.view, this.length);
    return this;
  }

  /** Ends the title in progress, and returns its index. */
  endTitle(): number {
    this.bounds.push(this.length);
    return this.bounds.length - 2;
  }

  /** Adds all titles of a list, each with `prefix` before it, and returns the index of the first. */
  addAll({ bounds, bytes }: TitleList, prefix = ""): number {
    const first = this.bounds.length - 1;
    const [from, before] = [viewOf(bytes), viewOf(Buffer.from(prefix))];
    for (let i = 0; i + 1 < bounds.length; i++)
      this.write(before)
        .write(from, bounds[i], bounds[i + 1])
        .endTitle();
    return first;
  }
}
