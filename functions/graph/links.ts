// An unsorted list of links, in memory and in a pack. Its ends are local ids or page numbers, depending on the step.

import { growArray } from "../base/arrays.ts";
import type { Scratch } from "../base/scratch.ts";
import { type Pack, type Section, viewAs } from "../store/pack.ts";

/** A weight is a double, except in a graph by item, where it is a count of wikis. */
export type Weights = Float64Array | Uint16Array;

/** Links in any order. Link i goes from `pairs[2i]` to `pairs[2i + 1]`, with the weight `weights[i]`. */
export interface Links {
  pairs: Uint32Array;
  weights?: Weights;
}

/** Returns the memory that so many links take as `Links`. */
export function linkBytes(links: number, weighted: boolean): number {
  return links * (weighted ? 16 : 8);
}

/** A growable list of links. */
export class LinkList {
  count = 0;
  pairs: Uint32Array;
  weights: Float64Array | undefined;

  /** `expected` is the initial capacity. It may be generous, because memory that is never written costs nothing. */
  constructor(weighted: boolean, expected = 0, scratch?: Scratch) {
    const capacity = Math.max(64, Math.ceil(expected));
    this.pairs = scratch?.arrayOrNew(Uint32Array, 2 * capacity) ?? new Uint32Array(2 * capacity);
    this.weights = weighted ? (scratch?.arrayOrNew(Float64Array, capacity) ?? new Float64Array(capacity)) : undefined;
  }

  add(source: number, target: number): void {
    const at = 2 * this.count++;
    if (at === this.pairs.length) this.grow();
    this.pairs[at] = source;
    this.pairs[at + 1] = target;
  }

  /** Adds a link. An unweighted list ignores the weight. */
  addWeighted(source: number, target: number, weight: number): void {
    this.add(source, target);
    if (this.weights) this.weights[this.count - 1] = weight;
  }

  /** The links so far, as views of the list's arrays. */
  get links(): Links {
    return { pairs: this.pairs.subarray(0, 2 * this.count), weights: this.weights?.subarray(0, this.count) };
  }

  /** Makes room for so many more links, for a caller that writes to `pairs` and advances `count` itself. */
  reserve(more: number): void {
    while (2 * (this.count + more) > this.pairs.length) this.grow();
  }

  private grow(): void {
    this.pairs = growArray(this.pairs, 0);
    this.weights &&= growArray(this.weights, 0);
  }
}

/** Returns the pack sections that store links under `name`. */
export function linkSections(name: string, { pairs, weights }: Links): Section[] {
  const sections: Section[] = [[`${name}/pairs`, pairs]];
  return weights ? [...sections, [`${name}/weights`, weights]] : sections;
}

export function copyLinks(from: Links, to: Links): void {
  to.pairs.set(from.pairs);
  if (from.weights) to.weights?.set(from.weights);
}

/** Reads the links that are stored under `name`. */
export async function readLinks(pack: Pack<unknown>, name: string): Promise<Links> {
  const [pairs, weights] = await pack.readTogether(
    [`${name}/pairs`, `${name}/weights`].filter((part) => pack.has(part)),
  );
  return { pairs: viewAs(Uint32Array, pairs), weights: weights && viewAs(Float64Array, weights) };
}
