import { join } from "node:path";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { rank } from "../../library/rank.ts";
import { fileWith, rankInProcess, readResults, scratch } from "../pipeline/in-process.ts";
import { distance } from "../pipeline/reference.ts";
import { attempt, faultInjector, succeed } from "./command.ts";
import { edges } from "./samples.ts";

const LINKS = edges(300, 1500);
const SMALL_HEAP = "--max-old-space-size=64";

test.for([
  ["exits", "exit"],
  ["throws outside its task", "throw"],
  ["waits for what can never happen", "waitForNothing"],
])("a worker thread that %s is replaced, and its task is run again", async ([, how]) => {
  const [input, out] = [fileWith(LINKS), scratch()];
  const { strikes } = await succeed([input, "--split-size", "4k", "--out", out], {
    strike: { step: "parse", task: 1, how },
  });
  expect(strikes).toBe(1);
  expect(readResults(out).text).toBe((await rankInProcess(input, { splitSize: 4096 })).text);
});

test("a worker thread that hangs is replaced after 15 minutes", async () => {
  const [input, out] = [fileWith(LINKS), scratch()];
  const { env, strikes } = faultInjector({ step: "solve", how: "block" });
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs());
  const ranking = rank(input, { out, threads: 1 });
  while (strikes() === 0) await sleep(10);
  vi.advanceTimersByTime(16 * 60_000);
  await ranking;
  expect(readResults(out).text).toBe((await rankInProcess(input)).text);
});

test("a worker thread that works is left alone, however long its task takes", async () => {
  const { env, written } = faultInjector({ step: "none" });
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs());
  const stopping = new AbortController();
  const rounds = [];
  const onProgress = ({ round }) => round && rounds.push(round);
  const endless = { iterations: 1e9, maxIterations: 1e9, signal: stopping.signal };
  const ranking = rank(fileWith(LINKS), { out: scratch(), threads: 1, onProgress, ...endless });
  for (let minutes = 0; minutes < 60; minutes += 10) {
    // News that was on its way when the clock moved is no later sign of life.
    await sleep(10).then(() => setImmediate());
    for (const heard = rounds.length; rounds.length < heard + 2; ) await sleep(10);
    vi.advanceTimersByTime(10 * 60_000);
  }
  stopping.abort();
  await expect(ranking).rejects.toMatchObject({ name: "AbortError" });
  expect(rounds).toEqual(rounds.toSorted((a, b) => a - b));
  expect(written().filter((key) => /shrinks/.test(key))).toEqual([]);
});

test.for([
  ["parse", { splitSize: 2048, shards: 1 }],
  ["solve", { splitSize: 8192, shards: 4 }],
])("a task of %s that runs out of memory is cut smaller", async ([step, plan]) => {
  const [input, out] = [fileWith(LINKS), scratch()];
  await succeed([input, "--split-size", "8k", "--out", out], {
    strike: { step, how: "fillHeap" },
    nodeOptions: SMALL_HEAP,
  });
  const [cut, whole] = [readResults(out), await rankInProcess(input)];
  expect(cut.summary).toMatchObject(plan);
  expect(distance(cut.scores, whole.scores)).toBeLessThanOrEqual(cut.summary.errorBound + whole.summary.errorBound);
});

test("a task that runs out of memory and cannot be cut ends the run, and is not tried again", async () => {
  const strike = { step: "follow", how: "fillHeap", times: 9 };
  const run = await attempt([fileWith(LINKS), "--out", join(scratch(), "out")], { strike, nodeOptions: SMALL_HEAP });
  expect(run).toMatchObject({ status: 1, strikes: 1, stdout: "" });
  expect(run.message).toMatch(/^dumprank: the step follow ran out of memory .*\nGive the run more memory\.\n$/);
});
