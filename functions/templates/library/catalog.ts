// The catalog says which titles a dump has, and which block holds each one's newest revision. It keeps a title's hash
// and not the title, and so takes 12 bytes for each page. For a title that the dump has several times, it also keeps the
// newest revision's time and id.
import pMap from "p-map";
import { Uint32List } from "../../base/arrays.ts";
import type { Pack, Section } from "../../store/pack.ts";
import type { Revision } from "../../wiki/pages.ts";
import { hashTitle } from "./stored-page.ts";

/** Where some pages lie: in a section of a split's pack, or, with the section `IN_DUMP`, in the split's text. */
export interface Block {
  section: number;
  start: number;
  end: number;
}

export const IN_DUMP = -1;

/** An entry of a split is its hash's low and high half, its revision's time in seconds and id, and its block. */
const ENTRY_FIELDS = 5;
export const CATALOG_BYTES_PER_PAGE = 12;
const BLOCK_FIELDS = 3;
const READS = { concurrency: 16 };

/** The titles whose hashes fall into one bucket. */
interface Bucket {
  hashes: Uint32Array;
  blocks: Uint32Array;
  /** The hashes that several entries have. They are followed by as many pairs of the newest revision's time and id. */
  repeats?: Uint32Array;
}

/** Returns a revision's time and id as an entry holds them. */
export function stampOf({ time, id }: Pick<Revision, "time" | "id">): [seconds: number, id: number] {
  return [Math.max(0, time / 1000) >>> 0, id >>> 0];
}

/** Returns the index of a hash among sorted ones, each of which is a low and a high half, or -1. */
function search(hashes: Uint32Array, high: number, low: number): number {
  let [from, to] = [0, hashes.length / 2];
  while (from < to) {
    const middle = (from + to) >>> 1;
    const order = hashes[2 * middle + 1] - high || hashes[2 * middle] - low;
    if (order === 0) return middle;
    if (order < 0) from = middle + 1;
    else to = middle;
  }
  return -1;
}

/** Merges the splits' entries of one bucket. `firstBlocks` has the number of each split's first block. */
function mergeBucket(lists: Uint32Array[], firstBlocks: number[]): Bucket {
  const all = new Uint32Array(lists.reduce((total, list) => total + (2 * list.length) / ENTRY_FIELDS, 0));
  let length = 0;
  for (const list of lists) {
    for (let at = 0; at < list.length; at += ENTRY_FIELDS) {
      all[length++] = list[at];
      all[length++] = list[at + 1];
    }
  }
  new BigUint64Array(all.buffer).sort();
  const isRepeated = new Uint8Array(length / 2);
  length = 0;
  for (let at = 0; at < all.length; at += 2) {
    if (length > 0 && all[at] === all[length - 2] && all[at + 1] === all[length - 1]) {
      isRepeated[length / 2 - 1] = 1;
    } else {
      all[length++] = all[at];
      all[length++] = all[at + 1];
    }
  }
  const hashes = all.subarray(0, length);
  const [times, ids, blocks] = [0, 1, 2].map(() => new Uint32Array(length / 2));
  lists.forEach((list, split) => {
    for (let at = 0; at < list.length; at += ENTRY_FIELDS) {
      const index = search(hashes, list[at + 1], list[at]);
      if ((list[at + 2] - times[index] || list[at + 3] - ids[index]) < 0) continue;
      times[index] = list[at + 2];
      ids[index] = list[at + 3];
      blocks[index] = firstBlocks[split] + list[at + 4];
    }
  });
  const repeats = new Uint32List();
  hashes.forEach((half, at) => {
    if (isRepeated[at >>> 1]) repeats.push(half);
  });
  times.forEach((time, index) => {
    if (isRepeated[index]) for (const field of [time, ids[index]]) repeats.push(field);
  });
  return { hashes, blocks, repeats: repeats.values };
}

/** Yields the sections of the catalog of the splits' packs. It holds one bucket in memory at a time. */
export async function* catalogSections(splits: readonly Pack<unknown>[], buckets: number): AsyncIterable<Section> {
  const blocks = await pMap(splits, (pack) => pack.read("blocks"), READS);
  const firstBlocks = [0];
  for (const { length } of blocks) firstBlocks.push(firstBlocks[firstBlocks.length - 1] + length / (8 * BLOCK_FIELDS));
  yield ["blocks", Buffer.concat(blocks)];
  yield ["firstBlocks", Uint32Array.from(firstBlocks)];
  for (let bucket = 0; bucket < buckets; bucket++) {
    const lists = await pMap(splits, (pack) => pack.array(Uint32Array, `entries-${bucket}`), READS);
    const merged = mergeBucket(lists, firstBlocks);
    yield [`hashes-${bucket}`, merged.hashes];
    yield [`blocks-${bucket}`, merged.blocks];
    if (merged.repeats?.length) yield [`repeats-${bucket}`, merged.repeats];
  }
}

export class Catalog {
  private constructor(
    private readonly blocks: Float64Array,
    private readonly firstBlocks: Uint32Array,
    private readonly buckets: Bucket[],
  ) {}

  static async read(pack: Pack<unknown>, buckets: number): Promise<Catalog> {
    const readBucket = async (bucket: number): Promise<Bucket> => ({
      hashes: await pack.array(Uint32Array, `hashes-${bucket}`),
      blocks: await pack.array(Uint32Array, `blocks-${bucket}`),
      repeats: pack.has(`repeats-${bucket}`) ? await pack.array(Uint32Array, `repeats-${bucket}`) : undefined,
    });
    return new Catalog(
      await pack.array(Float64Array, "blocks"),
      await pack.array(Uint32Array, "firstBlocks"),
      await pMap(Array(buckets).keys(), readBucket, READS),
    );
  }

  /** Returns the number of the block that holds a page, or -1 if the dump has no such page. */
  find(title: string): number {
    const [high, low] = hashTitle(title);
    const { hashes, blocks } = this.buckets[low % this.buckets.length];
    const index = search(hashes, high, low);
    return index < 0 ? -1 : blocks[index];
  }

  /** Returns whether the dump also has a newer revision of a page, in another <page> element. */
  hasNewer(title: string, revision: Revision): boolean {
    const [high, low] = hashTitle(title);
    const { repeats } = this.buckets[low % this.buckets.length];
    if (!repeats) return false;
    const index = search(repeats.subarray(0, repeats.length / 2), high, low);
    if (index < 0) return false;
    const [time, id] = stampOf(revision);
    const at = repeats.length / 2 + 2 * index;
    return (repeats[at] - time || repeats[at + 1] - id) > 0;
  }

  block(number: number): Block & { split: number } {
    const [section, start, end] = this.blocks.subarray(BLOCK_FIELDS * number);
    return { split: this.firstBlocks.findLastIndex((first) => first <= number), section, start, end };
  }
}
