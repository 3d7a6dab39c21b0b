import { describe, expect, test } from "vitest";
import { runStep } from "../../functions/steps/run.ts";
import { Dice } from "../bench/inputs/graph.ts";
import { fileWith, rankInProcess } from "../pipeline/in-process.ts";
import { distance } from "../pipeline/reference.ts";

const listOf = (links) => fileWith(links.map((link) => `${link.join(" ")}\n`).join(""));
const upTo = (count) => Array.from({ length: count }, (_, page) => page);

/** Groups of 30 pages. Some link only to themselves, or in pairs: such traps are what slows real graphs down. */
function grouped(pages) {
  const dice = new Dice(1);
  return upTo(5 * pages).map((link) => {
    const page = link % pages;
    if (Math.floor(page / 30) % 20 === 1) return [page, page ^ 1];
    const inside = Math.floor(page / 30) % 5 === 0 || dice.next() < 0.5;
    return [page, inside ? page - (page % 30) + Math.floor(30 * dice.next()) : Math.floor(pages * dice.next() ** 3)];
  });
}

/** Plain rounds that prove the same bound as the default solver. */
const PLAIN = { untilChange: (1e-6 * 0.15) / 0.85 };

describe.each([1, 3])("with %i shards, the default solver", (shards) => {
  test("needs at most 60% of the rounds where plain ones need 50 or more", async () => {
    const input = listOf(grouped(3000));
    const [plain, quick] = [await rankInProcess(input, PLAIN), await rankInProcess(input, { shards })];
    expect(plain.summary.rounds).toBeGreaterThanOrEqual(50);
    expect(quick.summary.rounds).toBeLessThanOrEqual(0.6 * plain.summary.rounds);
    expect(distance(quick.scores, plain.scores)).toBeLessThanOrEqual(2e-6);
  });

  test.each([
    ["a chain", upTo(300).map((page) => [page, page + 1])],
    ["a ring with a tail", upTo(300).map((page) => [page, page < 299 ? page + 1 : 100])],
    ["a tree", upTo(500).map((page) => [page + 1, page >> 1])],
    ["a star", upTo(300).map((page) => [page + 1, 0])],
    ["a random graph", upTo(3000).map((link) => [link % 300, Math.floor(300 * new Dice(link).next())])],
  ])("is no slower than plain rounds on %s", async (_, links) => {
    const input = listOf(links);
    const [plain, quick] = [await rankInProcess(input, PLAIN), await rankInProcess(input, { shards })];
    expect(quick.summary.rounds).toBeLessThanOrEqual(plain.summary.rounds);
  });
});

test("a round that loses links fails the mass check, and publishes nothing", async () => {
  const { writePack } = await import("../../functions/store/pack.ts");
  const { Task } = await import("../../functions/pipeline/task.ts");
  async function call(message, context) {
    const state = await runStep(message, context);
    if (message.step !== "map" || message.state.round !== 3 || message.state.task !== 1) return state;
    const task = new Task("map", message.state, context);
    const pack = await task.open("map", 1);
    const names = ["x", "0/filled", "0/sums", "1/filled", "1/sums"];
    const sections = await Promise.all(names.map(async (name) => [name, await pack.read(name)]));
    sections[2][1].fill(0);
    await writePack(context.store, pack.key, sections, () => pack.meta);
    return state;
  }
  await expect(rankInProcess(listOf(grouped(300)), { shards: 2 }, { call })).rejects.toThrow(
    "round 3 failed its mass check",
  );
});

test("a round's writes follow the pages, and not the links", async () => {
  const written = async (linksEach) => {
    const links = upTo(2000 * linksEach).map((link) => [link % 2000, Math.floor(2000 * new Dice(link).next())]);
    const { summary } = await rankInProcess(listOf(links), { shards: 2, iterations: 2 });
    return summary.stages.find(({ name }) => name === "map").bytesWritten;
  };
  expect((await written(100)) / (await written(10))).toBeLessThan(1.05);
});
