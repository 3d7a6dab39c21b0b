// Global ids count the titles of all partitions, one partition after another (see README.md).

import { prefixSums } from "../base/arrays.ts";

/** The first global id of each partition, and then the number of titles. */
export type IdStarts = readonly number[];

/** Returns where each of several runs starts, given their lengths, and then their total length. */
export function startsOf(counts: readonly number[]): number[] {
  const starts = [0];
  for (const count of counts) starts.push(starts[starts.length - 1] + count);
  return starts;
}

/** A hash makes the partitions about equal, so the search starts where the id would lie if they were. */
export function partitionOf(starts: IdStarts, id: number): number {
  const count = starts.length - 1;
  let partition = Math.floor((id * count) / starts[count]);
  while (id < starts[partition]) partition--;
  while (id >= starts[partition + 1]) partition++;
  return partition;
}

/** Returns, for each partition, the indexes of those of the `ids` that lie in it, in ascending order. */
export function groupByPartition(starts: IdStarts, ids: Uint32Array): Uint32Array[] {
  const partitions = new Uint16Array(ids.length);
  const bounds = new Uint32Array(starts.length);
  for (let i = 0; i < ids.length; i++) {
    partitions[i] = partitionOf(starts, ids[i]);
    bounds[partitions[i] + 1]++;
  }
  prefixSums(bounds);
  const order = new Uint32Array(ids.length);
  const groups = starts.slice(1).map((_, partition) => order.subarray(bounds[partition], bounds[partition + 1]));
  for (let i = 0; i < ids.length; i++) order[bounds[partitions[i]]++] = i;
  return groups;
}
