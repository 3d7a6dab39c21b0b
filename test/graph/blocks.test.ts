import fc from "fast-check";
import { expect, test } from "vitest";
import { buildBlocks, readBlock, readInLinks } from "../../functions/graph/blocks.ts";
import { addEncodedCounts } from "../../functions/graph/counts.ts";
import { bandSpan, blocksIn, lengthOf, shardSpan } from "../../functions/graph/grid.ts";
import { linksOf } from "../../functions/graph/tiles.ts";
import { sumInLinks } from "../../functions/pagerank/kernel.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { Pack, writePack } from "../../functions/store/pack.ts";
import { scratch } from "../pipeline/in-process.ts";
import { caseCount } from "../test-size.ts";

const grids = fc
  .record({
    size: fc.constantFrom(5, 3000, 65_537, 300_000),
    sharded: fc.boolean(),
    bands: fc.integer({ min: 1, max: 3 }),
    stripBits: fc.constantFrom(10, 15, 16),
  })
  .map(({ sharded, ...grid }) => ({ ...grid, shards: sharded ? grid.bands : 1 }));

/** Anywhere in a span, or near a tile's edge, where links also repeat. */
const places = fc.oneof(
  fc.nat(2 ** 20),
  fc.tuple(fc.nat(4), fc.nat(2)).map(([tile, step]) => 32_768 * tile + step),
  fc.tuple(fc.nat(4), fc.nat(2)).map(([tile, step]) => 32_768 * tile + 32_767 - step),
);
const rows = fc.array(fc.tuple(places, places, fc.nat(9)), { maxLength: 600, size: "max" });

function totals(links, end, amountOf) {
  const sums = new Map();
  for (const link of links) sums.set(link[end], (sums.get(link[end]) ?? 0) + amountOf(link));
  return new Map([...sums].filter(([, sum]) => sum > 0));
}

function filled(numbers, first = 0) {
  const found = new Map();
  for (let i = 0; i < numbers.length; i++) if (numbers[i] > 0) found.set(first + i, numbers[i]);
  return found;
}

const triplesOf = ({ pairs, weights }) =>
  Array.from({ length: pairs.length / 2 }, (_, i) => [pairs[2 * i], pairs[2 * i + 1], weights?.[i] ?? 1]).sort();

test("blocks of many strips and tiles hold their links and degrees, and pass shares along them", async () => {
  const store = new FolderStore(scratch());
  const property = fc.asyncProperty(
    grids,
    fc.nat(),
    rows,
    fc.boolean(),
    fc.boolean(),
    async (grid, pick, all, weighted, fold) => {
      const index = pick % grid.bands;
      const { shard, bands } = blocksIn(grid, index);
      const width = lengthOf(shardSpan(grid, shard));
      const [first, end] = [bandSpan(grid, bands[0]).start, bandSpan(grid, bands.at(-1)).end];
      const given = all.map(([from, to, weight]) => [
        from % width,
        first + (to % (end - first)),
        weighted ? weight : 1,
      ]);
      const lists = [given.slice(0, 40), given.slice(40)].map((some) => ({
        pairs: Uint32Array.from(some.flatMap((link) => link.slice(0, 2))),
        weights: weighted ? Float64Array.from(some, (link) => link[2]) : undefined,
      }));
      const folded = new Map();
      for (const [from, to, weight] of given) {
        folded.set(`${from} ${to}`, [from, to, weight + (weighted ? (folded.get(`${from} ${to}`)?.[2] ?? 0) : 0)]);
      }
      const links = fold ? [...folded.values()] : given;

      const { sections, result } = buildBlocks(grid, index, lists, { weighted, mergeDuplicates: fold });
      await writePack(store, "blocks", sections);
      const pack = await Pack.open(store, "blocks");
      const counts = async (name, length) => addEncodedCounts(await pack.read(name), new Uint32Array(length));
      expect(result).toEqual({ links: links.length, duplicates: given.length - links.length });
      expect(filled(await counts("outLinks", width))).toEqual(totals(links, 0, () => 1));
      if (weighted)
        expect(filled(await pack.array(Float64Array, "outWeights"))).toEqual(totals(links, 0, (link) => link[2]));

      const shares = new Float64Array(width).map((_, page) => page + 1);
      for (const band of bands) {
        const span = bandSpan(grid, band);
        const own = links.filter(([, to]) => to >= span.start && to < span.end);
        const block = await readBlock(pack, grid, band);
        expect(triplesOf(linksOf(block, 0, span.start))).toEqual(own.toSorted());
        expect(filled(await counts(`${band}/inLinks`, lengthOf(span)), span.start)).toEqual(totals(own, 1, () => 1));
        const inflow = new Float64Array(lengthOf(span));
        for (let strip = 0; strip < block.strips; strip++)
          sumInLinks(block, strip, shares, inflow.subarray(strip << block.bits));
        expect(filled(inflow, span.start)).toEqual(totals(own, 1, ([from, , weight]) => (from + 1) * weight));
        for (const [, target] of own.slice(0, 2)) {
          const found = triplesOf(await readInLinks(pack, grid, band, target - span.start));
          expect(found.map(([from, to, weight]) => [from, to + span.start, weight])).toEqual(
            own.filter(([, to]) => to === target).sort(),
          );
        }
      }
    },
  );
  await fc.assert(property, { seed: 20261221, numRuns: caseCount(80) });
});
