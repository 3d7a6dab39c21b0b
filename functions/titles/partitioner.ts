// Groups a split's labels by partition, with a counting sort. Each array is read once, in order, and written as one run
// for each partition. Selecting one partition at a time would read the whole array from memory for each.

import { prefixSums } from "../base/arrays.ts";
import { copyBytes, type TitleList, viewOf } from "./title-list.ts";

function countByPartition(partitionOf: Uint16Array, counts: Uint32Array): void {
  for (let title = 0; title < partitionOf.length; title++) counts[partitionOf[title]]++;
}

/** Returns each title's position in partition order. `next` holds each partition's start, and is advanced. */
function positionsOf(partitionOf: Uint16Array, next: Uint32Array): Uint32Array {
  const positions = new Uint32Array(partitionOf.length);
  for (let title = 0; title < positions.length; title++) positions[title] = next[partitionOf[title]]++;
  return positions;
}

function scatterLengths(bounds: Uint32Array, positions: Uint32Array, lengths: Uint32Array): void {
  for (let title = 0; title < positions.length; title++) lengths[positions[title]] = bounds[title + 1] - bounds[title];
}

function scatterBytes({ bounds, bytes }: TitleList, positions: Uint32Array, sorted: TitleList): void {
  const [from, to, starts] = [viewOf(bytes), viewOf(sorted.bytes), sorted.bounds];
  for (let title = 0; title < positions.length; title++)
    copyBytes(from, bounds[title], bounds[title + 1], to, starts[positions[title]]);
}

/** Puts a list of titles into partition order. */
export class TitlePartitioner {
  /** The position of each partition's first title, followed by the total. */
  private readonly starts: Uint32Array;
  private readonly sorted: TitleList;

  constructor(titles: TitleList, partitionOf: Uint16Array, partitions: number) {
    this.starts = new Uint32Array(partitions + 1);
    countByPartition(partitionOf, this.starts.subarray(1));
    prefixSums(this.starts);
    const positions = positionsOf(partitionOf, this.starts.slice());
    this.sorted = { bounds: new Uint32Array(titles.bounds.length), bytes: new Uint8Array(titles.bytes.length) };
    scatterLengths(titles.bounds, positions, this.sorted.bounds.subarray(1));
    prefixSums(this.sorted.bounds);
    scatterBytes(titles, positions, this.sorted);
  }

  /** Returns one partition's titles. */
  titlesOf(partition: number): TitleList {
    const bounds = this.sorted.bounds.subarray(this.starts[partition], this.starts[partition + 1] + 1);
    const [first, rebased] = [bounds[0], new Uint32Array(bounds.length)];
    const titles = { bounds: rebased, bytes: this.sorted.bytes.subarray(first, bounds[bounds.length - 1]) };
    for (let i = 0; i < rebased.length; i++) rebased[i] = bounds[i] - first;
    return titles;
  }
}
