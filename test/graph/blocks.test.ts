import fc from "fast-check";
import { expect, test } from "vitest";
import { Scratch } from "../../functions/base/scratch.ts";
import { readBlock, readInLinks } from "../../functions/graph/blocks.ts";
import { addEncodedCounts } from "../../functions/graph/counts.ts";
import { bandSpan, blocksIn, lengthOf, shardSpan } from "../../functions/graph/grid.ts";
import { Tiler } from "../../functions/graph/tiler.ts";
import { tilerKernelIn } from "../../functions/graph/tiler-kernel.ts";
import { linksOf } from "../../functions/graph/tiles.ts";
import { sumInLinks } from "../../functions/pagerank/kernel.ts";
import { classifyError } from "../../functions/pipeline/classify-error.ts";
import { gridFor } from "../../functions/pipeline/sizing.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { Pack, writePack } from "../../functions/store/pack.ts";
import { scratch } from "../pipeline/in-process.ts";
import { caseCount } from "../test-size.ts";

const grids = fc
  .record({
    size: fc.constantFrom(5, 3000, 65_537, 300_000),
    sharded: fc.boolean(),
    bands: fc.integer({ min: 1, max: 3 }),
    stripBits: fc.constantFrom(10, 15, 16, 18),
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

      const tiler = new Tiler(grid, index, given.length, { weighted, mergeDuplicates: fold });
      for (const list of lists) tiler.add(list);
      const { sections, result } = tiler.finish();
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

test("the weights of a link's repeats are added in the order in which they came, in a small tile and in a large one", () => {
  for (const count of [60, 6000]) {
    const weights = Float64Array.from({ length: count }, (_, link) => 1 / (1 + ((link * 7919) % 1000)));
    const pairs = Uint32Array.from({ length: 2 * count }, (_, at) => (at % 2 ? 0 : (at / 2) % 3));
    const grid = { size: 3, shards: 1, bands: 1, stripBits: 10 };
    const tiler = new Tiler(grid, 0, count, { weighted: true, mergeDuplicates: true });
    tiler.add({ pairs, weights });
    const inOrder = [0, 1, 2].map((source) =>
      weights.reduce((sum, w, link) => (link % 3 === source ? sum + w : sum), 0),
    );
    expect([...new Map(tiler.finish().sections).get("0/weights")]).toEqual(inOrder);
  }
});

test("WebAssembly writes and adds up counts of any size as the plain reader reads them", () => {
  const count = fc.oneof(
    { weight: 30, arbitrary: fc.nat(127) },
    fc.constantFrom(128, 255, 256, 32_768, 65_536, 2 ** 31 - 1),
  );
  const property = fc.property(fc.array(count, { maxLength: 200, size: "max" }), (counts) => {
    const memory = new Scratch(4096);
    const kernel = tilerKernelIn(memory);
    const [given, sums] = [0, 1].map((value) => memory.array(Uint32Array, counts.length + 16).fill(value));
    const bytes = memory.array(Uint8Array, 5 * counts.length);
    given.set(counts);
    const length = kernel.encodeCounts(given.byteOffset, given.byteOffset + 4 * counts.length, bytes.byteOffset);
    expect([...addEncodedCounts(bytes.subarray(0, length), new Uint32Array(counts.length))]).toEqual(counts);
    kernel.addEncodedCounts(bytes.byteOffset, bytes.byteOffset + length, sums.byteOffset);
    expect([...sums]).toEqual([...given].map((value) => value + 1));
    memory.release();
  });
  fc.assert(property, { seed: 15, numRuns: caseCount(200) });
});

test("a task with more links than WebAssembly can address has the graph divided into more shards", () => {
  const grid = { size: 1e6, shards: 2, bands: 2, stripBits: 15 };
  const attempt = () => new Tiler(grid, 0, 4e8, { weighted: false, mergeDuplicates: true });
  expect(() => {
    try {
      attempt();
    } catch (error) {
      throw new Error(classifyError(error).name);
    }
  }).toThrow("Runtime.OutOfMemory");
  const graph = { size: 1e7, links: 2e9, weighted: true, byItem: false };
  const { shards } = gridFor(graph, 2, { memory: 2 ** 40, shared: true }, 0);
  expect((28 * graph.links) / shards).toBeLessThan(2 ** 32);
  expect(shards).toBeLessThan(30);
});
