// The estimate against real runs that are large enough for their packs to be read in parts.
import { expect, test } from "vitest";
import { sum } from "../../functions/base/arrays.ts";
import { STEPS } from "../../functions/pipeline/step-table.ts";
import { estimate } from "../../library/estimate/estimate.ts";
import { wikiOf, xmlParts } from "../dumps/loopback-mirror.ts";
import { inputFolder, rows } from "../inputs/input-folder.ts";
import { scratch } from "../pipeline/in-process.ts";
import { countedRun } from "./counted-run.ts";

const INPUTS = {
  "wiki.xml.bz2": () => xmlParts(wikiOf(30_000))[0],
  "links.tsv": () => rows(300_000),
};

function expectNear(estimated, real, share, what) {
  expect(Math.abs(estimated - real), `${what}: ${estimated} for ${real}`).toBeLessThanOrEqual(share * real);
}

async function expectCounts(path, options) {
  const { summary, steps, transitions, folder } = await countedRun(path, options, scratch());
  const found = await estimate([path], { ...options, rounds: summary.rounds });
  const { splits, splitSize, partitions, shards } = summary;
  expect(found.plan).toMatchObject({ splits, splitSize, partitions, shards });
  expect(found.steps.map(({ step, invocations }) => [step, invocations])).toEqual(
    Object.entries(steps).map(([step, { invocations }]) => [step, invocations]),
  );
  expect(found.total.transitions).toBe(transitions);
  for (const [count, share] of Object.entries({ reads: 0.25, writes: 0.05, bytesRead: 0.3, bytesWritten: 0.3 })) {
    expectNear(found.total[count], sum(Object.values(steps).map((step) => step[count])), share, count);
  }
  return folder;
}

test.each([
  ["wiki.xml.bz2", { splitSize: "64k", export: "csv,links" }],
  ["wiki.xml.bz2", { splitSize: "64k", shards: 2, iterations: 4, dangling: "backlink" }],
  ["links.tsv", { splitSize: "1m", dangling: "prune" }],
  ["links.tsv", { splitSize: "1m", shards: 3 }],
])("for %s with %j, the plan, invocations and transitions are a real run's, and the traffic is near", (name, options) =>
  expectCounts(inputFolder({ [name]: INPUTS[name]() }).path(name), options),
);

test("so they are for a stream, and for its results ranked again", async () => {
  const { sh, path } = inputFolder({ links: rows(300_000) });
  sh("gzip -1 links");
  await expectCounts(await expectCounts(path("links.gz"), { splitSize: "1m" }), { damping: 0.5 });
});

test("every step of a run without failures has a model", async () => {
  const described = { format: "edges", bytes: "1g", compression: "gzip", pages: 1e6, links: 1e7, export: "csv" };
  const runs = await Promise.all([1, 2].map((shards) => estimate([], { ...described, shards, dangling: "prune" })));
  const modelled = runs.flatMap(({ steps }) => steps.map(({ step }) => step));
  expect(Object.keys(STEPS).filter((step) => !modelled.includes(step))).toEqual(["fetch", "note", "diagnose"]);
});
