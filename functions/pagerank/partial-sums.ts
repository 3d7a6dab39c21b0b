// What a map task hands to one reduce task: a sum for each page that gets anything, and one bit a page to say which.
import { type Pack, type Section, viewAs } from "../store/pack.ts";

/** Packs `inflow` in place. */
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

export interface PartialSums {
  filled: Int32Array;
  sums: Float64Array;
}

export async function readPartial(pack: Pack<unknown>, shard: number): Promise<PartialSums> {
  const [filled, sums] = await pack.readTogether([`${shard}/filled`, `${shard}/sums`]);
  return { filled: viewAs(Int32Array, filled), sums: viewAs(Float64Array, sums) };
}

export function addPartial({ filled, sums }: PartialSums, inflow: Float64Array): void {
  for (let word = 0, next = 0; word < filled.length; word++) {
    for (let bits = filled[word]; bits !== 0; bits &= bits - 1)
      inflow[32 * word + 31 - Math.clz32(bits & -bits)] += sums[next++];
  }
}
