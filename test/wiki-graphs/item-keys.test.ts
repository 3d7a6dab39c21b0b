import fc from "fast-check";
import { expect, test } from "vitest";
import { itemOfKey, keyOfItem } from "../../functions/wiki-graphs/item-keys.ts";
import { numberItems } from "../../functions/wiki-graphs/items.ts";

test("a key gives its item back, and only the lack of an item has the key 0", () => {
  const property = fc.property(fc.integer({ min: 0, max: 2 ** 32 - 1 }), (item) => {
    expect([itemOfKey(keyOfItem(item)), keyOfItem(item) === 0]).toEqual([item, item === 0]);
  });
  fc.assert(property, { seed: 1, examples: [[0], [1], [2 ** 32 - 1]] });
});

test("shards get similar shares of the links, although the oldest items have most of them", () => {
  const [count, shards] = [500_000, 16];
  // Wikipedia has articles for nearly all of the oldest items, and for few of the newest.
  const items = new Uint32Array(count).map((_, page) => 1 + page + Math.floor(page ** 2 / 2000));
  const untitled = (length) => ({ bounds: new Uint32Array(length + 1), bytes: new Uint8Array(0) });
  const { numbers } = numberItems({
    titles: untitled(count),
    items,
    redirects: untitled(0),
    redirectTargets: new Uint32Array(0),
  });
  const links = new Float64Array(shards);
  for (let page = 0; page < count; page++) links[Math.floor((numbers[page] * shards) / count)] += 1 / (page + 2000);
  // `buildBytes` allows the fullest task one and a half times the mean.
  expect(Math.max(...links)).toBeLessThan((1.5 * links.reduce((a, b) => a + b)) / shards);
});
