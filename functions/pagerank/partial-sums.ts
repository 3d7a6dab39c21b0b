// The sparse vector that a map task passes to one reduce task. It holds a sum for each page whose inflow is not zero,
// and a bitmap that says which pages those are.

import { type Pack, type Section, viewAs } from "../store/pack.ts";

/** Encodes the inflow to the pages of `shard` as pack sections. It compacts `inflow` in place, which destroys it. */
export function partialSections(shard: number, inflow: Float64Array): Section[] {
  const filled = new Int32Array(Math.ceil(inflow.length / 32));
  let count = 0;
  for (let page = 0; page < inflow.length; page++) {
    const sum = inflow[page];
    const present = +(sum !== 0);
    filled[page >>> 5] |= present << (page & 31);
    inflow[count] = sum;
    count += present;
  }
  return [
    [`${shard}/filled`, filled],
    [`${shard}/sums`, inflow.subarray(0, count)],
  ];
}

/** The inflow from one shard's links to another shard's pages. */
interface PartialSums {
  /** One bit for each page, which is set if the page has an entry in `sums`. */
  filled: Int32Array;
  sums: Float64Array;
}

/** Reads the sums for the pages of `shard` from a map task's pack. */
export async function readPartial(pack: Pack<unknown>, shard: number): Promise<PartialSums> {
  const [filled, sums] = await pack.readTogether([`${shard}/filled`, `${shard}/sums`]);
  return { filled: viewAs(Int32Array, filled), sums: viewAs(Float64Array, sums) };
}

/** Adds the partial sums to the dense vector `inflow`. */
export function addPartial({ filled, sums }: PartialSums, inflow: Float64Array): void {
  for (let word = 0, next = 0; word < filled.length; word++) {
    for (let bits = filled[word]; bits !== 0; bits &= bits - 1)
      inflow[32 * word + 31 - Math.clz32(bits & -bits)] += sums[next++];
  }
}
