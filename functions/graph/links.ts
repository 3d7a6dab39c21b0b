import { grown } from "../base/arrays.ts";
import { type Pack, type Section, viewAs } from "../store/pack.ts";

/** Links in no order: link i goes from `pairs[2i]` to `pairs[2i + 1]`. */
export interface Links {
  pairs: Uint32Array;
  weights?: Float64Array;
}

export class LinkList {
  count = 0;
  pairs: Uint32Array;
  weights: Float64Array | undefined;

  /** Room that is never written takes no memory, so `expected` may be generous. */
  constructor(weighted: boolean, expected = 0) {
    const room = Math.max(64, Math.ceil(expected));
    this.pairs = new Uint32Array(2 * room);
    this.weights = weighted ? new Float64Array(room) : undefined;
  }

  add(source: number, target: number): void {
    const at = 2 * this.count++;
    if (at === this.pairs.length) this.grow();
    this.pairs[at] = source;
    this.pairs[at + 1] = target;
  }

  addWeighted(source: number, target: number, weight: number): void {
    this.add(source, target);
    if (this.weights) this.weights[this.count - 1] = weight;
  }

  get links(): Links {
    return { pairs: this.pairs.subarray(0, 2 * this.count), weights: this.weights?.subarray(0, this.count) };
  }

  private grow(): void {
    this.pairs = grown(this.pairs, 0);
    this.weights &&= grown(this.weights, 0);
  }
}

export function linkSections(name: string, { pairs, weights }: Links): Section[] {
  const sections: Section[] = [[`${name}/pairs`, pairs]];
  return weights ? [...sections, [`${name}/weights`, weights]] : sections;
}

export async function readLinks(pack: Pack<unknown>, name: string): Promise<Links> {
  const [pairs, weights] = await pack.readTogether(
    [`${name}/pairs`, `${name}/weights`].filter((part) => pack.has(part)),
  );
  return { pairs: viewAs(Uint32Array, pairs), weights: weights && viewAs(Float64Array, weights) };
}
