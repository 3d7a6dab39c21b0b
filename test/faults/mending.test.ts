// Each way in which a run mends itself, tried on purpose. schedules.test.ts mixes them by chance.
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runStep } from "../../functions/steps/run.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { fileWith, rankInProcess, scratch } from "../pipeline/in-process.ts";
import { failure, HARMS, harm, intercepted, workFiles } from "./fault-schedule.ts";
import { dice, edges } from "./samples.ts";
import { cleanRun, essenceIn, rankIn, storeFor, WORKLOADS } from "./workloads.ts";

const [ONE_SHARD, PRUNED, _EXPANDED, GZIPPED, EXTRAPOLATED, QUOTED] = Object.values(WORKLOADS);

/** Calls steps, and counts how often. `fault(message, context)` may answer in a step's place. */
function counting(fault = () => undefined) {
  const calls = [];
  function call(message, context) {
    calls.push(message.step);
    return fault(message, context) ?? runStep(message, context);
  }
  return { call, count: (step) => calls.filter((called) => called === step).length };
}

describe("a work file that is harmed once it is written", () => {
  test.for(Object.keys(WORKLOADS))("is made again, for every kind of file of %s", async (name) => {
    const workload = WORKLOADS[name];
    const { essence } = await cleanRun(workload);
    const kindOf = (key) => key.replace(/.*\/([a-z]+)\/[\d/]+\./, "$1.").replace(/\d/g, "");
    const harmed = new Set(["survey.pack"]);
    let repairs = 0;
    for (let key = "first"; key; ) {
      key = undefined;
      const folder = storeFor(workload);
      const { call, count } = counting((message) => {
        // A task that is under way may be about to replace or delete the file.
        if (key || message.state.task !== undefined) return;
        key = workFiles(folder).findLast((key) => !harmed.has(kindOf(key)));
        if (key) harm(join(folder, key), Object.keys(HARMS)[harmed.add(kindOf(key)).size % 4], dice(key));
      });
      await rankIn(folder, workload, call);
      expect(essenceIn(folder), key).toEqual(essence);
      repairs += count("diagnose");
    }
    expect(repairs).toBeGreaterThan(harmed.size / 2);
  });

  test("is the only one to be made again", async () => {
    const folder = storeFor(PRUNED);
    const written = [];
    const { call } = counting((message, context) => {
      const parsed = workFiles(folder).find((key) => key.endsWith("parse/1.pack"));
      if (message.step === "shard" && !written.includes("harmed") && written.push("harmed"))
        rmSync(join(folder, parsed));
      function note(request, method, [key]) {
        if (method === "write") written.push(key);
        return request();
      }
      return runStep(message, { ...context, store: intercepted(context.store, note) });
    });
    await rankIn(folder, PRUNED, call);
    expect(written.filter((key, index) => written.indexOf(key) < index)).toEqual([
      expect.stringMatching(/parse\/1\.pack$/),
    ]);
  });

  test("ends the run if it is harmed every time, and the message points at the disk", async () => {
    const folder = storeFor(GZIPPED);
    const { call, count } = counting(({ step }) => {
      if (step === "merge")
        rmSync(
          join(
            folder,
            workFiles(folder).find((key) => key.endsWith("/sort/0.pack")),
          ),
        );
    });
    const message = expect.stringMatching(/^the work file work\/.*sort\/0\.pack is missing\.\nCheck the disk/);
    await expect(rankIn(folder, GZIPPED, call)).rejects.toMatchObject({ name: "RunFailed", message });
    expect(count("diagnose")).toBe(21);
  });
});

describe("a file that has a stamp", () => {
  const LARGE = { content: edges(20_000, 60_000), options: { splitSize: "1m", iterations: 2, export: ["csv"] } };
  const STAMPED = ["merge/0.tsv", "export/0.ranks.csv", "build/0.pack", "0.titles"];

  /** Returns those of the files that `publish` reads through, as it must to verify them. */
  async function readByPublish(folder) {
    const read = new Set();
    function note(request, method, [key, range]) {
      if (method === "stream" || (method === "read" && range?.start !== undefined)) read.add(key);
      return request();
    }
    const call = (message, context) =>
      runStep(message, message.step === "publish" ? { ...context, store: intercepted(context.store, note) } : context);
    await rankIn(folder, LARGE, call);
    // The report reads the first rows of `ranks.tsv` in any case.
    return STAMPED.slice(1).filter((name) => [...read].some((key) => key.endsWith(name)));
  }

  test("is not read by publish, except in a resumed run, which may follow a power cut", async () => {
    const folder = storeFor(LARGE);
    expect(await readByPublish(folder)).toEqual([]);
    expect(await readByPublish(folder)).toEqual(STAMPED.slice(1));
  });

  test.for(STAMPED)("is made again if it is harmed just before publish: %s", async (name) => {
    const folder = storeFor(LARGE);
    const { call, count } = counting(({ step }) => {
      const key = workFiles(folder).find((key) => key.endsWith(name));
      if (step === "publish" && count(step) === 1) harm(join(folder, key), "flipped", { below: (n) => n >> 1 });
    });
    await rankIn(folder, LARGE, call);
    expect(count("diagnose")).toBe(1);
    expect(essenceIn(folder)).toEqual((await cleanRun(LARGE)).essence);
  });
});

test("a damaged file of a stored graph is bad input, and is left as it is", async () => {
  const stored = scratch();
  cpSync((await rankInProcess(fileWith(edges(50, 200)))).folder, stored, { recursive: true });
  const path = join(stored, "graph/links-0.pack");
  harm(path, "cut off", dice());
  const bytes = readFileSync(path);
  const message = expect.stringContaining(`${path} is cut off`);
  await expect(rankInProcess(stored)).rejects.toMatchObject({ name: "BadInput", message });
  expect(readFileSync(path)).toEqual(bytes);
});

describe("a step that is always near its deadline saves its place, is called again, and gives identical bytes", () => {
  const cramped = { timeLeft: () => 0 };

  test.for([
    ["solve", ONE_SHARD],
    ["prune", PRUNED],
    ["gather", QUOTED],
    ["publish", PRUNED],
  ])("%s", async ([step, workload]) => {
    const folder = storeFor(workload);
    const { call, count } = counting(() => void expect(count(step)).toBeLessThan(500));
    await rankIn(folder, workload, call, cramped);
    expect(count(step)).toBeGreaterThan(2);
    expect(essenceIn(folder)).toEqual((await cleanRun(workload)).essence);
  });

  test("also if the saved place is damaged", async () => {
    const folder = storeFor(ONE_SHARD);
    const { call, count } = counting(({ step }) => {
      const place = workFiles(folder).find((key) => key.endsWith(".checkpoint"));
      if (step === "solve" && [3, 7, 12].includes(count(step))) harm(join(folder, place), "flipped", dice(count(step)));
    });
    await rankIn(folder, ONE_SHARD, call, cramped);
    const { essence } = await cleanRun(ONE_SHARD);
    expect(count("solve")).toBeGreaterThan(essence.rounds);
    expect(essenceIn(folder)).toEqual(essence);
  });
});

describe("a task that is too large", () => {
  const outOfMemory = () => Promise.reject(failure("Runtime.OutOfMemory"));
  const LINKS = { content: edges(300, 1500), options: { splitSize: 8192, iterations: 2 } };

  test.for([
    ["parse", "splits", "Runtime.OutOfMemory", 1],
    ["parse", "splits", "Sandbox.Timedout", 2],
    ["resolve", "partitions", "Runtime.OutOfMemory", 1],
    ["sort", "partitions", "States.Timeout", 2],
    ["build", "shards", "Runtime.OutOfMemory", 1],
  ])("in %s makes more %s, after %s on %i tries", async ([step, cut, error, tries]) => {
    const folder = storeFor(LINKS);
    let struck = 0;
    const { call } = counting((message) => {
      if (message.step === step && !message.state.task && message.state.shrinks[cut] === 0 && ++struck)
        return Promise.reject(failure(error));
    });
    const { shrinks } = await rankIn(folder, LINKS, call);
    expect([struck, shrinks]).toEqual([tries, { splits: 0, partitions: 0, shards: 0, [cut]: 1 }]);
    const summaryIn = (store) => JSON.parse(readFileSync(join(store, "results/test/summary.json"), "utf8"));
    const whole = storeFor(LINKS);
    await rankIn(whole, LINKS);
    expect(summaryIn(folder)[cut]).toBeGreaterThan(3 * summaryIn(whole)[cut]);
  });

  test("is cut three times and no more, and a resumed run keeps the smaller tasks", async () => {
    const folder = storeFor(LINKS);
    const { call } = counting(({ step }) => (step === "resolve" ? outOfMemory() : undefined));
    await expect(rankIn(folder, LINKS, call)).rejects.toThrow(/resolve ran out of memory.*cannot be cut smaller/);
    expect((await rankIn(folder, LINKS)).shrinks.partitions).toBe(3);
  });

  test("is not tried again as it is where the parts are those of a stored graph", async () => {
    const { folder } = await rankInProcess(fileWith(LINKS.content));
    const { call, count } = counting(({ step }) => (step === "route" ? outOfMemory() : undefined));
    await expect(rankInProcess(folder, {}, { call })).rejects.toThrow("cannot be cut smaller");
    expect(count("route")).toBe(1);
  });

  test("is cut once, even if the answer of the step that cuts is lost", async () => {
    const { call, count } = counting((message, context) => {
      if (message.step === "reduce" && message.state.shrinks.shards === 0) return outOfMemory();
      if (message.step === "diagnose" && count("diagnose") === 1)
        return runStep(message, context).then(() => Promise.reject(failure("Lambda.SdkClientException")));
    });
    const workload = { ...EXTRAPOLATED, options: { shards: 2, iterations: 2 } };
    const { shrinks } = await rankIn(storeFor(workload), workload, call);
    expect([shrinks.shards, count("diagnose")]).toEqual([1, 2]);
  });
});

test("a store that is full from some write on ends the run at once, and the run resumes to identical bytes", async () => {
  const { essence, requests } = await cleanRun(GZIPPED);
  const writes = [...requests.values()].flat().filter((method) => method === "write").length;
  const folder = storeFor(GZIPPED);
  let failures = 0;
  for (let room = 0; room < writes; room++) {
    let left = room;
    const full = Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
    const around = (request, method) => (method === "write" && left-- <= 0 ? Promise.reject(full) : request());
    const store = intercepted(new FolderStore(folder), around);
    const end = await rankIn(folder, GZIPPED, runStep, { store }).catch((error) => error);
    if (!(end instanceof Error)) break;
    expect(end).toMatchObject({ name: "RunFailed", message: expect.stringMatching(/^ENOSPC.*\nFree some space/) });
    failures++;
  }
  // It gets through with less room than a whole run takes, since each try keeps what it finished.
  expect([failures > 5, failures < writes / 2]).toEqual([true, true]);
  expect(essenceIn(folder)).toEqual(essence);
});
