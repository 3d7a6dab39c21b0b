import { expect, onTestFinished, test, vi } from "vitest";
import { rank } from "../../library/rank.ts";
import { edges } from "../faults/samples.ts";
import { fileWith, readResults, scratch } from "../pipeline/in-process.ts";

const LINKS = edges(300, 1500);

/** Ranks while the process seems to grow by `growth` bytes at every look, and counts the threads that were started. */
async function rankGrowing(growth, options) {
  let [bytes, threads] = [0, 0];
  const rss = vi.spyOn(process.memoryUsage, "rss").mockImplementation(() => (bytes += growth));
  const count = () => threads++;
  process.on("worker", count);
  onTestFinished(() => void process.off("worker", count));
  const { out } = await rank(fileWith(LINKS), { out: scratch(), memory: "300m", shards: 8, ...options });
  rss.mockRestore();
  return { threads, text: readResults(out).text };
}

test("the shards of a graph start no more threads than fit into the memory", async () => {
  expect((await rankGrowing(0, { threads: 16 })).threads).toBe(2);
});

test("once the threads hold much memory, each step gets new ones, but the rounds keep theirs", async () => {
  const kept = await rankGrowing(0, { threads: 1, iterations: 2 });
  const [short, long] = [
    await rankGrowing(2 ** 30, { threads: 1, iterations: 2 }),
    await rankGrowing(2 ** 30, { threads: 1, iterations: 5 }),
  ];
  expect(kept.threads).toBe(1);
  expect(short.threads).toBeGreaterThan(5);
  expect(long.threads).toBe(short.threads);
  expect(short.text).toBe(kept.text);
});
