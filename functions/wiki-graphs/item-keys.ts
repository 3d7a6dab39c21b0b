// Gives the order of the pages in a ranking by item. Shards are equal ranges of page numbers, but the oldest items are
// in hundreds of wikis and have long articles, so in Wikidata's own order the first shard would get a large part of all
// links. Pages are therefore in the order of their items' keys, which spread the old items evenly.

/** Items stay together in runs of 2^RUN_BITS, so the most linked ones still share the processor's cache lines. */
const RUN_BITS = 6;
/** The odd number closest to 2^26 divided by the golden ratio, as in Fibonacci hashing, and its inverse modulo 2^26. */
const SPREAD = 41_475_559;
const GATHER = 38_987_223;

function multiplyRun(number: number, factor: number): number {
  return ((Math.imul(number >>> RUN_BITS, factor) << RUN_BITS) | (number & ((1 << RUN_BITS) - 1))) >>> 0;
}

/** Each item has a key of its own. The key of 0, which stands for no item, is 0. */
export function keyOfItem(item: number): number {
  return multiplyRun(item, SPREAD);
}

export function itemOfKey(key: number): number {
  return multiplyRun(key, GATHER);
}
