import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { caseCount } from "../test-size.ts";
import { CAPACITY, fileWith, rankInProcess } from "./in-process.ts";
import { distance, exportOf, referenceGraph, referenceScores, referenceWiki } from "./reference.ts";

const runs = (usual) => ({ seed: 20261221, numRuns: caseCount(usual) });

const plans = fc.record({ shards: fc.integer({ min: 1, max: 5 }), splitSize: fc.integer({ min: 1024, max: 5000 }) });
const modes = fc.record({
  dangling: fc.constantFrom("redistribute", "ignore", "prune", "backlink"),
  duplicates: fc.constantFrom("once", "count"),
  selfLinks: fc.constantFrom("drop", "keep"),
  damping: fc.constantFrom(0.3, 0.85, 0.95),
  reverse: fc.boolean(),
});
const stops = fc.oneof(
  fc.record({ tolerance: fc.constantFrom(1e-3, 1e-6, 1e-11) }),
  fc.record({ iterations: fc.integer({ min: 1, max: 9 }) }),
);

async function expectAsReference(input, graph, options, seams) {
  const ranking = rankInProcess(input, { ...options, export: ["links"] }, seams);
  if (graph.pages.length === 0)
    return expect(ranking).rejects.toMatchObject({ name: "BadInput", message: expect.stringMatching(/no page/) });
  const { scores, links, pages, summary } = await ranking;
  expect(links).toEqual(graph.rows);
  expect([...scores.keys()].sort()).toEqual(graph.pages.toSorted());
  expect(summary).toMatchObject({ pages: graph.pages.length, links: graph.rows.length, shards: options.shards });
  for (const { title, inLinks, outLinks } of pages) {
    expect([inLinks, outLinks]).toEqual([1, 0].map((end) => graph.links.filter((link) => link[end] === title).length));
  }
  const byRank = pages.toSorted(
    (a, b) => b.score - a.score || Buffer.compare(Buffer.from(a.title), Buffer.from(b.title)),
  );
  expect(pages).toEqual(byRank.map((page, index) => ({ ...page, rank: index + 1 })));

  const exact = referenceScores(graph, { ...options, iterations: undefined }).scores;
  expect(distance(scores, exact)).toBeLessThanOrEqual(summary.errorBound + 1e-13);
  if (options.tolerance) expect(summary.errorBound).toBeLessThanOrEqual(options.tolerance);
  else expect(distance(scores, referenceScores(graph, options).scores)).toBeLessThan(1e-13);
  if (options.dangling !== "ignore") expect(summary.scoreSum).toBeCloseTo(1, 12);
}

describe("whatever the splits and shards, the pipeline agrees with a plain reference", () => {
  const label = fc.oneof(
    fc.nat(60).map(String),
    fc.constantFrom(
      "16777215",
      "16777216",
      "999999999",
      "007",
      "é",
      "\u{1F600}",
      "\uFFEE",
      "a b",
      "page-with-a-long-name",
    ),
  );
  const rows = fc.array(fc.tuple(label, label, fc.constantFrom(0, 0.25, 1, 7, 1e6)), {
    minLength: 1,
    maxLength: 400,
    size: "max",
  });

  it("on lists of links, weighted or not, personalised or not", async () => {
    const property = fc.asyncProperty(
      rows,
      modes,
      stops,
      plans,
      fc.boolean(),
      fc.array(fc.nat(), { maxLength: 2 }),
      async (all, mode, stop, plan, weighted, picks) => {
        const links = all.map((row) => row.slice(0, weighted ? 3 : 2));
        const options = {
          ...mode,
          ...stop,
          ...plan,
          header: "no",
          separator: "tab",
          ...(weighted && { columns: "1,2,3" }),
        };
        const graph = referenceGraph(new Set(links.flatMap((link) => link.slice(0, 2))), links, options);
        if (picks.length > 0 && graph.pages.length > 0)
          options.from = picks.map((pick) => graph.pages[pick % graph.pages.length]);
        await expectAsReference(fileWith(links.map((link) => `${link.join("\t")}\n`).join("")), graph, options);
      },
    );
    await fc.assert(property, runs(120));
  });

  const title = fc
    .tuple(fc.constantFrom("", "", "", "Help:"), fc.nat(25))
    .map(([prefix, number]) => `${prefix}Page ${number}`);
  const record = fc.record({
    title,
    time: fc.nat(2),
    redirect: fc.option(title, { freq: 2, nil: undefined }),
    links: fc.array(title, { maxLength: 9 }),
  });
  const wikiModes = fc.record({
    missing: fc.constantFrom("drop", "keep"),
    redirects: fc.constantFrom("follow", "keep"),
    namespaces: fc.constantFrom("0", "all"),
  });

  it("on wikis with redirect chains and loops, missing pages, other namespaces and repeated pages", async () => {
    const records = fc.array(record, { minLength: 1, maxLength: 70, size: "max" });
    const property = fc.asyncProperty(
      records,
      modes,
      wikiModes,
      stops,
      plans,
      fc.boolean(),
      async (pages, mode, wikiMode, stop, plan, packed) => {
        const options = { ...mode, ...wikiMode, ...stop, ...plan };
        const streams = exportOf(pages)
          .match(/[\s\S]{1,1500}/g)
          .map((part) => (packed ? execFileSync("bzip2", { input: part }) : Buffer.from(part)));
        await expectAsReference(fileWith(Buffer.concat(streams)), referenceWiki(pages, options), options);
      },
    );
    await fc.assert(property, runs(100));
  });

  it("when every call is about to run out of time, and tasks have been cut smaller", async () => {
    const { runStep } = await import("../../functions/steps/run.ts");
    const property = fc.asyncProperty(
      fc.array(record, { minLength: 20, maxLength: 50 }),
      modes,
      wikiModes,
      plans,
      async (pages, mode, wikiMode, plan) => {
        const options = { ...mode, ...wikiMode, ...plan, tolerance: 1e-6 };
        const call = (message, context) =>
          message.step === "resolve" && message.state.shrinks.partitions === 0
            ? Promise.reject(Object.assign(new Error("killed"), { name: "Runtime.OutOfMemory" }))
            : runStep(message, context);
        await expectAsReference(fileWith(exportOf(pages)), referenceWiki(pages, options), options, {
          call,
          context: { timeLeft: () => 0, capacity: { ...CAPACITY, memory: 1 } },
        });
      },
    );
    await fc.assert(property, runs(20));
  });
});
