// Deals a split's titles out to their partitions. Each array is read once, in order, and written in as many runs as
// there are partitions; picking one partition after another would read all of it from memory each time.
import { prefixSums } from "../base/arrays.ts";
import { copyBytes, type TitleList, viewOf } from "./title-list.ts";

function countEach(partitionOf: Uint16Array, counts: Uint32Array): void {
  for (let title = 0; title < partitionOf.length; title++) counts[partitionOf[title]]++;
}

function placesOf(partitionOf: Uint16Array, next: Uint32Array): Uint32Array {
  const places = new Uint32Array(partitionOf.length);
  for (let title = 0; title < places.length; title++) places[title] = next[partitionOf[title]]++;
  return places;
}

function dealLengths(bounds: Uint32Array, places: Uint32Array, lengths: Uint32Array): void {
  for (let title = 0; title < places.length; title++) lengths[places[title]] = bounds[title + 1] - bounds[title];
}

function dealBytes({ bounds, bytes }: TitleList, places: Uint32Array, dealt: TitleList): void {
  const [from, to, starts] = [viewOf(bytes), viewOf(dealt.bytes), dealt.bounds];
  for (let title = 0; title < places.length; title++)
    copyBytes(from, bounds[title], bounds[title + 1], to, starts[places[title]]);
}

export class TitlePartitioner {
  /** Where each partition's titles start in the dealt order; one more for the end. */
  readonly starts: Uint32Array;
  private readonly places: Uint32Array;
  private readonly dealt: TitleList;

  constructor(titles: TitleList, partitionOf: Uint16Array, partitions: number) {
    this.starts = new Uint32Array(partitions + 1);
    countEach(partitionOf, this.starts.subarray(1));
    prefixSums(this.starts);
    this.places = placesOf(partitionOf, this.starts.slice());
    this.dealt = { bounds: new Uint32Array(titles.bounds.length), bytes: new Uint8Array(titles.bytes.length) };
    dealLengths(titles.bounds, this.places, this.dealt.bounds.subarray(1));
    prefixSums(this.dealt.bounds);
    dealBytes(titles, this.places, this.dealt);
  }

  /** Fills `into` with a value for each title, in the dealt order. */
  deal<T extends Uint8Array | Uint32Array>(values: T, into: T): T {
    const { places } = this;
    for (let title = 0; title < places.length; title++) into[places[title]] = values[title];
    return into;
  }

  titlesOf(partition: number): TitleList {
    const bounds = this.dealt.bounds.subarray(this.starts[partition], this.starts[partition + 1] + 1);
    const [first, own] = [bounds[0], new Uint32Array(bounds.length)];
    const titles = { bounds: own, bytes: this.dealt.bytes.subarray(first, bounds[bounds.length - 1]) };
    for (let i = 0; i < own.length; i++) own[i] = bounds[i] - first;
    return titles;
  }
}
