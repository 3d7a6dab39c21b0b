// The estimate against real runs that are large enough for their packs to be read in parts.
import { expect, test } from "vitest";
import { sum } from "../../functions/base/arrays.ts";
import { STEPS } from "../../functions/pipeline/step-table.ts";
import { estimate } from "../../library/estimate/estimate.ts";
import { sqlWikis } from "../bench/inputs/sql/model.ts";
import { writeTables } from "../bench/inputs/sql/tables.ts";
import { wikiOf, xmlParts } from "../dumps/loopback-mirror.ts";
import { inputFolder, rows } from "../inputs/input-folder.ts";
import { scratch } from "../pipeline/in-process.ts";
import { countedRun } from "./counted-run.ts";

const INPUTS = {
  "wiki.xml.bz2": () => xmlParts(wikiOf(30_000))[0],
  "links.tsv": () => rows(300_000),
  "titles.tsv": () => String(rows(300_000)).replace(/\d+/g, "p$&"),
};

const STEPS_OF_JOIN = ["join", "combine", "label", "route", "build"];

async function sqlDumps(count, articles) {
  const folder = scratch();
  for (const wiki of sqlWikis({ count, articles })) await writeTables(wiki, folder);
  return folder;
}

function expectNear(estimated, real, share, what) {
  expect(Math.abs(estimated - real), `${what}: ${estimated} for ${real}`).toBeLessThanOrEqual(share * real);
}

/** `known` are the counts that the estimate is given in place of its own. */
async function expectCounts(path, options, known = () => ({})) {
  const { summary, steps, transitions, folder } = await countedRun(path, options, scratch());
  const found = await estimate([path], { ...options, rounds: summary.rounds, ...known(summary) });
  const { splits, splitSize, partitions, shards } = summary;
  expect(found.plan).toMatchObject({
    ...(steps.join ? { batches: splits } : { splits, splitSize }),
    partitions,
    shards,
  });
  expect(found.steps.map(({ step, invocations }) => [step, invocations])).toEqual(
    Object.entries(steps).map(([step, { invocations }]) => [step, invocations]),
  );
  expect(found.total.transitions).toBe(transitions);
  for (const [count, share] of Object.entries({ reads: 0.25, writes: 0.05, bytesRead: 0.3, bytesWritten: 0.3 })) {
    expectNear(found.total[count], sum(Object.values(steps).map((step) => step[count])), share, count);
  }
  for (const { step, ...counts } of steps.join ? found.steps : []) {
    for (const count of STEPS_OF_JOIN.includes(step) ? ["reads", "writes", "bytesRead", "bytesWritten"] : []) {
      // The model leaves out the size of receipts, and that a small read is rounded up to whole chunks of its pack.
      if (steps[step][count] < ({ bytesRead: 4e6, bytesWritten: 50_000 }[count] ?? 0)) continue;
      expectNear(counts[count], steps[step][count], 0.35, `${count} of ${step}`);
    }
  }
  return folder;
}

test.each([
  ["wiki.xml.bz2", { splitSize: "64k", export: "csv,links" }],
  ["wiki.xml.bz2", { splitSize: "64k", shards: 2, iterations: 4, dangling: "backlink" }],
  ["links.tsv", { splitSize: "1m", dangling: "prune" }],
  ["links.tsv", { splitSize: "1m", shards: 3 }],
  ["titles.tsv", { splitSize: "1m", export: "parquet" }],
  ["wiki.xml.bz2", { splitSize: "64k", redirects: "keep" }],
])("for %s with %j, the plan, invocations and transitions are a real run's, and the traffic is near", (name, options) =>
  expectCounts(inputFolder({ [name]: INPUTS[name]() }).path(name), options),
);

test("so are the plan, the invocations and the transitions of a run that expands templates", async () => {
  const path = inputFolder({ wiki: INPUTS["wiki.xml.bz2"]() }).path("wiki");
  const options = { templates: "expand", splitSize: "64k" };
  const { summary, steps, transitions } = await countedRun(path, options, scratch());
  const found = await estimate([path], { ...options, rounds: summary.rounds, links: summary.links / 3 });
  expect(found.plan).toMatchObject({ splits: summary.splits, partitions: summary.partitions });
  expect(found.steps.map(({ step, invocations }) => [step, invocations])).toEqual(
    Object.entries(steps).map(([step, { invocations }]) => [step, invocations]),
  );
  expect(found.total.transitions).toBe(transitions);
  expect(found.warnings.join()).toMatch(/heavier templates/);
});

test("so they are for a stream, and for its results ranked again", async () => {
  const { sh, path } = inputFolder({ links: rows(300_000) });
  sh("gzip -1 links");
  await expectCounts(await expectCounts(path("links.gz"), { splitSize: "1m" }), { damping: 0.5 });
});

/** The links that a sample counts include those to missing pages, and the plan after a join needs the true number. */
const joinedLinks = ({ links, dropped }) => ({ links: links + dropped.duplicate + dropped.selfLink });

test("so they are for one wiki's SQL, which is joined in memory unless a split size is given", async () => {
  const dumps = await sqlDumps(1, 8000);
  await expectCounts(dumps, {}, joinedLinks);
  await expectCounts(dumps, { splitSize: "4m" });
});

test.each([{}, { shards: 2, splitSize: "2m", iterations: 3 }])(
  "so they are for wikis by item with %j",
  async (options) => {
    const results = await expectCounts(await sqlDumps(6, 12_000), { ...options, byItem: true }, joinedLinks);
    await expectCounts(results, { damping: 0.5 });
  },
);

test("every step of a run without failures has a model", async () => {
  const described = { format: "edges", bytes: "1g", compression: "gzip", pages: 1e6, links: 1e7, export: "csv" };
  const runs = await Promise.all([1, 2].map((shards) => estimate([], { ...described, shards, dangling: "prune" })));
  runs.push(await estimate([], { ...described, format: "sql" }));
  runs.push(await estimate([], { ...described, format: "xml", templates: "expand" }));
  const modelled = runs.flatMap(({ steps }) => steps.map(({ step }) => step));
  expect(Object.keys(STEPS).filter((step) => !modelled.includes(step))).toEqual(["fetch", "note", "diagnose"]);
});
