import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { runStep } from "../../functions/steps/run.ts";
import { rank } from "../../library/index.ts";
import { fileWith, rankInProcess, readResults, scratch } from "../pipeline/in-process.ts";
import { distance } from "../pipeline/reference.ts";
import { inputs, rankings, runs } from "./graphs.ts";

const WIKI = "examples/harbourwiki.xml";

function expectAlike(again, direct) {
  const degrees = ({ pages }) => new Map(pages.map(({ title, inLinks, outLinks }) => [title, [inLinks, outLinks]]));
  const facts = ({ summary: { pages, links, danglingPages, prunedPages, dropped, wanted, wiki, format } }) => ({
    ...{ pages, links, danglingPages, prunedPages, dropped, wanted, wiki, format },
  });
  expect(degrees(again)).toEqual(degrees(direct));
  expect(again.links).toEqual(direct.links);
  expect(facts(again)).toEqual(facts(direct));
  expect(distance(again.scores, direct.scores)).toBeLessThan(1e-12);
}

test("ranking results again, and those again, equals ranking the dump, whatever the earlier modes and shards", async () => {
  const [brief, some] = [rankings(fc.constant({ iterations: 1 })), rankings(fc.constant({ iterations: 3 }))];
  const agrees = async ({ text, built, read }, first, second, last) => {
    const input = fileWith(text);
    const one = await rankInProcess(input, { ...read, ...built, ...first });
    const two = await rankInProcess(one.folder, second);
    const again = await rankInProcess(two.folder, { ...last, export: "links" });
    expectAlike(again, await rankInProcess(input, { ...read, ...built, ...last, export: "links" }));
    const parsed = ({ summary }) => summary.stages.some(({ name }) => name === "parse");
    expect([parsed(one), parsed(again)]).toEqual([true, false]);
  };
  await fc.assert(fc.asyncProperty(inputs, brief, brief, some, agrees), runs(20));
});

test("self-links that were kept can still be dropped", async () => {
  const input = fileWith("a\ta\na\tb\nb\tc\nc\tc\nd\td\n");
  const options = { selfLinks: "drop", iterations: 5, export: "links" };
  expectAlike(await rankInProcess((await rankInProcess(input)).folder, options), await rankInProcess(input, options));
});

test("results are ranked again into their own folder, through a redirect, with the dump gone", async () => {
  const [input, out] = [fileWith(readFileSync(WIKI)), scratch()];
  const pruned = await rank(input, { out, dangling: "prune", shards: 3, iterations: 1, export: "links" });
  expect(pruned.summary.files).toContain("graph/ranked-0.pack");
  rmSync(input);
  const { summary } = await rank(out, { out, from: "port", iterations: 9 });
  expectAlike(readResults(out), await rankInProcess(WIKI, { from: "Harbour", iterations: 9 }));
  expect(summary.files).not.toContain("graph/ranked-0.pack");
  expectAlike(await rankInProcess(out), await rankInProcess(WIKI));
});

test.each([
  [{}, { missing: "keep" }, "--missing drop"],
  [{ missing: "keep" }, { missing: "drop" }, "--missing keep"],
  [{ duplicates: "count" }, { duplicates: "once" }, "--duplicates count"],
  [{ namespaces: "all" }, { namespaces: "0" }, "--namespaces all"],
  [{}, { selfLinks: "keep" }, "--self-links drop"],
])("a graph built with %j refuses %j", async (built, given, flag) => {
  const { folder } = await rankInProcess(WIKI, { ...built, iterations: 1 });
  await expect(rank(folder, { ...given, out: scratch() })).rejects.toThrow(
    `built with ${flag}, which cannot be changed`,
  );
});

test("the options that a graph was built with may be given again, in any order", async () => {
  const first = await rankInProcess(WIKI, { namespaces: "0,14", missing: "keep" });
  const out = scratch();
  await rank(first.folder, { out, namespaces: "14,0", missing: "keep" });
  expect(readResults(out).text).toBe(first.text);
});

test("a damaged or missing file of the graph is named, and left as it is", async () => {
  const { folder } = await rankInProcess(WIKI, { iterations: 1 });
  for (const file of ["graph/links-0.pack", "graph/titles-0.pack"]) {
    const copy = join(scratch(), "my results");
    cpSync(folder, copy, { recursive: true });
    const bytes = readFileSync(join(copy, file));
    const damaged = bytes.fill(0xff, 8, bytes.indexOf('{"end"'));
    writeFileSync(join(copy, file), damaged);
    const refusal = { name: "BadInput", message: expect.stringContaining(join(copy, file)) };
    await expect(rankInProcess(copy)).rejects.toMatchObject(refusal);
    expect(readFileSync(join(copy, file))).toEqual(damaged);
    rmSync(join(copy, file));
    await expect(rankInProcess(copy)).rejects.toMatchObject(refusal);
  }
});

test("results whose graph is gone are refused, and their tables are not read as links", async () => {
  const { folder } = await rankInProcess(WIKI, { iterations: 1 });
  rmSync(join(folder, "graph"), { recursive: true });
  await expect(rankInProcess(folder)).rejects.toThrow("has no graph/manifest.json");
});

test("results that another run replaces meanwhile are not mixed with the new ones", async () => {
  const { folder } = await rankInProcess(fileWith("a\tb\nb\tc\n"));
  const other = await rankInProcess(fileWith("x\ty\nx\tz\n"));
  const call = (message, context) => {
    if (message.step === "sort") cpSync(other.folder, folder, { recursive: true });
    return runStep(message, context);
  };
  await expect(rankInProcess(folder, {}, { call })).rejects.toThrow("changed while it was being read");
});
