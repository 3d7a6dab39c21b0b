import { expect, test } from "vitest";
import { sumInLinks } from "../../functions/pagerank/kernel.ts";
import { sharedMemoryFor, sumTileIn } from "../../functions/pagerank/shared-memory.ts";
import { Dice } from "../bench/inputs/graph.ts";
import { CAPACITY, fileWith, rankInProcess } from "../pipeline/in-process.ts";

test.each([10, 16, 18])("with strips of %i bits, WebAssembly adds up the very same inflows as JavaScript", (bits) => {
  const dice = new Dice(bits);
  const [sources, targets] = [Math.min(2 ** 17, 3 * 2 ** (32 - bits)), 300];
  const tilesPerStrip = Math.ceil(sources / 2 ** (32 - bits));
  const starts = Uint32Array.from({ length: tilesPerStrip + 1 }, (_, tile) => 1001 * tile);
  // The arrays lie above 2 GiB, where an address is negative as a signed number.
  const { memory, allocate } = sharedMemoryFor(4, 2 ** 31 + 2 ** 22);
  allocate(Uint8Array, 2 ** 31);
  const [cells, contributions] = [allocate(Int32Array, starts.at(-1)), allocate(Float64Array, sources)];
  const span = Math.min(sources, 2 ** (32 - bits));
  cells.set(cells.map(() => (Math.floor(span * dice.next()) << bits) | Math.floor(targets * dice.next())));
  contributions.set(contributions.map(() => dice.next() ** 9));
  const block = { bits, strips: 1, tilesPerStrip, starts, cells };
  const [fast, plain] = [allocate(Float64Array, targets), new Float64Array(targets)];
  sumInLinks(block, 0, contributions, fast, sumTileIn(memory));
  sumInLinks(block, 0, contributions, plain);
  expect([...fast]).toEqual([...plain]);
  expect(plain.filter((sum) => sum > 0).length).toBeGreaterThan(250);
});

test("links that exceed WebAssembly's memory get shared buffers of their own", () => {
  const { memory, allocate } = sharedMemoryFor(1, 2 ** 32);
  expect(memory).toBeUndefined();
  expect(allocate(Int32Array, 3).buffer).toBeInstanceOf(SharedArrayBuffer);
});

test("a graph with many splits, bands and solver threads gives the same bytes with one thread and with sixteen", async () => {
  const dice = new Dice(2);
  const pages = 400_000;
  const rows = Array.from(
    { length: 3 * pages },
    (_, link) => `${link % pages} ${Math.floor(pages * dice.next() ** 3)}\n`,
  );
  const input = fileWith(rows.join(""));
  const rankWith = (threads) =>
    rankInProcess(input, {}, { context: { capacity: { ...CAPACITY, threads, concurrency: threads } } });
  const [one, many] = [await rankWith(1), await rankWith(16)];
  const tasks = Object.fromEntries(one.summary.stages.map(({ name, tasks }) => [name, tasks]));
  for (const step of ["parse", "route", "build", "sort", "merge"]) expect(tasks[step], step).toBeGreaterThan(3);
  expect(many.text === one.text).toBe(true);
});
