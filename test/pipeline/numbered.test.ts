// Lists whose labels are numbers, which are numbered by a bitmap and not by way of titles.
import fc from "fast-check";
import { expect, test } from "vitest";
import { runStep } from "../../functions/steps/run.ts";
import { NUMERIC_LABEL_LIMIT } from "../../functions/titles/sink.ts";
import { explain, lookup } from "../../library/index.ts";
import { caseCount } from "../test-size.ts";
import { fileWith, rankInProcess } from "./in-process.ts";
import { distance, referenceGraph, referenceScores } from "./reference.ts";

const stepsOf = ({ summary }) => summary.stages.map(({ name }) => name);
const listOf = (rows) => fileWith(rows.map((row) => `${row.join(",")}\n`).join(""));
const ring = (count) => Array.from({ length: count }, (_, page) => [page, (7 * page + 1) % count]);

function expectReference(ranked, rows, options = {}) {
  const links = rows.map(([from, to, weight]) => [String(from), String(to), weight]);
  const graph = referenceGraph(new Set(links.flatMap((link) => link.slice(0, 2))), links, options);
  expect([...ranked.scores.keys()].sort()).toEqual(graph.pages.sort());
  expect(ranked.links).toEqual(graph.rows);
  expect(distance(referenceScores(graph, { iterations: 3 }).scores, ranked.scores)).toBeLessThan(1e-12);
}

const THREE_ROUNDS = { iterations: 3, export: "links", header: "no" };

test("dense, sparse and large numbers give the reference's ranks in any plan, and no title is resolved", async () => {
  const number = fc.oneof(
    fc.nat(70),
    fc.nat(70).map((n) => 32 * 1597 * n),
    fc.nat(40).map((n) => NUMERIC_LABEL_LIMIT - 1 - n),
  );
  const choices = fc.record({
    columns: fc.constantFrom(undefined, "1,2,3"),
    selfLinks: fc.constantFrom("keep", "drop"),
    reverse: fc.boolean(),
    shards: fc.constantFrom(1, 3),
    splitSize: fc.constantFrom(undefined, 1024),
  });
  const lists = fc.array(fc.tuple(number, number, fc.nat(5)), { minLength: 1, maxLength: 400, size: "max" });
  const property = fc.asyncProperty(lists, choices, async (triples, options) => {
    const rows = options.columns ? triples : triples.map((row) => row.slice(0, 2));
    const ranked = await rankInProcess(listOf(rows), { ...options, ...THREE_ROUNDS });
    expectReference(ranked, rows, options);
    expect(stepsOf(ranked)).not.toContain("resolve");
  });
  await fc.assert(property, { seed: 15, numRuns: caseCount(16, 4) });
});

test.each([
  ["a word", "NA"],
  ["a leading zero", "07"],
  ["a number above the limit", NUMERIC_LABEL_LIMIT],
  ["a quoted number", '"7"'],
])("one label with %s, in the first or the last split, leaves all other numbers the same pages", async (_, label) => {
  for (const written of [
    [[label, 7], ...ring(500)],
    [...ring(500), [7, label]],
  ]) {
    const rows = written.map((row) => row.map((cell) => String(cell).replaceAll('"', "")));
    const options = { splitSize: 1024, ...THREE_ROUNDS };
    // Every call is about to run out of time, so `gather` pauses after each split that it reads again.
    expectReference(await rankInProcess(listOf(written), options, { context: { timeLeft: () => 0 } }), rows);
  }
});

test("splits that began inside a quoted cell, or that have no row, leave a list of numbers numbered", async () => {
  const rows = ring(300);
  const lines = rows.map((row, index) => `${row},${index % 100 === 50 ? `"${"a,b\n".repeat(700)}"` : "x"}\n`);
  const ranked = await rankInProcess(fileWith(lines.join("")), { columns: "1,2", splitSize: 1024, ...THREE_ROUNDS });
  expectReference(ranked, rows);
  expect(stepsOf(ranked)).not.toContain("resolve");
});

test("pages with the lowest numbers and nearly all links are spread over the shards", async () => {
  const hubs = Array.from({ length: 40_000 }, (_, link) => [link % 2048, 2048 + link]);
  const links = [];
  const call = async (message, context) => {
    const state = await runStep(message, context);
    if (message.step === "count")
      for await (const { key, size } of context.store.list(state.work)) if (key.includes("/build/")) links.push(size);
    return state;
  };
  await rankInProcess(listOf(hubs), { shards: 4, iterations: 1 }, { call });
  expect(links).toHaveLength(4);
  expect(Math.max(...links)).toBeLessThan(1.5 * Math.min(...links));
});

test("the results of a numbered list can be queried and ranked again", async () => {
  const ranked = await rankInProcess(listOf([...ring(100), [5000, 3]]));
  expect(await lookup(ranked.folder, ["5000"])).toMatchObject([{ title: "5000", inLinks: 0, outLinks: 1 }]);
  expect(JSON.stringify(await explain(ranked.folder, "3"))).toContain('"5000"');
  expect((await rankInProcess(ranked.folder)).text).toBe(ranked.text);
});
