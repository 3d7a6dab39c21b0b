// Small runs that between them take every path of the state machine.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { runStep } from "../../functions/steps/run.ts";
import { CAPACITY, rankInProcess, scratch } from "../pipeline/in-process.ts";
import { randomWiki, tablesOf } from "../wiki-graphs/sql-wikis.ts";
import { intercepted, taskOf } from "./fault-schedule.ts";
import { edges, essenceOf, wiki } from "./samples.ts";

const bzip2 = (text) => Buffer.concat(text.match(/[\s\S]{1,2500}/g).map((input) => execFileSync("bzip2", { input })));
/** Its cells run over many lines, so splits start inside them and are read again. */
const quotedCells = `source,target\n${edges(12, 14).replace(/(.*)\t(.*)/g, `$1,"$2${"\nx,y".repeat(70)}"`)}`;

const BOX = "<page><title>Template:Box</title><revision><text>[[Page 1]]</text></revision></page>";

export const WORKLOADS = {
  "a wiki in bz2, one shard": { content: bzip2(wiki(60)), options: { export: ["links", "csv", "parquet"] } },
  "a wiki, pruned, in three shards": { content: wiki(16), options: { dangling: "prune", shards: 3, iterations: 3 } },
  "a wiki in bz2, with templates expanded": {
    content: bzip2(
      wiki(20).replaceAll("</text>", "{{Box}}{{:Page 3}}</text>").replace("</mediawiki>", `${BOX}</mediawiki>`),
    ),
    options: { templates: "expand", export: ["links"] },
  },
  "edges in gzip, backlinked, with leave to be partial": {
    content: gzipSync(edges(60, 300)),
    options: { dangling: "backlink", allowPartial: true, export: ["links"] },
  },
  "edges, extrapolated in two shards": {
    content: edges(80, 160),
    options: { dangling: "ignore", shards: 2, tolerance: 2e-2 },
  },
  "edges with quoted line breaks, personalised": { content: quotedCells, options: { from: ["p1"], format: "edges" } },
  "a wiki's SQL in gzip, by item": {
    content: gzipSync(Object.values(tablesOf(randomWiki(4, 100), "aawiki")).join("")),
    options: { byItem: true, export: ["sitelinks"] },
  },
};

/** A store with the input in it, so that faults strike the reading of the input too. */
export function storeFor({ content }) {
  const folder = scratch();
  writeFileSync(join(folder, "input"), content);
  return folder;
}

/** Returns the position in which the run ended. */
export async function rankIn(folder, { options }, call = runStep, context = {}) {
  let last = {};
  const watched = async (...args) => {
    last = await call(...args);
    return last;
  };
  await rankInProcess(
    "store:input",
    { splitSize: 1024, ...options },
    { folder, call: watched, context: { capacity: CAPACITY, ...context } },
  );
  return last;
}

export const essenceIn = (folder) => essenceOf(join(folder, "results/test"));

const cleanRuns = new Map();

/** A run without faults whose tasks are cut so often from the start: its results, and each task's requests. */
export async function cleanRun(workload, shrinks = { splits: 0, partitions: 0, shards: 0 }) {
  const id = JSON.stringify([workload.options, shrinks.splits, shrinks.partitions, shrinks.shards]);
  if (cleanRuns.has(id)) return cleanRuns.get(id);
  const requests = new Map();
  const folder = storeFor(workload);
  await rankIn(folder, workload, async (message, context) => {
    const methods = [];
    requests.set(taskOf(message), methods);
    const store = intercepted(context.store, (request, method) => methods.push(method) && request());
    const state = await runStep(message, { ...context, store });
    return message.step === "survey" ? { ...state, shrinks } : state;
  });
  return cleanRuns.set(id, { essence: essenceIn(folder), requests }).get(id);
}
